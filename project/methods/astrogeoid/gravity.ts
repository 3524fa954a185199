import type { Sites } from '../../../core/field/derivatives.ts';
import { indicesInside, latticeIn, type Area } from '../../../core/geoid/astrogeoid/area.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { nodeAt } from '../../../core/geoid/lattice.ts';
import { InputError } from '../../../core/input-error.ts';
import { max, mean } from '../../../core/numeric/statistics.ts';
import { fillCells, type Cells } from '../../framework/cells/fill.ts';
import type { Places } from '../../framework/field/places.ts';
import type { Component } from '../../framework/field/quantities.ts';
import type { TerrainPlan } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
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
export function planGravity(
  inputs: Inputs,
  settings: AstrogeoidSettings,
  { area, terrain }: { area: Area; terrain: TerrainPlan },
  sets: readonly Places[],
): IntegralPlan | null {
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
  const names = near.map(({ name }) => name);
  try {
    return planIntegral(inputs, {
      ...integralSettings.parse({}),
      ...settings,
      observations: names.join(','),
      terrain: terrain.hasEffects ? terrain.model()!.name : 'none',
      noise: settings.gravityNoise?.toString(),
      // These describe what gravity leaves of the deflections.
      variance: undefined,
      depth: undefined,
      factor: undefined,
      // The stations make up for a cap that leaves the data (Merry and Vaníček 1974, §5).
      coverage: 0,
      farZone: false,
    });
  } catch (error) {
    if (error instanceof InputError && !(error instanceof UsageError))
      return giveUp(names.join(' and '), error.message);
    throw error;
  }
}

/** With gaps around them out to `reach`, so that the integral fades beyond the data instead of ending in a step. */
function padded(cells: Cells, reach: number): Cells {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = cells.layout;
  const north = south + (rows - 1) * latitudeStep;
  const stepsIn = (span: number, step: number): number => Math.max(0, Math.floor(span / step));
  const [below, above] = [south, -north].map((edge) =>
    stepsIn(Math.min(reach, Math.PI / 2 + edge), latitudeStep),
  );
  const beside = stepsIn(
    Math.min(reach / Math.cos(Math.max(-south, north)), Math.PI - (columns * longitudeStep) / 2),
    longitudeStep,
  );
  const layout = {
    south: south - below * latitudeStep,
    west: west - beside * longitudeStep,
    latitudeStep,
    longitudeStep,
    rows: below + rows + above,
    columns: columns + 2 * beside,
  };
  const pad = (values: Float64Array, filling: number): Float64Array => {
    const wider = new Float64Array(layout.rows * layout.columns).fill(filling);
    for (let row = 0; row < rows; row++)
      wider.set(values.subarray(row * columns, (row + 1) * columns), (below + row) * layout.columns + beside);
    return wider;
  };
  const [residual, means, sigma] = [cells.residual, cells.means, cells.sigma].map((values) =>
    pad(values, NaN),
  );
  return { ...cells, layout, residual, means, sigma, heights: pad(cells.heights, mean(cells.heights)) };
}

/** `places` are all that the model and the terrain will be asked for. */
export async function solveGravity(
  inputs: Inputs,
  plan: IntegralPlan,
  { places, area }: { places: readonly Places[]; area: Area },
  context: RunContext,
): Promise<Gravimetry> {
  const cells = await fillCells(inputs, plan, places, context);
  const reach = plan.choice.cap + 2 * largestCellArc(cells.layout);
  const probes = latticeIn(area, PROBES);
  const isCovered = probes.latitude.every(
    (latitude, index) => nodeAt(cells.layout, latitude, probes.longitude[index]) >= 0,
  );
  const { residual } = await integrateCells(plan, isCovered ? cells : padded(cells, reach), context);
  return {
    cells,
    level: mean(cells.heights),
    async at(component, sites) {
      const { near, sigma } = await residual.at(
        integralComponent(component),
        sites,
        component === 'geoid-height',
      );
      const worst = max(sigma) ?? 0;
      return {
        values: near.map((value) => value || 0),
        variances: sigma.map((error) => (Number.isNaN(error) ? worst : error) ** 2),
      };
    },
  };
}
