import { z } from 'zod';
import { anomalyVariance, type CovarianceModel } from '../../../core/collocation/covariance-model.ts';
import {
  anomalyDegreeVariances,
  errorDegreeVariances,
  uniformErrorVariances,
} from '../../../core/collocation/degree-variances.ts';
import { GREATEST_DEPTH, type FitRequest } from '../../../core/collocation/fit.ts';
import { SQUARE_MILLIGAL } from '../../../core/earth/constants.ts';
import { InputError, mention, UsageError } from '../../../core/input-error.ts';
import { min } from '../../../core/numeric/statistics.ts';
import { namesOf, type Places } from '../field/places.ts';
import type { Reference } from '../field/reference.ts';
import type { Inputs } from '../inputs.ts';
import {
  cannotBe,
  DECIMAL_COMMA_HELP,
  nameSetting,
  numberIn,
  numberList,
  setting,
  settingsGroup,
} from '../settings.ts';

/** In metres: how far every point must lie above the Bjerhammar sphere, where the covariance is infinite. */
const CLEARANCE = 100;
const USUAL_B = 4;
/** These multiply uniform errors that would equal the signal at the highest degree. They were found by trial. */
const UNIFORM_FACTORS = { usualFactor: 0.03, greatestFactor: 1 };
/** Stated errors are believed to within a factor of two. */
const STATED_FACTORS = { usualFactor: 1, greatestFactor: 4 };

export const covarianceSettings = settingsGroup('Covariance', {
  variance: setting(z.number().positive().optional(), {
    label: 'Variance',
    unit: 'mGal²',
    help: 'Of the residual point anomalies at sea level.',
    automatic: 'fitted',
  }),
  depth: setting(z.number().min(CLEARANCE).max(GREATEST_DEPTH).optional(), {
    label: 'Bjerhammar depth',
    unit: 'm',
    help: 'A deeper sphere makes a smoother field.',
    automatic: 'fitted',
  }),
  factor: setting(z.number().min(0).optional(), {
    label: 'Factor on low degrees',
    help: 'Multiplies their degree variances.',
    automatic: 'fitted',
  }),
  noise: nameSetting({
    label: 'Noise',
    help: 'The standard error of observations that state none, in their own unit: a number, or NAME=number for each data set.',
    automatic: 'fitted for each data set',
  }),
  covarianceModel: setting(z.enum(['1', '2', '3']).optional(), {
    label: 'Degree-variance model',
    help: 'A times 1: (n-1)/n. 2: (n-1)/(n-2). 3: (n-1)/((n-2)(n+B)), which is Tscherning and Rapp’s.',
    automatic: '3',
  }),
  b: setting(z.int().min(1).max(100).optional(), {
    label: 'B',
    help: 'Of model 3: 4 is usual in a region, 24 for the whole Earth.',
    automatic: String(USUAL_B),
  }),
  lowDegrees: nameSetting({
    label: 'Low degrees',
    help: "errors: the reference model's own. uniform: equal errors in all its coefficients. zero: it is faultless. Or empirical variances: a model of higher degree, or a list in mGal² from degree 2.",
    automatic: 'errors if the model states them, else uniform',
    source: ['model'],
    suggestions: ['errors', 'uniform', 'zero'],
  }),
});

export type CovarianceSettings = z.output<typeof covarianceSettings>;

export interface CovariancePlan extends Omit<FitRequest, 'sets'> {
  /** Where the low degrees come from, in words. */
  readonly origin: string;
  /** The low degrees are also to hold what residual terrain has of them. */
  readonly takesOverlap?: boolean;
  /** The standard error that the user gave for a data set, in its own unit. */
  readonly noiseOf: (set: string) => number | undefined;
  /** A spline may give each data set's noise variance as a share of its signal's. Stated errors then only weigh its points. */
  readonly smoothing?: number;
}

export function chooseLowDegrees(
  inputs: Inputs,
  given: string | undefined,
  { model, disturbing, degree }: Reference,
): { lowDegrees: Float64Array; usualFactor: number; greatestFactor: number; origin: string } {
  const errors = model && errorDegreeVariances(model);
  const zeros = new Float64Array(Math.max(2, degree) + 1);
  const choice = given?.toLowerCase() ?? (errors ? 'errors' : 'uniform');
  if (choice === 'errors') {
    if (!errors)
      throw new InputError(
        `${model?.name ?? 'The normal field'} states no errors. Take uniform or zero for the low degrees.`,
      );
    return { lowDegrees: errors, ...STATED_FACTORS, origin: `the errors of ${model.name}` };
  }
  if (choice === 'zero' || (choice === 'uniform' && !disturbing))
    return { lowDegrees: zeros, ...STATED_FACTORS, origin: 'zero' };
  if (choice === 'uniform')
    return {
      lowDegrees: uniformErrorVariances(disturbing!),
      ...UNIFORM_FACTORS,
      origin: 'equal errors in all coefficients',
    };
  if (inputs.find(['model'], given!) || !/^[\d.-]/.test(given!)) {
    const higher = inputs.model(given);
    if (higher.degree <= degree)
      throw new InputError(
        `${higher.name} ends at degree ${higher.degree}, so it has no degree variances above the reference model's ${degree}.`,
      );
    const lowDegrees = anomalyDegreeVariances(higher);
    lowDegrees.set(errors ?? zeros);
    return {
      lowDegrees,
      ...STATED_FACTORS,
      origin: `${errors ? "the model's errors" : 'zero'} to degree ${zeros.length - 1}, then the signal of ${higher.name}`,
    };
  }
  const help = 'List anomaly degree variances in mGal², from degree 2.';
  const listed = numberList(given!, null, 'lowDegrees', help);
  if (listed.some((variance) => variance < 0))
    throw new UsageError(`A degree variance (${mention('lowDegrees')}) cannot be negative.`);
  return {
    lowDegrees: Float64Array.from([0, 0, ...listed], (variance) => variance * SQUARE_MILLIGAL),
    ...STATED_FACTORS,
    origin: 'the listed values',
  };
}

const NOISE_FORMS = `Give one standard error, or NAME=number for each data set. ${DECIMAL_COMMA_HELP}`;

export function noiseReader(
  list: string | undefined,
  observed: readonly Places[],
  hybrid?: string,
): CovariancePlan['noiseOf'] {
  // A comma before the number is part of the name.
  const given =
    list?.split(list.includes(';') ? ';' : /(?<==[^,]*),/).filter((entry) => entry.trim() !== '') ?? [];
  const complaint = cannotBe('noise', list);
  const entries = given.map((entry) => {
    const mark = entry.lastIndexOf('=');
    const name = entry.slice(0, Math.max(0, mark)).trim().toLowerCase();
    const sigma = numberIn(entry.slice(mark + 1), `${complaint} A standard error`, undefined, NOISE_FORMS);
    if (!(sigma >= 0) || (name === '' && given.length > 1))
      throw new UsageError(`${complaint} ${NOISE_FORMS}`);
    if (name && name !== hybrid?.toLowerCase() && !observed.some((set) => set.name.toLowerCase() === name))
      throw new UsageError(
        `${mention('noise')} names ${entry.slice(0, mark)}, which is not among the observations, or only repeats another set.`,
      );
    return { name, sigma };
  });
  // A bare number is in the unit of the observations, so it says nothing of a hybrid surface's levelling.
  const isObserved = (set: string): boolean => observed.some(({ name }) => name === set);
  return (set) =>
    entries.find(({ name }) => (name === '' ? isObserved(set) : name === set.toLowerCase()))?.sigma;
}

/** The least depth at which the sphere lies below all the places. */
export function leastDepthUnder(all: readonly Places[]): number {
  return (
    CLEARANCE - Math.min(0, ...all.map(({ sites }) => (sites.height.length > 0 ? min(sites.height) : 0)))
  );
}

function checkDepth(depth: number, all: readonly Places[]): void {
  const sunken = all
    .map(({ name, points }) => ({ name, points: points.filter(({ height }) => height! < CLEARANCE - depth) }))
    .filter(({ points }) => points.length > 0);
  if (sunken.length > 0)
    throw new InputError(
      `Points of ${[...new Set(sunken.map(({ name, points }) => namesOf(name, points)))].join(' and ')} lie below the Bjerhammar sphere, or within ${CLEARANCE} m of it. Mend their heights, or set the depth to at least ${Math.ceil(leastDepthUnder(all))} m.`,
    );
}

export function planCovariance(
  inputs: Inputs,
  settings: CovarianceSettings & { readonly hybrid?: string },
  reference: Reference,
  observed: readonly Places[],
  others: readonly Places[],
): CovariancePlan {
  const { lowDegrees, ...low } = chooseLowDegrees(inputs, settings.lowDegrees, reference);
  const shape = {
    form: Number(settings.covarianceModel ?? 3) as CovarianceModel['form'],
    b: settings.b ?? USUAL_B,
    lowDegrees,
  };
  const { depth, factor } = settings;
  inputs.decide('lowDegrees', low.origin);
  inputs.decide('covarianceModel', String(shape.form));
  if (shape.form === 3) inputs.decide('b', String(shape.b));
  const all = [...observed, ...others];
  checkDepth(depth ?? GREATEST_DEPTH / 2, all);
  const lowVariance =
    ((factor ?? 0) * anomalyVariance({ ...shape, scale: 0, depth: GREATEST_DEPTH })) / SQUARE_MILLIGAL;
  if (settings.variance !== undefined && settings.variance < lowVariance)
    throw new InputError(
      `The low degrees alone have a variance of ${lowVariance.toPrecision(4)} mGal², more than the ${settings.variance} mGal² given for all. Raise the variance, or lower the factor.`,
    );
  return {
    shape,
    ...low,
    takesOverlap: settings.lowDegrees === undefined,
    leastDepth: leastDepthUnder(all),
    held: { depth, factor, variance: settings.variance && settings.variance * SQUARE_MILLIGAL },
    noiseOf: noiseReader(settings.noise, observed, settings.hybrid),
  };
}
