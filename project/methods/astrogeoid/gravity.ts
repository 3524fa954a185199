import type { Sites } from '../../../core/field/derivatives.ts';
import { indicesInside, latticeIn, type Area } from '../../../core/geoid/astrogeoid/area.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { paddedCells } from '../../../core/geoid/cells.ts';
import { nodeAt } from '../../../core/geoid/lattice.ts';
import { InputError } from '../../../core/input-error.ts';
import { zeroIfGap } from '../../../core/numeric/arrays.ts';
import { max, mean, withoutGaps } from '../../../core/numeric/statistics.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { asGravity } from '../../framework/cells/gravity.ts';
import type { Component } from '../../framework/field/quantities.ts';
import type { FieldJob } from '../../framework/frame/job.ts';
import { planIntegral, type IntegralPlan } from '../../framework/integral/plan.ts';
import { integralSettings } from '../../framework/integral/settings.ts';
import { integralComponent, integrateCells } from '../../framework/integral/solve.ts';
import type { RunContext } from '../../framework/method.ts';
import { UsageError } from '../../framework/settings.ts';
import type { AstrogeoidSettings } from './settings.ts';

/** What gravity gives beyond the model and the terrain. */
export interface Gravimetry {
  readonly cells: Cells;
  /** The cells' mean height. On one level, deflections are the slopes of one surface. */
  readonly level: number;
  /** Zero out of the gravity's reach. */
  at(component: Component, sites: Sites): Promise<{ values: Float64Array; variances: Float64Array }>;
}

const PROBES = 4000;

/** Gravity that was not asked for by name is left out, with a warning, if it cannot serve. */
export function planGravity(job: FieldJob<AstrogeoidSettings>, area: Area): IntegralPlan | null {
  const { inputs, settings, reference, terrain } = job;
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
    return planIntegral(inputs, own, { reference, terrain, observed: asGravity(near, own, terrain.model) });
  } catch (error) {
    if (error instanceof InputError && !(error instanceof UsageError))
      return giveUp(near.map(({ name }) => name).join(' and '), error.message);
    throw error;
  }
}

export async function solveGravity(
  plan: IntegralPlan,
  cells: Cells,
  area: Area,
  context: RunContext,
): Promise<Gravimetry> {
  const reach = plan.choice.cap + 2 * largestCellArc(cells.layout);
  const probes = latticeIn(area, PROBES);
  const isCovered = probes.latitude.every(
    (latitude, index) => nodeAt(cells.layout, latitude, probes.longitude[index]) >= 0,
  );
  const { residual } = await integrateCells(
    plan,
    isCovered ? cells : { ...cells, ...paddedCells(cells, reach) },
    context,
  );
  return {
    cells,
    level: mean(cells.heights),
    async at(component, sites) {
      const { near, sigma } = await residual.at(
        integralComponent(component),
        sites,
        component === 'geoid-height',
      );
      const worst = max(withoutGaps([0, ...sigma]));
      return {
        values: near.map(zeroIfGap),
        variances: sigma.map((error) => (Number.isNaN(error) ? worst : error) ** 2),
      };
    },
  };
}
