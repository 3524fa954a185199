// Runs `synthesis` with a simulated model of degree 2190 at many points, beside ducc0 in radial layers.
// Each side is a whole process, and gives one quantity. Argument: the number of points.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEGREE } from '../core/earth/constants.ts';
import { harmonicCount, harmonicIndex, type Harmonics } from '../core/field/harmonics.ts';
import { disturbingHarmonics, NORMAL_FIELDS } from '../core/field/normal-field.ts';
import { seededRandom } from '../core/numeric/random.ts';
import { installedPath } from '../project/installation.ts';
import { tableOfRun } from '../project/operations/export-table.ts';
import { createProject, withProject } from '../project/store/project-file.ts';
import { joinPages } from '../project/store/part-pages.ts';
import { requireRun } from '../project/store/runs.ts';
import { DEFAULT_WORKERS } from '../workers/worker-count.ts';
import { race } from './race.ts';
import { inScratchFolder, runPlumbline, runProgram, sizesOr } from './setup.ts';
import { addModel, simulatedModel } from './simulated-model.ts';

const MODEL_DEGREE = 2190;
const HIGHEST = 2000;
const PYTHON = process.env.PLUMBLINE_DUCC ?? 'python3';

/** With one layer less, the peer misses the tolerance. Its `epsilon` allows single precision, and a looser one is no quicker. */
const QUANTITIES = [
  { name: 'anomaly', unit: 'mGal', tolerance: 0.01, epsilon: 1e-4, layers: { region: 5, globe: 12 } },
  { name: 'height-anomaly', unit: 'm', tolerance: 1e-4, epsilon: 1e-5, layers: { region: 4, globe: 11 } },
];
const AREAS = [
  { name: 'region', south: 44, north: 50, west: 20, east: 28, mostRatio: 0.5 },
  { name: 'globe', south: -90, north: 90, west: -180, east: 180, mostRatio: 3 },
] as const;

/** Complex and orthonormal, with the Condon-Shortley phase, by order and then by degree. */
function forPeer({ degree, cosine, sine }: Harmonics): Float64Array {
  const pairs = new Float64Array(2 * harmonicCount(degree));
  for (let m = 0, at = 0; m <= degree; m++) {
    const factor = (-1) ** m * Math.sqrt((m === 0 ? 4 : 2) * Math.PI);
    for (let n = m; n <= degree; n++) {
      pairs[at++] = factor * cosine[harmonicIndex(n, m)];
      pairs[at++] = -factor * sine[harmonicIndex(n, m)];
    }
  }
  return pairs;
}

/** Latitudes, longitudes and heights, with as many digits as a survey has. */
function scatteredIn({ south, north, west, east }: (typeof AREAS)[number], length: number): number[][] {
  const random = seededRandom(1);
  const between = (low: number, high: number): number => low + (high - low) * random.uniform();
  const column = (digits: number, draw: () => number): number[] =>
    Array.from({ length }, () => Number(draw().toFixed(digits)));
  return [
    column(7, () => Math.asin(between(Math.sin(south * DEGREE), Math.sin(north * DEGREE))) / DEGREE),
    column(7, () => between(west, east)),
    column(2, () => between(0, HIGHEST)),
  ];
}

await inScratchFolder(async (folder) => {
  const [count] = sizesOr([200_000]);
  const [bare, fresh, project, table, coefficients, points, output] = [
    'bare.plumb',
    'fresh.plumb',
    'bench.plumb',
    'points.csv',
    'coefficients',
    'points',
    'output',
  ].map((name) => join(folder, name));
  const model = simulatedModel(MODEL_DEGREE);
  const { gm, radius, degree } = model;
  writeFileSync(
    coefficients,
    forPeer(disturbingHarmonics(model, NORMAL_FIELDS.GRS80, { lowestDegree: 0, degree })),
  );
  createProject(bare);
  await withProject(bare, (opened) => addModel(opened, model));

  for (const area of AREAS) {
    const [latitude, longitude, height] = scatteredIn(area, count);
    const rows = latitude.map((own, row) => `P${row},${own},${longitude[row]},${height[row]}\n`);
    writeFileSync(table, `id,lat,lon,height\n${rows.join('')}`);
    const angles = [...latitude, ...longitude].map((angle) => angle * DEGREE);
    writeFileSync(points, new Float64Array([...angles, ...height]));
    copyFileSync(bare, fresh);
    runPlumbline(['import', fresh, table, '--as', 'points']);

    for (const { name, unit, tolerance, epsilon, layers } of QUANTITIES) {
      const peerWords = [coefficients, points, output, name, degree, layers[area.name], DEFAULT_WORKERS];
      race({
        title: `The ${name} of degree ${degree} at ${count} points of the ${area.name}`,
        peerName: `ducc0, ${layers[area.name]} layers`,
        ours() {
          // A first run is the slowest, since it takes the checksums of its inputs.
          writeFileSync(project, readFileSync(fresh), { flush: true });
          return runPlumbline(['run', project, 'synthesis', '--at', 'points', '--quantity', name]);
        },
        peer: () => runProgram(PYTHON, [installedPath('bench/ducc.py'), ...peerWords, gm, radius, epsilon]),
        mostRatio: area.mostRatio,
      });
      const { columns } = await withProject(project, (opened) =>
        joinPages(tableOfRun(opened, requireRun(opened, 'last'))),
      );
      const { values } = columns.find((column) => column.name === 'value')!;
      const difference = new Float64Array(new Uint8Array(readFileSync(output)).buffer).reduce(
        (most, value, row) => Math.max(most, Math.abs(value - Number(values[row]))),
        0,
      );
      console.log(`  Largest difference  ${difference.toExponential(1)} ${unit} (under ${tolerance})`);
      if (!(difference < tolerance)) process.exitCode = 1;
    }
  }
});
