import { range } from 'd3-array';
import type { Sites } from '../field/derivatives.ts';
import type { Functional } from '../field/functionals.ts';
import { mean, sum } from '../numeric/statistics.ts';

/** The residual gravity of one data set. */
export interface SurveyValues {
  readonly functional: Functional;
  readonly sites: Sites;
  readonly values: Float64Array;
}

/** The same as means over blocks, each at the mean place of its points. */
export interface SurveyBlocks extends SurveyValues {
  readonly counts: Float64Array;
  /** The variance of the points about each mean. */
  readonly scatter: Float64Array;
}

const FEWEST_POINTS = 4;
/** The size of the blocks is found from about this many points of each survey. */
const PROBES = 2000;
/** As an arc: 5 km. */
const SMALLEST_SIDE = 8e-4;
/** A block's scatter is drawn towards its survey's, as if by so many more points. */
const PRIOR_POINTS = 2;

function blockOf({ latitude, longitude }: Sites, row: number, side: number): number {
  const band = Math.floor(latitude[row] / side);
  return 1e5 * band + Math.floor((longitude[row] * Math.abs(Math.cos((band + 0.5) * side))) / side);
}

function averaged({ functional, sites, values }: SurveyValues, side: number): SurveyBlocks {
  const blocks = [...Map.groupBy(values.keys(), (row) => blockOf(sites, row, side)).values()];
  const meansOf = (all: Float64Array): Float64Array =>
    Float64Array.from(blocks, (rows) => mean(rows, (row) => all[row]));
  const means = meansOf(values);
  const squares = means.map((own, block) => sum(blocks[block], (row) => (values[row] - own) ** 2));
  const usual = sum(squares) / Math.max(1, values.length - blocks.length);
  const counts = Float64Array.from(blocks, ({ length }) => length);
  return {
    functional,
    sites: {
      latitude: meansOf(sites.latitude),
      longitude: meansOf(sites.longitude),
      height: meansOf(sites.height),
    },
    values: means,
    counts,
    scatter: squares.map((own, block) => (own + PRIOR_POINTS * usual) / (counts[block] - 1 + PRIOR_POINTS)),
  };
}

/** The surveys in about `most` blocks or fewer, all with one side, which is an arc. */
export function inBlocks(
  surveys: readonly SurveyValues[],
  most: number,
): { side: number; blocks: SurveyBlocks[] } {
  const wanted = Math.min(most, sum(surveys, ({ values }) => values.length) / FEWEST_POINTS);
  const countAt = (side: number): number =>
    sum(surveys, ({ sites, values: { length } }) => {
      // Multiples of the golden ratio fall into step with no grid.
      const rowOf = (probe: number): number =>
        length <= PROBES ? probe : Math.floor(((probe * 0.6180339887) % 1) * length);
      return new Set(range(Math.min(length, PROBES)).map((probe) => blockOf(sites, rowOf(probe), side))).size;
    });
  let side = SMALLEST_SIDE;
  while (side < 1 && countAt(side) > wanted + surveys.length) side *= 1.15;
  return { side, blocks: surveys.map((survey) => averaged(survey, side)) };
}
