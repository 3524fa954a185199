import { InputError } from '../../core/input-error.ts';
import { unwrap } from '../../workers/outcome.ts';
import type { JobContext } from '../operations/context.ts';
import type { SideParts, SideReply, SideRequest } from './side-calls.ts';

/** A process that runs `serveCalls`. Each host starts one in its own way. */
export type Fork = (listeners: { onReply: (reply: SideReply) => void; onExit: (how: string) => void }) => {
  send(request: SideRequest): void;
  kill(): void;
};

interface Waiting extends PromiseWithResolvers<unknown> {
  readonly progress?: JobContext['progress'];
}

type CallOf<Part extends keyof SideParts, Name extends keyof SideParts[Part]> = Extract<
  SideParts[Part][Name],
  (...all: never[]) => unknown
>;

const REMEDY = 'The project is whole. Close other programs, or try a smaller job.';

/** The host's end of one side process. */
export class SideProcess {
  readonly #link: ReturnType<Fork>;
  readonly #waiting: Waiting[] = [];
  readonly #exit = Promise.withResolvers<void>();
  #isAlive = true;

  constructor(fork: Fork) {
    this.#link = fork({
      onReply: (reply) => this.#receive(reply),
      onExit: (how) => {
        this.#isAlive = false;
        const cause = `The work was stopped from outside, or ran out of memory (${how}). ${REMEDY}`;
        for (const { reject } of this.#waiting.splice(0)) reject(new InputError(cause));
        this.#exit.resolve();
      },
    });
  }

  get isAlive(): boolean {
    return this.#isAlive;
  }

  #receive(reply: SideReply): void {
    if ('stage' in reply) return this.#waiting.at(0)?.progress?.(reply.stage, reply.fraction);
    const waiting = this.#waiting.shift();
    if ('outcome' in reply) waiting?.resolve(Promise.resolve(reply.outcome).then(unwrap));
    else if (reply.isOutOfMemory) waiting?.reject(new InputError(`The work ran out of memory. ${REMEDY}`));
    else waiting?.reject(new Error(reply.failure));
  }

  call<Part extends keyof SideParts, Name extends keyof SideParts[Part] & string>(
    part: Part,
    name: Name,
    input: Parameters<CallOf<Part, Name>>[0],
    progress?: JobContext['progress'],
  ): Promise<Awaited<ReturnType<CallOf<Part, Name>>>> {
    const waiting = { ...Promise.withResolvers<unknown>(), progress };
    this.#waiting.push(waiting);
    this.#link.send({ part, name, input });
    return waiting.promise as Promise<never>;
  }

  /** Asks the last call to stop at its next checkpoint. */
  cancel(): void {
    if (this.#isAlive) this.#link.send('cancel');
  }

  /** SQLite's journal undoes whatever it was writing. */
  stop(): Promise<void> {
    if (this.#isAlive) this.#link.kill();
    this.#isAlive = false;
    return this.#exit.promise;
  }
}
