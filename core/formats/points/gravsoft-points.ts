type Cell = string | number | null;

const UNKNOWN = '9999.99';

function writeCell(cell: Cell): string {
  if (cell === null) return UNKNOWN;
  if (typeof cell === 'number') return String(Number(cell.toPrecision(12)));
  // An id stays one field, and must not open a comment.
  return /[\s"]|^[#%/]/.test(cell) ? `"${cell.replaceAll('"', "'")}"` : cell;
}

/** Columns of id, latitude, longitude, height and then values, without a header. */
export function writeGravsoftPoints(columns: readonly (readonly Cell[])[]): string {
  const line = (row: number): string =>
    columns.map((column) => writeCell(column[row]).padStart(12)).join(' ');
  return columns[0].map((_, row) => `${line(row)}\n`).join('');
}
