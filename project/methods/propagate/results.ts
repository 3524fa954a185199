import { DEGREE, HOUR } from '../../../core/earth/constants.ts';
import { toGeodetic } from '../../../core/earth/ellipsoid.ts';
import { formatEpoch, stampOf } from '../../../core/earth/time.ts';
import { max, sum } from '../../../core/numeric/statistics.ts';
import { forceSizes } from '../../../core/orbit/force-sizes.ts';
import { describeParameters } from '../../../core/orbit/parameters.ts';
import type { Propagated } from '../../../core/tracking/propagation.ts';
import type { Station } from '../../../core/tracking/station.ts';
import type { Fact } from '../../../presentation/figures.ts';
import {
  formatNumber,
  instant,
  quantity,
  tabulate,
  text,
  whole,
  type Table,
} from '../../../presentation/table.ts';
import { present, type Findings } from '../../framework/results/findings.ts';
import { forceConventions, forceFindings } from '../../framework/tracking/force-results.ts';
import type { ForceSetup } from '../../framework/tracking/forces.ts';
import { stateTable, trackTable } from '../../views/tracks.ts';
import { comparisonResults } from './comparison.ts';
import type { Continuation } from './continuation.ts';
import type { Course } from './courses.ts';
import { passResults } from './pass-results.ts';
import type { PropagateSettings } from './settings.ts';

export interface Outcome extends Propagated {
  readonly course: Course;
  readonly continuation: Continuation | null;
  readonly stations: readonly Station[];
}

function sourceOf({ course: { source }, continuation }: Outcome): string {
  if ('elements' in source) return `SGP4, elements of ${formatEpoch(source.elements.epoch)}`;
  if (!continuation) return 'interpolated';
  const { orientation, duration } = continuation.fitted;
  return `fitted over ${(duration / HOUR).toFixed(1)} h from ${formatEpoch(orientation.origin)}`;
}

function satelliteTable(outcomes: readonly Outcome[]): Table {
  return tabulate('satellites', 'Satellites', outcomes, [
    text('satellite', 'Satellite', ({ course }) => course.known.name),
    instant('start', 'Start', ({ course }) => stampOf(course.start)),
    instant('end', 'End', ({ course }) => stampOf(course.start) + course.duration),
    text('source', 'Source', sourceOf),
    whole('fitted', 'Positions fitted', ({ continuation }) => continuation?.positions ?? null),
    quantity('fit-rms', 'Fit RMS, 3D', 'm', ({ continuation }) => continuation?.rms, { decimals: 3 }),
  ]);
}

function parameterTable(continuations: readonly Continuation[]): Table {
  const rows = continuations.flatMap(({ arc, sigmas }) =>
    describeParameters(arc.layout)
      .map((info, index) => ({
        ...info,
        satellite: arc.satellite,
        value: arc.start[index],
        sigma: sigmas[index],
      }))
      .filter(({ kind }) => kind !== 'position' && kind !== 'velocity'),
  );
  return tabulate('parameters', 'Force parameters', rows, [
    text('satellite', 'Satellite', ({ satellite }) => satellite),
    text('parameter', 'Parameter', ({ name }) => name),
    text('unit', 'Unit', ({ unit }) => unit),
    quantity('value', 'Value', '', ({ value }) => value),
    quantity('sigma', 'σ', '', ({ sigma }) => sigma),
  ]);
}

function stationTable(stations: readonly Station[]): Table {
  const rows = stations.map(({ code, position }) => ({ code, ...toGeodetic(position) }));
  return tabulate('stations', 'Stations', rows, [
    text('id', 'Station', ({ code }) => code),
    quantity('lat', 'Latitude', '°', ({ latitude }) => latitude / DEGREE, { decimals: 5 }),
    quantity('lon', 'Longitude', '°', ({ longitude }) => longitude / DEGREE, { decimals: 5 }),
    quantity('height', 'Height', 'm', ({ height }) => height, { decimals: 1 }),
  ]);
}

const SGP4: Fact = {
  label: 'Two-line elements',
  value:
    'SGP4, from the one set that is nearest to the start. Expect errors of a kilometre, growing by the day.',
};
const PASSES: Fact = {
  label: 'Passes',
  value:
    'Times are those of reception at the station, with light time and without refraction. Azimuths run clockwise from north. A range rate is positive when receding, and a shift is -f/c times it.',
};

export function propagationResult(
  outcomes: readonly Outcome[],
  settings: PropagateSettings,
  setup: ForceSetup | null,
): Findings {
  const orbits = outcomes.map(({ ephemeris }) => ephemeris);
  const continuations = outcomes.flatMap(({ continuation }) => continuation ?? []);
  const fitRms = continuations.length > 0 ? max(continuations, ({ rms }) => rms) : undefined;
  const passes = passResults(outcomes, settings);
  const comparison = settings.compare === undefined ? null : comparisonResults(outcomes, settings.compare);
  const shown = outcomes.find(({ continuation }) => continuation);
  const forces =
    shown &&
    forceFindings(
      shown.continuation!.arc,
      forceSizes(setup!.forces, shown.continuation!.arc, shown.continuation!.arc.start, shown.ephemeris),
    );
  const positions = sum(orbits.map(({ times }) => times.length));
  const hasElements = outcomes.some(
    ({ course }) => 'elements' in course.source || 'elements' in (course.reference ?? {}),
  );
  const inMetres = (label: string, value: number | undefined): Fact[] =>
    value === undefined ? [] : [{ label, value: `${formatNumber(value, 3)} m` }];
  const leading = [comparison, passes].filter((part) => part !== null);
  return {
    summary: {
      satellites: outcomes.length,
      positions,
      ...(passes && { passes: passes.count }),
      ...(fitRms !== undefined && { fitRms }),
      ...comparison?.summary,
    },
    headline: [
      ...inMetres('Difference RMS, 3D', comparison?.summary.rms),
      ...inMetres('Largest difference', comparison?.summary.largest),
      ...(passes ? [{ label: 'Passes', value: passes.count.toLocaleString('en-US') }] : []),
      { label: 'Positions', value: positions.toLocaleString('en-US') },
      { label: 'Satellites', value: String(outcomes.length) },
      ...inMetres(continuations.length > 1 ? 'Worst fit RMS, 3D' : 'Fit RMS, 3D', fitRms),
    ],
    conventions: [
      ...(forces
        ? forceConventions(
            setup!,
            continuations.map(({ arc }) => arc),
          )
        : [{ label: 'Time', value: 'Computed in TAI; shown in UTC.' }]),
      ...(hasElements ? [SGP4] : []),
      ...(passes ? [PASSES] : []),
    ],
    sections: [
      ...leading.map(({ section }) => section),
      {
        title: 'Ephemeris',
        text: `Earth-fixed states at whole multiples of ${settings.outputStep} s in TAI. They export as SP3 and OEM.${passes ? '' : ' Import stations to get their passes.'}`,
        figures: [
          {
            kind: 'map',
            title: 'Ground tracks of the first hours',
            layers: [
              { kind: 'tracks', table: 'tracks' },
              ...(passes ? [{ kind: 'stations', table: 'stations' } as const] : []),
            ],
          },
        ],
        tables: forces ? ['satellites', 'parameters'] : ['satellites'],
        longTables: ['ephemeris'],
      },
      ...(forces
        ? [
            {
              ...present(forces.sections)[0],
              text: `The size of each acceleration along the prediction of ${shown.course.known.name}.`,
            },
          ]
        : []),
    ],
    parts: [
      ...leading.flatMap(({ tables }) => tables),
      stateTable(orbits),
      satelliteTable(outcomes),
      ...(passes ? [stationTable(outcomes[0].stations)] : []),
      ...(forces ? [parameterTable(continuations)] : []),
      trackTable(orbits),
    ],
    products: [{ kind: 'orbit', records: orbits }],
  };
}
