import { greatest } from '../../numeric/statistics.ts';

/** Takes "brus" and "BRUS." for the name that the other rows spell "BRUS", so that a slip does not split a pass. */
export class Spellings {
  /** By the name in lower case and without a closing stop: how often each spelling was seen, the first one first. */
  readonly #counts = new Map<string, Map<string, number>>();

  #countsOf(name: string): Map<string, number> {
    const key = name.toLowerCase().replace(/\.$/, '');
    if (!this.#counts.has(key)) this.#counts.set(key, new Map());
    return this.#counts.get(key)!;
  }

  /** Returns the first spelling of this name. */
  see(name: string): string {
    const counts = this.#countsOf(name);
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return counts.keys().next().value!;
  }

  /** The spelling that most rows have. */
  usual(name: string): string {
    return greatest([...this.#countsOf(name)], ([, count]) => count)?.[0] ?? name;
  }
}
