import { DAY } from '../../../core/earth/constants.ts';
import type { OrientationTable } from '../../../core/earth/orientation.ts';
import { addSeconds, secondsBetween } from '../../../core/earth/time.ts';
import { counted, InputError, listSome, mention } from '../../../core/input-error.ts';
import { covers } from '../../../core/orbit/ephemeris.ts';
import { answeringTo } from '../../../core/orbit/identity.ts';
import { satelliteKey } from '../../../core/orbit/satellites.ts';
import { nearestElements } from '../../../core/orbit/two-line.ts';
import type { KnownPass } from '../../../core/positioning/pass-model.ts';
import type { GivenOrbit } from '../../../core/tracking/propagation.ts';
import { stationKey } from '../../../core/tracking/station.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { splitList } from '../../framework/settings.ts';
import { elementsNear, knownOrbits, type KnownOrbit } from '../../framework/tracking/known-orbits.ts';
import {
  ALL_EXCLUDED,
  passesOnce,
  readPasses,
  type SkippedPass,
  type StoredPass,
} from '../../framework/tracking/repeated-passes.ts';
import { isUnidentified } from '../../framework/tracking/unidentified.ts';
import { trackingSets } from '../../framework/tracking/usual-passes.ts';
import { ELEMENT_SIGMA, type PositionSettings } from './settings.ts';

export interface ChosenPass extends KnownPass {
  readonly pass: StoredPass;
}

/** Elements further from a pass than this, in days, are no known orbit. */
const OLDEST_ELEMENTS = 30;

const namesOf = ({ satellite, designator }: StoredPass): string[] => [satellite, designator].filter(Boolean);

function wantedPasses(inputs: Inputs, settings: PositionSettings): StoredPass[] {
  const datasets = trackingSets(inputs, settings.data, 'set of passes');
  const [codes, satellites] = [settings.station, settings.satellites].map(splitList);
  const isAt = (pass: StoredPass, code: string): boolean => stationKey(pass.station) === stationKey(code);
  const isOf = (pass: StoredPass, name: string): boolean =>
    namesOf(pass).map(satelliteKey).includes(satelliteKey(name));
  const passes = readPasses(
    inputs,
    datasets,
    (pass) =>
      (codes.length === 0 || codes.some((code) => isAt(pass, code))) &&
      (satellites.length === 0 || satellites.some((name) => isOf(pass, name))),
  );
  const absent = [
    ...codes.filter((code) => !passes.some((pass) => isAt(pass, code))),
    ...satellites.filter((name) => !passes.some((pass) => isOf(pass, name))),
  ];
  if (absent.length > 0)
    throw new InputError(`There are no passes of ${listSome(absent)} among those chosen.`);
  if (passes.length === 0) throw new InputError('There is nothing to position. Import Doppler passes.');
  return passes;
}

/** Curves that name no satellite cannot be identified from an unknown place, so there must be only one to choose. */
function soleOrbit(inputs: Inputs, list: string | undefined): KnownOrbit[] {
  const orbits = knownOrbits(inputs, list, []);
  if (orbits.length === 1) inputs.warn(`The unidentified curves were taken for ${orbits[0].name}.`);
  return orbits.length === 1 ? orbits : [];
}

function orbitFor(inputs: Inputs, pass: StoredPass, own: readonly KnownOrbit[]): GivenOrbit | null {
  const epochs = [
    -pass.intervals[0],
    ...pass.times.filter((_, row) => row % 10 === 0),
    pass.times[pass.times.length - 1],
  ].map((time) => addSeconds(pass.start, time));
  for (const { ephemeris } of own)
    if (ephemeris && epochs.every((epoch) => covers(ephemeris, epoch))) return { ephemeris };
  const known = own.find(({ elements }) => {
    const set = nearestElements(elements, pass.start);
    return set && Math.abs(secondsBetween(set.epoch, pass.start)) < OLDEST_ELEMENTS * DAY;
  });
  return known ? { elements: elementsNear(inputs, known, pass.start)! } : null;
}

/** The passes that the settings ask for, each with its orbit, and those that cannot be used. */
export function choosePasses(
  inputs: Inputs,
  settings: PositionSettings,
): { chosen: ChosenPass[]; skipped: SkippedPass[] } {
  const { kept: passes, skipped } = passesOnce(inputs, wantedPasses(inputs, settings));
  if (passes.length === 0) throw new InputError(ALL_EXCLUDED);
  const needsOrbit = ({ states }: StoredPass): boolean => !states || settings.orbit !== undefined;
  const wanted = passes.filter(needsOrbit).flatMap(namesOf);
  const orbits = wanted.length > 0 ? knownOrbits(inputs, settings.orbit, wanted) : [];
  const sole = passes.filter(needsOrbit).some(isUnidentified) ? soleOrbit(inputs, settings.orbit) : [];
  const orbitsOf = (pass: StoredPass): KnownOrbit[] =>
    isUnidentified(pass) && sole.length > 0 ? sole : answeringTo(namesOf(pass), orbits);

  let table: OrientationTable | undefined;
  const lost: StoredPass[] = [];
  const chosen = passes.flatMap((pass): ChosenPass[] => {
    if (!needsOrbit(pass)) return [{ pass, orbit: null, orbitSigma: settings.orbitSigma ?? 0 }];
    const given = orbitFor(inputs, pass, orbitsOf(pass));
    if (!given) {
      lost.push(pass);
      return [];
    }
    // An Earth-fixed orbit is turned into space and back, so only elements depend on the Earth's orientation.
    table ??= inputs.orientation();
    const orientation = table.span(pass.start, pass.times[pass.times.length - 1], true);
    if (orientation.quality === 'zero' && 'elements' in given)
      inputs.warn(
        'Polar motion and UT1-UTC were taken as zero outside the loaded tables, so the longitude may be 400 m off. Import an IERS finals2000A file.',
      );
    const orbitSigma = settings.orbitSigma ?? ('elements' in given ? ELEMENT_SIGMA : 0);
    return [{ pass, orbit: { given, orientation }, orbitSigma }];
  });
  const names = listSome(lost.map(({ satellite }) => satellite));
  if (chosen.length === 0 && sole.length === 0 && lost.every(isUnidentified))
    throw new InputError(
      `The curves name no satellite. Choose a data set or a run with the orbit of just one (${mention('orbit')}), or name the satellite on import (${mention('import.satellite')}).`,
    );
  if (chosen.length === 0)
    throw new InputError(
      `No orbit of ${names} covers the passes. Import an SP3 file, an OEM or two-line elements, or name a run (${mention('orbit')}). If they name the satellite differently, give its name on import (${mention('import.satellite')}).`,
    );
  if (lost.length > 0)
    inputs.warn(`Skipped ${counted(lost.length, 'pass')} that no orbit of ${names} covers.`);
  return { chosen, skipped: [...skipped, ...lost.map((pass) => ({ pass, reason: 'no orbit' }))] };
}
