import { withProject, type Project } from '../store/project-file.ts';
import { watchingRecords } from '../views/record-changes.ts';
import type { announce, Answers } from './reader-work.ts';
import { SideProcess, type Fork } from './side-process.ts';

/** The host's end of the reading process, which takes its messages in order. */
export class Reader {
  readonly #fork: Fork;
  #side: SideProcess;
  #lastChange: Promise<unknown> = Promise.resolve();

  constructor(fork: Fork) {
    this.#fork = fork;
    this.#side = new SideProcess(fork);
    this.forget();
  }

  /** One that has died took only its cache with it. */
  #living(): SideProcess {
    return this.#side.isAlive ? this.#side : (this.#side = new SideProcess(this.#fork));
  }

  ask<Name extends keyof Answers>(
    question: Name,
    path: string,
    input: Parameters<Answers[Name]>[1],
  ): Promise<ReturnType<Answers[Name]>> {
    const answer = this.#living().call('reader', 'answer', { question, path, input: input as never });
    return answer as Promise<ReturnType<Answers[Name]>>;
  }

  /** An edit must not wait for the process. */
  #tell(name: 'announce' | 'forget', message?: Parameters<typeof announce>[0]): void {
    this.#living()
      .call('reader', name, message)
      .catch(() => undefined);
  }

  /** Changes keep their order, though some wait for the process or for a lock: an undo must not take back a later edit. */
  inTurn<Result>(change: () => Promise<Result>): Promise<Result> {
    const result = this.#lastChange.then(change);
    this.#lastChange = result.catch(() => undefined);
    return result;
  }

  /** Makes a change in one transaction, and tells the process which records to read again. */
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
    this.#tell('forget');
  }

  async close(): Promise<void> {
    await this.#lastChange;
    await this.#side.stop();
  }
}
