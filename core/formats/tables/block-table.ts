import { DEGREE } from '../../earth/constants.ts';
import { equalAreaBlocks, MAXIMUM_BLOCKS, standardBlocks, type Block } from '../../field/blocks.ts';
import { InputError } from '../../input-error.ts';
import { readNumber } from '../numbers.ts';
import { readTable, requireColumns } from './table.ts';
import type { TableOptions } from './table-options.ts';
import type { Note } from '../text.ts';
import { DEGREES, METRES, SURFACE_DENSITY } from '../units.ts';
import type { Vocabulary } from './vocabulary.ts';

export const BLOCK_COLUMNS: Vocabulary = {
  id: { also: ['block'], isText: true },
  south: { also: ['lat min', 'min lat'], unit: DEGREES },
  north: { also: ['lat max', 'max lat'], unit: DEGREES },
  west: { also: ['lon min', 'min lon'], unit: DEGREES },
  east: { also: ['lon max', 'max lon'], unit: DEGREES },
  height: { also: ['h'], unit: METRES },
  density: { also: ['value'], unit: SURFACE_DENSITY },
};

const TURN = 2 * Math.PI;
/** Edges that agree to this, about 60 m, count as shared. */
const EDGE_TOLERANCE = 1e-5;

/** Refuses what cannot be a block. One that crosses 0° or 180° may end west of its start. */
export function checkBlock(block: Block): Block {
  const { south, north, west, height } = block;
  const east = block.east < west ? block.east + TURN : block.east;
  if (!(south < north && south >= -Math.PI / 2 - 1e-9 && north <= Math.PI / 2 + 1e-9)) {
    throw new InputError(
      `south (${(south / DEGREE).toFixed(3)}°) must be less than north (${(north / DEGREE).toFixed(3)}°), and both within 90°.`,
    );
  }
  if (!(east > west && east - west <= TURN + 1e-9))
    throw new InputError('west and east must differ, by at most 360°.');
  if (Math.abs(height) > 50e3)
    throw new InputError(`the height is ${height} m; it must be within 50 km of the ellipsoid.`);
  return { ...block, east };
}

export function overlaps(a: Block, b: Block): boolean {
  if (Math.min(a.north, b.north) - Math.max(a.south, b.south) <= EDGE_TOLERANCE) return false;
  const start = (((b.west - a.west + EDGE_TOLERANCE) % TURN) + TURN) % TURN;
  return start < a.east - a.west || start + b.east - b.west > TURN + 2 * EDGE_TOLERANCE;
}

export function readBlockTable(lines: readonly string[], options: TableOptions, note: Note): Block[] {
  const table = readTable(lines, BLOCK_COLUMNS, options, note);
  requireColumns(table, ['south', 'north', 'west', 'east']);
  const rows = table.map((row) => {
    const orZero = (name: string): number => {
      if (!table.columns.has(name)) return 0;
      // A density of -999 kg/m² may be true.
      return name === 'density' && Math.abs(row.written(name)) < 9999 ? row.number(name) : row.known(name);
    };
    const bounds = {
      south: row.angle('south', 'NS'),
      north: row.angle('north', 'NS'),
      west: row.angle('west', 'EW'),
      east: row.angle('east', 'EW'),
    };
    return {
      line: row.line,
      block: checkBlock({ ...bounds, height: orZero('height'), density: orZero('density') }),
    };
  });
  if (rows.length > MAXIMUM_BLOCKS)
    throw new InputError(`the table has ${rows.length} blocks, and the limit is ${MAXIMUM_BLOCKS}.`);
  const kept: typeof rows = [];
  for (const row of rows) {
    const other = kept.find(({ block }) => overlaps(block, row.block));
    if (other) table.omissions.reject(row.line, `this block overlaps the one on line ${other.line + 1}.`);
    else kept.push(row);
  }
  table.omissions.account(kept.length, note);
  return kept.map(({ block }) => block);
}

/** Reads "104", "410", "1640", or a size such as "7.5deg". Anything else gives null. */
export function blocksOfLayout(layout: string): Block[] | null {
  if (['104', '410', '1640'].includes(layout)) return standardBlocks(Number(layout) as 104 | 410 | 1640);
  const size = /^([^a-z].*?)(?:deg|°)$/i.exec(layout);
  return size && equalAreaBlocks(readNumber(size[1], 'The block size') * DEGREE);
}
