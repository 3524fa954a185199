import { labelsOf, withLabels } from '../../presentation/mentions.ts';
import { fieldsOf } from '../framework/settings.ts';
import { METHODS } from '../methods/index.ts';
import type { Run } from '../store/runs.ts';

/** A run as the window and reports show it: its texts name settings by their labels. */
export function runInWords(run: Run): Run {
  const methods = METHODS.map(({ name, settings }) => ({ name, fields: fieldsOf(settings) }));
  const labels = labelsOf(methods, run.method);
  const inWords = (text: string): string => withLabels(text, labels);
  return {
    ...run,
    warnings: run.warnings.map(inWords),
    conventions: run.conventions.map(({ label, value }) => ({ label, value: inWords(value) })),
    sections: run.sections.map((section) => ({ ...section, text: inWords(section.text) })),
    inputs: run.inputs.map((input) => ({ ...input, notes: input.notes?.map(inWords) })),
  };
}
