import { exportSource } from '../../project/operations/export.ts';
import { importFiles } from '../../project/operations/import.ts';
import { runMethod } from '../../project/operations/run.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { readPart } from '../../project/store/runs.ts';
import { QUIET_JOB } from './projects.ts';

/** A new project, worked on in this process. `path` is that of a sandbox. It may hold variants of one survey. */
export function newProject(path, name) {
  createProject(path(name));
  const open = (work) => withProject(path(name), work);
  return {
    add: (files, options = {}) =>
      open((project) => importFiles(project, files, { remedy: 'separate', ...options }, QUIET_JOB)),
    save: (source, output, table) =>
      open((project) => exportSource(project, { source, output: path(output), table })),
    /** The run, with a reader for the rows of its tables. */
    run: (method, settings = {}, runName = undefined) =>
      open(async (project) => {
        const run = await runMethod(project, { method, settings, name: runName }, QUIET_JOB);
        const rows = (table) =>
          open((again) => {
            const { columns } = readPart(again, run.id, table);
            return columns[0].values.map((_, row) =>
              Object.fromEntries(columns.map((column) => [column.name, column.values[row]])),
            );
          });
        return { ...run, rows };
      }),
  };
}
