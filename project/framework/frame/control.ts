import type { FieldPoint } from '../../../core/field/field-points.ts';
import { interpolateWithin, isArea } from '../../../core/field/geographic-grid.ts';
import { counted } from '../../../core/input-error.ts';
import { difference } from '../../../core/numeric/arrays.ts';
import { tabulate } from '../../../presentation/table.ts';
import type { Dataset } from '../../store/datasets.ts';
import { rowsOf, seriesColumns } from '../collocation/check-results.ts';
import {
  POINT_COLUMNS,
  statisticsOf,
  statisticsTable,
  valueColumn,
  type StatisticsRow,
} from '../field/columns.ts';
import { observationSet, type Series } from '../field/observations.ts';
import { namesOf, type Places } from '../field/places.ts';
import type { Predicted } from '../field/prediction-results.ts';
import { COMPONENTS, formatSpread, isHeight } from '../field/quantities.ts';
import { removalRows, seriesName } from '../field/removal-results.ts';
import type { Inputs } from '../inputs.ts';
import { unitless } from '../results/columns.ts';
import { pointMap } from '../results/figures.ts';
import { fact, merge, type Findings, type Perhaps } from '../results/findings.ts';
import { isNone } from '../settings.ts';
import type { RestoredField } from './surface.ts';

export function namedControls(inputs: Inputs, list: string | undefined): Dataset[] {
  return inputs.namesIn(isNone(list) ? '' : list).map((name) => observationSet(inputs, name));
}

export function warnOfSharedPoints(
  inputs: Inputs,
  controls: readonly Places[],
  fitted: readonly Places[],
): void {
  // About 10 m.
  const placeOf = ({ latitude, longitude }: FieldPoint): string =>
    [latitude, Math.cos(longitude), Math.sin(longitude)].map((part) => Math.round(5e5 * part)).join();
  const family = ({ kind }: Places): string => (kind === 'geoid-height' ? 'height-anomaly' : kind);
  for (const control of controls) {
    const taken = new Set(
      fitted.filter((set) => family(set) === family(control)).flatMap(({ points }) => points.map(placeOf)),
    );
    const shared = control.points.filter((point) => taken.has(placeOf(point)));
    if (shared.length > 0)
      inputs.warn(
        `The fit has the same quantity at points of ${namesOf(control.name, shared)}, so they are no independent control.`,
      );
  }
}

/** Observations beside what the surface gives for them. */
export interface Compared extends Pick<Predicted, 'value' | 'sigma'> {
  readonly series: Series;
}

/** Control heights also test the result as it is delivered. */
export interface Delivered extends Compared {
  /** N − ζ, if the control holds the other kind of height. */
  readonly separation?: Float64Array;
  /** The grid, interpolated bilinearly as PROJ does, in the control's kind of height. */
  readonly gridded?: Float64Array;
}

export async function asDelivered(
  compared: Compared,
  surface: RestoredField,
  { layout }: Places,
  result: Predicted,
): Promise<Delivered> {
  const { places, component } = compared.series;
  if (!isHeight(component) || !isHeight(result.component)) return compared;
  const isOther = component !== result.component;
  const [like] = isOther ? await surface.predict(result.component, places, false) : [compared];
  const change = difference(compared.value, like.value);
  const grid = isArea(layout) && { ...layout, values: result.value };
  const { latitude, longitude } = places.sites;
  return {
    ...compared,
    ...(isOther && { separation: component === 'geoid-height' ? change : change.map((value) => -value) }),
    ...(grid && {
      gridded: change.map((value, row) => value + interpolateWithin(grid, latitude[row], longitude[row])),
    }),
  };
}

function gridFindings({ series: { component, observed }, gridded }: Delivered): Perhaps<Findings> {
  const statistics = gridded && statisticsOf(component, difference(observed, gridded));
  if (!statistics?.count) return null;
  const { count, mean, deviation, rms } = statistics;
  return {
    summary: {
      gridControlCount: count,
      gridControlMean: mean,
      gridControlDeviation: deviation,
      gridControlRms: rms,
    },
    headline: [
      fact(`Through the grid, at ${counted(count, 'point')}`, formatSpread(component, mean, deviation)),
    ],
  };
}

export function controlFindings(all: readonly Delivered[], hasTerrain: boolean): Findings {
  if (all.length === 0) return {};
  const hasGrid = all.some(({ gridded }) => gridded);
  const table = tabulate(
    'control',
    'Control points',
    rowsOf(all),
    seriesColumns<Delivered>([
      ['observed', 'Observed', ({ series }, row) => series.observed[row]],
      ['predicted', 'Predicted', ({ value }, row) => value[row]],
      ['difference', 'Difference', ({ series, value }, row) => series.observed[row] - value[row]],
      ['sigma', 'Error', ({ sigma }, row) => sigma?.[row] ?? NaN],
      hasGrid && ['grid', 'From the grid', ({ gridded }, row) => gridded?.[row] ?? NaN],
      all.some(({ separation }) => separation) && [
        'separation',
        'N − ζ',
        ({ separation }, row) => separation?.[row] ?? NaN,
        true,
      ],
    ]),
  );
  const rows = all.flatMap(({ series, value, sigma, gridded }): (StatisticsRow & { error?: number })[] => {
    const { places, component, observed } = series;
    const error = sigma ? statisticsOf(component, sigma).rms : undefined;
    return [
      ...removalRows(series, true, hasTerrain).slice(1),
      {
        set: places.name,
        component,
        stage: 'less the prediction',
        values: difference(observed, value),
        error,
      },
      ...(gridded?.some(Number.isFinite)
        ? [{ set: places.name, component, stage: 'less the grid', values: difference(observed, gridded) }]
        : []),
    ];
  });
  const statistics = statisticsTable('control-statistics', 'Statistics at the control points', rows, [
    unitless('sigma', 'Predicted error', ({ error }) => error, 3),
  ]);
  const [{ series, value }] = all;
  const { component, places } = series;
  const { size } = COMPONENTS[component].unit;
  const differences = difference(series.observed, value);
  const { count, mean, deviation, rms } = statisticsOf(component, differences);
  const centred = differences.map((one) => one - mean * size);
  const mapped = tabulate('control-map', `Differences at ${places.name}, less their mean`, places.points, [
    ...POINT_COLUMNS,
    valueColumn('difference', 'Difference less its mean', component, centred),
  ]);
  const label = `Control at ${counted(count, 'point')}${all.length > 1 ? ` of ${seriesName(series)}` : ''}`;
  const findings = {
    summary: { controlCount: count, controlMean: mean, controlDeviation: deviation, controlRms: rms },
    headline: [fact(label, formatSpread(component, mean * size, deviation * size))],
    sections: [
      {
        title: 'Control',
        text: [
          "The fit did not see these observations. A mean difference may be the offset of their datum. The predicted error leaves out the control's own noise, and includes the part common to all points.",
          hasGrid && 'The grid is also interpolated to them, as a user of it would do.',
        ],
        figures: [pointMap(mapped.title, mapped, 'difference')],
        tables: [statistics, table],
      },
    ],
  };
  return merge(findings, gridFindings(all[0]));
}
