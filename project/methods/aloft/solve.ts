import { MILLIGAL } from '../../../core/earth/constants.ts';
import { zeroDerivatives } from '../../../core/field/derivatives.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import type { AloftMethod } from '../../../core/geoid/aloft/kernels.ts';
import { fittedSpectrum, globalSpectrum, truncationAtHeights } from '../../../core/geoid/aloft/spectrum.ts';
import type { TruncationError } from '../../../core/geoid/aloft/truncation.ts';
import { gravityAlong, type FlightPoint } from '../../../core/geoid/aloft/vectors.ts';
import { counted } from '../../../core/input-error.ts';
import { min } from '../../../core/numeric/statistics.ts';
import { add, ZERO, type Vector3 } from '../../../core/numeric/vector.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { knownField, KnownField } from '../../framework/field/known-field.ts';
import { atHeights } from '../../framework/field/places.ts';
import type { RunContext } from '../../framework/method.ts';
import type { AloftPlan, CapPlan } from './plan.ts';
import { integrateResiduals, type ResidualField } from './residual.ts';

/** One target, with the parts of its disturbance. What comes from the data is NaN where it is masked. */
export interface Aloft extends FlightPoint {
  readonly point: FieldPoint;
  readonly model: Vector3;
  readonly terrain: Vector3;
  readonly residuals: Readonly<Record<AloftMethod, Vector3>>;
  readonly dataError: Vector3;
  readonly truncation: TruncationError;
}

export interface AloftSolution {
  readonly plan: AloftPlan;
  readonly points: readonly Aloft[];
  readonly residual: ResidualField | null;
  readonly spectrum: Float64Array;
}

const UNKNOWN: Vector3 = [NaN, NaN, NaN];
/** Without data the spectrum is not cut off by a cell. */
const FINEST_STEP = 1e-4;
const NOTABLE_ERROR = 0.01 * MILLIGAL;

/** The errors are NaN where a target is masked. Far above a small region the integral does harm, so it is left out. */
function truncationOf(
  { inputs, settings, integral }: AloftPlan,
  { clearances, points }: Pick<ResidualField, 'clearances' | 'points'>,
  spectrum: Float64Array,
): (TruncationError & { readonly isModelAlone?: boolean })[] {
  const alone = truncationAtHeights(settings.integral, clearances, { radius: 0, taper: 0 }, spectrum).map(
    (error) => ({ ...error, isModelAlone: true }),
  );
  if (!integral) return alone;
  const errors = truncationAtHeights(settings.integral, clearances, integral.cap, spectrum).map(
    (error, site) => (points[site] ? error : { vertical: NaN, horizontal: NaN }),
  );
  const isSpoilt = (site: number): boolean => errors[site].vertical > alone[site].vertical + NOTABLE_ERROR;
  const spoilt = clearances.filter((_, site) => isSpoilt(site));
  if (spoilt.length > 0)
    inputs.warn(
      `At ${counted(spoilt.length, 'point')}, from ${Math.round(min(spoilt) / 1000)} km above the ground, the cap is too small for the observations to help. The model alone is taken there.`,
    );
  return errors.map((error, site) => (isSpoilt(site) ? alone[site] : error));
}

export async function solveAloft(
  plan: AloftPlan,
  cells: Cells<CapPlan> | null,
  context: RunContext,
): Promise<AloftSolution> {
  const { inputs, settings, reference, terrain, targets } = plan;
  const { sites } = targets;
  const isEllipsoidal = settings.heights === 'ellipsoid';
  const bare = { ...terrain, hasEffects: false };
  const modelField = new KnownField({ ...reference, frame: 'geodetic' }, bare, sites, context);
  const { model } = await modelField.derivatives(targets, 1);
  const gravities = modelField.normalGravity(sites);
  const separation = (site: number, potential: number): number =>
    (model.potential[site] + potential - reference.potentialExcess) / gravities[site];
  // The terrain and the data have heights above sea level.
  const levelled = isEllipsoidal
    ? atHeights(targets, (height, site) => height - separation(site, 0))
    : targets;
  const field = cells?.field ?? knownField(inputs, plan, [targets], context);
  const masses = terrain.hasEffects
    ? (await field.derivatives(levelled, 1)).terrain
    : zeroDerivatives(gravities.length, 1);
  const residual = cells && (await integrateResiduals(cells, levelled));

  context.progress('Truncation errors', 0);
  const spectrum = cells
    ? fittedSpectrum(reference.model, cells)
    : globalSpectrum(reference.model, FINEST_STEP);
  const above = residual ?? { clearances: levelled.sites.height, points: [] };
  const truncation = truncationOf(plan, above, spectrum);
  context.progress('Tables and maps', 0);
  const integrals = truncation.map(({ isModelAlone }, site) =>
    isModelAlone ? null : residual?.points[site],
  );
  // They count in full upwards, and with half their variance in each horizontal direction.
  const offsets = cells?.withOffsetErrors?.(
    'disturbance',
    levelled.sites,
    sites.height.map(() => 0),
  );
  const withOffsets = ([east, north, up]: Vector3, offset: number = 0): Vector3 => [
    Math.hypot(east, Math.SQRT1_2 * offset),
    Math.hypot(north, Math.SQRT1_2 * offset),
    Math.hypot(up, offset),
  ];
  const parts = targets.points.map((point, site) => {
    const absent = truncation[site].isModelAlone ? ZERO : UNKNOWN;
    return {
      point,
      model: [model.east[site], model.north[site], model.up[site]] as const,
      terrain: [masses.east[site], masses.north[site], masses.up[site]] as const,
      residuals: integrals[site] ?? { direct: absent, coating: absent, poisson: absent },
      dataError: integrals[site] ? withOffsets(integrals[site].sigma, offsets?.[site]) : absent,
      truncation: truncation[site],
    };
  });
  const disturbances = parts.map((own) => add(add(own.model, own.terrain), own.residuals[settings.integral]));
  const heightAnomalies = masses.potential.map((potential, site) =>
    separation(site, potential + (integrals[site]?.potential ?? 0)),
  );
  const height = isEllipsoidal ? sites.height : sites.height.map((own, site) => own + heightAnomalies[site]);
  const flight = gravityAlong(reference.normal, { ...sites, height }, disturbances, heightAnomalies);
  return { plan, points: flight.map((own, site) => Object.assign(own, parts[site])), residual, spectrum };
}
