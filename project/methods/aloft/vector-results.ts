import { MILLIGAL } from '../../../core/earth/constants.ts';
import { UNITS } from '../../../core/field/field-points.ts';
import { apply, applyTransposed, norm, subtract, type Vector3 } from '../../../core/numeric/vector.ts';
import type { Figure } from '../../../presentation/figures.ts';
import {
  quantity,
  tabulate,
  text,
  type ColumnSource,
  type ColumnStyle,
  type Table,
} from '../../../presentation/table.ts';
import { mapGrid, mapOf, type MappedChapter } from '../../framework/cells/results.ts';
import type { AloftPlan } from './plan.ts';
import type { Aloft } from './vectors.ts';

/** A report lists no more points than this. */
const MOST_LISTED = 40;

export function milligals<Row>(
  name: string,
  label: string,
  read: (row: Row) => number,
  extras: Partial<ColumnStyle> = {},
): ColumnSource<Row> {
  return quantity(name, label, 'mGal', (row) => read(row) / MILLIGAL, { decimals: 2, ...extras });
}

export function pathTable(
  name: string,
  title: string,
  { targets }: AloftPlan,
  points: readonly Aloft[],
  columns: readonly ColumnSource<Aloft>[],
): Table {
  return tabulate<Aloft>(name, title, points, [
    text('id', 'Point', ({ point }) => point.name),
    ...(targets.layout
      ? []
      : [quantity<Aloft>('distance', 'Distance', 'km', ({ distance }) => distance / 1000, { decimals: 1 })]),
    ...columns,
  ]);
}

/** None unless the points make a path. */
export function profile(
  { targets }: AloftPlan,
  table: Table,
  title: string,
  yLabel: string,
  y: readonly string[],
): Figure[] {
  return targets.layout || targets.points.length < 2
    ? []
    : [{ kind: 'line', title, table: table.name, x: 'distance', y, yLabel }];
}

export function listing(
  { targets }: AloftPlan,
  tables: readonly Table[],
): { tables: string[]; longTables: string[] } {
  const names = tables.map(({ name }) => name);
  return targets.points.length > MOST_LISTED
    ? { tables: [], longTables: names }
    : { tables: names, longTables: [] };
}

const capital = (word: string): string => `${word[0].toUpperCase()}${word.slice(1)}`;

/** The disturbance, gravity and normal gravity along three axes. */
function axisColumns(
  axes: readonly string[],
  turn: (row: Aloft, vector: Vector3) => Vector3 | null,
): ColumnSource<Aloft>[] {
  return (['disturbance', 'gravity', 'normal'] as const).flatMap((vector) =>
    axes.map((axis, index) =>
      milligals<Aloft>(
        `${vector}-${axis}`,
        vector === 'disturbance' ? `δg ${axis}` : `${vector === 'gravity' ? 'g' : 'γ'} ${axis}`,
        (row) => turn(row, row[vector])?.[index] ?? NaN,
        { detail: vector === 'normal' },
      ),
    ),
  );
}

export function vectorChapter(plan: AloftPlan, points: readonly Aloft[]): MappedChapter {
  const { layout } = plan.targets;
  const spin = plan.reference.normal.rotationRate ** 2;
  const fixed = (row: Aloft, vector: Vector3): Vector3 => applyTransposed(row.local, vector);
  const deflection = (name: string, label: string, axis: number): ColumnSource<Aloft> =>
    quantity(
      name,
      label,
      '″',
      ({ disturbance, normal }) => -disturbance[axis] / norm(normal) / UNITS.deflection.size,
      { decimals: 2, detail: true },
    );
  const local = pathTable('local', 'Local axes', plan, points, [
    ...axisColumns(['east', 'north', 'up'], (_, vector) => vector),
    deflection('xi', 'ξ', 1),
    deflection('eta', 'η', 0),
    quantity('height', 'Height', 'm', ({ point }) => point.height, { decimals: 1, detail: true }),
  ]);
  const earthFixed = pathTable('earth-fixed', 'Earth-fixed axes', plan, points, [
    ...axisColumns(['x', 'y', 'z'], fixed),
    ...['x', 'y', 'z'].map((axis, index) =>
      quantity<Aloft>(axis, capital(axis), 'm', ({ position }) => position[index], {
        decimals: 2,
        detail: true,
      }),
    ),
    milligals(
      'gravitation',
      'Gravitation',
      (row) => norm(subtract(fixed(row, row.gravity), [spin * row.position[0], spin * row.position[1], 0])),
      { detail: true },
    ),
  ]);
  const track = points.some((row) => row.track)
    ? [
        pathTable(
          'track',
          'Track axes',
          plan,
          points,
          axisColumns(
            ['along', 'right', 'down'],
            (row, vector) => row.track && apply(row.track, fixed(row, vector)),
          ),
        ),
      ]
    : [];
  const maps =
    layout && layout.rows > 1 && layout.columns > 1
      ? ['east', 'north'].map((axis, index) =>
          mapGrid(
            `${axis}-grid`,
            `Disturbance towards the ${axis}`,
            UNITS.disturbance,
            layout,
            Float64Array.from(points, ({ disturbance }) => disturbance[index]),
          ),
        )
      : [];
  const disturbances = (...axes: string[]): string[] => axes.map((axis) => `disturbance-${axis}`);
  const tables = [local, earthFixed, ...track];
  return {
    section: {
      title: 'Vector',
      text:
        "Gravity g is normal gravity γ plus the disturbance δg, and includes the Earth's rotation. Up is along the ellipsoid's normal, so g up is negative." +
        (track.length > 0
          ? ' Track axes point along the path, level to the right, and down at right angles to both.'
          : ''),
      figures: [
        ...maps.map(mapOf),
        ...profile(
          plan,
          local,
          'Disturbance in local axes',
          'Disturbance',
          disturbances('east', 'north', 'up'),
        ),
        ...track.flatMap((table) =>
          profile(
            plan,
            table,
            'Disturbance in track axes',
            'Disturbance',
            disturbances('along', 'right', 'down'),
          ),
        ),
        ...profile(plan, local, 'Height of the path', 'Height', ['height']),
      ],
      ...listing(plan, tables),
    },
    parts: [...tables, ...maps],
  };
}
