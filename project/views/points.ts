import { DEGREE } from '../../core/earth/constants.ts';
import { UNITS, type FieldPoint, type ObservedKind, type PointKind } from '../../core/field/field-points.ts';
import { checkPoint } from '../../core/formats/points/point-table.ts';
import { inUnit } from '../../core/formats/text.ts';
import { instant, quantity, tabulate, text, type Cell, type ColumnSource } from '../../presentation/table.ts';
import { choiceIn, notEditable, numberIn, type View } from './view.ts';

export const KIND_TITLES: Readonly<Record<PointKind, string>> = {
  points: 'Points',
  gravity: 'Measured gravity',
  anomaly: 'Gravity anomalies',
  disturbance: 'Gravity disturbances',
  gradient: 'Vertical gradients',
  deflection: 'Deflections of the vertical',
  'height-anomaly': 'Height anomalies',
  'geoid-height': 'Geoid heights',
};

const USES = ['yes', 'no'];
const editable = true;

type Measure = readonly [column: string, label: string, property: 'value' | 'eta' | 'sigma'];

function measuresOf(kind: ObservedKind): Measure[] {
  const values: Measure[] =
    kind === 'deflection'
      ? [
          ['xi', 'ξ', 'value'],
          ['eta', 'η', 'eta'],
        ]
      : [['value', 'Value', 'value']];
  return [...values, ['sigma', 'σ', 'sigma']];
}

const shown = (value: number | null, size: number): number | null =>
  value === null ? null : inUnit(value, size);

function valueColumns(kind: ObservedKind): ColumnSource<FieldPoint>[] {
  const { symbol, size } = UNITS[kind];
  return measuresOf(kind).map(([column, label, property]) =>
    quantity(column, label, symbol, (point) => shown(point[property], size), { decimals: 3, editable }),
  );
}

/** The column, if any of the points has something to show in it. */
function ifAny(points: readonly FieldPoint[], column: ColumnSource<FieldPoint>): ColumnSource<FieldPoint>[] {
  return points.some((point, index) => (column.read(point, index) ?? null) !== null) ? [column] : [];
}

function changeOf(kind: PointKind, column: string, cell: Cell): Partial<FieldPoint> {
  const optional = (size: number): number | null => (cell === null ? null : numberIn(column, cell) * size);
  if (column === 'use') return { excluded: choiceIn(column, cell, USES) === 'no' };
  if (column === 'height') return { height: optional(1) };
  if (column === 'ellipsoidal-height') return { ellipsoidalHeight: optional(1) ?? undefined };
  const measure = kind !== 'points' && measuresOf(kind).find(([name]) => name === column);
  if (!measure) throw notEditable(column);
  return { [measure[2]]: optional(UNITS[kind].size) };
}

export function pointView(kind: PointKind): View<FieldPoint> {
  return {
    noun: 'point',
    table: (points) =>
      tabulate<FieldPoint>('points', KIND_TITLES[kind], points, [
        text('id', 'Point', ({ name }) => name),
        quantity('lat', 'Latitude', '°', ({ latitude }) => inUnit(latitude, DEGREE), { decimals: 6 }),
        quantity('lon', 'Longitude', '°', ({ longitude }) => inUnit(longitude, DEGREE), { decimals: 6 }),
        quantity('height', 'Height above sea level', 'm', ({ height }) => height, { decimals: 2, editable }),
        ...ifAny(
          points,
          quantity('ellipsoidal-height', 'Ellipsoidal height', 'm', (point) => point.ellipsoidalHeight, {
            decimals: 3,
            editable,
          }),
        ),
        ...(kind === 'points' ? [] : valueColumns(kind)),
        ...ifAny(
          points,
          quantity('size', 'Block size', '°', ({ blockSize }) => shown(blockSize, DEGREE)),
        ),
        ...ifAny(
          points,
          text('line', 'Line', ({ line }) => line ?? null),
        ),
        ...ifAny(
          points,
          instant('time', 'Time', ({ time }) => time),
        ),
        text('use', 'Use', ({ excluded }) => (excluded ? 'no' : 'yes'), { editable, choices: USES }),
      ]),
    edit: (point, column, cell) => checkPoint(kind, { ...point, ...changeOf(kind, column, cell) }),
  };
}
