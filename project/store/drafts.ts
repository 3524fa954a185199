import type { DataKind } from '../../core/formats/contents.ts';
import { CODECS, type SqlRow } from './codecs.ts';
import { parseStored } from './packing.ts';
import type { Project } from './project-file.ts';

// A draft is a row that was added by hand and is not yet filled in. It lists the columns typed so far.

export function draftOf(project: Project, kind: DataKind, id: number): string[] | undefined {
  const row = project.prepare<[number], SqlRow>(`SELECT * FROM ${CODECS[kind].table} WHERE id = ?`).get(id);
  return row?.draft ? (parseStored(project, row.draft as string) as string[]) : undefined;
}

/** With null, the row ceases to be a draft. */
export function setDraft(
  project: Project,
  kind: DataKind,
  id: number,
  typed: readonly string[] | null,
): void {
  project
    .prepare(`UPDATE ${CODECS[kind].table} SET draft = ? WHERE id = ?`)
    .run(typed && JSON.stringify(typed), id);
}
