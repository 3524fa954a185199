import { OBSERVED_KINDS } from '../../core/field/field-points.ts';
import { InputError } from '../../core/input-error.ts';
import { addDataset, listDatasets, type Dataset } from '../store/datasets.ts';
import { claimName, freeName, inTransaction, type Project } from '../store/project-file.ts';
import type { JobContext } from './context.ts';
import { readFiles, type ImportOptions } from './read-files.ts';

/** Imports every file, or none of them. `options` are for all of them, or a list with an entry for each. */
export async function importFiles(
  project: Project,
  paths: readonly string[],
  options: ImportOptions | readonly ImportOptions[],
  context: JobContext,
): Promise<Dataset[]> {
  const datasets = await readFiles(paths, options, context);
  return inTransaction(project, () =>
    datasets.map(({ contents, stem, options: { name: given, simulated }, ...origin }) => {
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
      const name = given === undefined ? freeName(project, stem) : claimName(project, given);
      return addDataset(project, { ...origin, name, simulated }, contents);
    }),
  );
}
