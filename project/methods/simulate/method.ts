import { DAY, DEGREE, HOUR } from '../../../core/earth/constants.ts';
import { modifiedJulianDate } from '../../../core/earth/time.ts';
import { parseEpoch } from '../../../core/formats/dates.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { seededRandom } from '../../../core/numeric/random.ts';
import { gather } from '../../../core/progress.ts';
import { circularState, type Simulation } from '../../../core/tracking/simulation.ts';
import { countOf, say, sentence } from '../../framework/answer.ts';
import { pooledEstimate, progressOf, type Method } from '../../framework/method.ts';
import { merge } from '../../framework/results/findings.ts';
import { fromSetting } from '../../framework/settings.ts';
import { forceModelFindings, smallEffectsConvention } from '../../framework/tracking/force-results.ts';
import { arcSpan, integrationSeconds, referenceField, setUpForces } from '../../framework/tracking/forces.ts';
import { simulationFindings } from './results.ts';
import { newNames, parseOrbits, simulatedNetwork } from './scenario.ts';
import { simulationSettings, USUAL_DEGREE } from './settings.ts';

/** A sight line joins a station and a satellite at one sample time. About one in twenty is in view. */
const MOST_SIGHT_LINES = 5e7;

export const simulate: Method<typeof simulationSettings> = {
  name: 'simulate',
  simulates: true,
  title: 'Doppler simulation',
  description:
    'Makes passes for a network and satellites in a harmonic field, with seeded noise and biases, and adds them to the project.',
  settings: simulationSettings,
  answer: ({ summary }) =>
    sentence(
      say`The project has gained ${countOf(summary.passes, 'simulated pass')} of ${countOf(summary.satellites, 'satellite')} over ${countOf(summary.stations, 'station')}`,
    ),
  nextSteps: ({ name, used, datasets }) => {
    const passes = datasets.findLast(({ kind, source }) => kind === 'doppler' && source === `run ${name}`);
    const { model, degree, preset } = used;
    return [
      passes && {
        label: 'Fit orbits to them',
        method: 'orbit',
        settings: { data: passes.name, model, degree, preset, compareStations: name },
      },
    ];
  },
  plan(inputs, settings) {
    const orbits = parseOrbits(settings.orbits);
    const origin = fromSetting('start', () => parseEpoch(settings.start));
    const duration = settings.hours * HOUR;
    const gravity = referenceField(inputs, settings, USUAL_DEGREE).used;
    const layer = settings.blocks ? [inputs.require(['blocks'], settings.blocks, 'set of blocks')] : [];
    const blocks = inputs.read('blocks', layer);
    const setup = setUpForces(inputs, settings, gravity, blocks[0] ? { blocks, scheme: 'gauss' } : null);
    const { forces, preset, surroundings } = setup;
    const orientation = surroundings.orientation(origin, duration);
    const random = seededRandom(settings.seed);
    const day = modifiedJulianDate(origin) + duration / DAY / 2;
    const { stations, isNew } = simulatedNetwork(inputs, settings, day, random);
    const sightLines = (orbits.length * stations.length * duration) / settings.interval;
    if (sightLines > MOST_SIGHT_LINES) {
      throw new InputError(
        `Stations times satellites times sample times come to ${sightLines.toPrecision(2)}, and the limit is ${MOST_SIGHT_LINES.toPrecision(1)}. Shorten the span, or lengthen the interval.`,
      );
    }

    const names = newNames('Sim-', orbits.length, inputs.satelliteNames());
    const { troposphere = preset.troposphere } = settings;
    const simulations = orbits.map(({ radius, inclination }, index): Simulation => {
      const [node, along] = [2 * Math.PI * random.uniform(), 2 * Math.PI * random.uniform()];
      const state = circularState(gravity.gm, radius, inclination, node, along);
      return {
        // The link, the observable, the interval and the errors keep their settings' names.
        ...settings,
        forces,
        span: arcSpan(setup, names[index], orientation, duration, state),
        stations: stations.map(({ truth }) => truth),
        troposphere,
        hasSmallEffects: preset.hasSmallEffects,
        minimumElevation: settings.minElevation * DEGREE,
        seed: Math.floor(2 ** 31 * random.uniform()),
      };
    });
    const spans = simulations.map(({ span }) => span);

    return {
      chosen: {
        model: gravity.name,
        degree: gravity.degree,
        troposphere,
        ...(isNew && { network: stations.length }),
      },
      estimate: pooledEstimate(orbits.length, {
        seconds: integrationSeconds(forces, spans) + 2e-6 * sightLines,
        bytes: 10 * sightLines,
        size: `${counted(orbits.length, 'satellite')} and ${counted(stations.length, 'station')}.`,
      }),
      async run(context) {
        const tasks = simulations.map((simulation) => context.pool.simulateSatellite(simulation));
        const satellites = await gather(tasks, progressOf(context, 'Simulating'));
        const own = simulationFindings(satellites, stations, isNew);
        return merge(forceModelFindings(setup, spans), { conventions: smallEffectsConvention(preset) }, own);
      },
    };
  },
};
