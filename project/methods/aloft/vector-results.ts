import { UNITS } from '../../../core/field/field-points.ts';
import { isArea, type GridLayout } from '../../../core/field/geographic-grid.ts';
import { apply, applyTransposed, norm, type Vector3 } from '../../../core/numeric/vector.ts';
import { tabulate, text, type ColumnSource, type Table } from '../../../presentation/table.ts';
import { kilometres, metres, milligals, unitColumn } from '../../framework/results/columns.ts';
import { lineChart } from '../../framework/results/figures.ts';
import type { Chapter, Drawing, Perhaps } from '../../framework/results/findings.ts';
import { stepMap } from '../../framework/results/grids.ts';
import { LOCAL_AXES } from '../../framework/results/station-columns.ts';
import type { Aloft } from './solve.ts';

const FIXED_AXES = ['x', 'y', 'z'];
const TRACK_AXES = ['along', 'right', 'down'];
const SYMBOLS = { disturbance: 'δg', gravity: 'g', normal: 'γ' };
/** A report lists no more points than this. */
const MOST_LISTED = 40;

const arcseconds = unitColumn(UNITS.deflection, { decimals: 2, detail: true });

/** Makes the tables and charts that have a row for each target. */
export class PathSheets {
  readonly points: readonly Aloft[];
  /** Null if the targets are no grid. */
  readonly layout: GridLayout | null;

  constructor(points: readonly Aloft[], layout: GridLayout | null) {
    this.points = points;
    this.layout = layout;
  }

  table(name: string, title: string, columns: readonly ColumnSource<Aloft>[]): Table {
    return tabulate<Aloft>(name, title, this.points, [
      text('id', 'Point', ({ point }) => point.name),
      !this.layout && kilometres('distance', 'Distance', ({ distance }) => distance),
      ...columns,
    ]);
  }

  /** None unless the points make a path. */
  profile(title: string, table: Table, yLabel: string, y: readonly string[]): Perhaps<Drawing> {
    return !this.layout && this.points.length > 1 && lineChart(title, table, 'distance', y, { yLabel });
  }

  /** `short` tables come first, and are always in the report. */
  listing(tables: readonly Perhaps<Table>[], short?: Table): Pick<Chapter, 'tables' | 'longTables'> {
    return this.points.length > MOST_LISTED
      ? { tables: [short], longTables: tables }
      : { tables: [short, ...tables] };
  }
}

/** The disturbance, gravity and normal gravity along three axes. */
function axisColumns(
  axes: readonly string[],
  turn: (row: Aloft, vector: Vector3) => Vector3 | null,
): ColumnSource<Aloft>[] {
  return (['disturbance', 'gravity', 'normal'] as const).flatMap((vector) =>
    axes.map((axis, index) =>
      milligals<Aloft>(
        `${vector}-${axis}`,
        `${SYMBOLS[vector]} ${axis}`,
        (row) => turn(row, row[vector])?.[index],
        { detail: vector === 'normal' },
      ),
    ),
  );
}

export function vectorChapter(sheets: PathSheets): Chapter {
  const { points, layout } = sheets;
  const fixed = (row: Aloft, vector: Vector3): Vector3 => applyTransposed(row.local, vector);
  const local = sheets.table('local', 'Local axes', [
    ...axisColumns(LOCAL_AXES, (_, vector) => vector),
    arcseconds('xi', 'ξ', ({ disturbance, normal }) => -disturbance[1] / norm(normal)),
    arcseconds('eta', 'η', ({ disturbance, normal }) => -disturbance[0] / norm(normal)),
    metres('height', 'Height', ({ point }) => point.height, { decimals: 1, detail: true }),
  ]);
  const earthFixed = sheets.table('earth-fixed', 'Earth-fixed axes', [
    ...axisColumns(FIXED_AXES, fixed),
    ...FIXED_AXES.map((axis, index) =>
      metres<Aloft>(axis, axis.toUpperCase(), ({ position }) => position[index], {
        decimals: 2,
        detail: true,
      }),
    ),
    milligals('gravitation', 'Gravitation', ({ gravitation }) => gravitation, { detail: true }),
  ]);
  const alongTrack = axisColumns(
    TRACK_AXES,
    (row, vector) => row.track && apply(row.track, fixed(row, vector)),
  );
  const track = !layout && points.some((row) => row.track) && sheets.table('track', 'Track axes', alongTrack);
  const map = (axis: string, index: number): Perhaps<Drawing> => {
    const values = Float64Array.from(points, ({ disturbance }) => disturbance[index]);
    return (
      isArea(layout) &&
      stepMap(`${axis}-grid`, `Disturbance towards the ${axis}`, UNITS.disturbance, layout, values)
    );
  };
  const disturbances = (axes: readonly string[]): string[] => axes.map((axis) => `disturbance-${axis}`);
  return {
    title: 'Vector',
    text: [
      "Gravity g is normal gravity γ plus the disturbance δg, and includes the Earth's rotation. Up is along the ellipsoid's normal, so g up is negative.",
      track && 'Track axes point along the path, level to the right, and down at right angles to both.',
    ],
    figures: [
      ...['east', 'north'].map(map),
      sheets.profile('Disturbance in local axes', local, 'Disturbance', disturbances(LOCAL_AXES)),
      track && sheets.profile('Disturbance in track axes', track, 'Disturbance', disturbances(TRACK_AXES)),
      sheets.profile('Height of the path', local, 'Height', ['height']),
    ],
    ...sheets.listing([local, earthFixed, track]),
  };
}
