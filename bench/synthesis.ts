// Times the potential and its gradient at scattered points beside GeographicLib, on one thread each. Arguments: degrees.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EARTH_GM } from '../core/earth/constants.ts';
import { GRS80, toCartesian } from '../core/earth/ellipsoid.ts';
import type { Derivatives, Sites } from '../core/field/derivatives.ts';
import { harmonicCount, harmonicIndex, type Harmonics } from '../core/field/harmonics.ts';
import { seededRandom } from '../core/numeric/random.ts';
import { median } from '../core/numeric/statistics.ts';
import { dot, vectorAt, type Vector3 } from '../core/numeric/vector.ts';
import { installedPath } from '../project/installation.ts';
import { withPool } from '../workers/pool.ts';
import { context, inScratchFolder, sizesOr, timed } from './setup.ts';

const LEAST_RATIO = 3;
/** This is a share of the largest value of each kind. */
const TOLERANCE = 1e-10;
const ROUNDS = 3;
const RADIUS = 6378137;

const random = seededRandom(1);

/** Kaula's rule, with no central term to hide errors behind. */
function simulatedModel(degree: number): Harmonics {
  const [cosine, sine] = [0, 1].map(() => new Float64Array(harmonicCount(degree)));
  for (let n = 2; n <= degree; n++)
    for (let m = 0; m <= n; m++) {
      cosine[harmonicIndex(n, m)] = (1e-5 * random.normal()) / n ** 2;
      if (m > 0) sine[harmonicIndex(n, m)] = (1e-5 * random.normal()) / n ** 2;
    }
  return { gm: EARTH_GM, radius: RADIUS, degree, cosine, sine };
}

function scatteredSites(length: number): Sites {
  return {
    latitude: Float64Array.from({ length }, () => Math.asin(2 * random.uniform() - 1)),
    longitude: Float64Array.from({ length }, () => 2 * Math.PI * random.uniform()),
    height: Float64Array.from({ length }, () => 3000 * random.uniform()),
  };
}

/** The largest difference in the potential or a component, over the largest value of that. */
function disagreement({ latitude, longitude }: Sites, ours: Derivatives, peer: Float64Array): number {
  const rows = Array.from(latitude, (north, site) => {
    const [sine, cosine] = [Math.sin(north), Math.cos(north)];
    const [x, y] = [Math.cos(longitude[site]), Math.sin(longitude[site])];
    const axes: Vector3[] = [
      [-sine * x, -sine * y, cosine],
      [-y, x, 0],
      [cosine * x, cosine * y, sine],
    ];
    const values = [peer[4 * site], ...axes.map((axis) => dot(axis, vectorAt(peer, 4 * site + 1)))];
    return values.map((value) => (value * EARTH_GM) / RADIUS);
  });
  return Math.max(
    ...[ours.potential, ours.north, ours.east, ours.up].map(
      (own, kind) =>
        Math.max(...rows.map((row, site) => Math.abs(row[kind] - own[site]))) /
        Math.max(...own.map(Math.abs)),
    ),
  );
}

await inScratchFolder(async (folder) => {
  const [program, input, output] = ['peer', 'input', 'output'].map((name) => join(folder, name));
  const source = installedPath('bench/geographiclib.cpp');
  execFileSync('g++', ['-O3', '-march=native', source, '-o', program, '-lGeographicLib'], {
    stdio: 'inherit',
  });
  for (const degree of sizesOr([360, 2190])) {
    const count = degree > 1000 ? 500 : 4000;
    const [harmonics, sites] = [simulatedModel(degree), scatteredSites(count)];
    const places = Array.from(sites.latitude, (latitude, site) =>
      toCartesian({ latitude, longitude: sites.longitude[site], height: sites.height[site] }, GRS80),
    );
    const arrays = [harmonics.cosine, harmonics.sine, Float64Array.from(places.flat())];
    writeFileSync(input, Buffer.concat(arrays.map(({ buffer }) => new Uint8Array(buffer))));

    const rounds: { ours: number[]; peer: number[]; difference: number }[] = [];
    await withPool(1, context.signal, async (pool) => {
      const synthesis = { harmonics, ellipsoid: GRS80, order: 1, frame: 'geodetic' } as const;
      // Starts the thread, and has the engine compile the loops.
      await pool.synthesisePiece({ ...synthesis, sites: scatteredSites(count / 10) });
      for (let round = 0; round < ROUNDS; round++) {
        const { result, seconds, processorSeconds } = await timed(() =>
          pool.synthesisePiece({ ...synthesis, sites }),
        );
        const printed = execFileSync(program, [degree, count, RADIUS, input, output].map(String), {
          encoding: 'utf8',
        });
        const values = new Float64Array(new Uint8Array(readFileSync(output)).buffer);
        rounds.push({
          ours: [seconds, processorSeconds],
          peer: printed.split(' ').map(Number),
          difference: disagreement(sites, result, values),
        });
      }
    });
    const [[ours, peer], [ourProcessor, peerProcessor]] = [0, 1].map((clock) =>
      (['ours', 'peer'] as const).map((side) => median(rounds.map((round) => round[side][clock]))),
    );
    const difference = Math.max(...rounds.map((round) => round.difference));
    const each = (seconds: number): string => `${((1000 * seconds) / count).toPrecision(3)} ms a point`;
    console.log(`Synthesis with gradient, degree ${degree}, ${count} points
Plumbline (median)       ${each(ours)}
GeographicLib (median)   ${each(peer)}
Times faster             ${(peer / ours).toFixed(1)} (at least ${LEAST_RATIO}); by processor time, ${(peerProcessor / ourProcessor).toFixed(1)}
Largest difference       ${difference.toExponential(1)} of the largest value (under ${TOLERANCE})`);
    if (peer / ours < LEAST_RATIO || !(difference < TOLERANCE)) process.exitCode = 1;
  }
});
