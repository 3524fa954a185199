import { InputError, mention, UsageError } from '../../../core/input-error.ts';
import type { Dataset } from '../../store/datasets.ts';
import { toReferenceSystem } from '../field/conversion.ts';
import { withNodesRead } from '../field/grid-nodes.ts';
import { chooseSteps, HEIGHT_KINDS, readObservations } from '../field/observations.ts';
import { joinSites, RECEIVER_SOURCES, type Places } from '../field/places.ts';
import { checkTableSize } from '../field/prediction-results.ts';
import { isHeight, type Quantity } from '../field/quantities.ts';
import { planReference, warnOfBuiltInModel, type Reference } from '../field/reference.ts';
import { planTargets, targetSet } from '../field/targets.ts';
import { planTerrain, type TerrainPlan } from '../field/terrain.ts';
import { terrainSource } from '../field/terrain-source.ts';
import type { Inputs } from '../inputs.ts';
import { planLines, type LinesPlan } from '../lines/plan.ts';
import { present } from '../results/findings.ts';
import { namedControls, warnOfSharedPoints } from './control.ts';
import { errorStrideOf, gridOver } from './grid.ts';
import { Ground } from './ground.ts';
import { readReceivers } from './heights.ts';
import { requireHybridPoints } from './hybrid.ts';
import type { FrameSettings } from './settings.ts';
import type { FieldSolver } from './solver.ts';

/** The settings with the quantity that was chosen. */
export type Settled<Settings> = Settings & { readonly quantity: Quantity };

export interface FieldData<Settings extends FrameSettings = FrameSettings> {
  readonly inputs: Inputs;
  readonly settings: Settled<Settings>;
  readonly reference: Reference;
  readonly terrain: TerrainPlan;
  /** The observations, in the order and the grouping that the user gave. */
  readonly steps: readonly (readonly Places[])[];
  readonly observed: readonly Places[];
  readonly lines: LinesPlan | null;
}

/** All that a run of the frame reads, checked. */
export interface FieldJob<Settings extends FrameSettings = FrameSettings> extends FieldData<Settings> {
  readonly ground: Ground;
  /** The errors on a grid are computed at one row and one column in so many. */
  readonly errorStride: number;
  readonly targets: Places;
  readonly controls: readonly Places[];
  readonly hybrid: Places | null;
  /** These lie at their ellipsoidal heights, if they have them. */
  readonly receivers: Places | null;
  /** The four sets of places above together. */
  readonly asked: readonly Places[];
}

/** A surface that is to serve a levelling has its kind of height. `sets` are the candidates, in order. */
function usualQuantity({ hybrid, convert }: FrameSettings, sets: readonly Dataset[]): Quantity {
  const kind = (hybrid ?? convert) === undefined ? undefined : sets.map((set) => set.kind).find(isHeight);
  return kind ?? 'height-anomaly';
}

/** The targets of heights and Bouguer anomalies lie on the ground, unless they have their own height. Those of geoid heights always do. */
function placeTargets({ inputs, settings, reference, terrain }: FieldData, ground: Ground): Places {
  const { quantity, height } = settings;
  const isGeoid = quantity === 'geoid-height';
  const needsGround = isHeight(quantity) || quantity === 'bouguer';
  const takesStations =
    height === undefined && needsGround && (isGeoid || terrain.model() !== null || ground.hasStations);
  const standIn = takesStations ? ground.standIn(isGeoid) : undefined;
  const given = planTargets(inputs, settings, reference, terrain.model, { standIn });
  const targets = toReferenceSystem(inputs, given, settings, reference, terrain.model);
  return isGeoid ? ground.under(targets, terrain.hasEffects) : targets;
}

export function planJob<Settings extends FrameSettings>(
  inputs: Inputs,
  given: Settings,
  solver: FieldSolver<Settings>,
): FieldJob<Settings> {
  if ((given.hybrid ?? given.convert) !== undefined && given.quantity && !isHeight(given.quantity))
    throw new UsageError(
      `${mention(given.hybrid === undefined ? 'convert' : 'hybrid')} needs the quantity height-anomaly or geoid-height, not ${given.quantity}.`,
    );
  const reference = planReference(inputs, given);
  const source = terrainSource(inputs, given);

  const at = targetSet(inputs, given);
  const named = namedControls(inputs, given.control);
  const levelling =
    given.hybrid === undefined ? undefined : inputs.require(HEIGHT_KINDS, given.hybrid, 'GNSS/levelling');
  const withheld = present([at, levelling, ...named]);
  const datasets =
    given.observations === undefined && solver.usualObservations
      ? solver.usualObservations(inputs, withheld).map((dataset) => [dataset])
      : chooseSteps(inputs, given.observations, withheld);
  const fitted = present([...datasets.flat(), levelling, solver.anchor?.(inputs, given)]);
  const seen = named.find((dataset) => fitted.includes(dataset));
  if (seen)
    throw new InputError(
      `${seen.name} is used in the fit, so it cannot be a control. Withhold it, or rely on the leave-one-out residuals.`,
    );
  const converted =
    given.convert === undefined
      ? undefined
      : inputs.require(RECEIVER_SOURCES, given.convert, 'set of points');
  const quantity =
    given.quantity ?? usualQuantity(given, present([levelling, converted, ...fitted, ...named]));
  // A height that is given stands for the ground, in place of the stations'.
  const ground = new Ground(inputs, source, reference, given.height === undefined ? fitted : []);
  const read = (sets: readonly Dataset[], others?: readonly Dataset[]): Places[] =>
    readObservations(inputs, sets, given, reference, source, others, ground.standIn(false));
  const raw = withNodesRead(inputs, read(datasets.flat(), present([...named, levelling])), given, source);
  const { observed, lines } = planLines(inputs, given, reference, solver.accept?.(raw, given, source) ?? raw);
  const steps = datasets
    .map((step) => step.flatMap((dataset) => observed.filter(({ name }) => name === dataset.name)))
    .filter((step) => step.length > 0);
  const sites = joinSites(solver.spanning?.(observed) ?? observed);
  const terrain = planTerrain(inputs, given, source, { degree: reference.degree, sites, isAutomatic: true });
  const data = { inputs, settings: { ...given, quantity }, reference, terrain, steps, observed, lines };

  const grid = given.grid ?? (at ? undefined : (solver.usualGrid?.(data) ?? gridOver(data, sites)));
  const settings = { ...data.settings, grid };
  const targets = placeTargets({ ...data, settings }, ground);
  checkTableSize(targets, quantity, steps.length + 5);

  const canCheck = ({ kind }: Places): boolean => solver.checkedBy?.includes(kind) ?? kind !== 'points';
  const usual = (): Dataset[] =>
    at && canCheck(targets) ? [at] : (solver.usualControls?.(inputs, settings) ?? []);
  const controls = read(given.control === undefined ? usual().filter((set) => !fitted.includes(set)) : named);
  const unfit = controls.find((places) => !canCheck(places));
  if (unfit)
    throw new InputError(
      `${unfit.name} holds neither heights nor deflections, so it cannot check this surface.`,
    );
  const hybrid = levelling ? read([levelling])[0] : null;
  const receivers = converted ? readReceivers(inputs, converted) : null;
  if (hybrid) requireHybridPoints(hybrid);
  warnOfSharedPoints(inputs, controls, present([...observed, hybrid]));
  warnOfBuiltInModel(inputs, reference);
  const asked = present([targets, ...controls, hybrid, receivers]);
  const errorStride = errorStrideOf(data, sites, targets.layout);
  return { ...data, settings, ground, errorStride, targets, controls, hybrid, receivers, asked };
}
