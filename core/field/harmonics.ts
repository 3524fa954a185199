import { DAYS_IN_YEAR } from '../earth/constants.ts';
import { formatDay } from '../earth/time.ts';
import { InputError, mention } from '../input-error.ts';

export type TideSystem = 'tide_free' | 'zero_tide' | 'mean_tide' | 'unknown';

/** Fully normalised coefficients, without the Condon-Shortley phase, stored at `harmonicIndex`. */
export interface Harmonics {
  readonly gm: number;
  readonly radius: number;
  readonly degree: number;
  readonly cosine: Float64Array;
  readonly sine: Float64Array;
}

/** A part of one coefficient pair that depends on time. Days are modified Julian; trends are per year. */
export interface VariableTerm {
  readonly kind: 'offset' | 'trend' | 'cosine' | 'sine';
  readonly degree: number;
  readonly order: number;
  readonly cosine: number;
  readonly sine: number;
  readonly referenceDay: number;
  /** Where given, the term holds only from its reference day up to this one. */
  readonly endDay: number | null;
  /** In years, for periodic terms. */
  readonly period: number | null;
}

export interface GravityModel extends Harmonics {
  readonly name: string;
  readonly tideSystem: TideSystem;
  readonly errors: { readonly cosine: Float64Array; readonly sine: Float64Array } | null;
  readonly variable: readonly VariableTerm[];
}

export const MAXIMUM_DEGREE: number = 2700;

export function harmonicIndex(degree: number, order: number): number {
  return (degree * (degree + 1)) / 2 + order;
}

export function harmonicCount(degree: number): number {
  return harmonicIndex(degree + 1, 0);
}

function resize(values: Float64Array, degree: number): Float64Array {
  const resized = new Float64Array(harmonicCount(degree));
  resized.set(values.subarray(0, resized.length));
  return resized;
}

/** A copy cut off at `degree`, or padded with zeros up to it. */
export function toDegree(model: GravityModel, degree: number): GravityModel {
  const { cosine, sine, errors, variable } = model;
  return {
    ...model,
    degree,
    cosine: resize(cosine, degree),
    sine: resize(sine, degree),
    errors: errors && { cosine: resize(errors.cosine, degree), sine: resize(errors.sine, degree) },
    variable: variable.filter((term) => term.degree <= degree),
  };
}

/** The zonal coefficient of a degree, without its trend and periodic terms. */
export function zonalOf(
  { cosine, variable }: Pick<GravityModel, 'cosine' | 'variable'>,
  degree: number,
): number {
  const offset = variable.findLast(
    (term) => term.kind === 'offset' && term.degree === degree && term.order === 0,
  );
  return (cosine[harmonicIndex(degree, 0)] ?? 0) + (offset?.cosine ?? 0);
}

/** A difference of two fields, or a field less the normal one, lacks the Earth's mass. */
export function isDifference(model: GravityModel): boolean {
  return Math.abs(zonalOf(model, 0)) < 0.5;
}

export function requireWholeField(model: GravityModel): GravityModel {
  if (isDifference(model))
    throw new InputError(
      `The model ${model.name} has C00 = ${zonalOf(model, 0)}, so it is a difference of two fields, or a field less the normal one. Only synthesis can use it, for quantities of the disturbing potential alone. Choose a model of the whole field (${mention('model')}).`,
    );
  return model;
}

function timeFactor({ kind, referenceDay, period }: VariableTerm, day: number): number {
  const years = (day - referenceDay) / DAYS_IN_YEAR;
  if (kind === 'offset') return 1;
  if (kind === 'trend') return years;
  return (kind === 'cosine' ? Math.cos : Math.sin)((2 * Math.PI * years) / period!);
}

/** A static copy of the model, as it is on a modified Julian day. */
export function modelOnDay(model: GravityModel, day: number): GravityModel {
  const [cosine, sine] = [model.cosine.slice(), model.sine.slice()];
  const covered = new Set<number>();
  for (const term of model.variable) {
    if (term.endDay !== null && (day < term.referenceDay || day >= term.endDay)) continue;
    const index = harmonicIndex(term.degree, term.order);
    const factor = timeFactor(term, day);
    cosine[index] += factor * term.cosine;
    sine[index] += factor * term.sine;
    covered.add(index);
  }
  const missing = model.variable.find((term) => !covered.has(harmonicIndex(term.degree, term.order)));
  if (missing) {
    throw new InputError(
      `The model ${model.name} is not valid on ${formatDay(day)}: no interval of degree ${missing.degree}, order ${missing.order} holds that date. Choose another model.`,
    );
  }
  return { ...model, cosine, sine, variable: [] };
}

// What the permanent tide adds to C20: -4.2e-9 through the Earth's deformation, and -1.391e-8 directly.
// IERS Conventions 2010, (6.13) and (6.14).
const PERMANENT_C20: Record<TideSystem, number> = {
  tide_free: 0,
  unknown: 0,
  zero_tide: -4.2e-9,
  mean_tide: -1.811e-8,
};

/** The static `model` with other scale constants and another tide system. An unknown system counts as tide free. */
export function convertModel(
  model: GravityModel,
  target: Pick<GravityModel, 'gm' | 'radius' | 'tideSystem'>,
): GravityModel {
  const [cosine, sine] = [model.cosine.slice(), model.sine.slice()];
  for (let degree = 0; degree <= model.degree; degree++) {
    const factor = (model.gm / target.gm) * (model.radius / target.radius) ** degree;
    for (let index = harmonicIndex(degree, 0); index < harmonicCount(degree); index++) {
      cosine[index] *= factor;
      sine[index] *= factor;
    }
  }
  if (model.degree >= 2)
    cosine[harmonicIndex(2, 0)] += PERMANENT_C20[target.tideSystem] - PERMANENT_C20[model.tideSystem];
  return { ...model, gm: target.gm, radius: target.radius, tideSystem: target.tideSystem, cosine, sine };
}
