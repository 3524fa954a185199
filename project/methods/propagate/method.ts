import { DEGREE, MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { EarthFrames } from '../../../core/earth/frames.ts';
import { formatEpoch, modifiedJulianDate, type Epoch } from '../../../core/earth/time.ts';
import { parseEpoch } from '../../../core/formats/dates.ts';
import { counted, InputError, listSome } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { norm, vectorAt } from '../../../core/numeric/vector.ts';
import { orbitOfElements } from '../../../core/orbit/two-line.ts';
import type { OrientationSpan } from '../../../core/earth/orientation.ts';
import type { Arc } from '../../../core/adjustment/problem.ts';
import { positionOnDay, stationKey, stationsOnDay, type Station } from '../../../core/tracking/station.ts';
import { BUILT_IN_MODEL } from '../../reference-data.ts';
import type { Inputs } from '../inputs.ts';
import type { Method, RunContext } from '../method.ts';
import { isNone, UsageError } from '../settings.ts';
import { integrationSeconds, referenceField, setUpForces } from '../tracking/forces.ts';
import { presetOf } from '../tracking/presets.ts';
import { Surroundings } from '../tracking/surroundings.ts';
import { Continuer } from './continuation.ts';
import { planCourses, type Course } from './courses.ts';
import { propagationResult, type Outcome } from './results.ts';
import { propagateSettings, type PropagateSettings } from './settings.ts';

const MOST_ROWS = 1e6;

function startOf(text: string | undefined): Epoch | undefined {
  if (text === undefined) return undefined;
  try {
    return parseEpoch(text.toLowerCase() === 'now' ? new Date().toISOString().slice(0, 16) : text);
  } catch (error) {
    throw error instanceof InputError ? new UsageError(`Start (--start): ${error.message}`) : error;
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

function continuerOf(inputs: Inputs, settings: PropagateSettings): Continuer {
  const gravity = referenceField(inputs, settings, presetOf(settings).degree).used;
  if (gravity.name === BUILT_IN_MODEL && inputs.hasRealTracking)
    inputs.warn(
      'The built-in gravity field only approximates EGM96. Import an ICGEM model for a precise prediction.',
    );
  return new Continuer(inputs, settings, setUpForces(inputs, settings, gravity, null));
}

/** Gathers why satellites fail. The run goes on while one is left. */
class Failures {
  readonly #reasons: string[] = [];

  add({ known }: Course, error: unknown): never[] {
    if (!(error instanceof InputError)) throw error;
    this.#reasons.push(`${known.name}: ${error.message.replace(/\.$/, '')}.`);
    return [];
  }

  account(inputs: Inputs, left: number): void {
    const [first, ...rest] = this.#reasons.splice(0);
    if (left === 0) throw new InputError(`Cannot propagate ${first}`);
    if (first)
      inputs.warn(
        `Skipped ${first}${rest.length > 0 ? ` Also skipped: ${listSome(rest.map((reason) => reason.split(': ')[0]))}.` : ''}`,
      );
  }
}

interface Prepared extends Course {
  readonly orientation: OrientationSpan;
  readonly draft: Arc | null;
  /** The share of the Earth from which the satellite is seen. */
  readonly visibleShare: number;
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
    const continuer =
      settings.predict && all.some(({ source }) => 'ephemeris' in source)
        ? continuerOf(inputs, settings)
        : null;
    const strict = continuer?.setup.surroundings ?? new Surroundings(inputs, settings);
    // Elements are wrong by more than missing Earth orientation costs, and are mostly wanted for today.
    const lenient = new Surroundings(inputs, { ...settings, zeroOrientation: true });
    const failures = new Failures();
    const courses = all.flatMap((course): Prepared[] => {
      const { source } = course;
      try {
        const orientation = ('elements' in source ? lenient : strict).orientation(
          course.start,
          course.duration,
        );
        const position =
          'elements' in source
            ? orbitOfElements(source.elements, new EarthFrames(orientation)).position(0)
            : vectorAt(source.ephemeris.positions, 0);
        const draft = continuer && 'ephemeris' in source ? continuer.draft(course, source.ephemeris) : null;
        return [{ ...course, orientation, draft, visibleShare: (1 - MEAN_RADIUS / norm(position)) / 2 }];
      } catch (error) {
        return failures.add(course, error);
      }
    });
    failures.account(inputs, courses.length);
    if (inputs.hasRealTracking)
      continuer?.setup.surroundings.shortcomings.forEach((text) => inputs.warn(text));

    const stationCount = new Set(listed.map(({ code }) => stationKey(code))).size;
    const seconds = sum(courses.map(({ duration }) => duration));
    const positions = Math.ceil(seconds / settings.outputStep);
    const points = Math.ceil(
      (stationCount * sum(courses.map(({ duration, visibleShare }) => duration * visibleShare))) /
        settings.curveStep,
    );
    if (positions + points > MOST_ROWS)
      throw new InputError(
        `This would give ${counted(positions, 'position')} and about ${counted(points, 'point')} of Doppler curves, and the limit is ${counted(MOST_ROWS, 'row')}. Choose fewer satellites, stations or hours, or longer steps.`,
      );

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
          `${settings.compare} has no position in the span from ${formatEpoch(course.start)}. Start earlier (--start), or compare the orbits as they are (--no-predict)`,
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
        const outcomes = settled.flatMap((entry, place) =>
          entry.status === 'fulfilled' ? entry.value : failures.add(courses[place], entry.reason),
        );
        failures.account(inputs, outcomes.length);
        return propagationResult(outcomes, settings, continuer?.setup ?? null);
      },
    };
  },
};
