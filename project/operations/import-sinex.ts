import type { SiteLists } from '../../core/formats/stations/sinex-lists.ts';
import { readSinex } from '../../core/formats/stations/sinex.ts';
import { InputError, listSome } from '../../core/input-error.ts';
import type { ReadFile } from './read-files.ts';

/** A SINEX file with discontinuities, eccentricities or post-seismic motion, and no positions. */
export interface ListSource extends Pick<ReadFile, 'source' | 'notes'> {
  readonly lists: SiteLists;
}

/** Lists in files of their own apply to every SINEX solution of the same import. */
export function applySiteLists(files: readonly ReadFile[], sources: readonly ListSource[]): ReadFile[] {
  if (sources.length === 0) return [...files];
  const names = listSome(sources.map(({ source }) => source));
  if (!files.some(({ sinexLines }) => sinexLines))
    throw new InputError(
      `There are no station positions in ${names}. Import discontinuities, eccentricities or a model of post-seismic motion together with the SINEX file that has the positions.`,
    );
  return files.map((file) => {
    if (!file.sinexLines) return file;
    const notes = new Set([...file.notes, ...sources.flatMap((source) => source.notes)]);
    const records = readSinex(
      file.sinexLines,
      (message) => void notes.add(message),
      sources.map(({ lists }) => lists),
    );
    return {
      ...file,
      contents: { kind: 'stations', records },
      notes: [...notes, `It was read together with ${names}.`],
    };
  });
}
