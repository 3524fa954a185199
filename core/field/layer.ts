import { GRAVITATIONAL_CONSTANT } from '../earth/constants.ts';
import { surfaceRadius, type Ellipsoid } from '../earth/ellipsoid.ts';
import { gaussLegendre } from '../numeric/quadrature.ts';
import type { Vector3 } from '../numeric/vector.ts';
import type { Matrix, Workspace } from '../numeric/workspace.ts';
import { cellsOf, type Block, type BlockCell } from './blocks.ts';

/** Adds the attraction of each block, per kg/m², to its column of a three-row matrix. Axes are Earth-fixed. */
export type BlockAttractions = (terrestrial: Vector3, target: Matrix) => void;

/** One parallel of a cell's Gauss rule. */
export interface CubatureRing {
  readonly latitude: number;
  readonly radius: number;
  /** Area per radian of longitude, with the element r² cos φ dφ of Morrison 1977, (2). */
  readonly weight: number;
}

export function cubatureRingsOf(
  { south, north, height }: BlockCell,
  order: number,
  ellipsoid: Ellipsoid,
): CubatureRing[] {
  const { nodes, weights } = gaussLegendre(order);
  const half = (north - south) / 2;
  return nodes.map((node, index) => {
    const latitude = south + half * (node + 1);
    const radius = surfaceRadius(latitude, ellipsoid) + height;
    return { latitude, radius, weight: half * weights[index] * radius * radius * Math.cos(latitude) };
  });
}

/** Calls `visit` with each point of a cell's Gauss rule and the area that it stands for. */
export function visitCubature(
  cell: BlockCell,
  order: number,
  ellipsoid: Ellipsoid,
  visit: (point: Vector3, area: number) => void,
): void {
  const { nodes, weights } = gaussLegendre(order);
  const half = (cell.east - cell.west) / 2;
  const longitudes = nodes.map((node) => cell.west + half * (node + 1));
  const [cosines, sines] = [longitudes.map(Math.cos), longitudes.map(Math.sin)];
  for (const { latitude, radius, weight } of cubatureRingsOf(cell, order, ellipsoid)) {
    const [fromAxis, z] = [radius * Math.cos(latitude), radius * Math.sin(latitude)];
    for (let node = 0; node < order; node++) {
      visit([fromAxis * cosines[node], fromAxis * sines[node], z], weight * half * weights[node]);
    }
  }
}

// 7 by 7 points within 0.4 radii and 2 by 2 beyond keep the attraction to 3e-6 from 300 km up.
const NEAR_ORDER = 7;
const FAR_ORDER = 2;
const NEAR_RADII = 0.4;

export function gaussAttractions(
  workspace: Workspace,
  blocks: readonly Block[],
  ellipsoid: Ellipsoid,
): BlockAttractions {
  const cells = cellsOf(blocks, ellipsoid);
  const centres = workspace.vector(4 * cells.length);
  cells.forEach((cell, index) =>
    visitCubature(cell, 1, ellipsoid, (point) => centres.set([...point, cell.block], 4 * index)),
  );

  const [far, near] = [FAR_ORDER, NEAR_ORDER].map((order) => {
    const fours = Math.ceil((order * order) / 4);
    // What is left of the last four is massless, and lies at the geocentre.
    const points = workspace.vector(16 * fours * cells.length);
    cells.forEach((cell, index) => {
      let count = 0;
      visitCubature(cell, order, ellipsoid, (point, area) => {
        const place = 16 * (fours * index + (count >> 2)) + (count++ & 3);
        for (let axis = 0; axis < 3; axis++) points[place + 4 * axis] = point[axis];
        points[place + 12] = GRAVITATIONAL_CONSTANT * area;
      });
    });
    return { fours, points: points.byteOffset };
  });

  return ([x, y, z], target) =>
    workspace.kernels.addAttractions(
      x,
      y,
      z,
      centres.byteOffset,
      cells.length,
      far.points,
      far.fours,
      near.points,
      near.fours,
      NEAR_RADII * ellipsoid.semimajorAxis,
      target.data.byteOffset,
      target.stride,
      workspace.scratch,
    );
}
