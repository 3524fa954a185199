// What holds whole tables in a side process, so that neither the host nor the page has to.
import { removeEntry } from '../operations/entries.ts';
import { stepThroughHistory, type Direction } from '../store/history.ts';
import { withProject, type Project } from '../store/project-file.ts';
import { watchingRecords, type RecordChange } from '../views/record-changes.ts';
import { TableReader } from '../views/table-reader.ts';

const reader = new TableReader();

function step(project: Project, direction: Direction): ReturnType<typeof stepThroughHistory> {
  const { result, changes } = watchingRecords(project, () => stepThroughHistory(project, direction));
  announce({ path: project.name, changes });
  return result;
}

/** Besides reading, it makes the changes that can touch a whole data set. */
const answers = Object.assign(reader, { step, removeEntry });

export type Answers = Omit<typeof answers, 'cache'>;

export function answer({
  question,
  path,
  input,
}: {
  question: keyof Answers;
  path: string;
  input: never;
}): Promise<unknown> {
  return withProject(path, (project) => answers[question](project, input));
}

export function announce({ path, changes }: { path: string; changes: readonly RecordChange[] }): void {
  for (const change of changes) reader.cache.announce(path, change);
}

export function forget(): void {
  reader.cache.clear();
}
