import { signalsAt, spreadOf } from '../../../core/collocation/signals.ts';
import { ARCSECOND, DEGREE, MILLIGAL } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import { UNITS, type FieldPoint, type ObservedKind } from '../../../core/field/field-points.ts';
import { countCells, likenessOf, misfitOf, type Misfit } from '../../../core/field/misfit.ts';
import { difference, totalOf } from '../../../core/numeric/arrays.ts';
import { least, max, median } from '../../../core/numeric/statistics.ts';
import { BOUGUER, guessMistake, MISTAKES, SWAPPED, usualPlate, type Mistake } from './mistakes.ts';
import { formatValue, isHeight, quantityOf, type Component } from './quantities.ts';

// Size alone cannot tell a mistake from Hawaii or a trench. So values are refused only if they lie beyond anything on
// the Earth, or if they lie far from the model and undoing a common mistake brings them to it. The factors are heuristics.

/** Times the RMS that Tscherning and Rapp's global model has above the reference degree. Hawaii's geoid reaches 16. */
const [ORDINARY, ROUGH, FAR, EXTREME] = [1.5, 3, 6, 20];
/** How many times smaller the misfit must become when a mistake is undone. */
const GAIN = 4;
/** In standard errors of a correlation. */
const [LIKELY, CERTAIN] = [3, 4];
/** Values that all lie under this share of the model's are in a larger unit. */
const VANISHING = 0.02;
/** Stations in so many cells of half a degree are no survey of one valley. */
const [REGIONAL_CELLS, REGIONAL_CELL] = [12, DEGREE / 2];
/** In metres: what a height datum may add, and how far the centre of a local ellipsoid may lie from the Earth's. */
const [DATUM_OFFSET, DATUM_SHIFT] = [2.5, 1000];
/** Free-air anomalies lie within the first at sea level, even over the Puerto Rico Trench, and under the second on summits. */
const [LARGEST_AT_SEA, LARGEST_ON_LAND] = [450 * MILLIGAL, 1000 * MILLIGAL];
const LARGEST = { deflection: 150 * ARCSECOND, gradient: 2500e-9 };

/** A few observations in the reference system, and the model's values there. */
export interface ModelSample extends Misfit {
  readonly sites: Sites;
  readonly component: Component;
  readonly values: Float64Array;
  readonly model: Float64Array;
}

/** The observations of one data set, held against the model. */
export interface ModelTrial {
  readonly kind: ObservedKind;
  /** As they were given. */
  readonly probes: readonly FieldPoint[];
  readonly sample: ModelSample;
  /** The RMS of what such a model usually leaves. */
  readonly usual: number;
  /** The model's degree, or null if it or the probes show too little for a comparison. */
  readonly degree: number | null;
  /** Undefined if the mistake cannot have been made. */
  readonly undone: (mistake: Mistake) => ModelSample | undefined;
}

interface Verdict extends Omit<Mistake, 'undo'> {
  readonly evidence: string;
}

/** The misfit beyond which values are far from the model. */
export function limitOf({ kind, usual }: ModelTrial): number {
  return FAR * usual + (isHeight(quantityOf(kind)) ? DATUM_OFFSET : 0);
}

export function describeMisfit({ sample: { component, size }, usual }: ModelTrial): string {
  return `typically lie ${formatValue(component, size)} from the reference model, where ${formatValue(component, usual)} is usual`;
}

function explainedBy(trial: ModelTrial, mistake: Mistake, { component, size }: ModelSample): Verdict {
  const evidence = `the values ${describeMisfit(trial)}, but ${formatValue(component, size)} with that put right`;
  return { ...mistake, evidence };
}

function typicalSize({ kind, probes }: ModelTrial): number {
  return median(probes, ({ value }) => Math.abs(value!)) / UNITS[kind].size;
}

/** How closely `values` follow the model. Probes within half of its shortest wave count as one. */
function likeness({ sites, model }: ModelSample, values: Float64Array, degree: number): number {
  return likenessOf(values, model, countCells(sites, Math.PI / degree));
}

const isOnLand = ({ sites }: ModelSample): boolean => sites.height.every((height) => height > 0);

function isImpossible(trial: ModelTrial): boolean {
  const { kind, sample } = trial;
  const { sites, values, size, scatter } = sample;
  if (kind === 'deflection' || kind === 'gradient') return size > LARGEST[kind];
  if (isHeight(quantityOf(kind))) {
    // A shift tilts the heights by itself times the arc, and they scatter by about a quarter of that.
    const tilt = (DATUM_SHIFT / 4) * spreadOf([signalsAt('height-anomaly', sites)]);
    return size > DATUM_SHIFT || scatter > limitOf(trial) + tilt;
  }
  // A height of zero may stand for none, or for gravity that was continued down.
  const largestAt = (height: number): number =>
    height === 0 ? LARGEST_ON_LAND : Math.min(LARGEST_ON_LAND, LARGEST_AT_SEA + Math.abs(usualPlate(height)));
  const beyond = values.filter(
    (value, row) => value < -LARGEST_AT_SEA || value > largestAt(sites.height[row]),
  );
  return beyond.length > values.length / 2;
}

/** A smaller unit makes any rough field fit a smooth model, so the misfit must be more than the Earth's extremes give. */
function isSuspect(trial: ModelTrial): boolean {
  const { kind, sample, usual, degree } = trial;
  if (!degree) return false;
  const { sites, values, model, size, scatter } = sample;
  // What a model leaves of a true field does not follow that model.
  const followsModel = Math.abs(likeness(sample, difference(values, model), degree)) > LIKELY;
  if (isHeight(quantityOf(kind)))
    return size > (followsModel ? limitOf(trial) : EXTREME * usual + DATUM_OFFSET);
  // Mountains add their plates to the anomalies, and most of the scatter with them.
  const roughness = Math.min(
    scatter,
    misfitOf(values, totalOf([model, sites.height.map(usualPlate)])).scatter,
  );
  if (kind === 'gravity') return roughness > ROUGH * usual || size > limitOf(trial);
  return roughness > ROUGH * usual && (followsModel || (isOnLand(sample) && roughness > FAR * usual));
}

function farVerdict(trial: ModelTrial): Verdict | undefined {
  const { kind, sample, usual, undone } = trial;
  const cannotBe = isImpossible(trial);
  const mistakes = isSuspect(trial) || (cannotBe && kind === 'gravity') ? MISTAKES[kind] : [];
  const explains = ({ size, scatter }: Misfit): boolean =>
    size < Math.min(sample.size / GAIN, limitOf(trial)) &&
    scatter < sample.scatter / 2 &&
    (cannotBe || scatter < ORDINARY * usual);
  const tried = mistakes.map((mistake) => ({ mistake, mended: undone(mistake) ?? sample }));
  const best = least(
    tried.filter(({ mended }) => explains(mended)),
    ({ mended }) => mended.size,
  );
  if (best) return explainedBy(trial, best.mistake, best.mended);
  const evidence = `the values ${describeMisfit(trial)}`;
  return cannotBe ? { ...guessMistake(kind, typicalSize(trial), false), evidence } : undefined;
}

/** Deep valleys have free-air anomalies as low, but not evenly so over a whole region. */
function bouguerVerdict(trial: ModelTrial): Verdict | undefined {
  const { kind, sample, usual, degree, undone } = trial;
  const isRegional = isOnLand(sample) && countCells(sample.sites, REGIONAL_CELL) >= REGIONAL_CELLS;
  if (kind !== 'anomaly' || !degree || !isRegional || sample.size < GAIN * usual) return undefined;
  const mended = undone(BOUGUER)!;
  const explains = mended.size < sample.size / GAIN && mended.scatter < ORDINARY * usual;
  return explains ? explainedBy(trial, BOUGUER, mended) : undefined;
}

/** Heights are spared, since those on a local ellipsoid may well be near zero. */
function vanishingVerdict(trial: ModelTrial): Verdict | undefined {
  const { kind, sample, degree } = trial;
  const [typical, expected] = [typicalSize(trial), median(sample.model, Math.abs)];
  const vanishes = typical > 0 && max(sample.values, Math.abs) < VANISHING * expected;
  if (!degree || !vanishes || isHeight(quantityOf(kind))) return undefined;
  const evidence = `the reference model typically has ${formatValue(sample.component, expected)}`;
  return { ...guessMistake(kind, typical, true), evidence };
}

/** Anomalies and deflections are of much the same size everywhere, so only their pattern shows a wrong place. */
function swapVerdict({ sample, degree, undone }: ModelTrial): Verdict | undefined {
  if (!degree || likeness(sample, sample.values, degree) > CERTAIN / 2) return undefined;
  const swapped = undone(SWAPPED);
  return swapped && likeness(swapped, swapped.values, degree) > CERTAIN && swapped.scatter < sample.scatter
    ? { ...SWAPPED, evidence: 'the values follow the reference model only with the two exchanged' }
    : undefined;
}

/** Why the observations cannot be used, if they cannot. */
export function verdictOn(trial: ModelTrial): Verdict | undefined {
  return farVerdict(trial) ?? bouguerVerdict(trial) ?? vanishingVerdict(trial) ?? swapVerdict(trial);
}
