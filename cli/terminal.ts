import { withFlags } from '../presentation/mentions.ts';
import type { JobContext } from '../project/operations/context.ts';
import type { Run } from '../project/store/runs.ts';

// Results go to standard output; progress and warnings to standard error.

const isLive = process.stderr.isTTY;

/** Erases the progress line of a terminal. */
export function clearProgress(): void {
  if (isLive) process.stderr.write('\r\u001b[K');
}

/** One line that is rewritten on a terminal; a line for each stage in a log. */
export function progressPrinter(): JobContext['progress'] {
  let last = '';
  return (stage, fraction) => {
    if (isLive) process.stderr.write(`\r\u001b[K${stage} ${Math.round(100 * fraction)} %`);
    else if (stage !== last) console.error(stage);
    last = stage;
  };
}

/** An error, a warning or a note, as `heading` says. */
export function printMessage(heading: string, message: string): void {
  clearProgress();
  console.error(`${heading}: ${withFlags(message)}`);
}

export function printJson(value: unknown): void {
  console.log(withFlags(JSON.stringify(value, null, 2)));
}

export function printAligned(rows: readonly (readonly string[])[], indent: string = ''): void {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column].length))) ?? [];
  for (const row of rows)
    console.log(
      indent +
        row
          .map((cell, column) => cell.padEnd(widths[column]))
          .join('  ')
          .trimEnd(),
    );
}

export function printWarnings(warnings: readonly string[]): void {
  clearProgress();
  for (const warning of warnings) printMessage('Warning', warning);
}

export function printHeadline({ name, headline, simulated }: Run): void {
  console.log(`Run ${name}${simulated ? ' (simulated data)' : ''}`);
  printAligned(
    headline.map(({ label, value }) => [label, value]),
    '  ',
  );
}

export function runAsJson({ name, method, summary, warnings }: Run): object {
  return { run: name, method, summary, warnings };
}

export function printRun(run: Run, asJson: boolean): void {
  printWarnings(run.warnings);
  if (asJson) printJson(runAsJson(run));
  else printHeadline(run);
}
