// Imports simulated 3″ terrain in tiles of 1°, and runs `synthesis` at four points on it. Each is a whole process.
// The exported model is compared with GDAL's mosaic of the tiles. Arguments: the degrees of latitude and of longitude.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '../core/numeric/statistics.ts';
import { createProject } from '../project/store/project-file.ts';
import { inScratchFolder, runPlumbline, sizesOr, type Measured } from './setup.ts';
import { writeSimulatedTiles } from './simulated-terrain.ts';

const [SOUTH, WEST] = [44, 20];
const MOST_BYTES = 500e6;
/** Of the project over the tiles. */
const MOST_GROWTH = 1.25;

const [height, width = height] = sizesOr([6, 8]);

function report(work: string, { seconds, processorSeconds, peakBytes }: Measured): void {
  console.log(
    `  ${work}: ${seconds.toFixed(2)} s (${processorSeconds.toFixed(2)} s of CPU), ${Math.round(peakBytes / 1e6)} MB`,
  );
}

await inScratchFolder((folder) => {
  const at = (name: string): string => join(folder, name);
  mkdirSync(at('tiles'));
  const tiles = writeSimulatedTiles(at('tiles'), {
    south: SOUTH,
    north: SOUTH + height,
    west: WEST,
    east: WEST + width,
  });
  const points = [0.2, 0.8].flatMap((up) =>
    [0.2, 0.8].map((across) => `${SOUTH + up * height},${WEST + across * width}`),
  );
  writeFileSync(at('points.csv'), `lat,lon\n${points.join('\n')}\n`);
  const project = at('mosaic.plumb');
  createProject(project);
  console.log(`Terrain in ${tiles.length} tiles`);
  const imported = runPlumbline(['import', project, at('tiles'), '--as', 'terrain']);
  report('Import', imported);
  const growth = statSync(project).size / sum(tiles, (tile) => statSync(tile).size);
  console.log(`  The project has ${growth.toFixed(2)} times the size of the tiles`);
  runPlumbline(['import', project, at('points.csv'), '--as', 'points']);
  const run = runPlumbline(['run', project, 'synthesis', '--at', 'points', '--terrain', 'tiles']);
  report('Four points', run);
  report('Export', runPlumbline(['export', project, 'tiles', at('ours.tif')]));

  execFileSync('gdalbuildvrt', ['-q', at('peer.vrt'), ...tiles]);
  const [ours, peer] = ['ours.tif', 'peer.vrt'].map((name) => {
    execFileSync('gdal_translate', ['-q', '-of', 'ENVI', '-ot', 'Int16', at(name), at('raw')]);
    return readFileSync(at('raw'));
  });
  console.log(`  The export ${ours.equals(peer) ? 'equals' : 'differs from'} GDAL's mosaic`);
  if (!ours.equals(peer) || growth > MOST_GROWTH || Math.max(imported.peakBytes, run.peakBytes) > MOST_BYTES)
    process.exitCode = 1;
  return Promise.resolve();
});
