import { DEGREE } from '../../../core/earth/constants.ts';
import { formatEpoch, modifiedJulianDate, type Epoch } from '../../../core/earth/time.ts';
import { parseEpoch } from '../../../core/formats/dates.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { positionOnDay, stationKey, stationsOnDay, type Station } from '../../../core/tracking/station.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Method, RunContext } from '../../framework/method.ts';
import { isNone, UsageError } from '../../framework/settings.ts';
import { integrationSeconds } from '../../framework/tracking/forces.ts';
import { planCourses } from './courses.ts';
import { Failures } from './failures.ts';
import { prepareCourses, type Prepared } from './preparation.ts';
import { propagationResult, type Outcome } from './results.ts';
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
  try {
    return parseEpoch(text.toLowerCase() === 'now' ? new Date().toISOString().slice(0, 16) : text);
  } catch (error) {
    throw error instanceof InputError
      ? new UsageError(`Start (${mention('start')}): ${error.message}`)
      : error;
  }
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
  plan(inputs, settings) {
    const start = startOf(settings.start);
    const all = planCourses(inputs, settings, start);
    const listed = chooseStations(inputs, settings.stations);
    const seconds = sum(all.map(({ duration }) => duration));
    const positions = Math.ceil(seconds / settings.outputStep);
    checkRows(positions, 'position');
    const { courses, continuer } = prepareCourses(inputs, settings, all);

    const stationCount = new Set(listed.map(({ code }) => stationKey(code))).size;
    const points = Math.ceil(
      (stationCount * sum(courses.map(({ duration, visibleShare }) => duration * visibleShare))) /
        settings.curveStep,
    );
    checkRows(points, 'curve point');

    const follow = async (course: Prepared, { pool }: RunContext): Promise<Outcome> => {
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
    return {
      chosen: {
        ...(settings.start?.toLowerCase() === 'now' && { start: formatEpoch(start!) }),
        ...(gravity && { model: gravity.name, degree: gravity.degree }),
      },
      estimate(workers) {
        const threads = Math.min(workers, courses.length);
        const fits = continuer ? 10 * integrationSeconds(continuer.setup.forces, drafts) : 0;
        return {
          seconds: 1 + (fits + 3e-5 * positions + 2e-4 * points + 2e-8 * seconds * stationCount) / threads,
          bytes: 2e8 + 1.2e8 * threads + 1000 * (positions + points),
          size: `${counted(positions, 'position')} of ${counted(courses.length, 'satellite')}, and passes over ${counted(stationCount, 'station')}.`,
        };
      },
      async run(context) {
        let done = 0;
        context.progress('Propagating', 0);
        const settled = await Promise.allSettled(
          courses.map((course) =>
            follow(course, context).finally(() => context.progress('Propagating', ++done / courses.length)),
          ),
        );
        const failures = new Failures();
        const outcomes = settled.flatMap((entry, place) =>
          entry.status === 'fulfilled' ? entry.value : failures.add(courses[place], entry.reason),
        );
        failures.account(inputs, outcomes.length);
        return propagationResult(outcomes, settings, continuer?.setup ?? null);
      },
    };
  },
};
