import { DAY, DEGREE, HOUR } from '../../../core/earth/constants.ts';
import { GRS80 } from '../../../core/earth/ellipsoid.ts';
import { InputError, listSome, mention, UsageError } from '../../../core/input-error.ts';
import type { Random } from '../../../core/numeric/random.ts';
import {
  displaceStation,
  latticePosition,
  solutionsBetween,
  type SimulatedStation,
} from '../../../core/tracking/simulated-network.ts';
import { plainStation, stationKey, type Station } from '../../../core/tracking/station.ts';
import { listEntries } from '../../../presentation/lists.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { numberIn, splitList } from '../../framework/settings.ts';
import { USUAL_STATIONS, type SimulationSettings } from './settings.ts';

const MOST_SATELLITES = 40;

/** `count` names of the form prefix and number that are not yet `taken`. */
export function newNames(prefix: string, count: number, taken: readonly string[]): string[] {
  const used = new Set(taken.map(stationKey));
  const names: string[] = [];
  for (let number = 1; names.length < count; number++) {
    const name = prefix + String(number).padStart(2, '0');
    if (!used.has(stationKey(name))) names.push(name);
  }
  return names;
}

export function parseOrbits(list: string): { radius: number; inclination: number }[] {
  const entries = listEntries(list)
    .map((entry) => entry.trim())
    .filter(Boolean);
  if (entries.length === 0 || entries.length > MOST_SATELLITES)
    throw new UsageError(`Satellites (${mention('orbits')}) must list 1 to ${MOST_SATELLITES} orbits.`);
  return entries.map((entry) => {
    const parts = entry.split('/');
    const [height, inclination] =
      parts.length === 2 ? parts.map((part) => numberIn(part, `A part of the orbit "${entry}"`)) : [];
    if (!(height >= 150 && height <= 40000 && inclination >= 0 && inclination <= 180)) {
      throw new UsageError(
        `The orbit "${entry}" (${mention('orbits')}) must be a height of 150 to 40000 km and an inclination of 0 to 180°, as in 1000/90.`,
      );
    }
    return { radius: GRS80.semimajorAxis + 1000 * height, inclination: inclination * DEGREE };
  });
}

/** The tracking network, around `day`. `isNew` says that its stations are not yet in the project. */
export function simulatedNetwork(
  inputs: Inputs,
  settings: SimulationSettings,
  day: number,
  random: Random,
): { stations: SimulatedStation[]; isNew: boolean } {
  const reach = (settings.hours * HOUR) / DAY / 2;
  const existing = solutionsBetween(inputs.read('stations'), day - reach, day + reach);
  const isNew = settings.network !== undefined || existing.length === 0;
  const anchors = new Set(splitList(settings.anchors).map(stationKey));
  const isDisplaced = (code: string): boolean => settings.displacement > 0 && !anchors.has(stationKey(code));
  const taken = existing.map(({ code }) => code);
  const codes = newNames('S', settings.network ?? USUAL_STATIONS, taken);
  const lattice = codes.map((code, index): Station => ({
    ...plainStation(code, 'Simulated', latticePosition(index, codes.length)),
    status: isDisplaced(code) ? 'free' : 'fixed',
    sigma: settings.displacement || null,
  }));
  const network = isNew ? lattice : existing;
  const strangers = [...anchors].filter((key) => !network.some(({ code }) => stationKey(code) === key));
  if (strangers.length > 0)
    throw new InputError(
      `The network has no station ${listSome(strangers)} to leave undisplaced (${mention('anchors')}).`,
    );

  const stations = network.map((listed) =>
    displaceStation(listed, isDisplaced(listed.code) ? settings.displacement : 0, day, random),
  );
  return { stations, isNew };
}
