import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { cross, range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { readGrids } from '../support/grid-files.ts';
import { sandbox } from '../support/projects.ts';

// GDAL writes a simulated terrain in many ways, and each must give the heights that went in.
const { path, write } = sandbox();
const [ROWS, COLUMNS] = [37, 41];
const HEIGHTS = range(ROWS).map((row) =>
  range(COLUMNS).map((column) =>
    row === 20 && column === 33 ? 1 : 2 + ((row * 977 + column * column * 31) % 3000),
  ),
);
const EXPECTED = {
  layout: [46, 10, 0.1, 0.1, ROWS, COLUMNS],
  values: HEIGHTS.toReversed()
    .flat()
    .map((height) => (height === 1 ? NaN : height)),
};
const SOURCE = `ncols ${COLUMNS}\nnrows ${ROWS}\nxllcenter 10\nyllcenter 46\ncellsize 0.1\nNODATA_value 1\n${HEIGHTS.map((row) => row.join(' ')).join('\n')}\n`;

function made(flags) {
  const output = path(flags.replace(/\W+/g, '-').slice(1) + (flags.includes('netCDF') ? '.nc' : ''));
  const words = ['-q', '-a_srs', 'EPSG:4326', ...flags.split(' '), path(write('source.asc', SOURCE)), output];
  execFileSync('gdal_translate', words, { stdio: 'pipe' });
  return readFileSync(output);
}

const LAYOUTS = [
  '-co BLOCKYSIZE=1 -co ENDIANNESS=BIG',
  '-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -co BIGTIFF=YES -b 1 -b 1',
];

describe("GDAL's grids", () => {
  it.each([
    ...cross(
      ['NONE', 'PACKBITS', 'LZW -co PREDICTOR=2', 'ZSTD -co PREDICTOR=2'],
      ['Int16', 'UInt32', 'Int64', 'Float64'],
      LAYOUTS,
      (packing, type, layout) => `-of GTiff -ot ${type} -co COMPRESS=${packing} ${layout}`,
    ),
    ...['DEFLATE -co PREDICTOR=3', 'LERC', 'LERC_DEFLATE', 'LERC_ZSTD'].map(
      (packing) => `-of GTiff -ot Float32 -co COMPRESS=${packing} ${LAYOUTS[1]}`,
    ),
    '-of GTiff -ot UInt16 -co NBITS=12',
    '-of COG -a_nodata none -mask mask,1 -co OVERVIEW_COUNT=2',
    ...['NC', 'NC2', 'NC4 -co COMPRESS=DEFLATE'].map((form) => `-of netCDF -ot Int16 -co FORMAT=${form}`),
    ...['AAIGrid', 'GSAG', 'GSBG', 'GS7BG'].map((format) => `-of ${format} -ot Float32`),
  ])('are read from %s', async (flags) =>
    expect(await readGrids(made(flags), { as: 'terrain' })).toMatchObject([EXPECTED]),
  );

  it.each([
    ['-co COMPRESS=LZMA', /LZMA/],
    ['-co COMPRESS=LERC -co ENDIANNESS=BIG', /LERC in big-endian/],
    ['-ot CFloat32', /complex/],
  ])('are refused with the cause: %s', (flags, message) =>
    expect(readGrids(made(`-of GTiff ${flags}`))).rejects.toThrow(message),
  );
});
