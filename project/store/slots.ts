import type { Project } from './project-file.ts';

// Copies of rows lie in the columns c1, c2 and so on, which take the columns of any table in their order.

export function columnsOf(project: Project, table: string): string[] {
  return project.prepare('SELECT name FROM pragma_table_info(?)').pluck().all(table) as string[];
}

/** The slots that a row of `table` fills. */
export function slotsOf(project: Project, table: string): string[] {
  return columnsOf(project, table).map((_, place) => `c${place + 1}`);
}

/** Each slot under the name of its column, for a SELECT. */
export function namedSlotsOf(project: Project, table: string): string[] {
  return columnsOf(project, table).map((column, place) => `c${place + 1} AS "${column}"`);
}
