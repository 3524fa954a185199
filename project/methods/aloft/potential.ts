import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { interpolateGrid } from '../../../core/field/geographic-grid.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { integrateGrid } from '../../../core/geoid/integration.ts';
import { stokesKernel, tabulateStokes } from '../../../core/geoid/stokes-kernel.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Cells } from '../cells/fill.ts';
import type { Inputs } from '../inputs.ts';
import type { RunContext } from '../method.ts';
import type { GivenGeoid, IntegralPlan } from './plan.ts';

/** Stokes's integral reaches this many times as far as the others. It is only wanted to a few centimetres. */
const WIDER = 2;

async function fromGeoid(
  inputs: Inputs,
  { name, quantity, grid }: GivenGeoid,
  plan: IntegralPlan,
  { field, residual }: Cells,
): Promise<Float64Array> {
  const { cells } = plan.cells;
  const [{ model, terrain }] = await field.evaluate(quantity, cells);
  const gravity = field.normalGravity(cells.sites);
  const potentials = Float64Array.from(
    cells.points,
    ({ latitude, longitude }, cell) =>
      gravity[cell] * (interpolateGrid(grid, latitude, longitude) - model[cell] - terrain[cell]),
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
  if (sums.some(Number.isNaN))
    inputs.warn(
      'Next to the pole the residual geoid is taken as zero, at 0.3 mGal for each metre that it has. Name a geoid to avoid that.',
    );
  return sums.map((sum) => (MEAN_RADIUS * sum) / (4 * Math.PI) || 0);
}
