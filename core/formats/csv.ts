import Papa from 'papaparse';

/** One header row, then the values. Text that a spreadsheet would run as a formula gets an apostrophe. */
export function writeCsv(
  header: readonly string[],
  rows: readonly (readonly (string | number | null)[])[],
): string {
  const cells = rows.map((row) =>
    row.map((cell) => (typeof cell === 'number' && !Number.isFinite(cell) ? null : cell)),
  );
  return `${Papa.unparse([[...header], ...cells], { newline: '\n', escapeFormulae: /^[=+\-@\t\r]/ })}\n`;
}
