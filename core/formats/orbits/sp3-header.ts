import { DEGREE } from '../../earth/constants.ts';
import { formatDay, type TimeScale } from '../../earth/time.ts';
import { InputError, mention } from '../../input-error.ts';
import type { Ephemeris } from '../../orbit/ephemeris.ts';
import { outlineNear, turnsWithEarth } from '../../orbit/outline.ts';
import {
  knownSatellite,
  satelliteKey,
  satelliteOfCode,
  type KnownSatellite,
} from '../../orbit/satellites.ts';
import { atLine, quote, type Note } from '../text.ts';
import { frameNamed, inStoredFrame, noteFrame } from './frame-names.ts';

// What the header of an SP3 file says of its time, its frame and its satellites.

// Galileo, QZSS and NavIC time follow GPS time. GLO is "GLONASS UTC", without Moscow's three hours, as in RINEX.
const TIME_SCALES = new Map<string, TimeScale>([
  ...(['UTC', 'TAI', 'TT', 'BDT'] as const).map((name) => [name, name] as const),
  ...['GPS', 'GAL', 'QZS', 'IRN'].map((name) => [name, 'GPS'] as const),
  ['BDS', 'BDT'],
  ['GLO', 'UTC'],
]);

export function timeScaleOf(lines: readonly string[], note: Note): TimeScale {
  const index = lines.findIndex((line) => line.startsWith('%c'));
  const name = (lines[index] ?? '').slice(9, 12).trim().toUpperCase();
  if (name === '' || name === 'CCC') {
    note('The file states no time system, so GPS time is taken, as in SP3-a.');
    return 'GPS';
  }
  if (name === 'GLO') note("The time system GLO was taken as UTC, without Moscow's three hours.");
  const scale = TIME_SCALES.get(name);
  if (scale) return scale;
  throw new InputError(
    `line ${index + 1}: the time system is ${quote(name)}. Only these are read: ${[...TIME_SCALES.keys()].join(', ')}.`,
  );
}

/** Obeys the label in the line at `index`. The motion decides only where the label is unknown. */
export function inLabelledFrame(
  orbits: readonly Ephemeris[],
  lines: readonly string[],
  index: number,
  note: Note,
): Ephemeris[] {
  // Some producers let the label run past its five columns.
  const label = /^ {0,4}(\S+)/.exec(lines[index].slice(46))?.[1] ?? '';
  const named = atLine(index, () => frameNamed(label));
  let isTurning: boolean | undefined;
  for (const orbit of orbits) isTurning ??= turnsWithEarth(orbit);
  if (!named) {
    if (isTurning === false)
      throw new InputError(
        `line ${index + 1}: the orbit moves as in an inertial frame, but the coordinate system ${quote(label)} does not say in which. Write GCRF, EME00, MOD, TOD or TEME in columns 47 to 51.`,
      );
    note(
      `The coordinate system ${quote(label)} is not known, and was taken as Earth-fixed. ${isTurning ? 'The motion agrees' : 'The motion cannot confirm it'}.`,
    );
    return [...orbits];
  }
  if (isTurning === (named.frame === 'GCRF' || named.frame === 'TEME'))
    note(
      `The orbit was taken to be in ${label}, as the file says, but it moves as in ${isTurning ? 'an Earth-fixed' : 'an inertial'} frame. Check columns 47 to 51 of line ${index + 1}.`,
    );
  noteFrame(label, named, note);
  return orbits.map((orbit) => inStoredFrame(orbit, named));
}

/** The comment in which `writeSp3` keeps a name. */
const CODE_COMMENT = /^\/\* (L\d\d) = (.+?)\s*$/;
const NAME_COMMENT = /^%?\/\*\s*(?:satellite|spacecraft)(?: name)?(?:\s*[:=]\s*(\S.*?)|\s+(\S+))\s*$/i;

/** The name in a comment such as "Satellite: Swarm A" or "Satellite GRACE-C", but not "Satellite orbits". */
function statedName(comment: string): string | undefined {
  const [, name, word] = NAME_COMMENT.exec(comment) ?? [];
  if (word === undefined) return name;
  const standsOut = /[\d-]/.test(word) || (/^[A-Z]+$/.test(word) && /[a-z]/.test(comment));
  return standsOut || knownSatellite(word) ? word : undefined;
}

/** The allowance covers the short-period terms, and the changes of orbit late in a mission. */
function flies(orbit: Ephemeris, { designator, axis, inclination }: KnownSatellite): boolean {
  const outline = outlineNear(orbit, orbit.start);
  return (
    outline !== null &&
    formatDay(orbit.start.day) >= designator.slice(0, 4) &&
    Math.abs(outline.axis - 1000 * axis) < 50e3 &&
    Math.abs(outline.inclination / DEGREE - inclination) < 1.5
  );
}

/** For orbits that still bear their codes. Producers give the L codes freely, so only the right orbit makes one a known satellite. */
export function withNames(
  orbits: readonly Ephemeris[],
  comments: readonly string[],
  note: Note,
): Ephemeris[] {
  const listed = new Map(
    comments.map((comment) => CODE_COMMENT.exec(comment) ?? []).map(([, code, name]) => [code, name]),
  );
  const sole = orbits.length === 1 ? comments.map(statedName).find(Boolean) : undefined;
  return orbits.map((orbit) => {
    const code = orbit.satellite;
    const known = satelliteOfCode(code);
    const stated = listed.get(code) ?? sole;
    // A comment may spell the name out, as TOPEX/Poseidon.
    const mayBeKnown =
      known && !listed.has(code) && satelliteKey(sole ?? known.name).startsWith(satelliteKey(known.name));
    if (mayBeKnown && flies(orbit, known)) return { ...orbit, satellite: known.name };
    if (known && !stated)
      note(
        `${code} keeps its code, because the orbit does not show it to be the known satellite of that code. Name it on import (${mention('import.satellite')}).`,
      );
    return stated && stated !== code ? { ...orbit, satellite: stated, identifier: code } : orbit;
  });
}
