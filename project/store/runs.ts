import { createHash } from 'node:crypto';
import { InputError, listSome } from '../../core/input-error.ts';
import type { Fact, Section } from '../../presentation/figures.ts';
import type { Grid, Table } from '../../presentation/table.ts';
import { parseStored } from './packing.ts';
import { joinPages, packPart, unpackPages } from './part-pages.ts';
import type { Project } from './project-file.ts';

export type SettingValues = Readonly<Record<string, string | number | boolean | undefined>>;
export type Descriptions = Readonly<Record<string, string | undefined>>;
export type Summary = Readonly<Record<string, string | number | boolean | null>>;

export interface InputRecord {
  readonly name: string;
  /** That of a data set, or `run` for an earlier run. */
  readonly kind: string;
  readonly source: string;
  /** Null for built-in data, which the program's version identifies. */
  readonly checksum: string | null;
  /** What its import assumed or left out. Runs of format 4 and before have none. */
  readonly notes?: readonly string[];
}

/** A finished run. Only its name can change. */
export interface Run {
  readonly id: number;
  readonly name: string;
  readonly method: string;
  readonly version: string;
  readonly finished: string;
  readonly seconds: number;
  readonly simulated: boolean;
  /** As they were used: with the defaults, and with the values that the method chose. */
  readonly settings: SettingValues;
  /** Only those that were given. Runs of format 4 and before do not know. */
  readonly asked: SettingValues | null;
  /** As in `Findings`. */
  readonly described: Descriptions | null;
  /** A rerun has the id of the first run in the line that it continues. */
  readonly original: number | null;
  readonly inputs: readonly InputRecord[];
  /** For scripts, in SI units. */
  readonly summary: Summary;
  readonly warnings: readonly string[];
  /** For people. */
  readonly headline: readonly Fact[];
  readonly conventions: readonly Fact[];
  readonly sections: readonly Section[];
}

const JSON_COLUMNS = [
  'settings',
  'asked',
  'described',
  'inputs',
  'summary',
  'warnings',
  'headline',
  'conventions',
  'sections',
] as const;

export function insertRun(project: Project, run: Omit<Run, 'id'>, parts: readonly (Table | Grid)[]): Run {
  const { name, method, version, finished, seconds, original } = run;
  const row = {
    name,
    method,
    version,
    finished,
    seconds,
    original,
    simulated: Number(run.simulated),
    ...Object.fromEntries(JSON_COLUMNS.map((column) => [column, JSON.stringify(run[column])])),
  };
  const columns = Object.keys(row);
  const id = Number(
    project
      .prepare(
        `INSERT INTO runs (${columns.join(', ')}) VALUES (${columns.map((column) => `@${column}`).join(', ')})`,
      )
      .run(row).lastInsertRowid,
  );
  const insertPart = project.prepare(
    'INSERT INTO run_parts (run_id, name, title, content) VALUES (?, ?, ?, ?)',
  );
  for (const part of parts) insertPart.run(id, part.name, part.title, packPart(part));
  return { ...run, id };
}

/** Oldest first. */
export function listRuns(project: Project): Run[] {
  const rows = project.prepare('SELECT * FROM runs ORDER BY id').all() as Record<
    string,
    string | number | null
  >[];
  return rows.map(
    (row) =>
      ({
        ...row,
        simulated: row.simulated === 1,
        ...Object.fromEntries(
          JSON_COLUMNS.map((column) => [column, row[column] && parseStored(project, row[column] as string)]),
        ),
      }) as Run,
  );
}

/** SHA-256 of what a later run can take from this one. */
export function runChecksum({ settings, summary }: Run): string {
  return createHash('sha256')
    .update(JSON.stringify([settings, summary]))
    .digest('hex');
}

/** By name, or `last` for the newest. */
export function findRun(project: Project, name: string): Run | undefined {
  const runs = listRuns(project);
  return name === 'last' ? runs.at(-1) : runs.find((run) => run.name.toLowerCase() === name.toLowerCase());
}

export function requireRun(project: Project, name: string): Run {
  const run = findRun(project, name);
  if (run) return run;
  const names = listRuns(project).map((known) => known.name);
  throw new InputError(
    names.length > 0
      ? `There is no run ${name}. The runs are: ${listSome(names, 20)}.`
      : 'The project has no runs yet.',
  );
}

export function listParts(project: Project, runId: number): { name: string; title: string }[] {
  return project.prepare('SELECT name, title FROM run_parts WHERE run_id = ? ORDER BY rowid').all(runId) as {
    name: string;
    title: string;
  }[];
}

/** As `unpackPages`. */
export function readPartPages(project: Project, runId: number, name: string): Generator<Table | Grid> {
  const content = project
    .prepare('SELECT content FROM run_parts WHERE run_id = ? AND name = ?')
    .pluck()
    .get(runId, name) as Buffer | undefined;
  if (!content)
    throw new InputError(
      `This run has no table ${name}. It has: ${listParts(project, runId)
        .map((part) => part.name)
        .join(', ')}.`,
    );
  return unpackPages(project, content);
}

export function readPart(project: Project, runId: number, name: string): Table | Grid {
  return joinPages(readPartPages(project, runId, name));
}

/** A run's products go by its name. */
export function renameRun(project: Project, id: number, name: string): void {
  project.prepare('UPDATE runs SET name = ? WHERE id = ?').run(name, id);
  project.prepare('UPDATE datasets SET name = ? WHERE run_id = ?').run(name, id);
}

export function deleteRun(project: Project, id: number): void {
  project.prepare('DELETE FROM runs WHERE id = ?').run(id);
}
