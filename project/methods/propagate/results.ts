import { HOUR } from '../../../core/earth/constants.ts';
import { formatEpoch, stampOf } from '../../../core/earth/time.ts';
import { max, sum } from '../../../core/numeric/statistics.ts';
import { forceSizes } from '../../../core/orbit/force-sizes.ts';
import { describeParameters } from '../../../core/orbit/parameters.ts';
import type { Propagated } from '../../../core/tracking/propagation.ts';
import type { Station } from '../../../core/tracking/station.ts';
import { formatNumber, instant, tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import { metres, parameterColumns, textColumns } from '../../framework/results/columns.ts';
import { trackMap } from '../../framework/results/figures.ts';
import { fact, merge, usedValues, type Findings } from '../../framework/results/findings.ts';
import { siteColumns } from '../../framework/results/station-columns.ts';
import {
  forceFindings,
  forceModelFindings,
  TIME_CONVENTION,
} from '../../framework/tracking/force-results.ts';
import type { ForceSetup } from '../../framework/tracking/forces.ts';
import { stateTable } from '../../views/tracks.ts';
import { comparisonFindings } from './comparison.ts';
import type { Continuation } from './continuation.ts';
import type { Course } from './courses.ts';
import { predictedPassFindings } from './pass-results.ts';
import type { PropagateSettings } from './settings.ts';

export interface OrbitPrediction extends Propagated {
  readonly course: Course;
  readonly continuation: Continuation | null;
  readonly stations: readonly Station[];
}

function sourceOf({ course: { source }, continuation }: OrbitPrediction): string {
  if ('elements' in source) return `SGP4, elements of ${formatEpoch(source.elements.epoch)}`;
  if (!continuation) return 'interpolated';
  const { orientation, duration } = continuation.fitted;
  return `fitted over ${(duration / HOUR).toFixed(1)} h from ${formatEpoch(orientation.origin)}`;
}

function satelliteTable(predictions: readonly OrbitPrediction[]): Table {
  return tabulate('satellites', 'Satellites', predictions, [
    text('satellite', 'Satellite', ({ course }) => course.known.name),
    instant('start', 'Start', ({ course }) => stampOf(course.start)),
    instant('end', 'End', ({ course }) => stampOf(course.start) + course.duration),
    text('source', 'Source', sourceOf),
    whole('fitted', 'Positions fitted', ({ continuation }) => continuation?.positions ?? null),
    metres('fit-rms', 'Fit RMS, 3D', ({ continuation }) => continuation?.rms),
  ]);
}

function parameterTable(continuations: readonly Continuation[]): Table {
  const rows = continuations.flatMap(({ arc: { satellite, layout, start }, sigmas }) =>
    describeParameters(layout).flatMap(({ kind, name, unit }, index) =>
      kind === 'position' || kind === 'velocity'
        ? []
        : { satellite, parameter: name, unit, value: start[index], sigma: sigmas[index] },
    ),
  );
  return tabulate('parameters', 'Force parameters', rows, [
    ...textColumns('satellite'),
    ...parameterColumns(),
  ]);
}

const SGP4 =
  'SGP4, from the one set that is nearest to the start. Expect errors of a kilometre, growing by the day.';

function ephemerisFindings(predictions: readonly OrbitPrediction[], outputStep: number): Findings {
  const orbits = predictions.map(({ ephemeris }) => ephemeris);
  const continuations = predictions.flatMap(({ continuation }) => continuation ?? []);
  const isFitted = continuations.length > 0;
  const fitRms = max(continuations, ({ rms }) => rms);
  const positions = sum(orbits, ({ times }) => times.length);
  const hasElements = predictions.some(
    ({ course }) => 'elements' in course.source || 'elements' in (course.reference ?? {}),
  );
  const [{ stations }] = predictions;
  const sites =
    stations.length > 0 &&
    tabulate('stations', 'Stations', stations, [
      text('id', 'Station', ({ code }) => code),
      ...siteColumns<Station>(({ position }) => position, 5),
    ]);
  const states = stateTable(orbits);
  return {
    summary: { satellites: predictions.length, positions, ...(isFitted && { fitRms }) },
    headline: [
      fact('Positions', positions),
      fact('Satellites', predictions.length),
      isFitted &&
        fact(continuations.length > 1 ? 'Worst fit RMS, 3D' : 'Fit RMS, 3D', `${formatNumber(fitRms, 3)} m`),
    ],
    conventions: { 'Two-line elements': hasElements && SGP4 },
    sections: [
      {
        title: 'Ephemeris',
        text: [
          `Earth-fixed states at whole multiples of ${outputStep} s in TAI. They export as SP3 and OEM.`,
          !sites && 'Import stations to get their passes.',
        ],
        figures: [trackMap('Ground tracks of the first hours', orbits, sites)],
        tables: [satelliteTable(predictions), isFitted && parameterTable(continuations)],
        longTables: [states],
      },
    ],
    parts: [states],
    products: [{ kind: 'orbit', records: orbits }],
  };
}

/** `setup` holds the forces, if any orbit was to be integrated. */
export function propagationFindings(
  predictions: readonly OrbitPrediction[],
  settings: PropagateSettings,
  setup: ForceSetup | undefined,
): Findings {
  const arcs = predictions.flatMap(({ continuation }) => continuation?.arc ?? []);
  const start = predictions.map(({ course }) => formatEpoch(course.start));
  const hours = predictions.map(({ course }) => course.duration / HOUR);
  const fitted = predictions.find(({ continuation }) => continuation);
  return merge(
    fitted ? forceModelFindings(setup!, arcs) : { conventions: TIME_CONVENTION },
    settings.compare && comparisonFindings(predictions, settings.compare),
    predictions[0].stations.length > 0 && predictedPassFindings(predictions, settings),
    ephemerisFindings(predictions, settings.outputStep),
    fitted && forceFindings(arcs[0], forceSizes(setup!.forces, arcs[0], arcs[0].start, fitted.ephemeris)),
    usedValues({ start, hours }, { hours: 'h' }),
  );
}
