import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { OBSERVED_KINDS } from '../../core/field/field-points.ts';
import { readAnyFile, type FileContents, type ReadOptions } from '../../core/formats/recognise.ts';
import { InputError } from '../../core/input-error.ts';
import { readInputFile } from '../disk.ts';
import { UsageError } from '../methods/settings.ts';
import { addDataset, listDatasets, type Dataset } from '../store/datasets.ts';
import { claimName, freeName, inTransaction, type Project } from '../store/project-file.ts';
import { checkpoint, type JobContext } from './context.ts';

export interface ImportOptions extends ReadOptions {
  readonly name?: string;
  readonly simulated?: boolean;
}

type NamedFile = FileContents & { source: string; sourceChecksum: string };

async function readNamingFile(path: string, options: ReadOptions): Promise<NamedFile> {
  const bytes = readInputFile(path);
  try {
    return {
      ...(await readAnyFile(bytes, options)),
      source: basename(path),
      sourceChecksum: createHash('sha256').update(bytes).digest('hex'),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${path}${error.message.startsWith('line ') ? ',' : ':'} ${error.message}`);
  }
}

function nameOfFile(source: string): string {
  return source
    .replace(/\.(?:gz|z)$/i, '')
    .replace(/(?<=.)\.(?:sp3|snx|gfc|tle|rnx|csv|tsv|txt|dat|gri|isg|gtx|tiff?|xyz|gdf|nc|xlsx)$/i, '')
    .replaceAll(',', ' ');
}

/** Imports every file, or none of them. `options` are for all of them, or a list with an entry for each. */
export async function importFiles(
  project: Project,
  paths: readonly string[],
  options: ImportOptions | readonly ImportOptions[],
  context: JobContext,
): Promise<Dataset[]> {
  if (!('length' in options) && options.name !== undefined && paths.length > 1)
    throw new UsageError('A name can be given to one file at a time.');
  const each = 'length' in options ? options : paths.map(() => options);
  if (each.length !== paths.length) throw new UsageError('Each file needs its options.');
  const files: NamedFile[] = [];
  for (const path of paths) {
    context.progress(`Reading ${basename(path)}`, files.length / paths.length);
    files.push(await readNamingFile(path, each[files.length]));
    await checkpoint(context);
  }
  return inTransaction(project, () =>
    files.map(({ contents, ...origin }, index) => {
      const { name: given, simulated } = each[index];
      // Observations would count twice. Other data may be wanted twice, say as a copy to edit.
      const twin =
        ['doppler', ...OBSERVED_KINDS].includes(contents.kind) &&
        listDatasets(project).find(
          ({ kind, sourceChecksum, sourceColumns }) =>
            kind === contents.kind &&
            sourceChecksum === origin.sourceChecksum &&
            sourceColumns === (origin.sourceColumns ?? null),
        );
      if (twin)
        throw new InputError(
          `${origin.source} is already in the project, as ${twin.name}. Remove that data set to import it afresh.`,
        );
      const name =
        given === undefined ? freeName(project, nameOfFile(origin.source)) : claimName(project, given);
      return addDataset(project, { ...origin, name, simulated }, contents);
    }),
  );
}
