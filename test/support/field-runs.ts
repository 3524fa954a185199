import Database from 'better-sqlite3';
import { expect } from 'vitest';
import { listParts, readPart, requireRun } from '../../project/store/runs.ts';
import { sandbox, toCsv } from './projects.ts';

export const values = (rows, column = 'value') => rows.map((row) => row[column]);

/** A sandbox for many small runs of the gravity-field methods. */
export function fieldSandbox() {
  const box = sandbox();
  const { attempt, path, plumbline, run: runWith, write } = box;
  // These jobs are so small that starting a second worker would cost more than it saves.
  const run = (project, flags) =>
    runWith(project, flags.includes('--workers') ? flags : `${flags} --workers 1`);

  /** Straight from the project, which saves writing and reading a file. */
  function table(project, source, name) {
    const file = new Database(path(project), { readonly: true });
    const { id } = requireRun(file, source);
    const { columns } = readPart(file, id, name ?? listParts(file, id)[0].name);
    file.close();
    return columns[0].values.map((_, row) =>
      Object.fromEntries(columns.map((column) => [column.name, column.values[row]])),
    );
  }

  function add(project, name, kind, rows) {
    plumbline('import', project, write(`${name}.csv`, toCsv(rows)), '--as', kind, '--separate');
  }

  function refusal(project, flags, status = 1) {
    const result = attempt('run', project, flags.split(' '));
    expect(result.status, result.stderr).toBe(status);
    return result.stderr;
  }

  return { ...box, add, refusal, run, runWith, table };
}
