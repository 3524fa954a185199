import { secondsBetween, stampOf } from '../../earth/time.ts';
import { listSome } from '../../input-error.ts';
import { median } from '../../numeric/statistics.ts';
import { packSamples, splitAtGaps, type Pass, type Sample } from '../../tracking/pass.ts';
import type { Note } from '../text.ts';
import type { Omissions } from './omissions.ts';
import type { Time } from './row-time.ts';

// Gathers the rows of a Doppler table into passes.

export interface DopplerRow extends Omit<Sample, 'time'>, Time {
  readonly line: number;
  readonly label: string;
  /** Its value is such as -9999, which may be true. */
  readonly mayBeMark: boolean;
  readonly pressure: number | undefined;
  readonly state: readonly number[] | undefined;
  readonly pass: Pick<
    Pass,
    | 'station'
    | 'satellite'
    | 'link'
    | 'nominalFrequency'
    | 'stationAntenna'
    | 'satelliteAntenna'
    | 'excluded'
    | 'isReduced'
  >;
}

/** Whether a reading lies near the line through two others. The curve bends, so more is allowed beyond them than between. */
function isOnCurve({ epoch, rangeRate }: DopplerRow, before: DopplerRow, after: DopplerRow): boolean {
  const change = after.rangeRate - before.rangeRate;
  const share = secondsBetween(before.epoch, epoch) / secondsBetween(before.epoch, after.epoch);
  return (
    Math.abs(before.rangeRate + share * change - rangeRate) <=
    Math.abs(change) * Math.max(0.5, Math.min(1, Math.abs(share - 0.5)))
  );
}

/** Drops the values such as -9999 that lie off the curve of their pass, and adds their lines to `gaps`. */
function withoutMarks(readings: readonly DopplerRow[], gaps: number[]): readonly DopplerRow[] {
  const sound = readings.filter(({ mayBeMark }) => !mayBeMark);
  let passed = 0;
  return readings.filter((reading) => {
    if (!reading.mayBeMark) {
      passed++;
      return true;
    }
    const first = Math.max(0, Math.min(passed - 1, sound.length - 2));
    if (sound.length > 1 && isOnCurve(reading, sound[first], sound[first + 1])) return true;
    gaps.push(reading.line);
    return false;
  });
}

/** Drops a row that repeats the one before it, and adds its line to `repeats`. */
function withoutRepeats(
  readings: readonly DopplerRow[],
  repeats: string[],
  omissions: Omissions,
): DopplerRow[] {
  return readings.filter(({ line, epoch, rangeRate }, index) => {
    const last = readings[index - 1];
    if (index === 0 || secondsBetween(last.epoch, epoch) >= 1e-6) return true;
    if (rangeRate === last.rangeRate) {
      repeats.push(String(line + 1));
      omissions.omit(line, `a repeat of line ${last.line + 1}`);
    } else
      omissions.reject(line, `this pass already has another value at this time, on line ${last.line + 1}.`);
    return false;
  });
}

function passOf(readings: readonly DopplerRow[]): Pass {
  const start = readings[0].epoch;
  const samples = readings.map(({ epoch, interval, rangeRate, ionosphere, sigma }) => ({
    time: secondsBetween(start, epoch),
    interval,
    rangeRate,
    ionosphere,
    sigma,
  }));
  const pressures = readings.flatMap(({ pressure }) => pressure ?? []);
  return {
    ...readings[0].pass,
    designator: '',
    pressure: pressures.length > 0 ? 100 * median(pressures) : null,
    start,
    ...packSamples(samples),
    states: readings[0].state && Float64Array.from(readings.flatMap(({ state }) => state!)),
  };
}

/** Beside rows of BRUS, those of #BRUS were set aside. They are kept, but out of use. */
function withPassesSetAside(passes: readonly Pass[], note: Note): Pass[] {
  const names = new Set(passes.flatMap(({ station, satellite }) => [station, satellite]));
  const aside = new Set([...names].filter((name) => /^[#%]/.test(name) && names.has(name.slice(1))));
  if (aside.size > 0)
    note(`These rows look commented out, so they are imported but not in use: ${listSome(aside)}.`);
  return passes.map((pass) =>
    aside.has(pass.station) || aside.has(pass.satellite) ? { ...pass, excluded: true } : pass,
  );
}

/** `readings` are in order of time. `gaps` has the lines of the rows that had no value. */
export function gatherPasses(
  readings: readonly DopplerRow[],
  gaps: readonly number[],
  omissions: Omissions,
  note: Note,
): Pass[] {
  const lacking = [...gaps];
  const repeats: string[] = [];
  const passes = [
    ...Map.groupBy(readings, ({ label, pass, state }) => JSON.stringify([label, pass, !state])).values(),
  ]
    .flatMap((group) => splitAtGaps(group, ({ epoch }) => stampOf(epoch)))
    .map((run) => withoutRepeats(withoutMarks(run, lacking), repeats, omissions))
    .filter(({ length }) => length > 0)
    .map(passOf)
    .sort((a, b) => secondsBetween(b.start, a.start));
  omissions.account(passes.length, note);
  omissions.lackValues(lacking, note);
  if (repeats.length > 0) note(`These lines repeat an earlier one, and were left out: ${listSome(repeats)}.`);
  return withPassesSetAside(passes, note);
}
