import { createHash } from 'node:crypto';
import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import { arcSums } from '../../../core/adjustment/arc-sums.ts';
import type { Arc, ArcGroup, Model, Problem } from '../../../core/adjustment/problem.ts';
import { addSeconds, modifiedJulianDate } from '../../../core/earth/time.ts';
import type { GravityModel } from '../../../core/field/harmonics.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { add, vectorAt, ZERO } from '../../../core/numeric/vector.ts';
import { equationCount } from '../../../core/tracking/observation-groups.ts';
import { positionOnDay } from '../../../core/tracking/station.ts';
import type { ArcUnknowns, SeenLayer } from '../../../core/tracking/stored-normals.ts';
import type { Findings } from '../results/findings.ts';
import type { AdjustmentPlan } from './plan.ts';

/** Larger normals are kept only on request, so that a project stays small enough to mail. */
const MOST_BYTES_UNASKED = 2e6;

/** An upper bound: a root has no more rows than its arc has observations or unknowns. */
export function normalsBytes({ arcs, model }: Problem): number {
  return sum(arcs, ({ groups }) => {
    const seen = new Set(
      groups.flatMap(({ station }) => (station === undefined ? [] : (model.stations[station].column ?? []))),
    );
    const unknowns = 3 * seen.size + (model.layer?.blocks.length ?? 0);
    return 4 * Math.min(equationCount(groups), unknowns) * (unknowns + 1) + 30 * (unknowns + groups.length);
  });
}

export function keepsNormals({ problem, settings }: AdjustmentPlan): boolean {
  return (
    problem.model.globalCount > 0 && (settings.keepNormals || normalsBytes(problem) <= MOST_BYTES_UNASKED)
  );
}

/** A sentence for the estimate, with a space before it. */
export function describeNormals(plan: AdjustmentPlan): string {
  if (plan.problem.model.globalCount === 0) return '';
  const size = `at most ${(Math.ceil(normalsBytes(plan.problem) / 1e5) / 10).toLocaleString('en-US')} MB`;
  return keepsNormals(plan)
    ? ` Its normals are kept, in ${size}.`
    : ` Keeping its normals would take ${size}.`;
}

export function referenceOf(model: GravityModel): SeenLayer['reference'] {
  const { name, degree, gm, radius, tideSystem, cosine, sine, variable } = model;
  const hash = createHash('sha256').update(JSON.stringify([gm, radius, tideSystem, variable]));
  return { name, degree, checksum: hash.update(cosine).update(sine).digest('hex') };
}

function seenPositions({ observed: { start, times } }: ArcGroup): ArcUnknowns['observedPositions'] {
  const count = times.length;
  return { start: addSeconds(start, times[0]), seconds: times[count - 1] - times[0], count };
}

function unknownsOf(
  { network, problem }: AdjustmentPlan,
  offsets: Float64Array,
  arc: Arc,
  layer: SeenLayer | null,
  columns: readonly number[],
): ArcUnknowns {
  const passes = arc.groups.filter(({ station }) => station !== undefined);
  const byStation = Map.groupBy(passes, ({ station }) => station!);
  const seen = Array.from(byStation, ([index, own]) => ({ ...network.stations[index], own }));
  const positions = arc.groups.find(({ station }) => station === undefined);
  const firstDensity = problem.model.globalCount - (layer?.blocks.length ?? 0);
  const stationColumns = seen.flatMap(({ column }) =>
    column === null ? [] : [column, column + 1, column + 2],
  );
  return {
    stations: seen.map(({ station, column, own }) => ({
      code: station.code,
      passes: own.map(({ observed: { start, times } }) => ({ start, seconds: times[times.length - 1] })),
      position: add(
        positionOnDay(station, modifiedJulianDate(own[0].observed.start)),
        column === null ? ZERO : vectorAt(offsets, column),
      ),
      isAdjusted: column !== null,
    })),
    layer,
    columns: columns.map((column) =>
      column < firstDensity ? stationColumns.indexOf(column) : stationColumns.length + column - firstDensity,
    ),
    holdsOrbit: passes.length > 0 && (arc.held !== null || positions !== undefined),
    observedPositions: positions && seenPositions(positions),
  };
}

function seenLayer({ layer, gravity }: Model, offsets: Float64Array): SeenLayer | null {
  if (!layer) return null;
  const corrections = offsets.subarray(-layer.blocks.length);
  return {
    blocks: layer.blocks.map(({ south, north, west, east, height, density }) => ({
      south,
      north,
      west,
      east,
      height,
      density,
    })),
    densities: layer.blocks.map(({ density }, block) => density + corrections[block]),
    reference: referenceOf(gravity),
  };
}

/** The run's product of normals, if it keeps them. */
export function normalsFindings(plan: AdjustmentPlan, adjustment: Adjustment): Findings {
  const { model } = plan.problem;
  if (plan.settings.keepNormals && model.globalCount === 0)
    plan.inputs.warn('No normals were kept, since this run adjusts neither stations nor a layer.');
  if (!keepsNormals(plan)) return {};
  const layer = seenLayer(model, adjustment.offsets);
  const records = arcSums(adjustment, plan.settings.serialCorrelation).flatMap((sums, index) => {
    if (!sums) return [];
    const { arc, result } = adjustment.arcs[index];
    const { satellite, orientation, duration } = arc;
    const { columns, rows: root } = result.normals!;
    const unknowns = unknownsOf(plan, adjustment.offsets, arc, layer, columns);
    return { satellite, start: orientation.origin, duration, unknowns, sums, root };
  });
  return { products: [{ kind: 'normals', records }] };
}
