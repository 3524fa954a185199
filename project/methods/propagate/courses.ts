import { DAY, HOUR } from '../../../core/earth/constants.ts';
import { addSeconds, formatEpoch, secondsBetween, stampOf, type Epoch } from '../../../core/earth/time.ts';
import { InputError, listSome, mention } from '../../../core/input-error.ts';
import { greatest } from '../../../core/numeric/statistics.ts';
import { isSparse, type Ephemeris } from '../../../core/orbit/ephemeris.ts';
import { satelliteKey } from '../../../core/orbit/satellites.ts';
import { nearestElements } from '../../../core/orbit/two-line.ts';
import type { GivenOrbit } from '../../../core/tracking/propagation.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { splitList } from '../../framework/settings.ts';
import { elementsNear, knownOrbits, type KnownOrbit } from '../../framework/tracking/known-orbits.ts';
import { MOST_HOURS, USUAL_HOURS, type PropagateSettings } from './settings.ts';

/** What is to be done for one satellite. */
export interface Course {
  readonly known: KnownOrbit;
  readonly source: GivenOrbit;
  readonly start: Epoch;
  readonly duration: number;
  readonly reference: GivenOrbit | null;
}

const firstOf = ({ start, times }: Ephemeris): Epoch => addSeconds(start, times[0]);
const lastOf = ({ start, times }: Ephemeris): Epoch => addSeconds(start, times[times.length - 1]);

/** An ephemeris is better than elements, unless it lies more than a day away and they are nearer. */
function ephemerisFor({ ephemeris, elements }: KnownOrbit, start: Epoch | undefined): Ephemeris | null {
  const set = start && nearestElements(elements, start);
  if (!ephemeris || !set) return ephemeris;
  const distance = Math.max(
    secondsBetween(start, firstOf(ephemeris)),
    secondsBetween(lastOf(ephemeris), start),
  );
  return distance <= Math.max(DAY, Math.abs(secondsBetween(set.epoch, start))) ? ephemeris : null;
}

function courseOf(
  inputs: Inputs,
  { predict, hours }: PropagateSettings,
  given: Epoch | undefined,
  known: KnownOrbit,
  other: KnownOrbit | undefined,
): Course {
  const ephemeris = ephemerisFor(known, given);
  const asIs = predict ? [] : [ephemeris, other?.ephemeris].filter((orbit) => !!orbit);
  if (!predict && ephemeris && isSparse(ephemeris))
    throw new InputError(
      `The positions of ${known.name} are too far apart to interpolate. Predict from them, or compare another orbit with them.`,
    );
  const start =
    given ??
    greatest(asIs.map(firstOf), stampOf) ??
    (ephemeris ? lastOf(ephemeris) : greatest(known.elements, ({ epoch }) => stampOf(epoch))!.epoch);
  const rest = Math.min(...asIs.map((orbit) => secondsBetween(start, lastOf(orbit))));
  const duration = Math.min(rest, HOUR * (hours ?? (asIs.length > 0 ? MOST_HOURS : USUAL_HOURS)));
  if (duration <= 0)
    throw new InputError(
      `There is nothing of ${known.name} to take as it is from ${formatEpoch(start)}: its positions run ${asIs.map((orbit) => `from ${formatEpoch(firstOf(orbit))} to ${formatEpoch(lastOf(orbit))}`).join(' and ')}.`,
    );
  if (asIs.length > 0 && duration < (hours === undefined ? rest : HOUR * hours))
    inputs.warn(`The span of ${known.name} ends at ${formatEpoch(addSeconds(start, duration))}.`);
  const taken = (orbit: KnownOrbit, own: Ephemeris | null): GivenOrbit =>
    own ? { ephemeris: own } : { elements: elementsNear(inputs, orbit, start)! };
  return {
    known,
    source: taken(known, ephemeris),
    start,
    duration,
    reference: other ? taken(other, other.ephemeris) : null,
  };
}

export function wantedOrbits(inputs: Inputs, settings: PropagateSettings): KnownOrbit[] {
  const wanted = splitList(settings.satellites);
  const orbits = knownOrbits(inputs, settings.orbit, wanted);
  const absent = wanted.filter(
    (name) => !orbits.some(({ keys, aliases }) => [...keys, ...aliases].includes(satelliteKey(name))),
  );
  if (absent.length > 0)
    throw new InputError(
      `There is no orbit of the satellite ${listSome(absent)} (${mention('satellites')}).`,
    );
  if (orbits.length === 0)
    throw new InputError(
      `There is no orbit to propagate. Import two-line elements, an SP3 file or an OEM, or name a run (${mention('orbit')}).`,
    );
  return orbits;
}

/** With a comparison, only the satellites that it holds too get a course. */
export function planCourses(
  inputs: Inputs,
  settings: PropagateSettings,
  orbits: readonly KnownOrbit[],
  start: Epoch | undefined,
): Course[] {
  if (settings.compare === undefined)
    return orbits.map((known) => courseOf(inputs, settings, start, known, undefined));

  const others = knownOrbits(inputs, settings.compare, []);
  const twinOf = ({ keys }: KnownOrbit): KnownOrbit | undefined =>
    others.find((other) => other.keys.some((key) => keys.includes(key)));
  if (orbits.length === 1 && others.length === 1 && !twinOf(orbits[0])) {
    inputs.warn(`${orbits[0].name} is compared with an orbit of another name, ${others[0].name}.`);
    return [courseOf(inputs, settings, start, orbits[0], others[0])];
  }
  const lone = orbits.filter((known) => !twinOf(known)).map(({ name }) => name);
  if (lone.length === orbits.length)
    throw new InputError(
      `${settings.compare} has no orbit of ${listSome(lone)}. It has: ${listSome(others.map(({ name }) => name))}.`,
    );
  if (lone.length > 0) inputs.warn(`Left out ${listSome(lone)}, of which ${settings.compare} has no orbit.`);
  return orbits.filter(twinOf).map((known) => courseOf(inputs, settings, start, known, twinOf(known)));
}

/** Gathers why satellites fail. The run goes on while one is left. */
export class Failures {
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
