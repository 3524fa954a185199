import { createHash } from 'node:crypto';
import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import type { Arc, Problem } from '../../../core/adjustment/problem.ts';
import { arcSums } from '../../../core/adjustment/arc-sums.ts';
import type { ArcUnknowns, SeenLayer, StoredNormals } from '../../../core/tracking/stored-normals.ts';
import { modifiedJulianDate } from '../../../core/earth/time.ts';
import type { GravityModel } from '../../../core/field/harmonics.ts';
import type { Contents } from '../../../core/formats/contents.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { add, vectorAt, ZERO } from '../../../core/numeric/vector.ts';
import { positionOnDay } from '../../../core/tracking/station.ts';
import type { AdjustmentPlan } from './plan.ts';

/** Larger normals are kept only on request, so that a project stays small enough to mail. */
const MOST_BYTES_UNASKED = 2e6;

export function rowsOfArc({ groups }: Arc): number {
  return sum(
    groups.map((group) =>
      group.kind === 'doppler' ? group.pass.times.length : group.observed.positions.length,
    ),
  );
}

/** An upper bound: a root has no more rows than its arc has observations or unknowns. */
export function normalsBytes({ arcs, model }: Problem): number {
  const blocks = model.layer?.blocks.length ?? 0;
  return sum(
    arcs.map((arc) => {
      const seen = new Set(
        arc.groups.map((group) => (group.kind === 'doppler' ? model.stations[group.station].column : null)),
      );
      seen.delete(null);
      const unknowns = 3 * seen.size + blocks;
      return 4 * Math.min(rowsOfArc(arc), unknowns) * (unknowns + 1) + 30 * (unknowns + arc.groups.length);
    }),
  );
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

export function referenceOf({
  name,
  degree,
  gm,
  radius,
  tideSystem,
  cosine,
  sine,
  variable,
}: GravityModel): SeenLayer['reference'] {
  const hash = createHash('sha256').update(JSON.stringify([gm, radius, tideSystem, variable]));
  return { name, degree, checksum: hash.update(cosine).update(sine).digest('hex') };
}

function unknownsOf(
  { network, problem }: AdjustmentPlan,
  offsets: Float64Array,
  arc: Arc,
  layer: SeenLayer | null,
  columns: readonly number[],
): ArcUnknowns {
  const passes = arc.groups.filter((group) => group.kind === 'doppler');
  const seen = Array.from(
    Map.groupBy(passes, ({ station }) => station),
    ([index, own]) => ({ ...network.stations[index], own }),
  );
  const firstDensity = problem.model.globalCount - (layer?.blocks.length ?? 0);
  const stationColumns = seen.flatMap(({ column }) =>
    column === null ? [] : [column, column + 1, column + 2],
  );
  return {
    stations: seen.map(({ station, column, own }) => ({
      code: station.code,
      passes: own.map(({ pass }) => ({ start: pass.start, seconds: pass.times[pass.times.length - 1] })),
      position: add(
        positionOnDay(station, modifiedJulianDate(own[0].pass.start)),
        column === null ? ZERO : vectorAt(offsets, column),
      ),
      isAdjusted: column !== null,
    })),
    layer,
    columns: columns.map((column) =>
      column < firstDensity ? stationColumns.indexOf(column) : stationColumns.length + column - firstDensity,
    ),
    holdsOrbit: passes.length > 0 && (arc.held !== null || passes.length < arc.groups.length),
  };
}

/** The run's product of normals, if it keeps them. */
export function normalsProduct(plan: AdjustmentPlan, adjustment: Adjustment): Contents[] {
  const { model } = plan.problem;
  if (plan.settings.keepNormals && model.globalCount === 0)
    plan.inputs.warn('No normals were kept, since this run adjusts neither stations nor a layer.');
  if (!keepsNormals(plan)) return [];
  const { offsets } = adjustment;
  const layer = model.layer && {
    blocks: model.layer.blocks.map(({ south, north, west, east, height, density }) => ({
      south,
      north,
      west,
      east,
      height,
      density,
    })),
    densities: model.layer.blocks.map(
      ({ density }, block, { length }) => density + offsets[offsets.length - length + block],
    ),
    reference: referenceOf(model.gravity),
  };
  const records = arcSums(adjustment, plan.settings.serialCorrelation).flatMap(
    (sums, index): StoredNormals[] => {
      if (!sums) return [];
      const { arc, result } = adjustment.arcs[index];
      const { columns, rows: root } = result.normals!;
      const unknowns = unknownsOf(plan, offsets, arc, layer, columns);
      return [
        {
          satellite: arc.satellite,
          start: arc.orientation.origin,
          duration: arc.duration,
          unknowns,
          sums,
          root,
        },
      ];
    },
  );
  return [{ kind: 'normals', records }];
}
