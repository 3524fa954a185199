import Database from 'better-sqlite3';
import { existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { InputError } from '../../core/input-error.ts';
import { onDisk, partialPath } from '../disk.ts';
import { MIGRATIONS } from './migrations.ts';

export type Project = Database.Database;

/** "PLMB": SQLite's mark of which program a file belongs to. */
const APPLICATION_ID = 0x504c4d42;

const CAUSES: Record<string, string> = {
  SQLITE_NOTADB: 'is not a Plumbline project',
  SQLITE_CORRUPT: 'is damaged. Restore it from a copy',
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

function migrate(project: Project): void {
  const version = (): number => project.pragma('user_version', { simple: true }) as number;
  if (version() > MIGRATIONS.length) {
    throw new InputError(
      `${project.name} has format version ${version()}, from a newer Plumbline. This one reads up to version ${MIGRATIONS.length}.`,
    );
  }
  if (version() === MIGRATIONS.length) return;
  inTransaction(project, () => {
    for (const migration of MIGRATIONS.slice(version())) project.exec(migration);
    project.pragma(`user_version = ${MIGRATIONS.length}`);
  });
}

/** The project in the newest format. If its file is older and read-only, that is a copy in memory, read-only too. */
function upToDate(project: Project): Project {
  try {
    migrate(project);
    return project;
  } catch (error) {
    if (!(error instanceof Database.SqliteError && /^SQLITE_(?:READONLY|CANTOPEN)/.test(error.code)))
      throw error;
    const copy = new Database(project.serialize());
    project.close();
    migrate(copy);
    copy.pragma('query_only = ON');
    // Reports name the project by its file.
    return Object.create(copy, { name: { value: project.name } }) as Project;
  }
}

export function createProject(path: string): void {
  if (existsSync(path)) throw new InputError(`${path} already exists. Choose another name.`);
  const partial = partialPath(path);
  try {
    const project = new Database(partial);
    try {
      project.pragma(`application_id = ${APPLICATION_ID}`);
      migrate(project);
    } finally {
      project.close();
    }
    onDisk('create', path, () => renameSync(partial, path));
  } catch (error) {
    throw explain(path, error);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** Opens a project for the length of `work`. The rollback journal keeps it one file between writes. */
export async function withProject<Result>(
  path: string,
  work: (project: Project) => Result | Promise<Result>,
): Promise<Result> {
  if (!existsSync(path)) throw new InputError(`There is no project ${path}.`);
  if (!statSync(path).isFile()) throw new InputError(`${path} is not a Plumbline project.`);
  let project: Project | undefined;
  try {
    project = new Database(path, { fileMustExist: true });
    if (project.pragma('application_id', { simple: true }) !== APPLICATION_ID)
      throw new InputError(`${path} is not a Plumbline project.`);
    project.pragma('foreign_keys = ON');
    project = upToDate(project);
    return await work(project);
  } catch (error) {
    throw explain(path, error);
  } finally {
    project?.close();
  }
}

/** Data sets and runs share one set of names, since either can be the source of an export. */
function isNameTaken(project: Project, name: string): boolean {
  const query =
    'SELECT 1 FROM datasets WHERE name = @name COLLATE NOCASE UNION SELECT 1 FROM runs WHERE name = @name';
  return name.toLowerCase() === 'last' || project.prepare(query).get({ name }) !== undefined;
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
