import { difference } from '../../../core/numeric/arrays.ts';
import { tabulate } from '../../../presentation/table.ts';
import { pointMap } from '../results/figures.ts';
import { present, type Findings } from '../results/findings.ts';
import { POINT_COLUMNS, statisticsTable, valueColumn, type StatisticsRow } from './columns.ts';
import type { KnownPlan } from './known-field.ts';
import type { Series } from './observations.ts';
import { COMPONENTS } from './quantities.ts';

const MOST_MAPPED = 4;

export function seriesName({ places, component }: Pick<Series, 'places' | 'component'>): string {
  return component === 'xi' ? `${places.name} ξ` : component === 'eta' ? `${places.name} η` : places.name;
}

/** A series as observed, and after each removal. */
export function removalRows(series: Series, hasModel: boolean, hasTerrain: boolean): StatisticsRow[] {
  const { places, component, observed, model, residual } = series;
  const row = { set: places.name, component };
  return present([
    { ...row, stage: 'observed', values: observed },
    hasModel && { ...row, stage: 'less the model', values: difference(observed, model) },
    hasTerrain && { ...row, stage: 'less the terrain too', values: residual },
  ]);
}

export function removalFindings(
  all: readonly Series[],
  { reference, terrain }: KnownPlan,
  mapped: readonly Series[] = all,
): Findings {
  const rows = all.flatMap((series) => removalRows(series, reference.model !== null, terrain.hasEffects));
  const figures = mapped.slice(0, MOST_MAPPED).flatMap((series, index) => {
    const [name, { component }] = [seriesName(series), series];
    const table = tabulate(`reduced-${index + 1}`, `Reduced values of ${name}`, series.places.points, [
      ...POINT_COLUMNS,
      valueColumn('observed', COMPONENTS[component].label, component, series.observed),
      valueColumn('residual', 'Residual', component, series.residual),
    ]);
    return [
      index === 0 && pointMap(`${name}, as observed`, table, 'observed'),
      pointMap(`${name}, after the removal`, table, 'residual'),
    ];
  });
  const text =
    'Each removal should leave the values smaller and smoother. Measured gravity is shown as its free-air anomaly.';
  const statistics = statisticsTable('removal', 'Statistics after each removal', rows);
  return { sections: [{ title: 'Removal', text, figures, tables: [statistics] }] };
}
