import { DEGREE, MEAN_RADIUS, MILLIGAL } from '../earth/constants.ts';
import { localAxes, toCartesian } from '../earth/ellipsoid.ts';
import type { Random } from '../numeric/random.ts';
import { apply, norm, subtract, type Vector3 } from '../numeric/vector.ts';
import { zeroDerivatives, type Derivatives, type Sites } from './derivatives.ts';
import type { GeographicGrid } from './geographic-grid.ts';
import type { Box } from './terrain/box.ts';

export interface PointMass {
  readonly position: Vector3;
  readonly gm: number;
}

const CELL = DEGREE / 60;
const WAVES = 240;
// In metres.
const [SHORTEST_WAVE, LONGEST_WAVE] = [7e3, 200e3];
const [VALLEY_FLOOR, RELIEF] = [900, 380];
/** Depths in metres, and the anomaly that a usual mass there has above it. */
const LAYERS = [
  [7e3, 6 * MILLIGAL],
  [18e3, 9 * MILLIGAL],
  [40e3, 7 * MILLIGAL],
];

export function withMargin({ south, north, west, east }: Box, margin: number): Box {
  const across = margin / Math.cos((south + north) / 2);
  return { south: south - margin, north: north + margin, west: west - across, east: east + across };
}

export function randomPlace(
  { south, north, west, east }: Box,
  random: Random,
): { latitude: number; longitude: number } {
  return {
    latitude: south + (north - south) * random.uniform(),
    longitude: west + (east - west) * random.uniform(),
  };
}

/** Random waves on cells of 1′, bent so that peaks are sharper than valleys. */
export function simulateTerrain({ south, north, west, east }: Box, random: Random): GeographicGrid {
  const [rows, columns] = [north - south, east - west].map((span) => Math.ceil(span / CELL) + 1);
  const values = new Float64Array(rows * columns);
  let power = 0;
  for (let wave = 0; wave < WAVES; wave++) {
    const length = SHORTEST_WAVE * (LONGEST_WAVE / SHORTEST_WAVE) ** random.uniform();
    const [azimuth, phase, amplitude] = [
      2 * Math.PI * random.uniform(),
      2 * Math.PI * random.uniform(),
      length ** 0.65,
    ];
    const rate = (2 * Math.PI * MEAN_RADIUS * CELL) / length;
    const [up, across] = [rate * Math.cos(azimuth), rate * Math.sin(azimuth) * Math.cos((south + north) / 2)];
    power += amplitude ** 2 / 2;
    for (let node = 0; node < values.length; node++)
      values[node] +=
        amplitude * Math.cos(up * Math.floor(node / columns) + across * (node % columns) + phase);
  }
  const heights = values.map((value) =>
    Math.round(VALLEY_FLOOR * Math.exp(((RELIEF / VALLEY_FLOOR) * value) / Math.sqrt(power))),
  );
  return { south, west, latitudeStep: CELL, longitudeStep: CELL, rows, columns, values: heights };
}

/**
 * Masses of either sign in three layers, about as far apart as they are deep. Each is compensated at twice its depth,
 * so that they add little to the long waves, which belong to the reference model.
 */
export function simulateMasses(region: Box, random: Random): PointMass[] {
  const { south, north, west, east } = region;
  const area = MEAN_RADIUS ** 2 * (east - west) * (Math.sin(north) - Math.sin(south));
  return LAYERS.flatMap(([depth, anomaly]) =>
    Array.from({ length: Math.round(area / depth ** 2) }).flatMap(() => {
      const [place, gm] = [randomPlace(region, random), anomaly * depth ** 2 * random.normal()];
      return [
        { position: toCartesian({ ...place, height: -depth }), gm },
        { position: toCartesian({ ...place, height: -2 * depth }), gm: -gm },
      ];
    }),
  );
}

/** Potential and attraction, by Newton's law. */
export function pointMassField(masses: readonly PointMass[], sites: Sites): Derivatives {
  const field = zeroDerivatives(sites.height.length, 1);
  sites.height.forEach((height, index) => {
    const site = { latitude: sites.latitude[index], longitude: sites.longitude[index], height };
    const place = toCartesian(site);
    const attraction: [number, number, number] = [0, 0, 0];
    for (const { position, gm } of masses) {
      const towards = subtract(position, place);
      const distance = norm(towards);
      field.potential[index] += gm / distance;
      for (let axis = 0; axis < 3; axis++) attraction[axis] += (gm * towards[axis]) / distance ** 3;
    }
    [field.east[index], field.north[index], field.up[index]] = apply(localAxes(site), attraction);
  });
  return field;
}
