import { interpolateGrid } from '../../../core/field/geographic-grid.ts';
import { interpolateNested } from '../../../core/field/nested-grids.ts';
import {
  integrateAloft,
  MOST_DEPTH,
  MOST_GAP_SHARE_ALOFT,
  potentialOfCells,
  type ResidualsAloft,
} from '../../../core/geoid/aloft/residual.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { zeroIfGap } from '../../../core/numeric/arrays.ts';
import { countGaps } from '../../../core/numeric/statistics.ts';
import { continueToLevel } from '../../framework/cells/continuation.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import type { Places } from '../../framework/field/places.ts';
import { progressOf } from '../../framework/method.ts';
import { present, type Findings, type Perhaps } from '../../framework/results/findings.ts';
import type { CapPlan, GivenGeoid } from './plan.ts';

export interface ResidualField extends ResidualsAloft {
  /** Why points are masked, in a sentence. */
  readonly note: string;
  /** The report on the continuation, if there was one. */
  readonly findings: Perhaps<Findings>;
}

async function fromGeoid({ name, quantity, grids }: GivenGeoid, cells: Cells): Promise<Float64Array> {
  const { inputs, field, residual, centres } = cells;
  const [{ model, terrain }] = await field.evaluate(quantity, centres);
  const gravity = field.normalGravity(centres.sites);
  const potentials = Float64Array.from(
    centres.points,
    ({ latitude, longitude }, cell) =>
      gravity[cell] *
      (interpolateNested(grids, latitude, longitude, interpolateGrid) - model[cell] - terrain[cell]),
  );
  const wanted = potentials.filter((_, cell) => !Number.isNaN(residual[cell]));
  const missing = countGaps(wanted);
  if (missing === wanted.length) throw new InputError(`The geoid ${name} covers none of the gravity data.`);
  if (missing > 0)
    inputs.warn(`The geoid ${name} has no value in ${counted(missing, 'cell')}, which count as gaps.`);
  return potentials;
}

/** Next to a pole the potential is not known. Zero stands for it where the chosen method does without it. */
async function fromGravity(cells: Cells<CapPlan>, values: Float64Array): Promise<Float64Array> {
  const { inputs, settings, component, cap, context } = cells;
  const progress = progressOf(context, 'Residual geoid');
  const potentials = await potentialOfCells(context.pool, cells, values, cap, progress);
  const isNeeded = settings.integral !== 'direct' || component !== 'anomaly';
  if (countGaps(potentials) > 0)
    inputs.warn(
      isNeeded
        ? `No residual geoid can be computed next to the pole, so the cells there count as gaps. Name a geoid (${mention('geoid')}), or take the direct method on anomalies.`
        : 'No residual geoid can be computed next to the pole. That spoils the other two methods there, but not the direct one.',
    );
  return isNeeded ? potentials : potentials.map(zeroIfGap);
}

/** The integrals of the residuals at the targets, whose heights count from sea level. */
export async function integrateResiduals(cells: Cells<CapPlan>, targets: Places): Promise<ResidualField> {
  const { inputs, settings, cap, level, drops, isContinued, geoid, context } = cells;
  const lowest = `the lowest cell, at ${Math.round(level)} m`;
  const down = isContinued ? await continueToLevel(cells, drops, lowest) : undefined;
  const potentials = await (geoid
    ? fromGeoid(geoid, cells)
    : fromGravity(cells, down?.values ?? cells.residual));
  const problem = { cells, cap, method: settings.integral, level, continued: down?.values, potentials };
  const field = await integrateAloft(context.pool, problem, targets.sites, progressOf(context, 'Integrals'));

  const { outside, sunken, overGaps } = field.masked;
  const causes = present([
    outside > 0 && `${counted(outside, 'point')} whose cap of ${formatArc(cap.radius)} leaves the data`,
    sunken > 0 &&
      `${counted(sunken, 'point')} more than ${MOST_DEPTH} m below the data, which the method continuation can bring down`,
    overGaps > 0 &&
      `${counted(overGaps, 'point')} with over ${100 * MOST_GAP_SHARE_ALOFT}% of the integral in gaps`,
  ]).join('; ');
  if (!field.points.some(Boolean))
    throw new InputError(`No point of ${targets.name} can be computed: ${causes}.`);
  if (causes && !targets.layout) inputs.warn(`Masked in ${targets.name}: ${causes}.`);
  return { ...field, note: causes && `Masked: ${causes}.`, findings: down };
}
