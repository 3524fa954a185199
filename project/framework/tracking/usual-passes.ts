import type { DataKind } from '../../../core/formats/contents.ts';
import { listSome, mention } from '../../../core/input-error.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { Inputs } from '../inputs.ts';

export const USUAL_PASSES: string = 'all that are imported, else the last simulation';

/** Each simulation has its own true stations and field, so its passes mix with no others unless they are named. */
export function usualPasses(datasets: readonly Dataset[]): Dataset[] {
  const all = datasets.filter(({ kind }) => kind === 'doppler');
  const imported = all.filter(({ format }) => format !== 'simulate');
  return imported.length > 0 ? imported : all.slice(-1);
}

/** The data sets of a list. Without one, the usual passes and all the project's own of the other kinds. */
export function trackingSets(
  inputs: Inputs,
  list: string | undefined,
  what: string,
  otherKinds: readonly DataKind[] = [],
): Dataset[] {
  const named = inputs.named(['doppler', ...otherKinds], list, what);
  if (named.length > 0) return named;
  const all = inputs.list('doppler');
  const usual = usualPasses(all);
  const others = all.filter((dataset) => !usual.includes(dataset)).map(({ name }) => name);
  if (others.length > 0)
    inputs.warn(
      `Left out the simulated passes of ${listSome(others)}. To use them, name them (${mention('data')}).`,
    );
  return [...usual, ...otherKinds.flatMap((kind) => inputs.list(kind))];
}
