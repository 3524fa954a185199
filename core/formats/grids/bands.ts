import { InputError, listSome, mention } from '../../input-error.ts';
import type { ReadOptions } from '../format.ts';
import type { Note } from '../text.ts';
import { namesErrors, type Statement } from './quantity-names.ts';

/** One of several grids over the same nodes: a band of a GeoTIFF, or a variable of a NetCDF file. */
export interface Band {
  /** Empty if it has none. */
  readonly name: string;
  readonly statement?: Statement;
}

/** These names are usual for a file's main grid, though they state no quantity. */
const MAIN = /^(?:z|elev(?:ation)?|heights?|altitude|topo|d[est]m|band ?1)$/i;
const AUXILIARY =
  /(?:^|[_ ])(?:mask|flags?|count|quality|source|[st]id|weights?|h(?:eight)?_over)(?:[_ ]|$)/i;

/** The band that the user names, or else the one that best suits what is wanted. A tie between names is refused. */
export function chooseBand<Chosen extends Band>(
  bands: readonly Chosen[],
  { as, band: wanted }: ReadOptions,
  note: Note,
): Chosen {
  const titleOf = (band: Chosen): string => band.name || `band ${bands.indexOf(band) + 1}`;
  const merit = ({ name, statement }: Band): number => {
    if (!statement) return AUXILIARY.test(name) ? 0 : MAIN.test(name) ? 4 : 3;
    if (namesErrors(name)) return 1;
    const { quantities } = statement;
    return quantities.some((quantity) => !as || as === 'grid' || quantity === as) ? 5 : 2;
  };
  const best = Math.max(...bands.map(merit));
  const [chosen, ...rivals] = bands.filter((band, index) =>
    wanted === undefined
      ? merit(band) === best
      : [band.name.toLowerCase(), String(index + 1)].includes(wanted.toLowerCase()),
  );
  if (!chosen)
    throw new InputError(
      `it has no band or variable ${wanted}. It has: ${listSome(bands.map(titleOf), 20)}.`,
    );
  if (rivals.length > 0 && chosen.name && wanted === undefined)
    throw new InputError(
      `it holds several grids that may be meant: ${listSome([chosen, ...rivals].map(titleOf), 20)}. Name the band or variable (${mention('import.band')}).`,
    );
  const others = bands.filter((band) => band !== chosen);
  if (others.length > 0)
    note(
      `Only ${titleOf(chosen)} was read, and not ${listSome(others.map(titleOf))} (${mention('import.band')}).`,
    );
  return chosen;
}
