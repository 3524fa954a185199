import { constants, zstdCompressSync, zstdDecompressSync } from 'node:zlib';
import type { Cell, Grid, Table } from '../../presentation/table.ts';
import { damaged, pack, unpack } from './packing.ts';
import type { Project } from './project-file.ts';

// How a run's table or grid is stored. A short one is gzipped JSON. A long one is `MARK`, and then Zstandard frames,
// each after its length: the `Head`, and for each page its columns. Numbers are doubles with NaN for a gap, text is JSON.

type Part = Table | Grid;

interface Head {
  /** Without its values. */
  readonly part: Part;
  readonly isNumeric: readonly boolean[];
}

const MARK = Buffer.from('PAGE');
const PAGE_ROWS = 4096;
const LENGTH_BYTES = 4;
const COMPRESSION = {
  params: { [constants.ZSTD_c_compressionLevel]: 1, [constants.ZSTD_c_checksumFlag]: 1 },
};

function cellsOf(part: Part): (readonly Cell[])[] {
  return 'values' in part ? [part.values] : part.columns.map(({ values }) => values);
}

function withCells<Own extends Part>(part: Own, cells: readonly (readonly Cell[])[]): Own {
  return 'values' in part
    ? { ...part, values: cells[0] }
    : { ...part, columns: part.columns.map((column, place) => ({ ...column, values: cells[place] })) };
}

function bytesOfNumbers(cells: readonly Cell[]): Uint8Array {
  const numbers = new Float64Array(cells.length);
  // As in JSON, there is no infinity and no negative zero.
  for (let row = 0; row < cells.length; row++)
    numbers[row] = Number.isFinite(cells[row]) ? (cells[row] as number) + 0 : NaN;
  return new Uint8Array(numbers.buffer);
}

function numbersOfBytes(bytes: Uint8Array): Cell[] {
  // The copy aligns the bytes.
  const numbers = new Float64Array(new Uint8Array(bytes).buffer);
  const cells: Cell[] = [];
  for (const value of numbers) cells.push(Number.isNaN(value) ? null : value);
  return cells;
}

export function packPart(part: Part): Buffer {
  const columns = cellsOf(part);
  if (!(columns[0]?.length > PAGE_ROWS)) return pack(part);
  const pieces = [MARK];
  const add = (contents: string | Uint8Array): void => {
    const frame = zstdCompressSync(contents, COMPRESSION);
    const piece = Buffer.allocUnsafe(LENGTH_BYTES + frame.length);
    frame.copy(piece, piece.writeUInt32LE(frame.length));
    pieces.push(piece);
  };
  const isNumeric = columns.map((cells) => cells.every((cell) => cell === null || typeof cell === 'number'));
  const head: Head = {
    part: withCells(
      part,
      columns.map(() => []),
    ),
    isNumeric,
  };
  add(JSON.stringify(head));
  for (let start = 0; start < columns[0].length; start += PAGE_ROWS)
    for (const [place, cells] of columns.entries()) {
      const page = cells.slice(start, start + PAGE_ROWS);
      add(isNumeric[place] ? bytesOfNumbers(page) : JSON.stringify(page));
    }
  return Buffer.concat(pieces);
}

/** The part again and again, each time with the next of its rows or nodes. */
export function* unpackPages(project: Project, content: Buffer): Generator<Part> {
  if (!MARK.equals(content.subarray(0, MARK.length))) return yield unpack(project, content) as Part;
  let end = MARK.length;
  const next = (): Buffer => {
    try {
      const start = end + LENGTH_BYTES;
      end = start + content.readUInt32LE(end);
      if (end <= content.length) return zstdDecompressSync(content.subarray(start, end));
    } catch {
      // The frame's checksum has shown what SQLite cannot see.
    }
    throw damaged(project);
  };
  const { part, isNumeric } = JSON.parse(next().toString()) as Head;
  while (end < content.length)
    yield withCells(
      part,
      isNumeric.map((own) => (own ? numbersOfBytes(next()) : (JSON.parse(next().toString()) as Cell[]))),
    );
}

export function joinPages<Own extends Part>(pages: Iterable<Own>): Own {
  const all = [...pages];
  const cells = all.map(cellsOf);
  return withCells(
    all[0],
    cells[0].map((_, place) => ([] as Cell[]).concat(...cells.map((page) => page[place]))),
  );
}
