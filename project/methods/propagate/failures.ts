import { InputError, listSome } from '../../../core/input-error.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Course } from './courses.ts';

/** Gathers why satellites fail. The run goes on while one is left. */
export class Failures {
  readonly #reasons: string[] = [];

  add({ known }: Course, error: unknown): never[] {
    if (!(error instanceof InputError)) throw error;
    this.#reasons.push(`${known.name}: ${error.message.replace(/\.$/, '')}.`);
    return [];
  }

  account(inputs: Inputs, left: number): void {
    const [first, ...rest] = this.#reasons.splice(0);
    if (left === 0) throw new InputError(`Cannot propagate ${first}`);
    if (first)
      inputs.warn(
        `Skipped ${first}${rest.length > 0 ? ` Also skipped: ${listSome(rest.map((reason) => reason.split(': ')[0]))}.` : ''}`,
      );
  }
}
