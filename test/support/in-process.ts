import { exportSource } from '../../project/operations/export.ts';
import { tableOfRun } from '../../project/operations/export-table.ts';
import { importFiles } from '../../project/operations/import.ts';
import { estimateRun, runMethod } from '../../project/operations/run.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { joinPages } from '../../project/store/part-pages.ts';
import { requireRun } from '../../project/store/runs.ts';
import { QUIET_JOB } from './projects.ts';

/** A new project in a sandbox, worked on without starting the command. It may hold variants of one survey. */
export function projectIn({ path, read, write }, name) {
  const file = path(`${name}.plumb`);
  createProject(file);
  const open = (work) => withProject(file, work);
  const importPath = (source, options = {}) =>
    open((project) => importFiles(project, [source], { remedy: 'separate', ...options }, QUIET_JOB));
  return {
    importPath,
    add: (fileName, contents, options) => importPath(path(write(fileName, contents)), options),
    run: (method, { name: runName, ...settings } = {}) =>
      open((project) => runMethod(project, { method, name: runName, settings }, QUIET_JOB)),
    estimate: (method, settings) => open((project) => estimateRun(project, { method, settings }, 1)),
    async exported(source, fileName, table) {
      await open((project) => exportSource(project, { source, output: path(fileName), table }));
      return read(fileName);
    },
    rows: (source, table) =>
      open((project) => {
        const { columns } = joinPages(tableOfRun(project, requireRun(project, source), table));
        return columns[0].values.map((_, row) =>
          Object.fromEntries(columns.map((column) => [column.name, column.values[row]])),
        );
      }),
  };
}
