import Database from 'better-sqlite3';
import { existsSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { InputError } from '../../core/input-error.ts';
import { onDisk, partialPath } from '../disk.ts';
import { rememberInputChecksums } from './freshness.ts';
import { forgetDeletedRows } from './imported-rows.ts';
import { whenUnlocked } from './locks.ts';
import { MIGRATIONS } from './migrations.ts';
import { upgradeHistory } from './packed-history.ts';
import { DAMAGED, damaged } from './packing.ts';
import { dropUnusedTiles } from './terrain-tiles.ts';

export type Project = Database.Database;

/** "PLMB": SQLite's mark of which program a file belongs to. */
const APPLICATION_ID = 0x504c4d42;

const MOST_BYTES_TO_CHECK = 5e6;
/** Long enough for another thread to store a million points. */
const OPENING_WAIT_MILLISECONDS = 15_000;
const WRITING_WAIT_MILLISECONDS = 5000;

const CAUSES: Record<string, string> = {
  SQLITE_NOTADB: 'is not a Plumbline project',
  SQLITE_CORRUPT: DAMAGED,
  SQLITE_IOERR: 'cannot be read or written. Check that its disk is connected and has room',
  SQLITE_CANTOPEN: 'cannot be opened. Check the permissions of the file and its folder',
  SQLITE_READONLY: 'is read-only, so nothing was changed',
  SQLITE_FULL: 'cannot grow, because the disk is full. Nothing was changed',
  SQLITE_BUSY: 'is being written by another program. Nothing was changed; try again',
};

function explain(path: string, error: unknown): unknown {
  const cause = error instanceof Database.SqliteError && CAUSES[error.code.split('_').slice(0, 2).join('_')];
  return cause ? new InputError(`${path} ${cause}.`) : error;
}

/** All of `work` is stored, or none of it. */
export function inTransaction<Result>(project: Project, work: () => Result): Result {
  return project.transaction(work).immediate();
}

const versionOf = (project: Project): number => project.pragma('user_version', { simple: true }) as number;

function migrate(project: Project): void {
  inTransaction(project, () => {
    for (const migration of MIGRATIONS.slice(versionOf(project))) project.exec(migration);
    if (versionOf(project) < 5) upgradeHistory(project);
    rememberInputChecksums(project, Infinity);
    project.pragma(`user_version = ${MIGRATIONS.length}`);
  });
}

/** Reads the whole file. */
function checkWhole(project: Project): void {
  if (project.pragma('quick_check(1)', { simple: true }) !== 'ok') throw damaged(project);
}

/** Finds damage at once where that is quick. In a larger file it shows when the damaged part is read. */
export function checkIfSmall(project: Project): void {
  if (statSync(project.name).size <= MOST_BYTES_TO_CHECK) checkWhole(project);
}

/** Gives a finished project its name, which must be free. */
export function placeProject(partial: string, path: string): void {
  onDisk('create', path, () => {
    // SQLite would play the journal of a deleted project back into this one.
    rmSync(`${path}-journal`, { force: true });
    renameSync(partial, path);
  });
}

/** Has `fill` write a new project file, which appears whole or not at all. */
function writeNew(path: string, fill: (partial: string) => void): void {
  if (existsSync(path)) throw new InputError(`${path} already exists. Choose another name.`);
  const partial = partialPath(path);
  try {
    fill(partial);
    placeProject(partial, path);
  } catch (error) {
    throw explain(path, error);
  } finally {
    rmSync(partial, { force: true });
  }
}

function change(path: string, work: (project: Project) => void): void {
  const project = new Database(path);
  try {
    work(project);
  } finally {
    project.close();
  }
}

/** Only a trial tells, since the folder must take the journal too. */
function isWritable(project: Project): boolean {
  try {
    project.exec(`BEGIN IMMEDIATE; PRAGMA user_version = ${versionOf(project)}`);
    return true;
  } catch (error) {
    if (error instanceof Database.SqliteError && /^SQLITE_(?:READONLY|CANTOPEN)/.test(error.code))
      return false;
    throw error;
  } finally {
    if (project.inTransaction) project.exec('ROLLBACK');
  }
}

/** Fails as a write to a read-only file would, but writes nothing. */
export function requireWritable(project: Project): void {
  project.exec('DELETE FROM runs WHERE false');
}

/** Migrates the file after a backup, and returns where that is. */
function upgrade(project: Project): string {
  const stem = `${project.name.replace(/\.plumb$/i, '')}.format-${versionOf(project)}-backup`;
  let backup = `${stem}.plumb`;
  for (let number = 2; existsSync(backup); number++) backup = `${stem}-${number}.plumb`;
  writeNew(backup, (partial) => project.prepare('VACUUM INTO ?').run(partial));
  try {
    migrate(project);
  } catch (error) {
    // The file is as it was, and every further attempt would leave another backup.
    rmSync(backup);
    throw error;
  }
  return backup;
}

/** The project in the newest format. If its file is older and read-only, that is a copy in memory, read-only too. */
function upToDate(project: Project, note: (text: string) => void): Project {
  const version = versionOf(project);
  if (version > MIGRATIONS.length) {
    throw new InputError(
      `${project.name} has format version ${version}, from a newer Plumbline. This one reads up to version ${MIGRATIONS.length}.`,
    );
  }
  if (version === MIGRATIONS.length) return project;
  checkWhole(project);
  if (isWritable(project)) {
    const backup = upgrade(project);
    note(
      `${project.name} was upgraded from format ${version} to ${MIGRATIONS.length}. The old file is kept as ${backup}.`,
    );
    return project;
  }
  const copy = new Database(project.serialize());
  project.close();
  migrate(copy);
  copy.pragma('query_only = ON');
  // Reports name the project by its file.
  return Object.create(copy, { name: { value: project.name } }) as Project;
}

export function createProject(path: string): void {
  writeNew(path, (partial) =>
    change(partial, (project) => {
      project.pragma(`application_id = ${APPLICATION_ID}`);
      migrate(project);
    }),
  );
}

/** Writes the project as it is at one moment, without free space, its history, or any trace of removed data. */
export function saveCopy(project: Project, path: string): void {
  checkWhole(project);
  writeNew(path, (partial) => {
    if (project.memory) onDisk('write', path, () => writeFileSync(partial, project.serialize()));
    else project.prepare('VACUUM INTO ?').run(partial);
    change(partial, (copy) => {
      if (copy.prepare('DELETE FROM history').run().changes + forgetDeletedRows(copy) === 0) return;
      dropUnusedTiles(copy);
      copy.exec('VACUUM');
    });
  });
}

/** Opens a project for the length of `work`. The rollback journal keeps it one file between writes. */
export async function withProject<Result>(
  path: string,
  work: (project: Project) => Result | Promise<Result>,
  note: (text: string) => void = (text) => console.error(`Note: ${text}`),
): Promise<Result> {
  if (!existsSync(path)) throw new InputError(`There is no project ${path}.`);
  if (!statSync(path).isFile()) throw new InputError(`${path} is not a Plumbline project.`);
  let project: Project | undefined;
  try {
    project = new Database(path, { fileMustExist: true, timeout: 0 });
    const mark = await whenUnlocked(OPENING_WAIT_MILLISECONDS, () =>
      project!.pragma('application_id', { simple: true }),
    );
    if (mark !== APPLICATION_ID) throw new InputError(`${path} is not a Plumbline project.`);
    project.pragma(`busy_timeout = ${WRITING_WAIT_MILLISECONDS}`);
    // SQLite notices missing pages, but reads the missing end of the last one as zeros.
    if (statSync(path).size % (project.pragma('page_size', { simple: true }) as number) !== 0)
      throw damaged(project);
    project.pragma('foreign_keys = ON');
    project = upToDate(project, note);
    return await work(project);
  } catch (error) {
    throw explain(path, error);
  } finally {
    project?.close();
  }
}

/** Data sets and runs share one set of names, since either can be the source of an export. */
function isNameTaken(project: Project, name: string): boolean {
  const query = 'SELECT name FROM datasets WHERE run_id IS NULL UNION ALL SELECT name FROM runs';
  // Names are looked up in any case, and SQLite knows the cases of ASCII letters only.
  return ['last', ...(project.prepare(query).pluck().all() as string[])].some(
    (taken) => taken.toLowerCase() === name.toLowerCase(),
  );
}

/** Checks a name that the user chose. */
export function claimName(project: Project, name: string): string {
  const trimmed = name.trim();
  if (trimmed === '' || trimmed.length > 120 || /\p{Cc}/u.test(trimmed))
    throw new InputError('A name must have 1 to 120 printable characters.');
  if (trimmed.toLowerCase() === 'last')
    throw new InputError('The name last is kept for the newest run. Choose another.');
  if (isNameTaken(project, trimmed))
    throw new InputError(`The name ${trimmed} is already in use in this project. Choose another.`);
  return trimmed;
}

/** `stem` itself if it is free and `plain` allows, otherwise with the first free number. */
export function freeName(project: Project, stem: string, plain: boolean = true): string {
  if (plain && !isNameTaken(project, stem)) return stem;
  let number = plain ? 2 : 1;
  while (isNameTaken(project, `${stem}-${number}`)) number++;
  return `${stem}-${number}`;
}
