import { mention, UsageError } from '../../../core/input-error.ts';
import { numberIn } from '../settings.ts';

/** W₀ in m²/s². */
export const ZERO_LEVELS: Readonly<Record<string, number>> = {
  // IAG Resolution 1 of 2015.
  IHRS: 62636853.4,
  // NGA's geoids add -0.41 m and -0.53 m to heights above WGS 84 (Pavlis et al. 2012; Lemoine et al. 1998, §11.2).
  'NGA-EGM2008': 62636855.67,
  'NGA-EGM96': 62636856.88,
  // IERS Conventions 2010, table 1.1.
  IERS2010: 62636856,
};
const [LOWEST, HIGHEST] = [62630000, 62645000];

export const ZERO_LEVEL_HELP: string = `The level from which heights count: ${Object.keys(ZERO_LEVELS).join(', ')}, or a potential such as 62636853.4.`;

export function potentialNamed(text: string): number {
  const named = Object.entries(ZERO_LEVELS).find(([name]) => name.toLowerCase() === text.toLowerCase());
  if (named) return named[1];
  const potential = /^\+?\d/.test(text) ? numberIn(text, mention('geoidPotential')) : NaN;
  if (potential >= LOWEST && potential <= HIGHEST) return potential;
  throw new UsageError(`${mention('geoidPotential')} cannot be ${JSON.stringify(text)}. ${ZERO_LEVEL_HELP}`);
}

/** The potential with the name of its level, if it has one. `given` is left out for the normal field's own. */
export function describeLevel(given: number | undefined, normal: string, surfacePotential: number): string {
  if (given === undefined) return `W₀ = ${surfacePotential.toFixed(3)} m²/s² (U₀ of ${normal})`;
  const name = Object.keys(ZERO_LEVELS).find((key) => ZERO_LEVELS[key] === given);
  return `W₀ = ${given} m²/s²${name ? ` (${name})` : ''}`;
}
