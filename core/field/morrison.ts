import { GRAVITATIONAL_CONSTANT } from '../earth/constants.ts';
import { surfaceRadius, type Ellipsoid } from '../earth/ellipsoid.ts';
import { addScaled, dot, norm, scale, subtract, ZERO, type Vector3 } from '../numeric/vector.ts';
import { blockArea, cellsOf, type Block, type BlockCell } from './blocks.ts';
import type { BlockAttractions } from './layer.ts';

/** A cell's surface and area element r² cos φ, expanded about its centre. */
export interface Patch {
  readonly block: number;
  readonly area: number;
  readonly latitudeWidth: number;
  readonly longitudeWidth: number;
  readonly centre: Vector3;
  readonly north: Vector3;
  readonly east: Vector3;
  readonly northNorth: Vector3;
  readonly northEast: Vector3;
  readonly eastEast: Vector3;
  /** The area element and its first two derivatives in latitude. */
  readonly element: Vector3;
}

/** The integral of 1/distance over a patch, and its gradient. */
export interface PatchField {
  readonly potential: number;
  readonly attraction: Vector3;
}

function patchOf(cell: BlockCell, ellipsoid: Ellipsoid): Patch {
  const { eccentricitySquared } = ellipsoid;
  const [latitude, longitude] = [(cell.south + cell.north) / 2, (cell.west + cell.east) / 2];
  const [sine, cosine] = [Math.sin(latitude), Math.cos(latitude)];
  const surface = surfaceRadius(latitude, ellipsoid);
  const squeeze = eccentricitySquared / (1 - eccentricitySquared * cosine * cosine);
  const slope = -surface * squeeze * sine * cosine;
  const bend = (3 * slope * slope) / surface - surface * squeeze * (cosine * cosine - sine * sine);
  const radius = surface + cell.height;
  const outward: Vector3 = [Math.cos(longitude), Math.sin(longitude), 0];
  const eastward: Vector3 = [-outward[1], outward[0], 0];
  const meridional = (up: number, north: number): Vector3 =>
    addScaled([0, 0, up * sine + north * cosine], outward, up * cosine - north * sine);
  const geodetic = (geocentric: number): number =>
    Math.atan2(Math.sin(geocentric), (1 - eccentricitySquared) * Math.cos(geocentric));
  const bounds = { ...cell, south: geodetic(cell.south), north: geodetic(cell.north), density: 0 };
  return {
    block: cell.block,
    area: blockArea(bounds, ellipsoid) * (radius / surface) ** 2,
    latitudeWidth: cell.north - cell.south,
    longitudeWidth: cell.east - cell.west,
    centre: meridional(radius, 0),
    north: meridional(slope, radius),
    east: scale(eastward, radius * cosine),
    northNorth: meridional(bend - radius, 2 * slope),
    northEast: scale(eastward, slope * cosine - radius * sine),
    eastEast: scale(outward, -radius * cosine),
    element: [
      radius * radius * cosine,
      2 * radius * slope * cosine - radius * radius * sine,
      (2 * slope * slope + 2 * radius * bend - radius * radius) * cosine - 4 * radius * slope * sine,
    ],
  };
}

export function patchesOf(blocks: readonly Block[], ellipsoid: Ellipsoid): Patch[] {
  return cellsOf(blocks, ellipsoid).map((cell) => patchOf(cell, ellipsoid));
}

/** Morrison 1977, (7): the integrand to second order in latitude and longitude. */
function taylor(patch: Patch, offset: Vector3, inverse: number): PatchField {
  const [element, elementSlope, elementBend] = patch.element;
  const { latitudeWidth, longitudeWidth } = patch;
  const area = latitudeWidth * longitudeWidth;
  const northSpread = (area * latitudeWidth * latitudeWidth) / 24;
  const eastSpread = (area * longitudeWidth * longitudeWidth) / 24;
  const square = inverse * inverse;
  const cube = square * inverse;

  const mass = area * element + northSpread * elementBend;
  const dipole = addScaled(
    addScaled(scale(patch.north, 2 * northSpread * elementSlope), patch.northNorth, northSpread * element),
    patch.eastEast,
    eastSpread * element,
  );
  const [northward, eastward] = [dot(offset, patch.north), dot(offset, patch.east)];
  const quadrupole = addScaled(
    scale(patch.north, northSpread * element * northward),
    patch.east,
    eastSpread * element * eastward,
  );
  const third =
    dot(offset, dipole) -
    element * (northSpread * dot(patch.north, patch.north) + eastSpread * dot(patch.east, patch.east));
  const fifth = 3 * dot(offset, quadrupole);
  return {
    potential: inverse * (mass + square * (third + square * fifth)),
    attraction: scale(
      addScaled(
        addScaled(dipole, quadrupole, 6 * square),
        offset,
        -mass - square * (3 * third + 5 * square * fifth),
      ),
      cube,
    ),
  };
}

/** atanh(√z)/√z, continued to negative z, and its derivative. */
function segmentFactor(z: number): [number, number] {
  if (Math.abs(z) < 1e-3) {
    return [
      1 + z * (1 / 3 + z * (1 / 5 + z * (1 / 7 + z / 9))),
      1 / 3 + z * (2 / 5 + z * (3 / 7 + (4 * z) / 9)),
    ];
  }
  const root = Math.sqrt(Math.abs(z));
  const value = (z > 0 ? Math.atanh(root) : Math.atan(root)) / root;
  return [value, (1 / (1 - z) - value) / (2 * z)];
}

const NEWTON_COTES = [41, 216, 27, 272, 27, 216, 41].map((weight) => weight / 840);

/**
 * Morrison 1977, (10) to (20): the squared distance is D + E λ + F λ² along each of seven parallels.
 * Written with the distances to both ends, his four cases become one formula without small divisors.
 */
function singularityMatching(patch: Patch, offset: Vector3): PatchField {
  const {
    north,
    east,
    northNorth,
    northEast,
    eastEast,
    element,
    latitudeWidth,
    longitudeWidth: width,
  } = patch;
  const quadratic = dot(east, east) - dot(offset, eastEast);
  let potential = 0;
  let attraction = ZERO;
  NEWTON_COTES.forEach((share, node) => {
    const latitude = (latitudeWidth * (node - 3)) / 6;
    const weight =
      share * latitudeWidth * (element[0] + latitude * (element[1] + (latitude * element[2]) / 2));
    let sum = 0;
    let sumGradient = ZERO;
    for (const longitude of [-width / 2, width / 2]) {
      const linear = addScaled(scale(north, latitude), east, longitude);
      const curved = addScaled(
        addScaled(scale(northNorth, (latitude * latitude) / 2), northEast, latitude * longitude),
        eastEast,
        (longitude * longitude) / 2,
      );
      const flat = subtract(offset, linear);
      const distance = Math.sqrt(dot(flat, flat) - 2 * dot(offset, curved));
      sum += distance;
      sumGradient = addScaled(sumGradient, subtract(flat, curved), 1 / distance);
    }
    const ratio = width / sum;
    const [factor, factorSlope] = segmentFactor(quadratic * ratio * ratio);
    potential += 2 * weight * ratio * factor;
    attraction = addScaled(
      attraction,
      sumGradient,
      (-2 * weight * width) / (sum * sum - quadratic * width * width),
    );
    attraction = addScaled(attraction, eastEast, -2 * weight * ratio ** 3 * factorSlope);
  });
  return { potential, attraction };
}

/** Morrison's choice by distance: a point mass beyond one radius, a Taylor series down to a quarter, then singularity matching. */
export function patchField(patch: Patch, terrestrial: Vector3, earthRadius: number): PatchField {
  const offset = subtract(terrestrial, patch.centre);
  const distance = norm(offset);
  if (distance < earthRadius / 4) return singularityMatching(patch, offset);
  if (distance <= earthRadius) return taylor(patch, offset, 1 / distance);
  const potential = patch.area / distance;
  return { potential, attraction: scale(offset, -potential / (distance * distance)) };
}

export function morrisonAttractions(blocks: readonly Block[], ellipsoid: Ellipsoid): BlockAttractions {
  const patches = patchesOf(blocks, ellipsoid);
  return (terrestrial, { data, stride }) => {
    for (const patch of patches) {
      const { attraction } = patchField(patch, terrestrial, ellipsoid.semimajorAxis);
      for (let axis = 0; axis < 3; axis++)
        data[axis * stride + patch.block] += GRAVITATIONAL_CONSTANT * attraction[axis];
    }
  };
}
