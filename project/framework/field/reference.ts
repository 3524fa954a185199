import { z } from 'zod';
import { dayOfEpochYear, formatDay, J2000_DAY } from '../../../core/earth/time.ts';
import type { DerivativeOrder } from '../../../core/field/derivatives.ts';
import {
  convertModel,
  isDifference,
  MAXIMUM_DEGREE,
  modelOnDay,
  toDegree,
  type GravityModel,
  type Harmonics,
  type TideSystem,
} from '../../../core/field/harmonics.ts';
import {
  disturbingHarmonics,
  levelEllipsoid,
  NORMAL_FIELDS,
  normalPotential,
  type NormalField,
} from '../../../core/field/normal-field.ts';
import { planSynthesis, type SynthesisPlan } from '../../../core/field/synthesis-plan.ts';
import { mention, UsageError } from '../../../core/input-error.ts';
import { BUILT_IN_MODEL } from '../../reference-data.ts';
import type { SettingValues } from '../../store/runs.ts';
import type { Inputs } from '../inputs.ts';
import { fact, type Conventions, type Findings, type Perhaps } from '../results/findings.ts';
import { isNone, nameSetting, numberList, setting, settingsGroup } from '../settings.ts';
import type { Places } from './places.ts';
import { isHeight, type Quantity } from './quantities.ts';
import { SynthesisAccount } from './synthesis-account.ts';
import { describeLevel, potentialNamed, ZERO_LEVEL_HELP, ZERO_LEVELS } from './zero-level.ts';

/** A model that ends below this degree misses over a metre of the geoid, by Kaula's rule. */
const COARSEST_GEOID = 60;
const FIELD_NAMES = Object.keys(NORMAL_FIELDS);
export const NORMAL_FIELD_HELP: string = `${FIELD_NAMES.join(', ')}, or your own as a,1/f,GM,ω in SI units.`;

export const modelSettings = z.object({
  model: nameSetting({
    label: 'Reference model',
    help: 'An imported model, the name of a layer or spherical-collocation run, or none.',
    automatic: 'the model imported last, else the built-in one',
    source: ['model'],
    suggestions: [BUILT_IN_MODEL, 'none'],
  }),
  degree: setting(z.int().min(0).max(MAXIMUM_DEGREE).optional(), {
    label: 'Degree',
    help: 'The model is used to this degree and order.',
    automatic: 'all of the model',
  }),
});

export const conventionSettings = settingsGroup('Conventions', {
  normalField: setting(z.string().trim().min(1).default('GRS80'), {
    label: 'Normal field',
    help: NORMAL_FIELD_HELP,
    suggestions: FIELD_NAMES,
  }),
  tideSystem: setting(z.enum(['tide-free', 'zero-tide', 'mean-tide']).optional(), {
    label: 'Tide system',
    help: "The model's C20 is converted to it. Observations are taken to be in it.",
    automatic: "the model's own",
  }),
  degreeZero: setting(z.boolean().default(true), {
    label: 'Degree-zero term',
    help: "Keeps the difference between the model's GM and the normal field's.",
  }),
  geoidPotential: nameSetting({
    label: 'Geoid potential W₀',
    unit: 'm²/s²',
    help: ZERO_LEVEL_HELP,
    suggestions: Object.keys(ZERO_LEVELS),
    automatic: "the normal field's U₀",
  }),
  referenceFrame: nameSetting({
    label: 'Reference frame',
    help: 'Labels exported grids, and transforms nothing: a name such as ITRF2020, or a geographic system as EPSG:9990.',
    automatic: 'none',
  }),
  verticalDatum: nameSetting({
    label: 'Vertical datum',
    help: 'Labels exported grids, and transforms nothing: a name such as NAVD88, or a vertical system as EPSG:5703.',
    automatic: 'none',
  }),
  approximation: setting(z.enum(['spherical', 'ellipsoidal']).default('spherical'), {
    label: "Model's derivatives",
    help: "spherical: along the radius. ellipsoidal: along the ellipsoid's normal.",
  }),
  plumbLineCurvature: setting(z.boolean().default(false), {
    label: 'Helmert deflections',
    help: 'ξ includes the curvature of the normal plumb line, as astronomical less geodetic latitude does.',
  }),
  epoch: setting(z.number().min(1900).max(2200).optional(), {
    label: 'Epoch',
    unit: 'year',
    help: 'For a model that varies in time.',
    automatic: "the model's reference epoch",
  }),
});

export type ReferenceSettings = z.output<typeof modelSettings> & z.output<typeof conventionSettings>;

/** The normal field and the harmonic model that observations are reduced by. */
export interface Reference {
  /** Static, and cut to the degree in use. */
  readonly model: GravityModel | null;
  readonly degree: number;
  /** The model's own, before it was cut. */
  readonly storedDegree: number;
  /** The model with all its degrees, or the built-in one in place of none or of a coarse one. It turns one kind of height into the other. */
  readonly wholeModel: () => GravityModel;
  readonly normal: NormalField;
  readonly disturbing: Harmonics | null;
  readonly frame: 'geocentric' | 'geodetic';
  /** W₀ - U₀. */
  readonly potentialExcess: number;
  /** W₀, if it was given. */
  readonly geoidPotential?: number;
  /** The same in words, whether given or not. */
  readonly zeroLevel: string;
  /** As the setting spells it. It is unknown only if there is no model. */
  readonly tideSystem?: string;
  readonly isHelmert: boolean;
  readonly conventions: Conventions;
  readonly account: SynthesisAccount;
}

export function normalFieldNamed(text: string, key: string): NormalField {
  const simple = text.replace(/[\s_-]|1930$/g, '').toLowerCase();
  const known = Object.entries(NORMAL_FIELDS).find(([name]) => name.toLowerCase() === simple);
  if (known) return known[1];
  const [semimajorAxis, inverseFlattening, gm, rotationRate] = numberList(text, 4, key, NORMAL_FIELD_HELP);
  const isEarthlike =
    Math.abs(semimajorAxis - 6378000) < 5000 &&
    Math.abs(inverseFlattening - 298) < 15 &&
    Math.abs(gm / 3.986e14 - 1) < 1e-3 &&
    Math.abs(rotationRate / 7.292e-5 - 1) < 1e-2;
  if (!isEarthlike)
    throw new UsageError(
      `${mention(key)} ${text} is not near the Earth's 6378137,298.257,3.986005e14,7.292115e-5.`,
    );
  const name = `a = ${semimajorAxis} m, 1/f = ${inverseFlattening}, GM = ${gm.toExponential()} m³/s², ω = ${rotationRate.toExponential()} rad/s`;
  return levelEllipsoid(name, { semimajorAxis, flattening: 1 / inverseFlattening, gm, rotationRate });
}

/** A model of high degree is long, and so is copied only if it changes. */
const staticOn = (model: GravityModel, day: number): GravityModel =>
  model.variable.length > 0 ? modelOnDay(model, day) : model;

function cutModel(inputs: Inputs, settings: ReferenceSettings, whole: GravityModel): GravityModel {
  if ((settings.degree ?? 0) > whole.degree)
    inputs.warn(
      `${whole.name} ends at degree ${whole.degree}, so it is used to that and not to ${settings.degree}.`,
    );
  const cut = (settings.degree ?? Infinity) < whole.degree ? toDegree(whole, settings.degree!) : whole;
  const ownDay = cut.variable.at(-1)?.referenceDay ?? J2000_DAY;
  if (cut.variable.length > 0 && settings.epoch === undefined) {
    inputs.decide('epoch', formatDay(ownDay));
    inputs.warn(
      `${whole.name} varies in time, and is taken on ${formatDay(ownDay)}. Set the epoch to choose another date.`,
    );
  }
  const model = staticOn(cut, settings.epoch === undefined ? ownDay : dayOfEpochYear(settings.epoch));
  const tideSystem = settings.tideSystem?.replace('-', '_') as TideSystem | undefined;
  return tideSystem && tideSystem !== model.tideSystem
    ? convertModel(model, { ...model, tideSystem })
    : model;
}

function modelForHeights(inputs: Inputs, whole: GravityModel | null): GravityModel {
  const fine =
    whole && !isDifference(whole) && whole.degree >= COARSEST_GEOID ? whole : inputs.model(BUILT_IN_MODEL);
  return staticOn(fine, fine.variable.at(-1)?.referenceDay ?? J2000_DAY);
}

/** The settings that were left to the model. */
export function chosenReference({ model, degree, geoidPotential }: Reference): SettingValues {
  const tideSystem = model && model.tideSystem !== 'unknown' ? model.tideSystem.replace('_', '-') : undefined;
  return {
    model: model?.name ?? 'none',
    degree,
    ...(tideSystem && { tideSystem }),
    ...(geoidPotential && { geoidPotential }),
  };
}

/** Call it when the model has been evaluated, so that it can say how. */
export function referenceConventions({ conventions, account }: Reference): Conventions {
  return { ...conventions, Synthesis: account.describe() };
}

/** Null if nothing of a model is in use. */
export function planModel(
  { disturbing: harmonics, normal: ellipsoid, frame }: Reference,
  { sites, layout }: Pick<Places, 'sites' | 'layout'>,
  order: DerivativeOrder,
): SynthesisPlan | null {
  return harmonics && planSynthesis({ harmonics, ellipsoid, order, frame, sites }, layout);
}

/** What heights count from. `datum` says what sets their level, where data do so in place of a potential. */
export function levelFindings(reference: Reference, quantity?: Quantity, datum?: Perhaps<string>): Findings {
  const { normal, potentialExcess, tideSystem = null } = reference;
  const givesHeights = quantity !== undefined && isHeight(quantity);
  const fitted = givesHeights && datum;
  const zeroLevel = fitted ? fitted.replace(/\.$/, '') : reference.zeroLevel;
  const geoidPotential = fitted ? null : normalPotential(normal, 0, 0) + potentialExcess;
  return {
    summary: { zeroLevel, geoidPotential, tideSystem },
    headline: givesHeights
      ? [fact('Zero level', zeroLevel), fact('Tide system', tideSystem ?? 'that of the observations')]
      : [],
  };
}

/** Call it after the data are read, so that it can tell whether they are real. */
export function warnOfBuiltInModel(inputs: Inputs, { model }: Reference): void {
  if (model?.name === BUILT_IN_MODEL && !inputs.isSimulated)
    inputs.warn(
      'The built-in model only approximates EGM96, to a few decimetres. Import an ICGEM model for real work.',
    );
}

export function planReference(
  inputs: Inputs,
  settings: ReferenceSettings,
  lowestDegree: number = 0,
  mayBeDifference: boolean = false,
): Reference {
  const normal = normalFieldNamed(settings.normalField, 'normalField');
  const chosen = isNone(settings.model)
    ? null
    : inputs[mayBeDifference ? 'modelOrDifference' : 'model'](settings.model);
  const model = chosen && cutModel(inputs, settings, chosen);
  const subtracted = model && isDifference(model) ? null : normal;
  const degree = model?.degree ?? 0;
  if (lowestDegree > degree)
    throw new UsageError(
      `The lowest degree, ${lowestDegree}, is above the highest, ${degree} (${mention('degree')}).`,
    );
  const lowest = Math.max(lowestDegree, settings.degreeZero ? 0 : 1);
  const surfacePotential = normalPotential(normal, 0, 0);
  const geoidPotential =
    settings.geoidPotential === undefined ? undefined : potentialNamed(settings.geoidPotential);
  const level = describeLevel(geoidPotential, normal.name, surfacePotential);
  const tide = model?.tideSystem
    .replace('_', ' ')
    .replace('unknown', 'not stated by the model, taken as tide free');
  const mass = !subtracted
    ? 'The model is a difference of fields, so no normal field is subtracted from it.'
    : model && lowest === 0
      ? `The difference in GM is included (${((model.gm * model.cosine[0] - normal.gm) / 1e9).toFixed(4)} km³/s²).`
      : 'The difference in GM is left out.';
  inputs.decide('geoidPotential', `${surfacePotential.toFixed(3)} m²/s², the normal field's`);
  let whole: GravityModel | undefined;
  return {
    model,
    degree,
    storedDegree: chosen?.degree ?? 0,
    wholeModel: () => (whole ??= modelForHeights(inputs, chosen)),
    normal,
    disturbing:
      model && degree >= lowest
        ? disturbingHarmonics(model, subtracted, { lowestDegree: lowest, degree })
        : null,
    frame: settings.approximation === 'spherical' ? 'geocentric' : 'geodetic',
    potentialExcess: (geoidPotential ?? surfacePotential) - surfacePotential,
    geoidPotential,
    zeroLevel: lowest === 0 ? level : `${level}, without degree 0`,
    tideSystem: model?.tideSystem.replace('unknown', 'tide_free').replace('_', '-') ?? settings.tideSystem,
    isHelmert: settings.plumbLineCurvature,
    account: new SynthesisAccount(),
    conventions: {
      'Reference model': model
        ? `${model.name}, degrees ${lowest} to ${degree}, with derivatives along the ${settings.approximation === 'spherical' ? 'radius' : "ellipsoid's normal"}.`
        : 'None: the normal field alone.',
      'Normal field': `${normal.name}, in closed form. Latitudes are geodetic.`,
      'Tide system': tide ? `${tide[0].toUpperCase()}${tide.slice(1)}.` : 'That of the observations.',
      'Degree zero': `${mass} ${level}.`,
      'Reference frame': settings.referenceFrame,
      'Vertical datum': settings.verticalDatum,
      Deflections: `ξ is positive when the zenith leans north, and η east. ${settings.plumbLineCurvature ? "Helmert's: ξ includes" : "Molodensky's: ξ leaves out"} the curvature of the normal plumb line.`,
    },
  };
}
