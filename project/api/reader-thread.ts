// The entry point of the thread that holds whole tables, so that neither the host's thread nor the page has to.
import { attempt, type Outcome } from '../../workers/outcome.ts';
import { withProject } from '../store/project-file.ts';
import type { RecordChange } from '../views/record-changes.ts';
import { TableReader } from '../views/table-reader.ts';

export type Question = Exclude<keyof TableReader, 'cache'>;

const reader = new TableReader();

export default function answer({
  question,
  path,
  input,
}: {
  question: Question;
  path: string;
  input: never;
}): Promise<Outcome<unknown>> {
  return attempt(() => withProject(path, (project) => reader[question](project, input)));
}

export function announce({ path, changes }: { path: string; changes: readonly RecordChange[] }): void {
  for (const change of changes) reader.cache.announce(path, change);
}

export function forget(): void {
  reader.cache.clear();
}
