import { DAY, DEGREE, HOUR } from '../../../core/earth/constants.ts';
import { localAxes, toGeodetic } from '../../../core/earth/ellipsoid.ts';
import { modifiedJulianDate, secondsBetween, stampOf, type Epoch } from '../../../core/earth/time.ts';
import { parseEpoch } from '../../../core/formats/dates.ts';
import { counted, InputError, mention, messageOf } from '../../../core/input-error.ts';
import { seededRandom } from '../../../core/numeric/random.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { apply } from '../../../core/numeric/vector.ts';
import {
  circularState,
  type SimulatedSatellite,
  type Simulation,
} from '../../../core/tracking/simulation.ts';
import { instant, quantity, tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import type { Method, MethodResult } from '../../framework/method.ts';
import { UsageError } from '../../framework/settings.ts';
import { forceConventions, smallEffectsConvention } from '../../framework/tracking/force-results.ts';
import { arcSpan, integrationSeconds, referenceField, setUpForces } from '../../framework/tracking/forces.ts';
import { trackTable } from '../../views/tracks.ts';
import { newNames, parseOrbits, simulatedNetwork, type SimulatedStation } from './scenario.ts';
import { simulationSettings, USUAL_DEGREE } from './settings.ts';

/** Of station, satellite and sample time. About one in twenty is in view. */
const MOST_SIGHT_LINES = 5e7;

function startOf(start: string): Epoch {
  try {
    return parseEpoch(start);
  } catch (error) {
    throw new UsageError(`Start (${mention('start')}): ${messageOf(error)}`);
  }
}

function truthTable(stations: readonly SimulatedStation[]): Table {
  const site = ({ position }: SimulatedStation): ReturnType<typeof toGeodetic> => toGeodetic(position);
  return tabulate('stations', 'True stations', stations, [
    text('id', 'Station', ({ truth }) => truth.code),
    quantity('lat', 'Latitude', '°', (station) => site(station).latitude / DEGREE, { decimals: 7 }),
    quantity('lon', 'Longitude', '°', (station) => site(station).longitude / DEGREE, { decimals: 7 }),
    quantity('height', 'Height', 'm', (station) => site(station).height, { decimals: 3 }),
    ...['east', 'north', 'up'].map((axis, index) =>
      quantity<SimulatedStation>(
        axis,
        `Shift ${axis}`,
        'm',
        (station) => apply(localAxes(site(station)), station.displacement)[index],
        { decimals: 3 },
      ),
    ),
    ...['x', 'y', 'z'].map((axis, index) =>
      quantity<SimulatedStation>(axis, axis, 'm', ({ position }) => position[index], {
        decimals: 3,
        detail: true,
      }),
    ),
  ]);
}

function resultOf(
  satellites: readonly SimulatedSatellite[],
  stations: readonly SimulatedStation[],
  isNew: boolean,
): Omit<MethodResult, 'conventions'> {
  const passes = satellites
    .flatMap((satellite) => satellite.passes)
    .sort((a, b) => secondsBetween(b.pass.start, a.pass.start));
  if (passes.length === 0)
    throw new InputError(
      'No station sees a satellite in this span. Simulate for longer, or lower the elevation mask.',
    );
  const observations = sum(passes.map(({ pass }) => pass.times.length));
  const summary = {
    passes: passes.length,
    observations,
    satellites: satellites.length,
    stations: new Set(stations.map(({ truth }) => truth.code)).size,
  };
  const orbits = satellites.map(({ truth }) => truth);
  const passTable = tabulate('passes', 'Simulated passes', passes, [
    text('station', 'Station', ({ pass }) => pass.station),
    text('satellite', 'Satellite', ({ pass }) => pass.satellite),
    instant('time', 'Start', ({ pass }) => stampOf(pass.start)),
    whole('samples', 'Samples', ({ pass }) => pass.times.length),
    quantity('elevation', 'Highest elevation', '°', ({ highestElevation }) => highestElevation / DEGREE, {
      decimals: 1,
    }),
    quantity('bias', 'True bias', 'm/s', ({ bias }) => bias, { decimals: 4 }),
  ]);
  return {
    summary,
    headline: Object.entries(summary).map(([name, count]) => ({
      label: `Simulated ${name}`,
      value: count.toLocaleString('en-US'),
    })),
    sections: [
      {
        title: 'Network',
        text: 'The truth of the simulation. Shifts lead from the listed stations to the true ones.',
        figures: [
          {
            kind: 'map',
            title: 'Stations and ground tracks of the first hours',
            layers: [
              { kind: 'tracks', table: 'tracks' },
              { kind: 'stations', table: 'stations' },
            ],
          },
        ],
        tables: ['stations'],
      },
      {
        title: 'Passes',
        text: 'The passes and starting orbits were added to the project as data.',
        figures: [
          {
            kind: 'scatter',
            title: 'Highest elevation of each pass',
            table: 'passes',
            x: 'time',
            y: ['elevation'],
          },
        ],
        tables: [],
        longTables: ['passes'],
      },
    ],
    parts: [passTable, truthTable(stations), trackTable(orbits)],
    products: [
      { kind: 'orbit', records: orbits },
      { kind: 'stations', records: stations.map(({ truth }) => truth) },
    ],
    simulatedData: [
      ...(isNew
        ? [
            {
              suffix: 'stations',
              contents: { kind: 'stations', records: stations.map(({ listed }) => listed) },
            } as const,
          ]
        : []),
      { suffix: 'passes', contents: { kind: 'doppler', records: passes.map(({ pass }) => pass) } },
      {
        suffix: 'orbits',
        contents: { kind: 'orbit', records: satellites.map(({ startingOrbit }) => startingOrbit) },
      },
    ],
  };
}

export const simulate: Method<typeof simulationSettings> = {
  name: 'simulate',
  simulates: true,
  title: 'Doppler simulation',
  description:
    'Makes passes for a network and satellites in a harmonic field, with seeded noise and biases, and adds them to the project.',
  settings: simulationSettings,
  plan(inputs, settings) {
    const orbits = parseOrbits(settings.orbits);
    const origin = startOf(settings.start);
    const duration = settings.hours * HOUR;
    const gravity = referenceField(inputs, settings, USUAL_DEGREE).used;
    const blocks = settings.blocks
      ? inputs.read('blocks', [inputs.require(['blocks'], settings.blocks, 'set of blocks')])
      : [];
    const setup = setUpForces(
      inputs,
      settings,
      gravity,
      blocks.length > 0 ? { blocks, scheme: 'gauss' } : null,
    );
    const { forces, preset, surroundings } = setup;
    const orientation = surroundings.orientation(origin, duration);
    const random = seededRandom(settings.seed);
    const { stations, isNew } = simulatedNetwork(
      inputs,
      settings,
      modifiedJulianDate(origin) + duration / DAY / 2,
      random,
    );
    const sightLines = (orbits.length * stations.length * duration) / settings.interval;
    if (sightLines > MOST_SIGHT_LINES) {
      throw new InputError(
        `Stations times satellites times sample times come to ${sightLines.toPrecision(2)}, and the limit is ${MOST_SIGHT_LINES.toPrecision(1)}. Shorten the span, or lengthen the interval.`,
      );
    }

    if (inputs.list('doppler').length > 0)
      inputs.warn(
        `The project already has passes, whose stations and field may differ from this truth. To adjust these alone, name them under ${mention('orbit.data')}.`,
      );
    const names = newNames('Sim-', orbits.length, inputs.satelliteNames());
    const {
      link,
      observable,
      interval,
      troposphere = preset.troposphere,
      noise,
      bias,
      orbitError,
    } = settings;
    const simulations = orbits.map(({ radius, inclination }, index): Simulation => {
      const state = circularState(
        gravity.gm,
        radius,
        inclination,
        2 * Math.PI * random.uniform(),
        2 * Math.PI * random.uniform(),
      );
      return {
        forces,
        span: arcSpan(setup, names[index], orientation, duration, state),
        stations: stations.map(({ truth }) => truth),
        ...{ link, observable, interval, troposphere, noise, bias, orbitError },
        hasSmallEffects: preset.hasSmallEffects,
        minimumElevation: settings.minElevation * DEGREE,
        seed: Math.floor(2 ** 31 * random.uniform()),
      };
    });
    const spans = simulations.map(({ span }) => span);

    return {
      chosen: { model: gravity.name, degree: gravity.degree },
      estimate: (workers) => ({
        seconds:
          1 + (integrationSeconds(forces, spans) + 2e-6 * sightLines) / Math.min(workers, orbits.length),
        bytes: 2e8 + workers * 1.2e8 + 10 * sightLines,
        size: `${counted(orbits.length, 'satellite')} and ${counted(stations.length, 'station')}.`,
      }),
      async run({ pool, progress }) {
        let done = 0;
        progress('Simulating', 0);
        const satellites = await Promise.all(
          simulations.map(async (simulation) => {
            const satellite = await pool.simulateSatellite(simulation);
            progress('Simulating', ++done / simulations.length);
            return satellite;
          }),
        );
        return {
          ...resultOf(satellites, stations, isNew),
          conventions: [...forceConventions(setup, spans), smallEffectsConvention(preset)],
        };
      },
    };
  },
};
