import { range } from 'd3-array';
import { DEGREE } from '../../../core/earth/constants.ts';
import { goesRound } from '../../../core/field/geographic-grid.ts';
import type { Harmonics } from '../../../core/field/harmonics.ts';
import { boxOfSites } from '../../../core/field/terrain/box.ts';
import { isPolar, largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { chooseCapAndDegree } from '../../../core/geoid/kernel-choice.ts';
import { isSpheroidal, type KernelChoice } from '../../../core/geoid/stokes-kernel.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { SettingValues } from '../../store/runs.ts';
import { descentWork } from '../cells/continuation.ts';
import type { GravityData } from '../cells/gravity.ts';
import { checkCap, formatArc } from '../cells/layout.ts';
import { planCells, surfaceHeights, type CellsPlan } from '../cells/plan.ts';
import type { Work } from '../field/estimate.ts';
import { joinSites } from '../field/places.ts';
import { planReference } from '../field/reference.ts';
import type { Inputs } from '../inputs.ts';
import type { Conventions, Perhaps } from '../results/findings.ts';
import type { IntegralSettings } from './settings.ts';

export interface IntegralPlan extends CellsPlan<IntegralSettings> {
  readonly choice: KernelChoice;
  /** The model's degrees beyond those removed, if they are to give the far zone. */
  readonly beyond: Harmonics | null;
}

const FEWEST_CELLS_ACROSS = 5;
/** Rough costs for one core: a weight with its share of the transforms, and a row's inner zone. */
const WEIGHT_SECONDS = 2e-8;
const ROW_SECONDS = 5e-4;
/** To modify the kernel, for each cube of its degree. */
const MODIFYING_SECONDS = 1e-11;

/** The narrower side of the box about the observations; infinite if they go round the Earth from pole to pole. */
function narrowerSide({ observed, layout }: CellsPlan): number {
  const { south, north, west, east } = boxOfSites(joinSites(observed));
  if (goesRound(layout)) return north - south > 160 * DEGREE ? Infinity : north - south;
  return Math.min(north - south, (east - west) * Math.cos((south + north) / 2));
}

/** The kernel for cells of the size `cell`, over data that are `side` across. Both are arcs. */
export function planKernel(
  inputs: Inputs,
  settings: IntegralSettings,
  base: KernelChoice['base'],
  { modelDegree, side, cell }: { modelDegree: number; side: number; cell: number },
): KernelChoice {
  const given = { cap: settings.cap && settings.cap * DEGREE, degree: settings.modificationDegree };
  const { cap, degree } = chooseCapAndDegree({ modelDegree, side, cell, ...given });
  const choice = { base, modification: settings.modification, cap, degree };
  checkCap(cap, cell);
  if (isSpheroidal(choice) && degree > modelDegree)
    inputs.warn(
      `The kernel is modified to degree ${degree}, but the model ends at ${modelDegree}. The degrees between are partly lost.`,
    );
  else if (Math.max(2, modelDegree) * cap < 0.95 * Math.PI)
    inputs.warn(
      `A cap of ${formatArc(cap)} cannot recover the waves just above degree ${modelDegree}, so the result lacks part of them. Take a model to at least degree ${Math.ceil(Math.PI / cap)}, or wider data.`,
    );
  return choice;
}

/** The cells, and the kernel that will be integrated over them. Under flights the cells lie at the height `beneath`. */
export function planIntegral(data: GravityData<IntegralSettings>, beneath: number = 0): IntegralPlan {
  const { inputs, settings, reference, terrain } = data;
  const plan = planCells(data, {
    component: settings.kernel && (settings.kernel === 'hotine' ? 'disturbance' : 'anomaly'),
    beneath,
    dropsOf: settings.continuation ? (surface) => surface : undefined,
  });
  const { layout } = plan;
  const [side, cell] = [narrowerSide(plan), largestCellArc(layout)];
  if (side < (FEWEST_CELLS_ACROSS - 1) * cell * (1 - 1e-6))
    throw new InputError(
      `The observations are only ${formatArc(side)} across, which is under ${FEWEST_CELLS_ACROSS} cells of ${formatArc(cell)}. An integral needs an area; collocation can take a profile.`,
    );
  if (range(layout.rows).every((row) => isPolar(layout, row)))
    throw new InputError(
      'The cells lie too near the pole for an integral along parallels. Use collocation there.',
    );
  if (settings.reduction === 'helmert' && !terrain.hasEffects)
    throw new InputError(
      `Helmert's condensation (${mention('reduction')}) needs a terrain model. Import one, and name it as the terrain (${mention('terrain')}).`,
    );
  const base = plan.component === 'disturbance' ? 'hotine' : 'stokes';
  const choice = planKernel(inputs, settings, base, { modelDegree: reference.degree, side, cell });
  if (settings.cap !== undefined && choice.cap > side / 2)
    inputs.warn(
      `The cap of ${formatArc(choice.cap)} leaves the data everywhere, since they are ${formatArc(side)} across. What lies beyond them is taken as the model gives it.`,
    );
  const isWanted = settings.farZone && !terrain.hasEffects && reference.model !== null;
  const beyond =
    isWanted && inputs.model(settings.model).degree > reference.degree
      ? planReference(inputs, { ...settings, degree: undefined }, reference.degree + 1).disturbing
      : null;
  return { ...plan, choice, beyond };
}

export function chosenKernel({ base, degree, cap }: KernelChoice): SettingValues {
  return { kernel: base, modificationDegree: degree, cap: inDegrees(cap) };
}

/** What `passes` integrals over the cells cost, and any continuation before them. */
export function integralWork(plan: IntegralPlan, passes: number): Perhaps<Work>[] {
  const { layout, choice, settings } = plan;
  const pairs = Math.min(layout.rows, (2 * choice.cap) / layout.latitudeStep + 8);
  return [
    {
      seconds: passes * layout.rows * (ROW_SECONDS + pairs * layout.columns * WEIGHT_SECONDS),
      serialSeconds: isSpheroidal(choice)
        ? MODIFYING_SECONDS * choice.degree ** 3 * (1 + 30 * choice.cap)
        : 0,
      size: `The cap is ${formatArc(choice.cap)}${isSpheroidal(choice) ? `, and the kernel modified to degree ${choice.degree}` : ''}.`,
    },
    settings.continuation && descentWork(layout, surfaceHeights(plan)),
  ];
}

const MODIFIED_BY: Readonly<Record<KernelChoice['modification'], string>> = {
  featherstone: 'Featherstone, Evans and Olliver',
  'vanicek-kleusberg': 'Vaníček and Kleusberg',
  'wong-gore': 'Wong and Gore',
  meissl: 'Meissl',
  none: '',
};

export function describeKernel(choice: KernelChoice): string {
  const { base, modification, degree, cap } = choice;
  const plain =
    modification === 'meissl' || modification === 'featherstone' ? 'modified after Meissl' : 'unmodified';
  const how = isSpheroidal(choice)
    ? `modified to degree ${degree} after ${MODIFIED_BY[modification]}`
    : plain;
  return `${base === 'stokes' ? "Stokes's" : "Hotine's"}, ${how}, on a cap of ${formatArc(cap)}`;
}

export function kernelConvention({ choice, beyond }: IntegralPlan): Conventions {
  const far = beyond ? `the model's, to degree ${beyond.degree}` : 'that of the removed model alone';
  return { Kernel: `${describeKernel(choice)}, summed by FFT along parallels. The far zone is ${far}.` };
}
