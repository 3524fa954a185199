import type { Pointer } from '../../numeric/kernels/contract.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import {
  EAST,
  EAST_EAST,
  EAST_UP,
  NORTH,
  NORTH_EAST,
  NORTH_UP,
  POTENTIAL,
  UP,
  UP_UP,
  type Parallel,
} from '../parallels.ts';
import type { Synthesis } from '../synthesis.ts';
import { surfaceRadius, type BandGrid } from './design.ts';
import { columnWeights, rowWeights } from './windows.ts';

/** Fills a record of geocentric components. The other arguments are those of `weighWindow`. */
type Interpolator = (
  record: Float64Array,
  parallel: Parallel,
  rowOffset: number,
  columnOffset: number,
  ring: Pointer,
  oldest: number,
) => void;

/** Finds the potential and its derivatives at a site, from the potential alone in the window about it. */
export function windowInterpolator(
  workspace: Workspace,
  { ellipsoid, order }: Synthesis,
  { rowStep, columns, layers, lowestLevel, halfRange }: BandGrid,
  stride: number,
): Interpolator {
  const { kernels, scratch } = workspace;
  // Laplace's equation spares the second derivative across the rows.
  const tables = workspace.copy([...rowWeights(Math.min(order, 1)), ...columnWeights(order)]).byteOffset;
  const partials = workspace.vector(18);
  const target = partials.byteOffset;
  const [byNorth, byEast, byUp] = [1 / rowStep, columns / (2 * Math.PI), 1 / halfRange];
  const { eccentricitySquared } = ellipsoid;
  return (record, { radius, sine, cosine }, rowOffset, columnOffset, ring, oldest) => {
    const t = (Math.log(radius / surfaceRadius(ellipsoid, cosine)) - lowestLevel) * byUp - 1;
    kernels.weighWindow(
      target,
      order,
      ring,
      stride,
      oldest,
      layers,
      rowOffset,
      columnOffset,
      t,
      tables,
      scratch,
    );
    record[POTENTIAL] = partials[0];
    if (order === 0) return;
    // These are derivatives by the angles and by ln r. At one radius, the level rises towards the poles.
    const rise = (eccentricitySquared * sine * cosine) / (1 - eccentricitySquared * cosine * cosine);
    const up = byUp * partials[1];
    const east = byEast * partials[3];
    const north = byNorth * partials[9] + rise * up;
    record[NORTH] = north / radius;
    record[EAST] = east / (radius * cosine);
    record[UP] = up / radius;
    if (order === 1) return;
    const upUp = byUp * byUp * partials[2];
    const eastUp = byEast * byUp * partials[4];
    const eastEast = byEast * byEast * partials[6];
    const northUp = byNorth * byUp * partials[10] + rise * upUp;
    const northEast = byNorth * byEast * partials[12] + rise * eastUp;
    const area = radius * radius;
    const tangent = sine / cosine;
    record[EAST_EAST] = (eastEast / (cosine * cosine) + up - tangent * north) / area;
    record[UP_UP] = (upUp - up) / area;
    record[NORTH_EAST] = (northEast + tangent * east) / (area * cosine);
    record[NORTH_UP] = (northUp - north) / area;
    record[EAST_UP] = (eastUp - east) / (area * cosine);
  };
}
