// Imports and exports simulated terrain as GeoTIFF, beside gdal_translate. Argument: the number of rows and columns.
// For the project, GDAL has a file that is likewise in tiles, as steps between neighbours, under Zstandard's level 1.
// It does without the coarser levels. Both export uncompressed singles.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject } from '../project/store/project-file.ts';
import { printDifferences, race } from './race.ts';
import { inScratchFolder, runPlumbline, runProgram, sizesOr, type Measured } from './setup.ts';
import { CELLS_A_DEGREE, simulatedHeights } from './simulated-terrain.ts';

const TARGET = { peerName: 'gdal_translate', mostRatio: 2 };
const STORE = ['TILED=YES', 'COMPRESS=ZSTD', 'ZSTD_LEVEL=1', 'PREDICTOR=2'];
const SOURCES = [
  {
    title: 'whole metres in strips, by Deflate',
    type: 'Int16',
    scale: 1,
    layout: ['COMPRESS=DEFLATE', 'PREDICTOR=2'],
  },
  { title: 'whole metres in tiles, by LZW', type: 'Int16', scale: 1, layout: ['COMPRESS=LZW', 'TILED=YES'] },
  {
    title: 'singles in tiles, by Deflate',
    type: 'Float32',
    scale: 0.7071,
    layout: ['COMPRESS=DEFLATE', 'PREDICTOR=3', 'TILED=YES'],
  },
];

function translate(from: string, to: string, words: readonly (string | number)[]): Measured {
  rmSync(to, { force: true });
  return runProgram('gdal_translate', ['-q', ...words, from, to]);
}

const asOptions = (options: readonly string[]): string[] => options.flatMap((option) => ['-co', option]);

await inScratchFolder((folder) => {
  const [side] = sizesOr([3600]);
  const [raw, source, project, store, ours, peers] = [
    'heights.bil',
    'terrain.tif',
    'bench.plumb',
    'store.tif',
    'ours.tif',
    'peers.tif',
  ].map((name) => join(folder, name));
  const step = 1 / CELLS_A_DEGREE;
  const header = `nrows ${side}\nncols ${side}\nnbits 32\npixeltype float\nbyteorder I\nulxmap 8\nulymap 48\nxdim ${step}\nydim ${step}\n`;
  writeFileSync(join(folder, 'heights.hdr'), header);
  writeFileSync(raw, simulatedHeights(0, 0, side, side));
  const valuesOf = (path: string): Float32Array => {
    translate(path, join(folder, 'values.bil'), ['-of', 'EHdr']);
    return new Float32Array(new Uint8Array(readFileSync(join(folder, 'values.bil'))).buffer);
  };

  for (const { title, type, scale, layout } of SOURCES) {
    translate(raw, source, [
      '-a_srs',
      'EPSG:4326',
      '-ot',
      type,
      '-scale',
      0,
      1,
      0,
      scale,
      ...asOptions(layout),
    ]);
    race({
      ...TARGET,
      title: `Import of ${side}² ${title}`,
      ours() {
        rmSync(project, { force: true });
        createProject(project);
        return runPlumbline(['import', project, source, '--as', 'terrain']);
      },
      peer: () => translate(source, store, asOptions(STORE)),
    });
    race({
      ...TARGET,
      title: 'Export',
      ours() {
        rmSync(ours, { force: true });
        return runPlumbline(['export', project, 'terrain', ours]);
      },
      peer: () => translate(store, peers, ['-ot', 'Float32']),
    });
    const [own, other] = [ours, peers].map(valuesOf);
    printDifferences(other.reduce((count, value, node) => count + Number(value !== own[node]), 0));
  }
  return Promise.resolve();
});
