import { labelsOf, withLabels } from '../../presentation/mentions.ts';
import { fieldsOf } from '../framework/settings.ts';
import { METHODS } from '../methods/index.ts';
import type { Run } from '../store/runs.ts';

/** Gives a message of this method the labels of the settings that it mentions. */
export function wordingOf(method: string): (message: string) => string {
  const methods = METHODS.map(({ name, settings }) => ({ name, fields: fieldsOf(settings) }));
  const labels = labelsOf(methods, method);
  return (message) => withLabels(message, labels);
}

/** A run as the window and reports show it. */
export function runInWords(run: Run): Run {
  const inWords = wordingOf(run.method);
  return {
    ...run,
    warnings: run.warnings.map(inWords),
    conventions: run.conventions.map(({ label, value }) => ({ label, value: inWords(value) })),
    sections: run.sections.map((section) => ({ ...section, text: inWords(section.text) })),
    inputs: run.inputs.map((input) => ({ ...input, notes: input.notes?.map(inWords) })),
  };
}
