import { formatEpoch, secondsBetween, stampSpanOf, type StampSpan } from '../../../core/earth/time.ts';
import { counted, listSome } from '../../../core/input-error.ts';
import { satelliteKey } from '../../../core/orbit/satellites.ts';
import { Register } from '../../../core/repeats/register.ts';
import { PASS_LIKENESS, TIME_REACH } from '../../../core/repeats/tracking.ts';
import type { Pass } from '../../../core/tracking/pass.ts';
import { stationKey } from '../../../core/tracking/station.ts';
import type { Dataset, Stored } from '../../store/datasets.ts';
import type { Inputs } from '../inputs.ts';

export type StoredPass = Stored<'doppler'>;

export interface SkippedPass {
  readonly pass: StoredPass;
  readonly reason: string;
}

export interface ScreenedPasses {
  /** In order of time. Some may have lost samples. */
  readonly kept: StoredPass[];
  readonly skipped: SkippedPass[];
}

/** In order of time. */
export function readPasses(
  inputs: Inputs,
  datasets: readonly Dataset[],
  isWanted?: (pass: StoredPass) => boolean,
): StoredPass[] {
  return inputs.read('doppler', datasets, isWanted).sort((a, b) => secondsBetween(b.start, a.start));
}

export const ALL_EXCLUDED: string = 'Every pass is excluded. Include some in the table of passes.';

export function passName({ id, station, start }: StoredPass): string {
  return `pass ${id} (${station}, ${formatEpoch(start)})`;
}

const meet = (a: StampSpan, b: StampSpan): boolean =>
  Math.max(a[0], b[0]) <= Math.min(a[1], b[1]) + TIME_REACH;

const linkOf = ({ station, satellite, link, nominalFrequency }: Pass): string =>
  [stationKey(station), satelliteKey(satellite), link, nominalFrequency].join(' ');

/**
 * Leaves out excluded passes, and measurements that another pass holds too. Passes hold the same if they share samples, or
 * are of one radio link and overlap in time. The longer stays whole, and the other keeps what lies outside it. An exclusion
 * covers every pass that shares its samples.
 */
export function passesOnce(inputs: Inputs, passes: readonly StoredPass[]): ScreenedPasses {
  const register = new Register<Pass, StoredPass>(PASS_LIKENESS);
  const links = new Map<string, { pass: StoredPass; span: StampSpan }[]>();
  const kept = new Map<number, StoredPass>();
  const repeats: SkippedPass[] = [];
  const shortened: StoredPass[] = [];
  const excluded = passes.filter((pass) => pass.excluded);
  for (const pass of excluded) register.add(pass, PASS_LIKENESS.partsOf([pass]));
  for (const pass of passes.filter((own) => !own.excluded).sort((a, b) => b.times.length - a.times.length)) {
    const [span, parts] = [stampSpanOf(pass), PASS_LIKENESS.partsOf([pass])];
    const onLink = links.get(linkOf(pass)) ?? [];
    const rivals = [
      // One sample in common may be chance.
      ...[...register.match(parts).shared]
        .filter(([, share]) => share.parts >= Math.min(2, parts.length))
        .map(([other]) => ({ pass: other, span: stampSpanOf(other) })),
      ...onLink.filter((other) => meet(other.span, span)),
    ];
    const rest = parts.filter(({ stamp }) =>
      rivals.every((rival) => !rival.pass.excluded && !meet(rival.span, [stamp, stamp])),
    );
    if (rest.length === 0) {
      repeats.push({ pass, reason: `overlaps pass ${rivals[0].pass.id}` });
      continue;
    }
    const own = { ...PASS_LIKENESS.join!(null, pass, rest), id: pass.id };
    if (rest.length < parts.length) shortened.push(pass);
    kept.set(own.id, own);
    onLink.push({ pass: own, span: stampSpanOf(own) });
    links.set(linkOf(own), onLink);
    register.add(own, rest);
  }
  for (const [verb, which] of [
    ['Skipped', repeats.map(({ pass }) => pass)],
    ['Shortened', shortened],
  ] as const)
    if (which.length > 0)
      inputs.warn(
        `${verb} ${counted(which.length, 'pass')} that would repeat the measurements of another: ${listSome(which.map(passName), 4)}.`,
      );
  return {
    kept: passes.flatMap(({ id }) => kept.get(id) ?? []).sort((a, b) => secondsBetween(b.start, a.start)),
    skipped: [...excluded.map((pass) => ({ pass, reason: 'excluded' })), ...repeats],
  };
}
