import { SideProcess, type Fork } from './side-process.ts';

const MOST_AT_ONCE = 4;
/** A process is kept warm for the next piece of work, unless this one was long: it would not give its memory back. */
const SHORT_MILLISECONDS = 5000;
const KEPT_MILLISECONDS = 60_000;

/** Gives each piece of work a side process to itself. */
export class ProcessLender {
  readonly #fork: Fork;
  readonly #idle = new Map<SideProcess, NodeJS.Timeout>();
  readonly #busy = new Map<SideProcess, Promise<unknown>>();

  constructor(fork: Fork) {
    this.#fork = fork;
  }

  #take(side: SideProcess): SideProcess {
    clearTimeout(this.#idle.get(side));
    this.#idle.delete(side);
    return side;
  }

  async lend<Result>(work: (side: SideProcess) => Promise<Result>): Promise<Result> {
    while (this.#busy.size >= MOST_AT_ONCE) await Promise.race(this.#busy.values());
    const warm = [...this.#idle.keys()].findLast(({ isAlive }) => isAlive);
    const side = warm ? this.#take(warm) : new SideProcess(this.#fork);
    const [began, ended] = [performance.now(), Promise.withResolvers<void>()];
    this.#busy.set(side, ended.promise);
    try {
      return await work(side);
    } finally {
      const discard = (): void => void this.#take(side).stop();
      if (performance.now() - began >= SHORT_MILLISECONDS) discard();
      else this.#idle.set(side, setTimeout(discard, KEPT_MILLISECONDS).unref());
      this.#busy.delete(side);
      ended.resolve();
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#busy.keys(), ...this.#idle.keys()].map((side) => this.#take(side).stop()));
  }
}
