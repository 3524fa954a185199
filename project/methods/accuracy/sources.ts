import { errorDegreeVariances } from '../../../core/collocation/degree-variances.ts';
import { MILLIGAL } from '../../../core/earth/constants.ts';
import { normalGravity } from '../../../core/field/normal-field.ts';
import type { CellErrors } from '../../../core/geoid/accuracy/cell-errors.ts';
import {
  errorsByDegree,
  errorsByOrder,
  type ModelErrors,
} from '../../../core/geoid/accuracy/model-errors.ts';
import { tabulateStokes, type StokesKernel } from '../../../core/geoid/stokes-kernel.ts';
import { missedShares } from '../../../core/geoid/truncation.ts';
import { mention } from '../../../core/input-error.ts';
import { rootMeanSquare, withoutGaps } from '../../../core/numeric/statistics.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { describeCells } from '../../framework/cells/layout.ts';
import { formatValue } from '../../framework/field/quantities.ts';
import type { AccuracyPlan } from './plan.ts';

/** Errors, and where they come from in a sentence or two. */
interface Described<Errors> {
  readonly errors: Errors;
  readonly description: string;
}

/** A fitted factor on the stated errors is mentioned if it differs from 1 by more than this. */
const FAR_FACTOR = 1.5;

/** The integral corrects a degree as far as the kernel passes it, so only the share that it misses stays in error. */
export function modelSource(
  { inputs, model, reference, covariance, settings }: AccuracyPlan,
  kernel: StokesKernel,
  cells: Cells | null,
): Described<ModelErrors> {
  if (!model)
    return {
      errors: { coefficients: null, degreeVariances: new Float64Array(1) },
      description: 'None: there is no model.',
    };
  const shares = missedShares(kernel, Math.max(2, model.degree));
  const gravity = normalGravity(reference.normal, Math.PI / 4, 0);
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
    const factor = fitted ? 1 : (settings.factor ?? covariance.usualFactor);
    return {
      errors: errorsByDegree(assumed, factor, shares, gravity),
      description: `Taken as ${covariance.origin}. ${passed}`,
    };
  }
  const { factor = 1 } = settings;
  const isSuggested = fitted && settings.factor === undefined && reference.degree > 2;
  const suggested = isSuggested ? fitted[reference.degree] / stated[reference.degree] : 1;
  // Stated errors are a mean over the Earth, and a well surveyed region does better.
  if (suggested > FAR_FACTOR || suggested < 1 / FAR_FACTOR)
    inputs.warn(
      `The errors of ${model.name} are taken as stated. The gravity here suggests ${suggested.toPrecision(2)} times their variances, which stokes uses for its own error. To take that, set the factor (${mention('factor')}).`,
    );
  return {
    errors: errorsByOrder(model, factor, shares, gravity),
    description: `Those that ${model.name} states for its coefficients to degree ${model.degree}${factor === 1 ? '' : `, with their variances times ${factor}`}. ${passed}`,
  };
}

export function cellSource(
  { settings: { cellError }, layout }: AccuracyPlan,
  kernel: StokesKernel,
  cells: Cells | null,
): Described<CellErrors> & { rms: number; sharing: number } {
  const own = cellError === undefined ? cells : null;
  const sigma = (cells?.residual ?? new Float64Array(layout.rows * layout.columns)).map((residual, node) =>
    Number.isNaN(residual) ? NaN : (own?.sigma[node] ?? cellError! * MILLIGAL),
  );
  const [rms, sharing] = [rootMeanSquare(withoutGaps(sigma)), own?.sharing ?? 1];
  const size = own
    ? `with their own errors, of ${formatValue('anomaly', rms)} RMS`
    : `${cells ? 'with' : 'planned, without gaps, and with'} an error of ${cellError} mGal in each`;
  const raised = ` The cells are finer than the data and share their errors, which are raised by ${sharing.toFixed(1)} to allow for it. That overstates the error of the shortest baselines.`;
  const errors = {
    layout,
    kernel: tabulateStokes(kernel, 'none'),
    sigma: sigma.map((error) => sharing * error),
    areMeans: cells?.areMeans ?? true,
  };
  return {
    rms,
    sharing,
    errors,
    description: `${describeCells(layout)}, ${size}.${sharing > 1.05 ? raised : ''}`,
  };
}
