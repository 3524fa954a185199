import { MILLIGAL } from '../../../core/earth/constants.ts';
import type { Derivatives } from '../../../core/field/derivatives.ts';
import { localAxes, toCartesian } from '../../../core/earth/ellipsoid.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { normalFieldAt, normalGravity } from '../../../core/field/normal-field.ts';
import { ALOFT_METHODS, type AloftMethod } from '../../../core/geoid/aloft/kernels.ts';
import { trackAxes } from '../../../core/geoid/aloft/track.ts';
import type { TruncationError } from '../../../core/geoid/aloft/truncation.ts';
import { counted, mention } from '../../../core/input-error.ts';
import { min } from '../../../core/numeric/statistics.ts';
import { add, norm, subtract, ZERO, type Matrix3, type Vector3 } from '../../../core/numeric/vector.ts';
import { fillCells, type Cells } from '../../framework/cells/fill.ts';
import { KnownField } from '../../framework/field/known-field.ts';
import { placesOf } from '../../framework/field/places.ts';
import { warnOfGaps } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { RunContext } from '../../framework/method.ts';
import type { AloftPlan } from './plan.ts';
import { integrateResiduals, type ResidualField } from './residual.ts';
import { fittedSpectrum, globalSpectrum, truncationAtHeights } from './spectrum.ts';

/** One point. Vectors are east, north and up along the ellipsoid's normal, and NaN where the point is masked. SI. */
export interface Aloft {
  readonly point: FieldPoint;
  readonly ellipsoidalHeight: number;
  /** Along the path. */
  readonly distance: number;
  readonly position: Vector3;
  /** Earth-fixed rows. */
  readonly local: Matrix3;
  readonly track: Matrix3 | null;
  readonly normal: Vector3;
  readonly model: Vector3;
  readonly terrain: Vector3;
  readonly residuals: Readonly<Record<AloftMethod, Vector3>>;
  readonly disturbance: Vector3;
  readonly gravity: Vector3;
  readonly anomaly: number;
  readonly dataError: Vector3;
  readonly truncation: TruncationError;
}

export interface AloftSolution {
  readonly points: readonly Aloft[];
  readonly cells: Cells | null;
  readonly residual: ResidualField | null;
  readonly spectrum: Float64Array;
}

const UNKNOWN: Vector3 = [NaN, NaN, NaN];
/** Without data the spectrum is not cut off by a cell. */
const FINEST_STEP = 1e-4;
const NOTABLE_ERROR = 0.01 * MILLIGAL;

const gradientAt = ({ east, north, up }: Derivatives, site: number): Vector3 => [
  east[site],
  north[site],
  up[site],
];

export async function solveAloft(
  inputs: Inputs,
  plan: AloftPlan,
  context: RunContext,
): Promise<AloftSolution> {
  const { settings, reference, terrain, targets, integral } = plan;
  const { normal: ellipsoid, potentialExcess } = reference;
  const isEllipsoidal = settings.heights === 'ellipsoid';
  const cells = integral && (await fillCells(inputs, integral.cells, [targets], context));
  const modelField = new KnownField(
    { ...reference, frame: 'geodetic' },
    { ...terrain, hasEffects: false },
    targets.sites,
    context,
  );
  const { model } = await modelField.derivatives(targets, 1);
  const gravities = modelField.normalGravity(targets.sites);
  const separation = (site: number, potential: number): number =>
    (model.potential[site] + potential - potentialExcess) / gravities[site];
  // The terrain and the data have heights above sea level.
  const levelled = isEllipsoidal
    ? placesOf(
        targets.name,
        targets.kind,
        targets.points.map((point, site) => ({ ...point, height: point.height! - separation(site, 0) })),
      )
    : targets;
  const field = cells?.field ?? new KnownField(reference, terrain, targets.sites, context);
  warnOfGaps(inputs, terrain, field.terrainGaps);
  const masses = terrain.hasEffects ? (await field.derivatives(levelled, 1)).terrain : null;
  const residual =
    integral && (await integrateResiduals(inputs, plan, integral, cells!, levelled.sites, context));

  context.progress('Truncation errors', 0);
  const spectrum = cells ? fittedSpectrum(reference, cells) : globalSpectrum(reference, FINEST_STEP);
  const clearances = residual?.clearances ?? levelled.sites.height;
  const alone = truncationAtHeights(settings.integral, clearances, { radius: 0, taper: 0 }, spectrum);
  const truncation = integral
    ? truncationAtHeights(settings.integral, clearances, integral.cap, spectrum)
    : alone;
  const spoilt = clearances.filter(
    (_, site) => residual?.points[site] && truncation[site].vertical > alone[site].vertical + NOTABLE_ERROR,
  );
  if (spoilt.length > 0)
    inputs.warn(
      `At ${counted(spoilt.length, 'point')}, from ${Math.round(min(spoilt) / 1000)} km above the ground, the cap is too small for the observations to help. The model alone (${mention('observations', 'none')}) is better there.`,
    );
  const heightAnomalies = gravities.map((_, site) =>
    separation(site, (masses?.potential[site] ?? 0) + (residual?.points[site]?.potential ?? 0)),
  );
  const places = targets.points.map((point, site) => ({
    ...point,
    height: point.height! + (isEllipsoidal ? 0 : heightAnomalies[site]),
  }));
  const path = places.map((place) => toCartesian(place, ellipsoid));
  let distance = 0;
  const points = places.map((place, site): Aloft => {
    const own = residual?.points[site];
    const absent = residual ? UNKNOWN : ZERO;
    const residuals = Object.fromEntries(
      ALOFT_METHODS.map((method) => [method, own?.[method] ?? absent]),
    ) as Aloft['residuals'];
    const { north, up } = normalFieldAt(ellipsoid, place.latitude, place.height);
    const parts = {
      normal: [0, north, up] as const,
      model: gradientAt(model, site),
      terrain: masses ? gradientAt(masses, site) : ZERO,
    };
    const disturbance = add(add(parts.model, parts.terrain), residuals[settings.integral]);
    const [gravity, local] = [add(parts.normal, disturbance), localAxes(place)];
    distance += norm(subtract(path[site], path[site - 1] ?? path[site]));
    return {
      ...parts,
      point: targets.points[site],
      ellipsoidalHeight: place.height,
      distance,
      position: path[site],
      local,
      track: targets.layout ? null : trackAxes(path, site, local[2]),
      residuals,
      disturbance,
      gravity,
      anomaly: norm(gravity) - normalGravity(ellipsoid, place.latitude, place.height - heightAnomalies[site]),
      dataError: own?.sigma ?? absent,
      truncation: residual && !own ? { vertical: NaN, horizontal: NaN } : truncation[site],
    };
  });
  return { points, cells, residual, spectrum };
}
