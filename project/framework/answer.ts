// A run's answer and next steps are derived from what it stored, whenever it is shown. So older runs have them too.
import { counted } from '../../core/input-error.ts';
import type { Column } from '../../presentation/table.ts';
import type { Dataset } from '../store/datasets.ts';
import type { Run, SettingValues } from '../store/runs.ts';
import { present, type Perhaps } from './results/findings.ts';

/** A finished run. One of an earlier version may lack any figure. */
export interface Outcome extends Pick<Run, 'name' | 'method' | 'summary' | 'headline' | 'inputs'> {
  /** The settings that it used, with today's names of its inputs. */
  readonly used: SettingValues;
  /** The settings that repeat it. */
  readonly asked: SettingValues;
  /** The project's data sets today, with the products of runs. */
  readonly datasets: readonly Dataset[];
  /** The value of a headline figure, with its unit. A text must be the whole label. */
  readonly shown: (label: string | RegExp) => string | undefined;
  readonly has: (part: string) => boolean;
  readonly column: (table: string, name: string) => Column | undefined;
}

/** It opens a form, or exports one of the run's parts. */
export type NextStep = { readonly label: string } & (
  | {
      readonly method: string;
      readonly settings: SettingValues;
      /** Settings that the form shows first, even if they belong to a folded group. */
      readonly shown?: readonly string[];
    }
  | { readonly part: string; readonly format: string }
);

/** A template tag that gives nothing if one of its values is missing. A number is a count. */
export function say(
  words: TemplateStringsArray,
  ...values: readonly (string | number | boolean | null | undefined)[]
): string | undefined {
  if (values.some((value) => value === undefined || value === null)) return undefined;
  const texts = values.map((value) => (typeof value === 'number' ? value.toLocaleString('en-US') : value));
  return String.raw({ raw: words }, ...texts);
}

/** Each later clause begins with its own space or comma. Without the first there is no sentence. */
export function sentence(main: Perhaps<string>, ...clauses: readonly Perhaps<string>[]): string | undefined {
  return main ? `${main}${present(clauses).join('')}.` : undefined;
}

/** A count from a summary with its noun, if the run has it. */
export function countOf(count: Run['summary'][string] | undefined, noun: string): string | undefined {
  return typeof count === 'number' ? counted(count, noun) : undefined;
}
