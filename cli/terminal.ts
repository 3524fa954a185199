import { withFlags } from '../presentation/mentions.ts';
import type { JobContext } from '../project/operations/context.ts';
import type { Run } from '../project/store/runs.ts';

// Results go to standard output; progress and warnings to standard error.

const isLive = process.stderr.isTTY;

/** Erases the progress line of a terminal. */
export function clearProgress(): void {
  if (isLive) process.stderr.write('\r\u001b[K');
}

const BAR_WIDTH = 20;

/** A line that wraps could not be rewritten, so it is cut to the terminal's width. */
function progressLine(stage: string, fraction: number, columns: number): string {
  const bar = '#'.repeat(Math.round(BAR_WIDTH * Math.min(1, Math.max(0, fraction)))).padEnd(BAR_WIDTH, '.');
  const percent = String(Math.round(100 * fraction)).padStart(3);
  return `[${bar}] ${percent} % ${stage}`.slice(0, (columns || 80) - 1);
}

/** One line that is rewritten on a terminal; a line for each stage in a log. */
export function progressPrinter(): JobContext['progress'] {
  let last = '';
  return (stage, fraction) => {
    if (isLive) process.stderr.write(`\r\u001b[K${progressLine(stage, fraction, process.stderr.columns)}`);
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
  clearProgress();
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
  clearProgress();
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
  if (asJson) printJson(runAsJson(run));
  else printHeadline(run);
  printWarnings(run.warnings);
}
