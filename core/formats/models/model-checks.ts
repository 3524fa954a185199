import {
  harmonicIndex,
  isDifference,
  zonalOf,
  type GravityModel,
  type TideSystem,
} from '../../field/harmonics.ts';
import { InputError } from '../../input-error.ts';
import { quote, type Note } from '../text.ts';

// What every model must pass, whatever its format.

/** What a file says besides its coefficients. */
export interface ModelFacts extends Pick<GravityModel, 'name' | 'gm' | 'radius' | 'tideSystem'> {
  /** Undefined if the file does not say. */
  readonly isNormalised: boolean | undefined;
}

/** Those of EGM96, EGM2008 and most models since. */
export const USUAL_CONSTANTS: Readonly<Record<'gm' | 'radius', number>> = {
  gm: 3.986004415e14,
  radius: 6378136.3,
};
const EARTH_C20 = -4.8417e-4;
/** Above it, unnormalised coefficients are too small for doubles. */
const HIGHEST_UNNORMALISED = 140;

/** GM in km³/s². */
const OTHER_BODIES = {
  'the Moon': 4902.8,
  Mercury: 22032,
  Venus: 324859,
  Mars: 42828,
  Ceres: 62.63,
  Vesta: 17.29,
};

const isNear = (value: number, expected: number): boolean => Math.abs(value / expected - 1) < 0.01;

/** Whether a C20 is the Earth's when fully normalised, or when not. Undefined if it is neither. */
export function showsNormalised(c20: number): boolean | undefined {
  if (isNear(c20, EARTH_C20)) return true;
  return isNear(c20, EARTH_C20 * Math.sqrt(5)) ? false : undefined;
}

/** `gm` may be in m³/s² or km³/s². */
export function refuseOtherBody(gm: number): void {
  const body = Object.entries(OTHER_BODIES).find(([, own]) => isNear(gm, own) || isNear(gm, own * 1e9));
  if (body)
    throw new InputError(
      `its GM of ${gm.toExponential()} is that of ${body[0]}. Only models of the Earth can be used.`,
    );
}

/** A number that is the Earth's GM or radius in SI units or with km, in SI units. */
export function earthConstant(
  name: 'gm' | 'radius',
  value: number,
  tolerance: number = 0.03,
): number | undefined {
  return [1, name === 'gm' ? 1e9 : 1e3]
    .map((factor) => (factor === 1 ? value : Number((value * factor).toPrecision(15))))
    .find((scaled) => Math.abs(scaled / USUAL_CONSTANTS[name] - 1) < tolerance);
}

export function requireEarthConstant(name: 'gm' | 'radius', value: number): number {
  const constant = earthConstant(name, value);
  if (constant !== undefined) return constant;
  if (name === 'gm') refuseOtherBody(value);
  throw new InputError(
    `the ${name === 'gm' ? 'GM' : name} is ${value.toExponential()}, and the Earth's is ${USUAL_CONSTANTS[name].toExponential()}. Only models of the Earth can be used.`,
  );
}

export function parseNormalisation(text: string): boolean {
  if (/\b(?:un|not?n?)[ _-]?normali[sz]ed/i.test(text)) return false;
  if (/(?:^|fully[ _-]?)normali[sz]ed/i.test(text)) return true;
  throw new InputError(`the norm is ${quote(text)}. Only fully normalised and unnormalised ones are read.`);
}

export function tideSystemIn(text: string): TideSystem {
  if (/tide[ _-]?free/i.test(text)) return 'tide_free';
  if (/zero[ _-]?tide/i.test(text)) return 'zero_tide';
  return /mean[ _-]?tide/i.test(text) ? 'mean_tide' : 'unknown';
}

/** Heiskanen and Moritz 1967, (1-73) and (2-40). */
function normalised(model: GravityModel): GravityModel {
  if (model.degree > HIGHEST_UNNORMALISED)
    throw new InputError(
      `its coefficients are not normalised, and such can be read only to degree ${HIGHEST_UNNORMALISED}.`,
    );
  const factors = new Float64Array(model.cosine.length);
  for (let degree = 0; degree <= model.degree; degree++) {
    let factor = 1 / Math.sqrt(2 * degree + 1);
    for (let order = 0; order <= degree; order++) {
      factors[harmonicIndex(degree, order)] = order === 0 ? factor : factor * Math.SQRT1_2;
      factor *= Math.sqrt((degree + order + 1) * (degree - order));
    }
  }
  const scaled = ({
    cosine,
    sine,
  }: Pick<GravityModel, 'cosine' | 'sine'>): NonNullable<GravityModel['errors']> => ({
    cosine: cosine.map((value, index) => value * factors[index]),
    sine: sine.map((value, index) => value * factors[index]),
  });
  return {
    ...model,
    ...scaled(model),
    errors: model.errors && scaled(model.errors),
    variable: model.variable.map((term) => {
      const factor = factors[harmonicIndex(term.degree, term.order)];
      return { ...term, cosine: term.cosine * factor, sine: term.sine * factor };
    }),
  };
}

function fullyNormalised(model: GravityModel, isNormalised: boolean | undefined, note: Note): GravityModel {
  const c20 = zonalOf(model, 2);
  const shown = showsNormalised(c20);
  if (isNormalised !== undefined && shown === !isNormalised)
    throw new InputError(
      `the header says that the coefficients are ${isNormalised ? 'fully' : 'not'} normalised, but C20 is ${c20}, which shows the opposite. Correct the header.`,
    );
  if (isNormalised ?? shown ?? true) return model;
  note(
    `The coefficients were not normalised${isNormalised === undefined ? ', as C20 shows' : ''}, and were converted.`,
  );
  return normalised(model);
}

/** Makes the model fully normalised, supplies its central term, and says what kind of field it is. */
export function checkedModel({ isNormalised, ...read }: GravityModel & ModelFacts, note: Note): GravityModel {
  const model = fullyNormalised(read, isNormalised, note);
  const [c00, c20] = [zonalOf(model, 0), zonalOf(model, 2)];
  const isFlattened = Math.abs(c20 / EARTH_C20) > 0.5;
  if (Math.abs(c00) > 0.01 && !isNear(c00, 1))
    throw new InputError(`C00 is ${c00}. It must be 1 for a whole field, or 0 for a difference of two.`);
  if (isFlattened && Math.abs(c20 / EARTH_C20 - 1) > 0.5)
    throw new InputError(
      `C20 is ${c20}, and the Earth's is ${EARTH_C20}. The model may be of another body, have another norm, or give J in place of C.`,
    );
  if (isFlattened && isDifference(model)) {
    model.cosine[0] += 1;
    note("The file leaves out the central term but has the Earth's flattening, so C00 is taken as 1.");
  }
  if (isDifference(model)) {
    note(
      "The file has neither the Earth's mass in C00 nor its flattening in C20. It is taken as a difference of two fields, or a field less the normal one, which only synthesis can use.",
    );
    return model;
  }
  if (model.degree >= 2 && !isNear(c20, EARTH_C20))
    note(
      `C20 is ${c20}, and the Earth's is ${EARTH_C20}. The model is used as a whole field. If the normal field has been removed from it, make its C00 zero.`,
    );
  if (model.tideSystem === 'unknown') note('The model states no tide system, so it is treated as tide free.');
  return model;
}
