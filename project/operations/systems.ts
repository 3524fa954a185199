import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { readUtf8Lines } from '../../core/formats/containers/lines.ts';
import { readDatumGrid } from '../../core/formats/grids/datum-grid.ts';
import type { SystemOptions } from '../../core/formats/stated-system.ts';
import { InputError } from '../../core/input-error.ts';
import { Catalogue } from '../../core/systems/catalogue.ts';
import type { DatumGrid } from '../../core/systems/datum-shift.ts';
import { readInputFile } from '../disk.ts';
import { builtInSystems, projectionLibrary } from '../reference-data.ts';

/** What the user says about coordinates, on import and on export. */
export interface SystemChoice {
  /** An EPSG code, WKT, a PROJ string, or the path of a file that holds one. */
  readonly crs?: string;
  /** The path of an NTv2 or GeoTIFF grid that shifts the system's datum. */
  readonly datumGrid?: string;
}

export const isProjectionFile = (path: string): boolean => /\.prj$/i.test(path);

const textOf = (path: string): string => readUtf8Lines(readInputFile(path)).join('\n').trim();

async function naming<Result>(subject: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${subject}: ${error.message}`) : error;
  }
}

function datumGridAt(path: string): Promise<DatumGrid> {
  const file = { name: basename(path), bytes: readInputFile(path) };
  return naming(`The datum grid ${file.name} cannot be used`, () => readDatumGrid(file, projectionLibrary()));
}

export async function openSystems({ crs, datumGrid }: SystemChoice): Promise<SystemOptions> {
  const grid = datumGrid === undefined ? undefined : await datumGridAt(datumGrid);
  const catalogue = (): Catalogue => new Catalogue(builtInSystems(), projectionLibrary(), grid);
  if (crs === undefined) return { catalogue };
  const text = isProjectionFile(crs) || existsSync(crs) ? textOf(crs) : crs;
  const shown = crs.length > 60 ? `${crs.slice(0, 60)}…` : crs;
  return {
    catalogue,
    system: await naming(`The coordinate system ${shown} cannot be used`, () => catalogue().open(text)),
  };
}

/** The text of the .prj file that has this file's name: among `others`, or else beside it. */
export function projectionFileOf(path: string, others: readonly string[] = []): string | undefined {
  const stem = path.replace(/(?:\.\w+)?(?:\.(?:gz|z|zip))?$/i, '');
  const given = others.filter(
    (other) => basename(other).toLowerCase() === `${basename(stem)}.prj`.toLowerCase(),
  );
  const beside = ['prj', 'PRJ'].map((extension) => `${stem}.${extension}`).find(existsSync);
  const found = beside ?? given.at(0);
  return (found && textOf(found)) || undefined;
}
