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

export function printRun(
  { name, method, summary, warnings, headline, simulated }: Run,
  asJson: boolean,
): void {
  clearProgress();
  for (const warning of warnings) console.error(`Warning: ${warning}`);
  if (asJson) {
    console.log(JSON.stringify({ run: name, method, summary, warnings }, null, 2));
    return;
  }
  console.log(`Run ${name}${simulated ? ' (simulated data)' : ''}`);
  printAligned(
    headline.map(({ label, value }) => [label, value]),
    '  ',
  );
}
