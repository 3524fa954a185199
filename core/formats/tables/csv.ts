import Papa from 'papaparse';

/** One header row, then the values. Text that a spreadsheet would run as a formula gets an apostrophe. */
export function writeCsv(
  header: readonly string[],
  rows: readonly (readonly (string | number | null)[])[],
): string {
  const cells = rows.map((row) =>
    row.map((cell) => (typeof cell === 'number' && !Number.isFinite(cell) ? null : cell)),
  );
  // Unquoted, such text would open a comment when the table is read back.
  const quotes = (cell: unknown): boolean => typeof cell === 'string' && /^(?:#|%|\/\/)/.test(cell);
  return `${Papa.unparse([[...header], ...cells], { newline: '\n', quotes, escapeFormulae: /^[=+\-@\t\r]/ })}\n`;
}
