import { MEAN_RADIUS } from '../earth/constants.ts';
import { GRS80 } from '../earth/ellipsoid.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import { NORMAL_FIELDS, normalGravity } from '../field/normal-field.ts';
import { zeroIfGap } from '../numeric/arrays.ts';
import { wrapColumn } from './cell-weights.ts';
import type { KernelDirection } from './kernel-table.ts';

// From integrals on the unit sphere to height anomalies, with no direction, and to deflections, with one.

function latitudeAt({ south, latitudeStep, columns }: GridLayout, node: number): number {
  return south + latitudeStep * Math.floor(node / columns);
}

/** Gauss's mean radius of curvature: cells in geodetic latitude then have their true area. */
function localRadius(latitude: number): number {
  const { semimajorAxis, eccentricitySquared } = GRS80;
  return (
    (semimajorAxis * Math.sqrt(1 - eccentricitySquared)) / (1 - eccentricitySquared * Math.sin(latitude) ** 2)
  );
}

/** Normal fields differ by 2e-5, far less than the spherical approximation. */
function gravityByRow(layout: GridLayout): (node: number) => number {
  const byRow = Float64Array.from({ length: layout.rows }, (_, row) =>
    normalGravity(NORMAL_FIELDS.GRS80, latitudeAt(layout, row * layout.columns), 0),
  );
  return (node) => byRow[Math.floor(node / layout.columns)];
}

/** R/4πγ or 1/4πγ at each node. Heiskanen and Moritz 1967, (2-163b) and (2-210). */
export function integralFactors(layout: GridLayout, direction: KernelDirection): Float64Array {
  const gravity = gravityByRow(layout);
  return Float64Array.from(
    { length: layout.rows * layout.columns },
    (_, node) =>
      (direction === 'none' ? localRadius(latitudeAt(layout, node)) : 1) / (4 * Math.PI * gravity(node)),
  );
}

/** How the quantity changes with height, given the anomalies: -Δg/γ, or the slope of Δg/γ. Zero in gaps. */
export function verticalRates(
  layout: GridLayout,
  direction: KernelDirection,
  anomalies: Float64Array,
): Float64Array {
  const { latitudeStep, longitudeStep, columns } = layout;
  const gravity = gravityByRow(layout);
  return anomalies.map((value, node) => {
    if (direction === 'none') return zeroIfGap(-value / gravity(node));
    const column = node % columns;
    const beside = (step: number): number => {
      if (direction === 'north') return anomalies[node + step * columns];
      const other = wrapColumn(layout, column + step);
      return other < 0 ? NaN : anomalies[node - column + other];
    };
    const arc = direction === 'north' ? latitudeStep : longitudeStep * Math.cos(latitudeAt(layout, node));
    return zeroIfGap((beside(1) - beside(-1)) / (2 * arc * MEAN_RADIUS * gravity(node)));
  });
}
