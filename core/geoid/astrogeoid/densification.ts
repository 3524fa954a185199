import type { Executor } from '../../collocation/tasks.ts';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { Sites } from '../../field/derivatives.ts';
import { InputError } from '../../input-error.ts';
import { concatenate } from '../../numeric/concatenate.ts';
import { mean, rootMeanSquare } from '../../numeric/statistics.ts';
import { mapInTurn } from '../../progress.ts';
import { latticeIn, type Area } from './area.ts';
import { degreeLadder, MOST_TERMS, termCount, type Degrees } from './basis.ts';
import type { Estimator, AstrogeoidSurface } from './estimator.ts';
import type { Gravimetry } from './gravimetry.ts';
import type { SlopeFit, Slopes } from './slope-fit.ts';
import type { ASTROGEOID_TASKS } from './tasks.ts';

/** A polynomial fitted to deflections that gravity gives between the stations. */
export interface Densified {
  readonly gravimetry: Gravimetry;
  readonly nodes: Sites;
  /** ξ and then η at the nodes: from gravity, and what the stations add. */
  readonly gravimetric: Float64Array;
  readonly corrections: Float64Array;
  readonly degrees: Degrees;
  /** The part that gravity gives. */
  readonly surface: AstrogeoidSurface;
  /** The part that the stations add. */
  readonly correction: Estimator;
  /** The RMS of the components that the polynomial leaves at the nodes, and of the heights that they stand for. */
  readonly misfit: number;
  readonly omission: number;
}

export interface DensifyRequest {
  readonly gravimetry: Gravimetry;
  /** The astronomical less the gravimetric deflections, their own variances, and the fit to them. */
  readonly slopes: Slopes;
  readonly noise: Float64Array;
  readonly fit: SlopeFit;
  readonly own: Estimator;
  /** Without it, the polynomial's degree follows from the cells. */
  readonly degree?: number;
  readonly isSmoothed: boolean;
}

const NODES_A_TERM = 4;
const FEWEST_NODES = 400;

function degreesFor(area: Area, cell: number): Degrees {
  const ladder = degreeLadder(area, MOST_TERMS);
  // In the middle, half a wave of the highest term is one cell long.
  const enough = (Math.PI * Math.max(...area.half)) / cell;
  return ladder.find((degrees) => Math.max(...degrees) >= enough) ?? ladder[ladder.length - 1];
}

/**
 * With the biquadratic this is Merry and Vaníček's (1974) own scheme: one polynomial through the interpolated
 * deflections (5.12) and the observed ones. A correction that is itself a polynomial's slope is simply added.
 */
export async function densify(
  executor: Executor<typeof ASTROGEOID_TASKS>,
  { gravimetry, slopes, noise, fit, own, degree, isSmoothed }: DensifyRequest,
): Promise<Densified> {
  const { area } = own;
  const degrees: Degrees = degree === undefined ? degreesFor(area, gravimetry.cell) : [degree, degree];
  const basis = { kind: 'polynomial', degrees } as const;
  const nodes = latticeIn(area, Math.max(FEWEST_NODES, NODES_A_TERM * termCount(basis)));
  nodes.height.fill(gravimetry.level);
  const lattice = (['xi', 'eta'] as const).map((functional) => ({ functional, sites: nodes }));
  const isJoint = fit.basis.kind === 'biquadratic';
  const samplings = isJoint ? [...lattice, ...slopes.samplings] : lattice;
  const count = 2 * nodes.latitude.length;

  const parts = await mapInTurn(samplings, ({ functional, sites }) => gravimetry.at(functional, sites));
  const values = concatenate(parts.map((part) => part.values));
  const gravimetric = values.slice(0, count);
  const corrections = await executor.surfaceAt({ surface: own, samplings: lattice });
  const variances = values.map(() => 1);
  if (isJoint) {
    [...corrections, ...slopes.values].forEach((correction, row) => (values[row] += correction));
    // An interpolated deflection errs as a station does from the biquadratic, and no observed one counts for less.
    const interpolation =
      rootMeanSquare(fit.misfit.filter((_, row) => slopes.variances[row] < Infinity)) ** 2 || 1;
    variances.set(
      noise.map((variance, row) =>
        slopes.variances[row] < Infinity ? Math.min(1, Math.max(0.01, variance / interpolation)) : Infinity,
      ),
      count,
    );
  }
  const whole = await executor.fitSlopes({
    area,
    basis,
    slopes: { samplings, values, variances, partners: new Int32Array() },
    isSmoothed,
    withLeftOut: false,
    withGain: isJoint,
  });
  if (!whole)
    throw new InputError(
      `The area of the deflections is too narrow for a polynomial of degree ${degrees.join(' by ')}. Lower the degree, or allow smoothing.`,
    );
  const correction = isJoint
    ? await executor.throughInterpolation({
        correction: own,
        nodes: lattice,
        values: slopes.values,
        basis,
        gain: whole.gain,
      })
    : own;
  const coefficients = whole.coefficients.map(
    (value, term) => value - (isJoint ? correction.coefficients[term] : 0),
  );
  const surface = { area, bases: [basis], coefficients };
  const [fitted, heights] = [
    await executor.surfaceAt({ surface, samplings: [{ functional: 'height-anomaly', sites: nodes }] }),
    (await gravimetry.at('height-anomaly', nodes)).values,
  ];
  const misfit = rootMeanSquare(whole.misfit.subarray(0, count));
  const wavenumber = Math.min(
    ...degrees.map((highest, axis) => (highest + 1) / (MEAN_RADIUS * area.half[axis])),
  );
  return {
    gravimetry,
    nodes,
    gravimetric,
    corrections,
    degrees,
    // Slopes do not give the mean of what the model lacks, but Stokes's integral does.
    surface: {
      area,
      bases: [basis, { kind: 'datum', shifts: 0 }],
      coefficients: Float64Array.of(...coefficients, mean(heights) - mean(fitted)),
    },
    correction,
    misfit,
    omission: misfit / wavenumber,
  };
}
