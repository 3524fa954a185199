import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import { interpolateGrid } from '../../../core/field/geographic-grid.ts';
import type { Disturbances } from '../../../core/geoid/aloft/integrals.ts';
import { roomAround } from '../../../core/geoid/cap-room.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { sharedCopy } from '../../../core/numeric/shared.ts';
import type { Vector3 } from '../../../core/numeric/vector.ts';
import { gather } from '../../../core/progress.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import type { MappedChapter } from '../../framework/cells/results.ts';
import { continueToSeaLevel } from '../continuation/step.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { RunContext } from '../../framework/method.ts';
import type { AloftPlan, IntegralPlan } from './plan.ts';
import { residualPotentials } from './potential.ts';

export interface ResidualField {
  /** Null where a point is masked. */
  readonly points: readonly ((Disturbances & { readonly sigma: Vector3 }) | null)[];
  /** Above the ground beneath each point. */
  readonly clearances: Float64Array;
  /** Why points are masked, in sentences. */
  readonly note: string;
  readonly chapters: readonly MappedChapter[];
}

const SITES_A_TASK = 64;
const MOST_GAP_SHARE = 0.1;
/** In metres. A valley may lie this far below the mean height of its cell, and is then given the field at that height. */
const MOST_DEPTH = 500;

/** The integrals of the residuals. `sites` have heights above sea level. */
export async function integrateResiduals(
  inputs: Inputs,
  { settings, targets }: AloftPlan,
  plan: IntegralPlan,
  cells: Cells,
  sites: Sites,
  context: RunContext,
): Promise<ResidualField> {
  const { cap, level, drops, isContinued } = plan;
  const { layout, component } = cells;
  const continued = isContinued
    ? await continueToSeaLevel(
        { ...cells, heights: drops },
        context,
        `the lowest cell, at ${Math.round(level)} m`,
      )
    : null;
  const values = continued?.residual ?? cells.residual;
  const potentials = sharedCopy(
    await residualPotentials(inputs, settings.integral, plan, cells, values, context),
  );
  const anomalies = sharedCopy(
    component === 'anomaly'
      ? values
      : values.map((value, cell) => value - (2 * potentials[cell]) / MEAN_RADIUS),
  );
  const sigmas = sharedCopy(cells.sigma);

  const ground = { ...layout, values: cells.heights.map((height) => Math.max(0, height)) };
  const clearances = sites.height.map(
    (height, site) =>
      height - (interpolateGrid(ground, sites.latitude[site], sites.longitude[site]) || level),
  );
  const heights = isContinued ? sites.height.map((height) => height - level) : clearances;
  const inside = range(heights.length).filter(
    (site) => roomAround(layout, sites.latitude[site], sites.longitude[site]) >= cap.radius - 1e-12,
  );
  const wanted = inside.filter((site) => heights[site] >= -MOST_DEPTH);
  const pieces = await gather(
    range(0, wanted.length, SITES_A_TASK).map((first) => {
      const some = wanted.slice(first, first + SITES_A_TASK);
      const pick = (all: Float64Array): Float64Array => Float64Array.from(some, (site) => all[site]);
      const at = (above: Float64Array): Sites => ({
        latitude: pick(sites.latitude),
        longitude: pick(sites.longitude),
        height: pick(above),
      });
      return Promise.all([
        context.pool.integrateDisturbances({ layout, cap, sites: at(heights), anomalies, potentials }),
        // What the way down amplifies, the way up damps again, so errors are propagated from the ground.
        context.pool.integrateAloftErrors({
          layout,
          cap,
          sites: at(clearances),
          method: settings.integral,
          sigmas,
        }),
      ]);
    }),
    (fraction) => context.progress('Integrals', fraction),
  );
  const points: ResidualField['points'][number][] = Array.from(heights, () => null);
  pieces
    .flatMap(([disturbances, errors]) => disturbances.map((one, index) => ({ ...one, sigma: errors[index] })))
    .forEach((point, index) => (points[wanted[index]] = point.gapShare <= MOST_GAP_SHARE ? point : null));

  const kept = points.filter(Boolean).length;
  const causes: [number, string][] = [
    [heights.length - inside.length, `whose cap of ${formatArc(cap.radius)} leaves the data`],
    [
      inside.length - wanted.length,
      `more than ${MOST_DEPTH} m below the data, which the method continuation can bring down`,
    ],
    [wanted.length - kept, `with over ${100 * MOST_GAP_SHARE}% of the integral in gaps`],
  ];
  const list = causes
    .flatMap(([count, cause]) => (count > 0 ? [`${counted(count, 'point')} ${cause}`] : []))
    .join('; ');
  if (kept === 0) throw new InputError(`No point of ${targets.name} can be computed: ${list}.`);
  if (list && !targets.layout) inputs.warn(`Masked in ${targets.name}: ${list}.`);
  return {
    points,
    clearances,
    note: list && ` Masked: ${list}.`,
    chapters: continued ? [continued.chapter] : [],
  };
}
