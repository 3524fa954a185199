import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { interpolateGrid } from '../../../core/field/geographic-grid.ts';
import { interpolateNested } from '../../../core/field/nested-grids.ts';
import type { AloftMethod } from '../../../core/geoid/aloft/kernels.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { integrateGrid } from '../../../core/geoid/integration.ts';
import { stokesKernel, tabulateStokes } from '../../../core/geoid/stokes-kernel.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { RunContext } from '../../framework/method.ts';
import type { GivenGeoid, IntegralPlan } from './plan.ts';

/** Stokes's integral reaches this many times as far as the others. It is only wanted to a few centimetres. */
const WIDER = 2;

async function fromGeoid(
  inputs: Inputs,
  { name, quantity, grids }: GivenGeoid,
  plan: IntegralPlan,
  { field, residual }: Cells,
): Promise<Float64Array> {
  const { cells } = plan.cells;
  const [{ model, terrain }] = await field.evaluate(quantity, cells);
  const gravity = field.normalGravity(cells.sites);
  const potentials = Float64Array.from(
    cells.points,
    ({ latitude, longitude }, cell) =>
      gravity[cell] *
      (interpolateNested(grids, latitude, longitude, interpolateGrid) - model[cell] - terrain[cell]),
  );
  const wanted = potentials.filter((_, cell) => !Number.isNaN(residual[cell]));
  const missing = wanted.filter(Number.isNaN).length;
  if (missing === wanted.length) throw new InputError(`The geoid ${name} covers none of the gravity data.`);
  if (missing > 0)
    inputs.warn(`The geoid ${name} has no value in ${counted(missing, 'cell')}, which count as gaps.`);
  return potentials;
}

/** The residual disturbing potential in the cells, which turns anomalies, coating and disturbances into one another. */
export async function residualPotentials(
  inputs: Inputs,
  method: AloftMethod,
  plan: IntegralPlan,
  cells: Cells,
  values: Float64Array,
  { pool, progress }: RunContext,
): Promise<Float64Array> {
  if (plan.geoid) return fromGeoid(inputs, plan.geoid, plan, cells);
  const { layout, component } = cells;
  const kernel = stokesKernel(
    new Workspace(),
    {
      base: component === 'anomaly' ? 'stokes' : 'hotine',
      modification: 'meissl',
      degree: 0,
      cap: Math.min(Math.PI, WIDER * plan.cap.radius),
    },
    largestCellArc(layout),
  );
  const [sums] = await integrateGrid(
    pool,
    layout,
    tabulateStokes(kernel, 'none'),
    [{ values, weighting: 'plain' }],
    (fraction) => progress('Residual geoid', fraction),
  );
  const isNeeded = method !== 'direct' || component !== 'anomaly';
  if (sums.some(Number.isNaN))
    inputs.warn(
      isNeeded
        ? 'No residual geoid can be computed next to the pole, so the cells there count as gaps. Name a geoid, or take the direct method on anomalies.'
        : 'No residual geoid can be computed next to the pole. That spoils the other two methods there, but not the direct one.',
    );
  return sums.map((sum) => (Number.isNaN(sum) && !isNeeded ? 0 : (MEAN_RADIUS * sum) / (4 * Math.PI)));
}
