import { MEAN_RADIUS } from '../../earth/constants.ts';
import { goesRound, type GridLayout } from '../../field/geographic-grid.ts';
import { evenWeights } from '../../numeric/interpolation.ts';
import { gaussLegendre } from '../../numeric/quadrature.ts';
import { eastOfEdge } from '../cap-room.ts';
import { capWeight, kernelsAt, LEAST_HEIGHT, radialPanels, type Cap, type AloftKernels } from './kernels.ts';

export interface PlaceAloft {
  readonly latitude: number;
  readonly longitude: number;
  /** Above the sphere that holds the data. */
  readonly height: number;
}

/**
 * Told of each share of a cell's weight. `row` and `column` may lie outside the grid. `area` is a solid angle over 2π;
 * `north` and `east` are sin ψ cos α and sin ψ sin α.
 */
export type WeightVisitor = (
  row: number,
  column: number,
  kernels: AloftKernels,
  area: number,
  north: number,
  east: number,
) => void;

const TURN = 2 * Math.PI;
/** The inner zone's radius in steps of the grid. Its share falls to 1e-6 at `INNER_REACH` times that. */
const INNER_STEPS = 3.5;
const INNER_REACH = 1.55;
/** Higher than so many steps, the kernels are smooth enough for a sum over cell centres. */
const SMOOTH_STEPS = 2.5;

/** Along each side of the surface that is laid through the cells. Four would lose 1% of a wave of eight cells. */
const SURFACE_NODES = 6;

/** The longitude that a cap spans to one side. */
function halfWidth(latitude: number, radius: number): number {
  return Math.abs(latitude) + radius < Math.PI / 2
    ? Math.asin(Math.sin(radius) / Math.cos(latitude))
    : Math.PI;
}

/**
 * The weights of the cells in a cap. Near the point the kernels are integrated in rings over a smooth surface through
 * the cells, which takes the place of the report's rectangles and gradient terms, (8.16) to (8.28). That zone fades
 * smoothly into a sum over cell centres, so the result does not depend on where in its cell the point lies.
 */
export function visitWeights(layout: GridLayout, cap: Cap, place: PlaceAloft, visit: WeightVisitor): void {
  const { south, latitudeStep, longitudeStep, columns } = layout;
  const { latitude } = place;
  const height = Math.max(LEAST_HEIGHT, place.height);
  const [sine, cosine, longitude] = [
    Math.sin(latitude),
    Math.cos(latitude),
    eastOfEdge(layout, place.longitude),
  ];
  const step = Math.max(latitudeStep, longitudeStep * cosine);
  const inner = height < SMOOTH_STEPS * step * MEAN_RADIUS ? INNER_STEPS * step : 0;
  const innerShare = (distance: number): number =>
    distance < INNER_REACH * inner ? Math.exp(-((distance / inner) ** 6)) : 0;

  const width = halfWidth(latitude, cap.radius);
  const firstColumn = Math.ceil((longitude - width) / longitudeStep);
  const count = Math.min(
    Math.floor((longitude + width) / longitudeStep) - firstColumn + 1,
    goesRound(layout) ? Math.round(TURN / longitudeStep) : columns + 2,
  );
  const angles = Array.from(
    { length: Math.max(0, count) },
    (_, index) => (firstColumn + index) * longitudeStep - longitude,
  );
  const [sines, halves] = [angles.map(Math.sin), angles.map((angle) => Math.sin(angle / 2) ** 2)];
  const rim = Math.sin(cap.radius / 2) ** 2;
  const lastRow = Math.floor((Math.min(Math.PI / 2, latitude + cap.radius) - south) / latitudeStep);
  for (
    let row = Math.ceil((Math.max(-Math.PI / 2, latitude - cap.radius) - south) / latitudeStep);
    row <= lastRow;
    row++
  ) {
    const parallel = south + row * latitudeStep;
    const [width, ahead] = [Math.cos(parallel), Math.sin(parallel - latitude)];
    const across = Math.sin((parallel - latitude) / 2) ** 2;
    for (let index = 0; index < count; index++) {
      const square = across + cosine * width * halves[index];
      if (square > rim) continue;
      const halfSine = Math.sqrt(square);
      const distance = 2 * Math.asin(halfSine);
      const share = capWeight(cap, distance) * (1 - innerShare(distance));
      if (share === 0) continue;
      const area = (share * width * latitudeStep * longitudeStep) / TURN;
      const north = ahead + 2 * sine * width * halves[index];
      visit(row, firstColumn + index, kernelsAt(height, halfSine), area, north, width * sines[index]);
    }
  }

  const edges = radialPanels(height, step, Math.min(cap.radius, INNER_REACH * inner));
  const rule = gaussLegendre(4);
  const [upwards, sideways] = [new Float64Array(SURFACE_NODES), new Float64Array(SURFACE_NODES)];
  for (let panel = 1; panel < edges.length; panel++) {
    const half = (edges[panel] - edges[panel - 1]) / 2;
    rule.nodes.forEach((node, index) => {
      const distance = edges[panel] - half + half * node;
      const [outward, inward] = [Math.sin(distance), Math.cos(distance)];
      const spokes = 4 * Math.ceil(0.9 + (1.8 * distance) / step);
      const area =
        (capWeight(cap, distance) * innerShare(distance) * half * rule.weights[index] * outward) / spokes;
      const kernels = kernelsAt(height, Math.sin(distance / 2));
      for (let spoke = 0; spoke < spokes; spoke++) {
        const azimuth = (TURN * (spoke + 0.5)) / spokes;
        const [north, east] = [outward * Math.cos(azimuth), outward * Math.sin(azimuth)];
        const forward = cosine * inward - sine * north;
        const y =
          (Math.atan2(sine * inward + cosine * north, Math.sqrt(forward ** 2 + east ** 2)) - south) /
          latitudeStep;
        const x = (longitude + Math.atan2(east, forward)) / longitudeStep;
        const [row, column] = [Math.floor(y) + 1 - SURFACE_NODES / 2, Math.floor(x) + 1 - SURFACE_NODES / 2];
        evenWeights(y - row, upwards);
        evenWeights(x - column, sideways);
        for (let up = 0; up < SURFACE_NODES; up++)
          for (let side = 0; side < SURFACE_NODES; side++)
            visit(row + up, column + side, kernels, area * upwards[up] * sideways[side], north, east);
      }
    });
  }
}
