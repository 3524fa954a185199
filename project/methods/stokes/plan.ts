import { DEGREE } from '../../../core/earth/constants.ts';
import { goesRound } from '../../../core/field/geographic-grid.ts';
import type { Harmonics } from '../../../core/field/harmonics.ts';
import { boxOfSites } from '../../../core/field/terrain/box.ts';
import { isPolar, largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { chooseCapAndDegree } from '../../../core/geoid/kernel-choice.ts';
import type { KernelChoice } from '../../../core/geoid/stokes-kernel.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import type { SettingValues } from '../../store/runs.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { chosenCells, estimateCells, planCells, type CellsPlan } from '../../framework/cells/plan.ts';
import { planStableCells, surfaceHeights } from '../continuation/stable-cells.ts';
import { conditioningSentence, stepSeconds } from '../continuation/step.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { joinSites, type Places } from '../../framework/field/places.ts';
import { planReference } from '../../framework/field/reference.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Estimate } from '../../framework/method.ts';
import { UsageError } from '../../framework/settings.ts';
import type { IntegralSettings } from './settings.ts';

export interface IntegralPlan extends CellsPlan {
  readonly settings: IntegralSettings;
  readonly choice: KernelChoice;
  /** The model's degrees beyond those removed, if they are to give the far zone. */
  readonly beyond: Harmonics | null;
}

const FEWEST_CELLS_ACROSS = 5;
/** For one core: of one weight with its share of the transforms, and of a row's inner zone. */
const WEIGHT_SECONDS = 8e-8;
const ROW_SECONDS = 2e-3;

export function isSpheroidal({ modification, degree }: KernelChoice): boolean {
  return modification !== 'none' && modification !== 'meissl' && degree >= 2;
}

/** Of the box about the observations; infinite if they go round the Earth from pole to pole. */
function narrowerSide({ observed, layout }: CellsPlan): number {
  const { south, north, west, east } = boxOfSites(joinSites(observed));
  if (goesRound(layout)) return north - south > 160 * DEGREE ? Infinity : north - south;
  return Math.min(north - south, (east - west) * Math.cos((south + north) / 2));
}

function checkKernel(
  inputs: Inputs,
  plan: Omit<IntegralPlan, 'choice' | 'beyond'>,
  choice: KernelChoice,
  side: number,
): void {
  const { reference, layout } = plan;
  const cell = largestCellArc(layout);
  if (choice.cap < 2 * cell)
    throw new UsageError(
      `A cap of ${formatArc(choice.cap)} is less than two cells of ${formatArc(cell)}. Take a wider cap (${mention('cap')}), or smaller cells.`,
    );
  if (plan.settings.cap !== undefined && choice.cap > side / 2)
    inputs.warn(
      `The cap of ${formatArc(choice.cap)} leaves the data everywhere, since they are ${formatArc(side)} across. What lies beyond them is taken as the model gives it.`,
    );
  if (isSpheroidal(choice) && choice.degree > reference.degree)
    inputs.warn(
      `The kernel is modified to degree ${choice.degree}, but the model ends at ${reference.degree}. The degrees between are partly lost.`,
    );
  else if (Math.max(2, reference.degree) * choice.cap < 0.95 * Math.PI)
    inputs.warn(
      `A cap of ${formatArc(choice.cap)} cannot recover the waves just above degree ${reference.degree}, so the result lacks part of them. Take a model to at least degree ${Math.ceil(Math.PI / choice.cap)}, or wider data.`,
    );
}

/** The cells, and the kernel that will be integrated over them. */
export function planIntegral(inputs: Inputs, settings: IntegralSettings): IntegralPlan {
  const component = settings.kernel && (settings.kernel === 'hotine' ? 'disturbance' : 'anomaly');
  const plan = (settings.continuation ? planStableCells : planCells)(inputs, settings, { component });
  const { reference, layout, terrain } = plan;
  const [side, cell] = [narrowerSide(plan), largestCellArc(layout)];
  if (side < (FEWEST_CELLS_ACROSS - 1) * cell * (1 - 1e-6))
    throw new InputError(
      `The observations are only ${formatArc(side)} across, which is under ${FEWEST_CELLS_ACROSS} cells of ${formatArc(cell)}. An integral needs an area; collocation can take a profile.`,
    );
  if (Array.from({ length: layout.rows }).every((_, row) => isPolar(layout, row)))
    throw new InputError(
      'The cells lie too near the pole for an integral along parallels. Use collocation there.',
    );
  if (settings.reduction === 'helmert' && !terrain.hasEffects)
    throw new InputError(
      "Helmert's condensation needs a terrain model. Import one, and name it as the terrain.",
    );
  const choice: KernelChoice = {
    base: plan.component === 'disturbance' ? 'hotine' : 'stokes',
    modification: settings.modification,
    ...chooseCapAndDegree({
      modelDegree: reference.degree,
      side,
      cell,
      cap: settings.cap && settings.cap * DEGREE,
      degree: settings.modificationDegree,
    }),
  };
  checkKernel(inputs, { ...plan, settings }, choice, side);
  const hasMore =
    settings.farZone &&
    !terrain.hasEffects &&
    reference.model !== null &&
    inputs.model(settings.model).degree > reference.degree;
  const beyond = hasMore
    ? planReference(inputs, { ...settings, degree: undefined }, reference.degree + 1).disturbing
    : null;
  return { ...plan, settings, choice, beyond };
}

export function chosenIntegral(plan: IntegralPlan): SettingValues {
  const { base, degree, cap } = plan.choice;
  return { ...chosenCells(plan), kernel: base, modificationDegree: degree, cap: inDegrees(cap) };
}

/** With `integrals` passes over the cells. */
export function estimateIntegral(
  plan: IntegralPlan,
  others: readonly Places[],
  integrals: number,
  workers: number,
): Estimate {
  const { layout, choice } = plan;
  const { seconds, bytes, size } = estimateCells(plan, others, workers);
  const pairs = Math.min(layout.rows, (2 * choice.cap) / layout.latitudeStep + 8);
  const pass = layout.rows * (ROW_SECONDS + pairs * layout.columns * WEIGHT_SECONDS);
  const heights = plan.settings.continuation ? surfaceHeights(plan) : null;
  const kernel = `The cap is ${formatArc(choice.cap)}${isSpheroidal(choice) ? `, and the kernel modified to degree ${choice.degree}` : ''}.`;
  return {
    seconds: seconds + (integrals * pass + (heights ? stepSeconds(layout, heights) : 0)) / workers,
    bytes,
    size: [size, kernel, ...(heights ? [conditioningSentence(layout, heights)] : [])].join(' '),
  };
}
