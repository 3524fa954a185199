import { errorDegreeVariances } from '../../../core/collocation/degree-variances.ts';
import { MEAN_RADIUS, MILLIGAL } from '../../../core/earth/constants.ts';
import { harmonicCount, harmonicIndex, toDegree } from '../../../core/field/harmonics.ts';
import { normalGravity } from '../../../core/field/normal-field.ts';
import type { CellErrors } from '../../../core/geoid/accuracy/cell-errors.ts';
import type { ModelErrors } from '../../../core/geoid/accuracy/model-errors.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { tabulateStokes, type StokesKernel } from '../../../core/geoid/stokes-kernel.ts';
import { missedShares } from '../../../core/geoid/truncation.ts';
import { mention } from '../../../core/input-error.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { describeCells } from '../../framework/cells/layout.ts';
import { formatValue } from '../../framework/field/quantities.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { AccuracyPlan } from './plan.ts';

/** Errors, and where they come from in a sentence or two. */
export interface Source<Errors> {
  readonly errors: Errors;
  readonly description: string;
}

/** Above this, a degree's errors count as alike in all its orders: their share is small, and their number vast. */
export const HIGHEST_BY_ORDER: number = 360;

const FAR_FACTOR = 1.5;

/** The integral corrects a degree as far as the kernel passes it, so only the share that it misses stays in error. */
export function modelSource(
  inputs: Inputs,
  plan: AccuracyPlan,
  kernel: StokesKernel,
  cells: Cells | null,
): Source<ModelErrors> {
  const { model, reference, covariance, settings } = plan;
  if (!model)
    return {
      errors: { coefficients: null, degreeVariances: new Float64Array(1) },
      description: 'None: there is no model.',
    };
  const shares = missedShares(kernel, Math.max(2, model.degree));
  const gravity = normalGravity(reference.normal, Math.PI / 4, 0);
  const inHeights = (anomalies: Float64Array, factor: number): Float64Array =>
    shares.map((share, n) =>
      n < 2 ? 0 : factor * (anomalies[n] ?? 0) * ((share * MEAN_RADIUS) / ((n - 1) * gravity)) ** 2,
    );
  const stated =
    (settings.lowDegrees ?? 'errors').toLowerCase() === 'errors' ? errorDegreeVariances(model) : null;
  const passed = 'Each degree counts by the share that the kernel leaves to the model.';
  const fitted = cells?.collocated?.fit.model.lowDegrees;
  if (!stated) {
    const assumed = (fitted ?? covariance.shape.lowDegrees).subarray(0, reference.degree + 1);
    if (settings.lowDegrees === undefined)
      inputs.warn(
        `${model.name} states no errors, so equal errors in all its coefficients are ${fitted ? 'fitted to the data' : 'assumed'}. The model's part is only a guess: import a model with errors.`,
      );
    return {
      errors: {
        coefficients: null,
        degreeVariances: inHeights(assumed, fitted ? 1 : (settings.factor ?? covariance.usualFactor)),
      },
      description: `Taken as ${covariance.origin}. ${passed}`,
    };
  }
  const factor = settings.factor ?? 1;
  const suggested =
    fitted && settings.factor === undefined && reference.degree > 2
      ? fitted[reference.degree] / stated[reference.degree]
      : NaN;
  // Stated errors are a mean over the Earth, and a well surveyed region does better.
  if (suggested > FAR_FACTOR || suggested < 1 / FAR_FACTOR)
    inputs.warn(
      `The errors of ${model.name} are taken as stated. The gravity here suggests ${suggested.toPrecision(2)} times their variances, which stokes uses for its own error. To take that, set the factor (${mention('factor')}).`,
    );
  const { gm, radius, degree, errors } = toDegree(model, Math.min(model.degree, HIGHEST_BY_ORDER));
  for (let n = 0; n <= degree; n++) {
    for (let index = harmonicIndex(n, 0); index < harmonicCount(n); index++) {
      errors!.cosine[index] *= shares[n] * Math.sqrt(factor);
      errors!.sine[index] *= shares[n] * Math.sqrt(factor);
    }
  }
  return {
    errors: {
      coefficients: { gm, radius, degree, ...errors! },
      degreeVariances: inHeights(stated, factor).fill(0, 0, degree + 1),
    },
    description: `Those that ${model.name} states for its coefficients to degree ${model.degree}${factor === 1 ? '' : `, with their variances times ${factor}`}. ${passed}`,
  };
}

export function cellSource(
  { settings, layout, integral }: AccuracyPlan,
  kernel: StokesKernel,
  cells: Cells | null,
): Source<CellErrors> & { rms: number; sharing: number } {
  const { cellError } = settings;
  const own = cells
    ? cells.sigma.map((error, node) => (Number.isNaN(cells.residual[node]) ? NaN : error))
    : new Float64Array(layout.rows * layout.columns);
  const sigma =
    cellError === undefined ? own : own.map((error) => (Number.isNaN(error) ? NaN : cellError * MILLIGAL));
  const rms = rootMeanSquare(sigma.filter(Number.isFinite));
  // As in `stokes`: cells finer than the data share their errors, which then add up as those of fewer, larger cells.
  const sharing = cellError === undefined ? Math.max(1, integral!.spacing / largestCellArc(layout)) : 1;
  const size =
    cellError === undefined
      ? `with their own errors, of ${formatValue('anomaly', rms)} RMS`
      : `${cells ? 'with' : 'planned, without gaps, and with'} an error of ${cellError} mGal in each`;
  const raised =
    sharing > 1.05
      ? ` The cells are finer than the data and share their errors, which are raised by ${sharing.toFixed(1)} to allow for it. That overstates the error of the shortest baselines.`
      : '';
  return {
    rms,
    sharing,
    errors: {
      layout,
      kernel: tabulateStokes(kernel, 'none'),
      sigma: sigma.map((error) => sharing * error),
      areMeans: !cells || cells.residual !== cells.means,
    },
    description: `${describeCells(layout)}, ${size}.${raised}`,
  };
}
