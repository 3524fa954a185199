import { Piscina } from 'piscina';
import { threadFile, unwrap, type TaskOutcome } from '../../workers/outcome.ts';
import { withProject, type Project } from '../store/project-file.ts';
import { watchingRecords } from '../views/record-changes.ts';
import type { Answers } from './reader-thread.ts';

/** The host's side of the reader thread, which takes its messages in order. */
export class Reader {
  readonly #thread = new Piscina({
    filename: threadFile('reader-thread', import.meta.url),
    minThreads: 1,
    maxThreads: 1,
    execArgv: [],
    workerData: {},
  });
  #lastChange: Promise<unknown> = Promise.resolve();

  async ask<Name extends keyof Answers>(
    question: Name,
    path: string,
    input: Parameters<Answers[Name]>[1],
  ): Promise<ReturnType<Answers[Name]>> {
    return unwrap(
      (await this.#thread.run({ question, path, input })) as TaskOutcome<ReturnType<Answers[Name]>>,
    );
  }

  /** An edit must not wait for the thread. If that has failed, its cache is gone too. */
  #tell(name: 'announce' | 'forget', message: object): void {
    this.#thread.run(message, { name }).catch(() => undefined);
  }

  /** Changes keep their order, though some wait for the thread or for a lock: an undo must not take back a later edit. */
  inTurn<Result>(change: () => Promise<Result>): Promise<Result> {
    const result = this.#lastChange.then(change);
    this.#lastChange = result.catch(() => undefined);
    return result;
  }

  /** Makes a change in one transaction, and tells the thread which records to read again. */
  changing<Result>(path: string, work: (project: Project) => Result): Promise<Result> {
    return this.inTurn(() =>
      withProject(path, (project) => {
        const { result, changes } = watchingRecords(project, () => work(project));
        this.#tell('announce', { path, changes });
        return result;
      }),
    );
  }

  /** For when a project is opened: its file may have been replaced by a copy with other edits and the same revisions. */
  forget(): void {
    this.#tell('forget', {});
  }

  async close(): Promise<void> {
    await this.#lastChange;
    // Killing the thread inside SQLite would end the process, so it may finish its answer.
    await this.#thread.close({ force: true });
  }
}
