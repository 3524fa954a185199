import { describe, expect, it } from 'vitest';
import { readGrids, tiff } from '../support/grid-files.ts';
import { fc } from '../support/numbers.ts';

// All values are made up. The rows lie at 10.5° and 10°, and the columns at -20°, -19° and -18°.
const rows = [
  [1, 2, 3],
  [4, 5, 6],
];
const VALUES = [4, 5, 6, 1, 2, 3];
const WITH_GAP = VALUES.with(1, NaN);
/** The row 4, NaN, 6, as GDAL 3.6 compresses it. */
const LERC_ROW =
  'TGVyYzIgBAAAAESgpgQBAAAAAwAAAAEAAAACAAAACAAAAFwAAAAGAAAAAAAAAAAAAAAAAAAAAAAQQAAAAAAAABhABQAAAAEAvwCAAACAQAAAwEABAACAQAAAwEA=';

const first = async (image, options) => (await readGrids(tiff([{ rows, ...image }].flat()), options))[0];
const interleaved = (other) => rows.map((row) => row.flatMap((value) => other(value)));

describe('a GeoTIFF', () => {
  it('gives its values in any byte order, type and prediction', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom('Uint8', 'Int16', 'Uint16', 'Int32', 'Uint32', 'Float32', 'Float64'),
        fc.integer({ min: 1, max: 3 }),
        fc.boolean(),
        fc.integer({ min: 1, max: 2 }),
        // So many strips that the library does not load their offsets with the first tags.
        fc.constantFrom(2, 300),
        fc.integer({ min: 1, max: 9000 }),
        async (type, prediction, isLittle, samples, count, seed) => {
          const valueAt = (node) => (node * seed) % (type === 'Uint8' ? 256 : 8000);
          const made = Array.from({ length: count }, (_, row) =>
            Array.from({ length: 3 * samples }, (_, place) => valueAt(7 * row + place)),
          );
          const predictor = prediction === 3 && !type.startsWith('Float') ? 2 : prediction;
          const bytes = tiff([{ rows: made, type, predictor, samples, place: [0, 0, 0.1, 0.1] }], isLittle);
          const [{ values }] = await readGrids(bytes, { band: String(samples) });
          expect(values).toEqual(
            made
              .reverse()
              .flat()
              .filter((_, place) => place % samples === samples - 1),
          );
        },
      ),
      { numRuns: 60 },
    ));

  it.each([
    ['nodes', {}, [10, -20, 0.5, 1, 2, 3]],
    ['areas', { 1025: 1 }, [9.75, -19.5, 0.5, 1, 2, 3]],
    ['grads', { 2054: 9105 }, [9, -18, 0.45, 0.9, 2, 3]],
  ])('is placed in %s', async (_, keys, layout) => expect((await first({ keys })).layout).toEqual(layout));

  it.each([
    ['its stated mark', [{ rows, tags: { 42113: '5\0' } }]],
    [
      'a mask',
      [
        { rows },
        {
          rows: [[0b11100000], [0b10100000]],
          type: 'Uint8',
          columns: 3,
          tags: { 254: ['Uint32', 4], 258: ['Uint16', 1] },
        },
      ],
    ],
    [
      'an alpha band',
      [
        {
          rows: interleaved((value) => [value, value === 5 ? 0 : 255]),
          type: 'Uint8',
          samples: 2,
          tags: { 338: ['Uint16', 2] },
        },
      ],
    ],
    [
      'a mark that it does not state, and that its scale would hide',
      [
        {
          rows: [
            [100, 200, 300],
            [400, -32768, 600],
          ],
          type: 'Int16',
          items: [['SCALE', 0, 0.01]],
        },
      ],
    ],
  ])('has a gap by %s', async (_, images) =>
    expect((await readGrids(tiff(images), { as: 'terrain' })).map(({ values }) => values)).toEqual([
      WITH_GAP,
    ]),
  );

  it('has the gaps of LERC', async () => {
    const image = { rows: [Buffer.from(LERC_ROW, 'base64')], columns: 3, tags: { 259: ['Uint16', 34887] } };
    expect((await first(image)).values).toEqual([4, NaN, 6]);
  });

  it.each([
    [undefined, 0],
    ['-1\0', NaN],
  ])('with the mark %j fills a strip that it leaves out with %d', async (mark, blank) =>
    expect((await first({ rows: [rows[0], null], tags: { 42113: mark } })).values).toEqual([
      blank,
      blank,
      blank,
      1,
      2,
      3,
    ]),
  );

  // The codes are EPSG's, and the feet are as defined in law.
  it.each([
    [{ keys: { 4096: 8228 } }, 4 * 0.3048],
    [{ keys: { 4096: 6360 } }, (4 * 1200) / 3937],
    [{ keys: { 4096: 32767, 4099: 9002 } }, 4 * 0.3048],
    [{ keys: { 4096: 5715 } }, -4],
    [{ items: [['units', 0, 'Foot_US']] }, (4 * 1200) / 3937],
    [{ items: [['units', null, 'fathoms']] }, 4 * 6 * 0.3048],
    [
      {
        keys: { 4096: 5703 },
        tags: { 33550: ['Float64', 1, 0.5, 0.1], 33922: ['Float64', 0, 0, 0, 0, 0, 100] },
      },
      100.4,
    ],
    [
      {
        items: [
          ['UNITTYPE', 0, 'US survey foot'],
          ['SCALE', 0, 10],
          ['OFFSET', 0, 2],
        ],
      },
      (42 * 1200) / 3937,
    ],
  ])('gives heights in metres from %j', async (image, height) =>
    expect((await first(image, { as: 'terrain' })).values[0]).toBeCloseTo(height, 9),
  );

  it('with heights above the ellipsoid may be a geoid, but no terrain', async () => {
    const image = { keys: { 4096: 4979, 4099: 9001 } };
    expect((await first(image, { as: 'geoid-height' })).values).toEqual(VALUES);
    await expect(first(image, { as: 'terrain' })).rejects.toThrow(/above the ellipsoid/);
  });

  const bands = (...names) => ({
    rows: interleaved((value) => [0.25, value]),
    samples: 2,
    items: names.map((name, band) => ['DESCRIPTION', band, name]),
  });

  it.each([
    [bands('geoid_undulation_accuracy', 'geoid_undulation'), {}, 'geoid-height'],
    [bands('vertical_offset_accuracy', 'vertical_offset'), { as: 'height-anomaly' }, 'height-anomaly'],
    [bands('Uncertainty', 'Elevation'), {}, null],
    [bands('bed', 'surface'), { band: 'Surface' }, null],
  ])('gives the band that is meant: %#', async (image, options, quantity) =>
    expect(await first(image, options)).toMatchObject({ values: VALUES, quantity }),
  );

  it('keeps its subgrids, and not its overviews', async () => {
    const overview = { rows: [[9]], tags: { 254: ['Uint32', 1] } };
    const grids = await readGrids(tiff([{ rows }, overview, { rows, place: [-20, 10.25, 0.5, 0.25] }]));
    expect(grids.map(({ layout }) => layout[3])).toEqual([1, 0.5]);
  });

  it.each([
    [bands('bed', 'surface'), /bed, surface.*import.band/],
    [{ keys: { 1024: 1, 3072: 32632 } }, /outside the area of .*EPSG:32632.*may be degrees/],
    [{ keys: { 2048: 4806 } }, /outside the area of Monte Mario \(Rome\)/],
    [{ tags: { 33550: null, 34264: ['Float64', 1, 0.1, 0, 0, 0.1, -1, ...Array(10).fill(0)] } }, /rotated/],
    [{ keys: { 4096: 8228 }, items: [['UNITTYPE', 0, 'metre']] }, /band is in "metre", but .* "ft"/],
    [{ tags: { 259: ['Uint16', 34925] } }, /compressed as LZMA/],
    [{ rows: [[1, 2, 3]], samples: 3, type: 'Uint8', tags: { 262: ['Uint16', 2] } }, /colour picture/],
  ])('is refused with its cause: %#', (image, message) => expect(first(image)).rejects.toThrow(message));
});
