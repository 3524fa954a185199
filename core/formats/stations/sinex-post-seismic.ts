import { InputError } from '../../input-error.ts';
import type { PostSeismicTerm } from '../../tracking/station.ts';
import { atLine } from '../text.ts';
import { readEstimates, type SinexEstimate } from './sinex-blocks.ts';

// The ITRF gives each term as two estimates, such as ALOG_E and TLOG_E, whose epoch is the earthquake's.

/** ITRF2014 calls the vertical H, and ITRF2020 U. */
const AXES: Readonly<Record<string, PostSeismicTerm['axis']>> = { E: 0, N: 1, H: 2, U: 2 };
/** In metres. The largest published amplitudes are about 1 m. */
const LARGEST_AMPLITUDE = 20;

function termOf(
  { type, day, value: amplitude }: SinexEstimate,
  { value: relaxationYears }: SinexEstimate,
): PostSeismicTerm {
  if (day === null) throw new InputError(`${type} needs the epoch of its earthquake.`);
  if (Math.abs(amplitude) > LARGEST_AMPLITUDE)
    throw new InputError(
      `${type} is ${amplitude} m, which is too large for post-seismic motion. Check its unit.`,
    );
  if (!(relaxationYears > 0))
    throw new InputError(
      `the relaxation time of this ${type} is ${relaxationYears}; it must be greater than zero.`,
    );
  const shape = type.includes('LOG') ? 'logarithmic' : 'exponential';
  return { shape, axis: AXES[type[5]], day, amplitude, relaxationYears };
}

/** The terms of each mark. One earthquake may have two of a kind, so amplitudes and times pair up in their order. */
export function readPostSeismic(lines: readonly string[]): Map<string, PostSeismicTerm[]> {
  const estimates = readEstimates(lines, /^[AT](?:LOG|EXP)_[ENHU]$/);
  const kinds = Map.groupBy(estimates, ({ mark, type, day }) => `${mark} ${type.slice(1)} ${day}`);
  const paired = [...kinds.values()].flatMap((own) => {
    const [amplitudes, times] = ['A', 'T'].map((letter) => own.filter(({ type }) => type[0] === letter));
    const spare = amplitudes.at(times.length) ?? times.at(amplitudes.length);
    if (spare)
      throw new InputError(
        `line ${spare.index + 1}: ${spare.type} of ${spare.code} has no ${spare.type[0] === 'A' ? 'T' : 'A'}${spare.type.slice(1)} of the same epoch.`,
      );
    return amplitudes.map((amplitude, place) => ({
      ...amplitude,
      term: atLine(amplitude.index, () => termOf(amplitude, times[place])),
    }));
  });
  paired.sort((first, second) => first.index - second.index);
  return new Map(
    [...Map.groupBy(paired, ({ mark }) => mark)].map(([mark, own]) => [mark, own.map(({ term }) => term)]),
  );
}

export function postSeismicEstimates({
  shape,
  axis,
  day,
  amplitude,
  relaxationYears,
}: PostSeismicTerm): { type: string; day: number; unit: string; value: number }[] {
  const kind = `${shape === 'logarithmic' ? 'LOG' : 'EXP'}_${'ENU'[axis]}`;
  return [
    { type: `A${kind}`, day, unit: 'm', value: amplitude },
    { type: `T${kind}`, day, unit: 'y', value: relaxationYears },
  ];
}
