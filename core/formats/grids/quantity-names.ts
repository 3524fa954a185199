import { OBSERVED_KINDS, type ObservedKind } from '../../field/field-points.ts';

export type GridHolding = ObservedKind | 'terrain';

/** What a file says that its grid holds. */
export interface Statement {
  /** As the user is to read it. */
  readonly label: string;
  /** Those that the words may mean, the usual one first. There are none for errors, Bouguer anomalies and the like. */
  readonly quantities: readonly GridHolding[];
  /** The words suggest depths, whichever sign those were given. */
  readonly isDepth?: boolean;
}

const UNDULATION: readonly GridHolding[] = ['geoid-height', 'height-anomaly'];
const ERROR =
  /(?:^|_)(?:accuracy|precision|unc(?:ertainty)?|err(?:or)?s?|rmse?|sigma|sd|std(?:e?v|dev)?|deviation|variance)(?:_|$)/;
const BOUGUER = /bouguer|^gravity_anomaly_bg/;
const DEPTH = /^(?:(?:sea_?floor|sea|ocean|water|bottom)_)?depths?(?:_below_\w+)?$/;

/** The names of ICGEM (Barthelmes 2013), of the CF conventions and of PROJ's grids. The first that fits counts. */
const NAMES: readonly (readonly [RegExp, readonly GridHolding[]])[] = [
  [ERROR, []],
  [/isostatic|^potential(?:_ell)?$|^gravitation(?:_ell)?$|^gravity_potential|^water_column$/, []],
  [/^(?:latitude|longitude)_offset$|^(?:east|north|up)_velocity$|^vertical_deflection_(?:abs|ew)$/, []],
  [/^geoid$/, ['geoid-height']],
  // PROJ calls the heights of a quasigeoid undulations too.
  [/^geoid_(?:undulation|height)s?(?:_above_reference_ellipsoid)?$|^vertical_offset$/, UNDULATION],
  [/^height_anomaly(?:_ell)?$|^quasi_?geoid$/, ['height-anomaly']],
  [/^gravity_anomaly(?:_cl|_sa)?$|^free_?air(?:_gravity)?_anomaly$/, ['anomaly']],
  [/^gravity_disturbance(?:_sa)?$/, ['disturbance']],
  [/^gravity_(?:earth|ell)$/, ['gravity']],
  [/^second_r_derivative$/, ['gradient']],
  [/^vertical_deflection_ns$/, ['deflection']],
  [/^topography(?:_shm|_grd)?$|^(?:surface|bedrock)_altitude$|^height_above_mean_sea_level$/, ['terrain']],
];

export function holdingNamed(name: string | undefined): GridHolding | undefined {
  return [...OBSERVED_KINDS, 'terrain' as const].find((kind) => kind === name);
}

function plainName(name: string): string {
  return name
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, '_');
}

export function namesErrors(name: string): boolean {
  return ERROR.test(plainName(name));
}

/** Undefined for a name that tells nothing, such as z. */
export function statementOf(name: string): Statement | undefined {
  const plain = plainName(name);
  const quantities = NAMES.find(([pattern]) => pattern.test(plain))?.[1];
  if (quantities) return { label: name, quantities };
  if (BOUGUER.test(plain)) return { label: 'Bouguer anomaly', quantities: [] };
  return DEPTH.test(plain) ? { label: name, quantities: ['terrain'], isDepth: true } : undefined;
}

/** From the name of one of Plumbline's own quantities, or else from a label for something else. */
export function ownStatement(label: string): Statement {
  const quantity = holdingNamed(label);
  return { label, quantities: quantity ? [quantity] : [] };
}
