import { constants, zstdCompressSync, zstdDecompressSync } from 'node:zlib';
import type { Cell, Grid, Table } from '../../presentation/table.ts';
import { damaged, pack, unpack } from './packing.ts';
import type { Project } from './project-file.ts';

// How a run's table or grid is stored. A short one is gzipped JSON. A long one is `MARK` and a chain of Zstandard
// frames: the `Head`, and then each page as a chain of its columns. Numbers are doubles with NaN for a gap, and text is
// JSON. In a chain, each link follows its length.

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
  for (let row = 0; row < numbers.length; row++) cells.push(Number.isNaN(numbers[row]) ? null : numbers[row]);
  return cells;
}

function chainOf(links: readonly Uint8Array[]): Buffer {
  return Buffer.concat(links.flatMap((link) => [new Uint8Array(Uint32Array.of(link.length).buffer), link]));
}

function* linksOf(chain: Buffer): Generator<Buffer> {
  for (let end = 0; end < chain.length;) {
    const start = end + LENGTH_BYTES;
    end = start + chain.readUInt32LE(end);
    if (end > chain.length) throw new RangeError('A link is cut short.');
    yield chain.subarray(start, end);
  }
}

const bytesOfJson = (value: unknown): Buffer => Buffer.from(JSON.stringify(value));

export function packPart(part: Part): Buffer {
  const columns = cellsOf(part);
  if (!(columns[0]?.length > PAGE_ROWS)) return pack(part);
  const isNumeric = columns.map((cells) => cells.every((cell) => cell === null || typeof cell === 'number'));
  const head: Head = {
    part: withCells(
      part,
      columns.map(() => []),
    ),
    isNumeric,
  };
  const frames = [zstdCompressSync(bytesOfJson(head), COMPRESSION)];
  for (let start = 0; start < columns[0].length; start += PAGE_ROWS) {
    const page = columns.map((cells, place) =>
      (isNumeric[place] ? bytesOfNumbers : bytesOfJson)(cells.slice(start, start + PAGE_ROWS)),
    );
    frames.push(zstdCompressSync(chainOf(page), COMPRESSION));
  }
  return Buffer.concat([MARK, chainOf(frames)]);
}

/** The part again and again, each time with the next of its rows or nodes. */
export function* unpackPages(project: Project, content: Buffer): Generator<Part> {
  if (!MARK.equals(content.subarray(0, MARK.length))) {
    yield unpack(project, content) as Part;
    return;
  }
  let head: Head | undefined;
  try {
    for (const frame of linksOf(content.subarray(MARK.length))) {
      const bytes = zstdDecompressSync(frame);
      if (!head) {
        head = JSON.parse(bytes.toString()) as Head;
        continue;
      }
      const { part, isNumeric } = head;
      yield withCells(
        part,
        Array.from(linksOf(bytes), (column, place) =>
          isNumeric[place] ? numbersOfBytes(column) : (JSON.parse(column.toString()) as Cell[]),
        ),
      );
    }
  } catch {
    // A frame's checksum shows what SQLite cannot see.
    throw damaged(project);
  }
}

export function joinPages<Own extends Part>(pages: Iterable<Own>): Own {
  const all = [...pages];
  const cells = all.map(cellsOf);
  return withCells(
    all[0],
    cells[0].map((_, place) => ([] as Cell[]).concat(...cells.map((page) => page[place]))),
  );
}
