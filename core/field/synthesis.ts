import type { Ellipsoid } from '../earth/ellipsoid.ts';
import { InputError } from '../input-error.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { zeroDerivatives, type DerivativeOrder, type Derivatives, type Sites } from './derivatives.ts';
import type { Harmonics } from './harmonics.ts';
import { forEachOrder } from './order-spectra.ts';
import { COMPONENT_COUNTS, componentAdder, parallelAt, type Frame, type Parallel } from './parallels.ts';

export interface Synthesis {
  readonly harmonics: Harmonics;
  /** Latitudes and heights refer to it. */
  readonly ellipsoid: Ellipsoid;
  readonly order: DerivativeOrder;
  readonly frame: Frame;
}

export interface PointSynthesis extends Synthesis {
  readonly sites: Sites;
}

/** Enough points to outweigh the preparing of each order's terms, and few enough to stay in the cache. */
const BATCH = 1024;

/** A record of geocentric components for each point. */
function sumSeries(
  workspace: Workspace,
  { harmonics, order }: Synthesis,
  parallels: readonly Parallel[],
  longitudes: Float64Array,
): Float64Array {
  const count = COMPONENT_COUNTS[order];
  const totals = new Float64Array(count * parallels.length);
  const [stepCosines, stepSines] = [longitudes.map(Math.cos), longitudes.map(Math.sin)];
  const [cosines, sines] = [longitudes.map(() => 1), longitudes.map(() => 0)];
  forEachOrder(workspace, harmonics, parallels, order, (_, amplitudes) => {
    for (let point = 0; point < parallels.length; point++) {
      const cosine = cosines[point];
      const sine = sines[point];
      for (let to = point * count, from = 2 * to; to < (point + 1) * count; to++, from++)
        totals[to] += amplitudes[from] * cosine + amplitudes[from + count] * sine;
      cosines[point] = cosine * stepCosines[point] - sine * stepSines[point];
      sines[point] = sine * stepCosines[point] + cosine * stepSines[point];
    }
  });
  return totals;
}

/** A harmonic series and its derivatives at scattered sites. */
export function synthesisePoints(workspace: Workspace, synthesis: PointSynthesis): Derivatives {
  const { ellipsoid, order, frame } = synthesis;
  const { latitude, longitude, height } = synthesis.sites;
  const lost = latitude.findIndex((value, site) => !Number.isFinite(value + longitude[site] + height[site]));
  if (lost >= 0) throw new InputError(`Point ${lost + 1} lacks a latitude, a longitude or a height.`);
  const result = zeroDerivatives(latitude.length, order);
  const batch = Math.ceil(latitude.length / Math.ceil(latitude.length / BATCH));
  for (let first = 0; first < latitude.length; first += batch) {
    const parallels = Array.from(latitude.subarray(first, first + batch), (value, point) =>
      parallelAt(ellipsoid, value, height[first + point], frame),
    );
    const totals = sumSeries(workspace, synthesis, parallels, longitude.subarray(first, first + batch));
    parallels.forEach((parallel, point) =>
      componentAdder(result, order, parallel)(first + point, 1, totals, point * COMPONENT_COUNTS[order]),
    );
  }
  return result;
}
