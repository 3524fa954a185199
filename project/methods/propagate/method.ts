import { DEGREE } from '../../../core/earth/constants.ts';
import { formatEpoch, modifiedJulianDate, type Epoch } from '../../../core/earth/time.ts';
import { parseEpoch } from '../../../core/formats/dates.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { gather } from '../../../core/progress.ts';
import {
  positionOnDay,
  solutionsByStation,
  stationKey,
  stationsOnDay,
  type Station,
} from '../../../core/tracking/station.ts';
import type { Pool } from '../../../workers/pool.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { pooledEstimate, progressOf, type Method } from '../../framework/method.ts';
import { fromSetting, isNone } from '../../framework/settings.ts';
import { integrationSeconds } from '../../framework/tracking/forces.ts';
import { predictionAnswer } from './answer.ts';
import { Failures, planCourses, wantedOrbits } from './courses.ts';
import { prepareCourses, type Prepared } from './preparation.ts';
import { propagationFindings, type OrbitPrediction } from './results.ts';
import { propagateSettings } from './settings.ts';

const MOST_ROWS = 1e6;

function checkRows(count: number, noun: string): void {
  if (count > MOST_ROWS)
    throw new InputError(
      `This would give about ${counted(count, noun)}, and the limit is ${counted(MOST_ROWS, noun)}. Choose fewer satellites, stations or hours, or a longer step.`,
    );
}

function startOf(text: string | undefined): Epoch | undefined {
  if (text === undefined) return undefined;
  const date = text.toLowerCase() === 'now' ? new Date().toISOString().slice(0, 16) : text;
  return fromSetting('start', () => parseEpoch(date));
}

function chooseStations(inputs: Inputs, list: string | undefined): Station[] {
  if (list === undefined) return inputs.read('stations');
  return (isNone(list) ? [] : inputs.namesIn(list)).flatMap((name) => {
    const own = inputs.read('stations', undefined, ({ code }) => stationKey(code) === stationKey(name));
    return own.length > 0
      ? own
      : inputs.read('stations', [inputs.require(['stations'], name, 'station or set of stations')]);
  });
}

export const propagate: Method<typeof propagateSettings> = {
  name: 'propagate',
  title: 'Orbit prediction',
  description:
    'Predicts an ephemeris, passes and Doppler curves from two-line elements or an orbit, and compares two orbits.',
  settings: propagateSettings,
  answer: predictionAnswer,
  nextSteps: ({ summary }) => [
    Number(summary.passes) > 0 && { label: 'Export the passes…', part: 'passes', format: 'csv' },
  ],
  plan(inputs, settings) {
    const start = startOf(settings.start);
    const orbits = wantedOrbits(inputs, settings);
    const orbit = inputs.namesRead('orbit', 'elements');
    const all = planCourses(inputs, settings, orbits, start);
    const listed = chooseStations(inputs, settings.stations);
    const seconds = sum(all, ({ duration }) => duration);
    const positions = Math.ceil(seconds / settings.outputStep);
    checkRows(positions, 'position');
    const { courses, continuer } = prepareCourses(inputs, settings, all);

    const stationCount = solutionsByStation(listed).size;
    const points = Math.ceil((stationCount * sum(courses, ({ inView }) => inView)) / settings.curveStep);
    checkRows(points, 'curve point');

    const follow = async (course: Prepared, pool: Pool): Promise<OrbitPrediction> => {
      const { known, source, orientation, duration, reference } = course;
      const continuation =
        continuer && 'ephemeris' in source ? await continuer.fit(course, source.ephemeris, pool) : null;
      const day = modifiedJulianDate(course.start);
      const stations = [...stationsOnDay(listed, day).values()];
      const result = await pool.propagateOrbit({
        satellite: known.name,
        source: continuation ? { forces: continuer!.setup.forces, arc: continuation.arc } : source,
        orientation,
        duration,
        reference,
        outputStep: settings.outputStep,
        watch: {
          marks: stations.map((station) => positionOnDay(station, day)),
          minimumElevation: settings.minElevation * DEGREE,
          step: settings.curveStep,
        },
      });
      if ('failure' in result) throw new InputError(result.failure);
      if (reference && result.differences.length === 0)
        throw new InputError(
          `${settings.compare} has no position in the span from ${formatEpoch(course.start)}. Start earlier (${mention('start')}), or compare the orbits as they are (${mention('predict', 'no')})`,
        );
      return { ...result, course, continuation, stations };
    };
    const drafts = courses.flatMap(({ draft }) => draft ?? []);
    const { gravity } = continuer?.setup.forces ?? {};
    const fits = continuer ? 10 * integrationSeconds(continuer.setup.forces, drafts) : 0;
    return {
      chosen: {
        orbit,
        stations: settings.stations ?? (inputs.namesRead('stations') || 'none'),
        satellites: courses.map(({ known }) => known.name).join(', '),
        model: gravity?.name,
        degree: gravity?.degree,
      },
      estimate: pooledEstimate(courses.length, {
        seconds: fits + 3e-5 * positions + 2e-4 * points + 2e-8 * seconds * stationCount,
        bytes: 1000 * (positions + points),
        size: `${counted(positions, 'position')} of ${counted(courses.length, 'satellite')}, and passes over ${counted(stationCount, 'station')}.`,
      }),
      async run(context) {
        const failures = new Failures();
        const tasks = courses.map((course) =>
          follow(course, context.pool).catch((error) => failures.add(course, error)),
        );
        const predictions = (await gather(tasks, progressOf(context, 'Propagating'))).flat();
        failures.account(inputs, predictions.length);
        return propagationFindings(predictions, settings, continuer?.setup);
      },
    };
  },
};
