// The national job: simulated gravity on mountains, a model of degree 2190 and terrain at 3″, to a 1′ grid with errors.
// Each method is timed beside itself at degree 360 without terrain. Argument: the number of points; the area follows it.
import { seededRandom } from '../core/numeric/random.ts';
import { rootMeanSquare } from '../core/numeric/statistics.ts';
import { withProject } from '../project/store/project-file.ts';
import { inCommandProject, judgeEstimate, type CommandProject } from './command-project.ts';
import {
  FULL_SIZE,
  hiddenField,
  MODEL_DEGREE,
  NOISE,
  regionOf,
  simulatedStations,
  type Station,
} from './national-case.ts';
import { sizesOr } from './setup.ts';
import { addModel, simulatedModel } from './simulated-model.ts';
import { writeSimulatedTiles } from './simulated-terrain.ts';

type Valued = Station & Readonly<Record<'value' | 'sigma', number | null>>;

const MOST_RATIO = 2;
const MOST_BYTES = 4e9;
/** The RMS of the true errors, in metres and over the stated ones. A smaller area is mostly edge, so only the second holds there. */
const MOST_ERROR = { metres: 0.03, stated: 1.5 };
/** `stokes` leaves the edge zone empty. */
const LEAST_COMPUTED = 0.5;

const [COUNT] = sizesOr([FULL_SIZE]);
const region = regionOf(COUNT);
const grid = [region.south, region.north, region.west, region.east, 1 / 60].join();
const hidden = hiddenField(region);

/**
 * Fills the project, and returns the true height anomalies at the nodes. The model's and the terrain's parts of the truth
 * come from `synthesis`, which has benchmarks of its own. The solvers have to find the rest.
 */
async function simulate(project: CommandProject): Promise<number[]> {
  const tiles = writeSimulatedTiles(project.folder, {
    ...region,
    north: Math.ceil(region.north),
    east: Math.ceil(region.east),
  });
  project.import(...tiles, '--as', 'terrain', '--name', 'mountains');
  await withProject(project.path, (open) => Promise.resolve(addModel(open, simulatedModel(MODEL_DEGREE))));
  const asTable = (header: string, rows: readonly (readonly number[])[]): string =>
    `${header}\n${rows.map((row) => `${row.map((value) => value.toFixed(7)).join()}\n`).join('')}`;
  const places = simulatedStations(COUNT).map(({ lat, lon, height }) => [lat, lon, height]);
  project.import(project.write('stations.csv', asTable('lat,lon,height', places)), '--as', 'points');
  project.run('synthesis', { at: 'stations', quantity: 'anomaly', terrain: 'mountains' });
  const random = seededRandom(3);
  const rows = project
    .table<Valued>('predictions')
    .map((own) => [own.lat, own.lon, own.height, own.value! + hidden(own).anomaly + NOISE * random.normal()]);
  project.import(project.write('gravity.csv', asTable('lat,lon,height,value', rows)), '--as', 'anomaly');
  project.run('synthesis', { grid, quantity: 'height-anomaly', terrain: 'mountains' });
  return project.table<Valued>('predictions').map((node) => node.value! + hidden(node).height);
}

function errorsOf(
  nodes: readonly Valued[],
  truth: readonly number[],
): Record<'error' | 'stated' | 'computed', number> {
  const rows = [...nodes.keys()].filter((row) => nodes[row].value !== null);
  return {
    error: rootMeanSquare(rows, (row) => nodes[row].value! - truth[row]),
    stated: rootMeanSquare(rows, (row) => nodes[row].sigma ?? NaN),
    computed: rows.length / truth.length,
  };
}

await inCommandProject(async (project) => {
  const truth = await simulate(project);
  for (const method of ['collocation', 'stokes']) {
    console.log(`${method} of ${COUNT} simulated anomalies, to ${truth.length} nodes with errors`);
    const [plain, whole] = [
      { title: 'Degree 360, no terrain', settings: { grid, degree: 360, terrain: 'none' } },
      { title: `Degree ${MODEL_DEGREE}, terrain`, settings: { grid } },
    ].map(({ title, settings }) => {
      const expected = project.estimate(method, settings);
      const run = project.run(method, settings);
      const errors = errorsOf(project.table('predictions'), truth);
      console.log(
        `${title.padEnd(25)}${run.seconds.toFixed(1)} s (${run.processorSeconds.toFixed(0)} s of processor), true error ${(100 * errors.error).toFixed(1)} cm, stated ${(100 * errors.stated).toFixed(1)} cm`,
      );
      judgeEstimate(expected, run);
      return { ...run, ...errors };
    });
    const ratio = whole.seconds / plain.seconds;
    const mostError = Math.min(
      COUNT < FULL_SIZE ? Infinity : MOST_ERROR.metres,
      MOST_ERROR.stated * whole.stated,
    );
    console.log(`Times as long            ${ratio.toFixed(2)} (at most ${MOST_RATIO})
Peak memory              ${(whole.peakBytes / 1e9).toFixed(2)} GB (under ${MOST_BYTES / 1e9})
True error               ${(100 * whole.error).toFixed(1)} cm (under ${(100 * mostError).toFixed(1)}), at ${(100 * whole.computed).toFixed(0)} % of the nodes (at least ${100 * LEAST_COMPUTED})`);
    for (const warning of whole.warnings) console.log(`Warning                  ${warning}`);
    const isRight = whole.error < mostError && whole.computed >= LEAST_COMPUTED;
    if (ratio > MOST_RATIO || whole.peakBytes >= MOST_BYTES || !isRight) process.exitCode = 1;
  }
});
