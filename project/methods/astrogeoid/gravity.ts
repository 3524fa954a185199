import { indicesInside, type Area } from '../../../core/geoid/astrogeoid/area.ts';
import { InputError, UsageError } from '../../../core/input-error.ts';
import { requireGravity } from '../../framework/cells/gravity.ts';
import type { FieldJob } from '../../framework/frame/job.ts';
import { planIntegral, type IntegralPlan } from '../../framework/integral/plan.ts';
import { integralSettings } from '../../framework/integral/settings.ts';
import type { AstrogeoidSettings } from './settings.ts';

/** Gravity that was not asked for by name is left out, with a warning, if it cannot serve. */
export function planGravity(job: FieldJob<AstrogeoidSettings>, area: Area): IntegralPlan | null {
  const { inputs, settings } = job;
  const sets = job.observed.filter(({ kind }) => kind !== 'deflection');
  const giveUp = (names: string, cause: string): null => {
    if (settings.observations !== undefined)
      throw new InputError(`${names} cannot densify the deflections. ${cause}`);
    inputs.warn(`${names} is not used to densify the deflections. ${cause}`);
    return null;
  };
  const near = sets.filter(
    ({ name, sites }) =>
      indicesInside(area, sites).length > 0 || giveUp(name, 'None of its points lies in their area.'),
  );
  if (near.length === 0) return null;
  const own = {
    ...integralSettings.parse({}),
    ...settings,
    noise: settings.gravityNoise?.toString(),
    // These describe what gravity leaves of the deflections.
    variance: undefined,
    depth: undefined,
    factor: undefined,
    // The stations make up for a cap that leaves the data (Merry and Vaníček 1974, §5).
    coverage: 0,
    farZone: false,
  };
  try {
    return planIntegral({ ...job, settings: own, observed: requireGravity(near) });
  } catch (error) {
    if (error instanceof InputError && !(error instanceof UsageError))
      return giveUp(near.map(({ name }) => name).join(' and '), error.message);
    throw error;
  }
}
