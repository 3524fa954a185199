import { UNITS } from '../../../core/field/field-points.ts';
import { isArea } from '../../../core/field/geographic-grid.ts';
import { apply, applyTransposed, norm, type Vector3 } from '../../../core/numeric/vector.ts';
import {
  findColumn,
  rowCount,
  tabulate,
  text,
  type ColumnSource,
  type ColumnStyle,
  type Table,
} from '../../../presentation/table.ts';
import { kilometres, metres, milligals, unitColumn } from '../../framework/results/columns.ts';
import { lineChart } from '../../framework/results/figures.ts';
import { present, type Chapter, type Drawing, type Perhaps } from '../../framework/results/findings.ts';
import { stepMap } from '../../framework/results/grids.ts';
import { CARTESIAN_AXES, LOCAL_AXES } from '../../framework/results/station-columns.ts';
import type { Aloft, AloftSolution } from './solve.ts';

type Columns = ColumnSource<Aloft>[];

const TRACK_AXES = ['along', 'right', 'down'];
/** A report lists no more points than this. */
const MOST_LISTED = 40;

const arcseconds = unitColumn(UNITS.deflection, { decimals: 2, detail: true });
const coordinate = unitColumn('m', { decimals: 2, detail: true });

/** A table with a row for each target. */
export function pathTable(
  { plan, points }: AloftSolution,
  name: string,
  title: string,
  columns: Columns,
): Table {
  return tabulate<Aloft>(name, title, points, [
    text('id', 'Point', ({ point }) => point.name),
    !plan.targets.layout && kilometres('distance', 'Distance', ({ distance }) => distance),
    ...columns,
  ]);
}

/** The chart of a table's columns `y`, if its rows make a path. */
export function profile(title: string, table: Table, yLabel: string, y: readonly string[]): Perhaps<Drawing> {
  const isPath = findColumn(table, 'distance') && rowCount(table) > 1;
  return isPath && lineChart(title, table, 'distance', y, { yLabel });
}

/** The `short` table comes first, and is always in the report. */
export function listing(tables: Table[], short?: Table): Pick<Chapter, 'tables' | 'longTables'> {
  return rowCount(tables[0]) > MOST_LISTED
    ? { tables: [short], longTables: tables }
    : { tables: [short, ...tables] };
}

/** A column in mGal for each axis of a vector. */
export function vectorColumns(
  name: string,
  label: string,
  read: (row: Aloft) => Vector3 | null,
  { axes = LOCAL_AXES, ...style }: Partial<ColumnStyle> & { axes?: readonly string[] } = {},
): Columns {
  return axes.map((axis, index) =>
    milligals(`${name}-${axis}`, `${label} ${axis}`, (row: Aloft) => read(row)?.[index], style),
  );
}

/** The disturbance, gravity and normal gravity along three axes. */
function fieldColumns(
  axes: readonly string[],
  turn: (row: Aloft, local: Vector3) => Vector3 | null,
): Columns {
  return [
    ...vectorColumns('disturbance', 'δg', (row) => turn(row, row.disturbance), { axes }),
    ...vectorColumns('gravity', 'g', (row) => turn(row, row.gravity), { axes }),
    ...vectorColumns('normal', 'γ', (row) => turn(row, row.normal), { axes, detail: true }),
  ];
}

export function vectorChapter(solution: AloftSolution): Chapter {
  const [{ points }, { layout }] = [solution, solution.plan.targets];
  const fixed = (row: Aloft, vector: Vector3): Vector3 => applyTransposed(row.local, vector);
  const local = pathTable(solution, 'local', 'Local axes', [
    ...fieldColumns(LOCAL_AXES, (_, vector) => vector),
    arcseconds('xi', 'ξ', ({ disturbance, normal }) => -disturbance[1] / norm(normal)),
    arcseconds('eta', 'η', ({ disturbance, normal }) => -disturbance[0] / norm(normal)),
    metres('height', 'Height', ({ point }) => point.height, { decimals: 1, detail: true }),
  ]);
  const earthFixed = pathTable(solution, 'earth-fixed', 'Earth-fixed axes', [
    ...fieldColumns(CARTESIAN_AXES, fixed),
    ...CARTESIAN_AXES.map((axis, index) =>
      coordinate<Aloft>(axis, axis.toUpperCase(), (row) => row.position[index]),
    ),
    milligals('gravitation', 'Gravitation', ({ gravitation }) => gravitation, { detail: true }),
  ]);
  const along = fieldColumns(TRACK_AXES, (row, vector) => row.track && apply(row.track, fixed(row, vector)));
  const track =
    !layout && points.some((row) => row.track) && pathTable(solution, 'track', 'Track axes', along);
  const maps = ['east', 'north'].map((axis, index) => {
    const values = Float64Array.from(points, ({ disturbance }) => disturbance[index]);
    const title = `Disturbance towards the ${axis}`;
    return isArea(layout) && stepMap(`${axis}-grid`, title, UNITS.disturbance, layout, values);
  });
  const disturbances = (axes: readonly string[]): string[] => axes.map((axis) => `disturbance-${axis}`);
  return {
    title: 'Vector',
    text: [
      "Gravity g is normal gravity γ plus the disturbance δg, and includes the Earth's rotation. Up is along the ellipsoid's normal, so g up is negative.",
      track && 'Track axes point along the path, level to the right, and down at right angles to both.',
    ],
    figures: [
      ...maps,
      profile('Disturbance in local axes', local, 'Disturbance', disturbances(LOCAL_AXES)),
      track && profile('Disturbance in track axes', track, 'Disturbance', disturbances(TRACK_AXES)),
      profile('Height of the path', local, 'Height', ['height']),
    ],
    ...listing(present([local, earthFixed, track])),
  };
}
