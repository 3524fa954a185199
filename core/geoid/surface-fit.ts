import { DEGREE } from '../earth/constants.ts';
import type { Sites } from '../field/derivatives.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import {
  addNormalProduct,
  factorCholesky,
  innerProduct,
  SingularMatrixError,
  solveTransposed,
  solveUpper,
  sumOfSquares,
} from '../numeric/dense.ts';
import { median, sum } from '../numeric/statistics.ts';
import { rowOf, type Workspace } from '../numeric/workspace.ts';
import { wrapColumn } from './cell-weights.ts';
import { nodeAt, placeIn } from './lattice.ts';

// Block means after Merry and Vaníček 1974, §2.

export type BlockSource = 'surface' | 'mean' | 'filled' | 'gap';

export interface BlockMeans {
  readonly values: Float64Array;
  readonly sigma: Float64Array;
  readonly sources: readonly BlockSource[];
}

/** `north` and `east` run from -1 to 1 across the block. */
interface Sample {
  readonly north: number;
  readonly east: number;
  readonly value: number;
  readonly weight: number;
}

interface Estimate {
  readonly value: number;
  readonly variance: number;
}

const FEWEST_FOR_SURFACE = 15;
const TERMS = 9;
const CORRELATION_DISTANCE = 1.5 * DEGREE;
/** In blocks. */
const FILL_RADII = [1.5, 3, 4.5];

/** Legendre's polynomials span the report's powers, and leave the block's mean as the first coefficient. */
function termsAt({ north, east }: Sample): number[] {
  const along = (t: number): number[] => [1, t, 1.5 * t * t - 0.5];
  return along(north).flatMap((one) => along(east).map((other) => one * other));
}

/** (2.7) to (2.17). Null if the points do not carry a surface. */
function fitSurface(workspace: Workspace, samples: readonly Sample[]): Estimate | null {
  const quadrants = new Set(samples.map(({ north, east }) => 2 * Number(north > 0) + Number(east > 0)));
  if (samples.length < FEWEST_FOR_SURFACE || quadrants.size < 4) return null;
  return workspace.scope(() => {
    const design = workspace.matrix(samples.length, TERMS);
    const right = new Float64Array(TERMS);
    samples.forEach((sample, row) => {
      const terms = termsAt(sample);
      rowOf(design, row).set(terms.map((term) => term * Math.sqrt(sample.weight)));
      terms.forEach((term, column) => (right[column] += sample.weight * term * sample.value));
    });
    const normal = workspace.matrix(TERMS, TERMS);
    addNormalProduct(workspace, normal, design);
    try {
      factorCholesky(workspace, normal);
    } catch (error) {
      if (error instanceof SingularMatrixError) return null;
      throw error;
    }
    const coefficients = solveUpper(normal, solveTransposed(normal, right));
    const squares = samples.map(
      (sample) => sample.weight * (innerProduct(coefficients, termsAt(sample)) - sample.value) ** 2,
    );
    const cofactor = sumOfSquares(
      solveTransposed(normal, Float64Array.of(1, ...new Array<number>(8).fill(0))),
    );
    return { value: coefficients[0], variance: (cofactor * sum(squares)) / (samples.length - TERMS) };
  });
}

function weightedMean(samples: readonly Pick<Sample, 'value' | 'weight'>[]): number {
  return sum(samples.map(({ value, weight }) => value * weight)) / sum(samples.map(({ weight }) => weight));
}

/** (2.1) to (2.4), from the nearest ring of blocks that has two with data. */
function fillGap(layout: GridLayout, known: ReadonlyMap<number, Estimate>, node: number): Estimate | null {
  const { south, latitudeStep, longitudeStep, columns } = layout;
  const [row, column] = [Math.floor(node / columns), node % columns];
  const width = longitudeStep * Math.cos(south + row * latitudeStep);
  for (const radius of FILL_RADII) {
    const near: (Estimate & { weight: number })[] = [];
    for (let north = -Math.floor(radius); north <= radius; north++) {
      for (let east = -Math.floor(radius); east <= radius; east++) {
        const other = wrapColumn(layout, column + east);
        const block =
          other >= 0 && Math.hypot(north, east) <= radius && known.get((row + north) * columns + other);
        const distance = Math.hypot(north * latitudeStep, east * width);
        if (block)
          near.push({ ...block, weight: Math.exp(-distance / CORRELATION_DISTANCE) / block.variance });
      }
    }
    if (near.length < 2) continue;
    const value = weightedMean(near);
    const scatter = weightedMean(near.map((block) => ({ ...block, value: (block.value - value) ** 2 })));
    const inherited = sum(near.map(({ variance }) => variance)) / near.length;
    return { value, variance: scatter / (near.length - 1) + inherited };
  }
  return null;
}

/** The variance of a point about its block's mean, as most blocks show it; or half that between points if none does. */
function scatterWithin(blocks: Iterable<readonly Sample[]>, values: Float64Array): number {
  let [squares, freedom] = [0, 0];
  for (const samples of blocks) {
    const mean = weightedMean(samples);
    squares += sum(samples.map(({ value }) => (value - mean) ** 2));
    freedom += samples.length - 1;
  }
  const centre = median(values);
  return freedom > 0
    ? squares / freedom
    : sumOfSquares(values.map((value) => value - centre)) / values.length / 2;
}

/** `noise` holds variances, all above zero. A block for which `isGap` holds is not filled. */
export function surfaceFitMeans(
  workspace: Workspace,
  layout: GridLayout,
  { sites, values, noise }: { sites: Sites; values: Float64Array; noise: Float64Array },
  isGap: (node: number) => boolean,
): BlockMeans {
  const blocks = new Map<number, Sample[]>();
  values.forEach((value, index) => {
    const node = nodeAt(layout, sites.latitude[index], sites.longitude[index]);
    if (node < 0) return;
    const [north, east] = placeIn(layout, sites.latitude[index], sites.longitude[index]).map(
      (place) => 2 * (place - Math.round(place)),
    );
    if (!blocks.has(node)) blocks.set(node, []);
    blocks.get(node)!.push({ north, east, value, weight: 1 / noise[index] });
  });
  const scatter = scatterWithin(blocks.values(), values);
  const sources = new Array<BlockSource>(layout.rows * layout.columns).fill('gap');
  const known = new Map<number, Estimate>();
  for (const [node, samples] of blocks) {
    const total = sum(samples.map(({ weight }) => weight));
    // Points that huddle together are worth one, wherever they lie.
    const [north, east] = (['north', 'east'] as const).map((axis) =>
      weightedMean(samples.map((sample) => ({ ...sample, value: sample[axis] }))),
    );
    const share = Math.max(0.5 / samples.length, 1.5 * (north ** 2 + east ** 2));
    const mean = { value: weightedMean(samples), variance: Math.max(1 / total, scatter * share) };
    const surface = fitSurface(workspace, samples);
    // Points along a road can fill four quadrants and still leave the surface wild.
    const isSound = surface !== null && surface.variance < scatter;
    sources[node] = isSound ? 'surface' : 'mean';
    known.set(node, isSound ? { ...surface, variance: Math.max(surface.variance, 1 / total) } : mean);
  }
  const estimates = sources.map((_, node) => {
    const filled = known.has(node) || isGap(node) ? null : fillGap(layout, known, node);
    if (filled) sources[node] = 'filled';
    return known.get(node) ?? filled;
  });
  return {
    values: Float64Array.from(estimates, (estimate) => estimate?.value ?? NaN),
    sigma: Float64Array.from(estimates, (estimate) => Math.sqrt(estimate?.variance ?? NaN)),
    sources,
  };
}
