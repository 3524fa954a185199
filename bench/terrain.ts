// Terrain effects on gravity from simulated mountains at 3″, out to 50 km, beside the direct sum of GMT's gravprisms.
// Argument: the number of points; the area follows it.
//
// Plumbline's time is that of the whole command, which also reads and smooths the terrain and evaluates the model.
// GMT is given the same masses ready made (terrain-prisms.ts), and its start and its reading are not counted. It has
// one thread, and is credited with perfect use of as many as Plumbline has. Its prisms are parallel and Plumbline's
// follow the radii, and it has no harmonic correction, which is added to its result here.
import { range } from 'd3-array';
import { DEGREE, MILLIGAL } from '../core/earth/constants.ts';
import { prepareTerrain } from '../core/field/terrain/model.ts';
import { seededRandom } from '../core/numeric/random.ts';
import { mean, rootMeanSquare } from '../core/numeric/statistics.ts';
import { withPool } from '../workers/pool.ts';
import { inCommandProject, judgeEstimate, type CommandProject } from './command-project.ts';
import { context, runProgram, sizesOr } from './setup.ts';
import {
  CELLS_A_DEGREE,
  simulatedGround,
  simulatedHeights,
  writeSimulatedTiles,
} from './simulated-terrain.ts';
import { harmonicCorrection, prismsAbout, type PrismCase, type PrismSite } from './terrain-prisms.ts';

const FULL_SIZE = 200_000;
const LEAST_RATIO = 2000;
const MOST_MILLIGALS = 0.1;
const [SMOOTH_DEGREE, DENSITY, REACH] = [120, 2670, 50e3];
/** One point in four is so far above the ground (m), where GMT sums the cells just as they are. */
const CLEARANCE = 500;
/** GMT is timed by how much longer this many more points take. */
const TIMED_POINTS = 40;

const [COUNT] = sizesOr([FULL_SIZE]);
const side = (degrees: number): number => Math.max(2, Math.round(degrees * Math.sqrt(COUNT / FULL_SIZE)));
const extent = { south: 44, north: 44 + side(6), west: 20, east: 20 + side(8) };
const random = seededRandom(1);
const points = range(COUNT).map((index) => {
  const [lat, lon] = [
    extent.south + side(6) * random.uniform(),
    extent.west + side(8) * random.uniform(),
  ].map((degrees) => Number(degrees.toFixed(7)));
  const isOnGround = index % 4 > 0;
  const height = Number((simulatedGround(lat, lon) + (isOnGround ? 0 : CLEARANCE)).toFixed(2));
  return { lat, lon, latitude: lat * DEGREE, longitude: lon * DEGREE, height, isOnGround };
});

/** The terrain, and the smoothed copy of it that Plumbline measures the masses from. */
async function prismCase(): Promise<PrismCase> {
  const [rows, columns] = [side(6), side(8)].map((degrees) => degrees * CELLS_A_DEGREE + 1);
  const values = simulatedHeights(extent.south * CELLS_A_DEGREE, extent.west * CELLS_A_DEGREE, rows, columns);
  const [south, west, step] = [extent.south, extent.west, 1 / CELLS_A_DEGREE].map(
    (degrees) => degrees * DEGREE,
  );
  const grid = { south, west, latitudeStep: step, longitudeStep: step, rows, columns, values };
  const [latitude, longitude, height] = (['latitude', 'longitude', 'height'] as const).map((part) =>
    Float64Array.from(points, (point) => point[part]),
  );
  const options = {
    region: { latitude, longitude, height },
    degree: SMOOTH_DEGREE,
    density: DENSITY,
    reach: REACH,
  };
  const { reference } = await withPool(context.workers, context.signal, (pool) =>
    prepareTerrain(pool, [grid], options),
  );
  return { grid, reference, density: DENSITY, reach: REACH };
}

/** In mGal; and the processor's seconds for each further point, if `isTimed`. */
function sumByGmt(
  project: CommandProject,
  masses: PrismCase,
  site: PrismSite,
  isTimed: boolean,
): { effect: number; prisms: number; seconds: number } {
  const lines = Array.from(prismsAbout(masses, site), (prism) =>
    prism.map((value) => value.toFixed(6)).join(' '),
  );
  const file = project.write('prisms.txt', `${lines.join('\n')}\n`);
  const sumAt = (count: number): ReturnType<typeof runProgram> => {
    const track = project.write(
      'track.txt',
      range(count)
        .map((east) => `${east} 0 0\n`)
        .join(''),
    );
    return runProgram('gmt', ['gravprisms', file, '-A', '-Ff', `-N${track}`, '--GMT_HISTORY=false']);
  };
  const one = sumAt(1);
  return {
    effect: Number(one.output.trim().split(/\s+/).at(-1)) + harmonicCorrection(masses, site) / MILLIGAL,
    prisms: lines.length,
    seconds: isTimed ? (sumAt(1 + TIMED_POINTS).processorSeconds - one.processorSeconds) / TIMED_POINTS : NaN,
  };
}

await inCommandProject(async (project) => {
  project.import(...writeSimulatedTiles(project.folder, extent), '--as', 'terrain', '--name', 'mountains');
  const table = points.map(({ lat, lon, height }) => `${lat},${lon},${height}\n`).join('');
  project.import(project.write('points.csv', `lat,lon,height\n${table}`), '--as', 'points');
  const settings = {
    at: 'points',
    quantity: 'disturbance',
    degree: SMOOTH_DEGREE,
    terrain: 'mountains',
    terrainRadius: REACH / 1000,
  };
  const expected = project.estimate('synthesis', settings);
  const run = project.run('synthesis', settings);
  const own = project.table<{ terrain: number }>('predictions');

  const masses = await prismCase();
  const sample = points
    .slice(0, Math.max(4, Math.round((16 * COUNT) / FULL_SIZE)))
    .map((site, index) => sumByGmt(project, masses, site, index === 0));
  const differences = sample.map(({ effect }, index) => own[index].terrain - effect);
  const largest = Math.max(...differences.map(Math.abs));
  // Points near the terrain's edge have fewer prisms.
  const prisms = mean(sample.map((one) => one.prisms));
  const peer = ((sample[0].seconds / sample[0].prisms) * prisms * COUNT) / context.workers;
  const ratio = peer / run.seconds;
  console.log(`Terrain effects at ${COUNT} points, from simulated 3″ terrain over ${side(6)}° × ${side(8)}°, to ${REACH / 1000} km
Plumbline                ${run.seconds.toFixed(1)} s (${run.processorSeconds.toFixed(1)} s of processor)
GMT's gravprisms         ${peer.toFixed(0)} s, scaled from ${TIMED_POINTS} points; ${prisms.toFixed(0)} prisms a point
Times faster             ${ratio.toFixed(0)} (at least ${LEAST_RATIO})
Largest difference       ${largest.toFixed(3)} mGal (at most ${MOST_MILLIGALS}) at ${sample.length} points, whose effects have an RMS of ${rootMeanSquare(sample, ({ effect }) => effect).toFixed(0)}`);
  judgeEstimate(expected, run);
  if (!(ratio >= LEAST_RATIO && largest <= MOST_MILLIGALS)) process.exitCode = 1;
});
