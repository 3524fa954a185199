import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { readAnyFile } from '../support/any-file.ts';
import { pack, readGrids } from '../support/grid-files.ts';
import { expectWithin } from '../support/numbers.ts';

// All values are made up, and laid out as the makers of each format describe it.
const GRID = { layout: [10, -20, 0.5, 1, 2, 3], values: [4, NaN, 6, 1, 2, 3] };
const marked = (mark) => GRID.values.with(1, mark);

const ngs = (isLittle) =>
  pack(isLittle, ['Float64', 10, 340, 0.5, 1], ['Int32', 2, 3, 1], ['Float32', ...marked(-9999)]);
const byn = (isLittle, type, mark, { kind = [1, 0], description = 0 } = {}) =>
  Buffer.concat([
    pack(true, ['Int32', 36000, 37800, -72000, -64800], ['Int16', 1800, 3600, 0, kind[0]], ['Float64', 1000]),
    pack(
      true,
      ['Int16', type === 'Int16' ? 2 : 4, 0, 0, 0, description, kind[1], 0, 0, Number(isLittle), 0],
      Buffer.alloc(28),
    ),
    pack(isLittle, [type, 1000, 2000, 3000, 4000, mark, 6000]),
  ]);

describe.each([
  [
    'Surfer 6',
    pack(
      true,
      'DSBB',
      ['Int16', 3, 2],
      ['Float64', -20, -18, 10, 10.5, 1, 6],
      ['Float32', ...marked(1.70141e38)],
    ),
  ],
  [
    'Surfer 7',
    pack(
      true,
      'DSRB',
      ['Int32', 4, 2],
      'GRID',
      ['Int32', 72, 2, 3],
      ['Float64', -20, 10, 1, 0.5, 1, 6, 0, -1],
      'DATA',
      ['Int32', 48],
      ['Float64', ...marked(-1)],
    ),
  ],
  ['little-endian NGS', ngs(true)],
  ['big-endian NGS', ngs(false)],
  ['BYN with short integers', byn(true, 'Int16', 32767)],
  ['BYN with big-endian values', byn(false, 'Int32', 9999000)],
])('%s', (_, bytes) => {
  it('is read', async () => expect(await readGrids(bytes, { as: 'geoid-height' })).toMatchObject([GRID]));
  it('is refused when cut', () => expect(readGrids(bytes.subarray(0, -4))).rejects.toThrow(/cut short/));
});

it.each([
  [{ kind: [1, 1] }, { quantity: 'height-anomaly' }],
  [{ kind: [4, 3] }, { quantity: null, label: 'Bouguer anomaly' }],
  [{ description: 1 }, { quantity: null, label: 'Standard error' }],
])('BYN says what it holds: %j', async (header, expected) =>
  expect(await readGrids(byn(true, 'Int16', 0, header))).toMatchObject([expected]),
);

describe('an SRTM tile', () => {
  const tile = Buffer.alloc(2 * 1201 ** 2);
  tile.writeInt16BE(1234, 0);
  tile.writeInt16BE(-32768, 2);
  tile.writeInt16BE(-12, tile.length - 2);

  it.each([
    ['N46E010.hgt', 46, 10],
    ['s01w072.SRTMGL3.HGT', -1, -72],
  ])('is placed by the name %s', async (fileName, south, west) => {
    const { kind, records } = (await readAnyFile(tile, { fileName })).contents;
    const [{ values, ...grid }] = records;
    const layout = [grid.south, grid.west, grid.latitudeStep, grid.longitudeStep].map(
      (angle) => angle / DEGREE,
    );
    expectWithin(layout, [south, west, 3 / 3600, 3 / 3600], 1e-12);
    expect([kind, values.at(-1201), values.at(-1200), values[1200]]).toEqual(['terrain', 1234, NaN, -12]);
  });

  it.each([
    ['alps.hgt', tile, /placed by its name/],
    ['alps.raw', tile, /placed by its name/],
    ['N46E010.hgt', tile.subarray(2), /cut short/],
  ])('is refused as %s', (fileName, bytes, message) =>
    expect(readAnyFile(bytes, { fileName })).rejects.toThrow(message),
  );
});
