import type { Ellipsoid } from '../earth/ellipsoid.ts';
import { InputError } from '../input-error.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { zeroDerivatives, type DerivativeOrder, type Derivatives, type Sites } from './derivatives.ts';
import type { Harmonics } from './harmonics.ts';
import { forEachOrder } from './order-spectra.ts';
import { addComponents, COMPONENT_COUNTS, parallelAt, type Frame, type Parallel } from './parallels.ts';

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

/** `phases` has cos mλ, sin mλ, cos λ and sin λ for each point, and is moved on to the next order. */
function addOrder(totals: Float64Array, amplitudes: Float64Array, phases: Float64Array, count: number): void {
  for (let at = 0, to = 0, from = 0; at < phases.length; at += 4, from += count) {
    const cosine = phases[at];
    const sine = phases[at + 1];
    for (const end = to + count; to < end; to++, from++)
      totals[to] += amplitudes[from] * cosine + amplitudes[from + count] * sine;
    phases[at] = cosine * phases[at + 2] - sine * phases[at + 3];
    phases[at + 1] = sine * phases[at + 2] + cosine * phases[at + 3];
  }
}

/** A record of geocentric components for each point. */
function sumSeries(
  workspace: Workspace,
  { harmonics, order }: Synthesis,
  parallels: readonly Parallel[],
  longitudes: Float64Array,
): Float64Array {
  const count = COMPONENT_COUNTS[order];
  const totals = new Float64Array(count * parallels.length);
  const phases = new Float64Array(4 * parallels.length);
  longitudes.forEach((longitude, point) =>
    phases.set([1, 0, Math.cos(longitude), Math.sin(longitude)], 4 * point),
  );
  forEachOrder(workspace, harmonics, parallels, order, (_, amplitudes) =>
    addOrder(totals, amplitudes, phases, count),
  );
  return totals;
}

export function requirePlaces({ latitude, longitude, height }: Sites): void {
  const lost = latitude.findIndex((value, site) => !Number.isFinite(value + longitude[site] + height[site]));
  if (lost >= 0) throw new InputError(`Point ${lost + 1} lacks a latitude, a longitude or a height.`);
}

/** A harmonic series and its derivatives at scattered sites, by the direct sum. */
export function synthesisePoints(workspace: Workspace, synthesis: PointSynthesis): Derivatives {
  const { ellipsoid, order, frame } = synthesis;
  const { latitude, longitude, height } = synthesis.sites;
  requirePlaces(synthesis.sites);
  const result = zeroDerivatives(latitude.length, order);
  const batch = Math.ceil(latitude.length / Math.ceil(latitude.length / BATCH));
  for (let first = 0; first < latitude.length; first += batch) {
    const parallels = Array.from(latitude.subarray(first, first + batch), (value, point) =>
      parallelAt(ellipsoid, value, height[first + point], frame),
    );
    const totals = sumSeries(workspace, synthesis, parallels, longitude.subarray(first, first + batch));
    parallels.forEach((parallel, point) =>
      addComponents(result, order, parallel, first + point, 1, totals, point * COMPONENT_COUNTS[order]),
    );
  }
  return result;
}
