import { MEAN_RADIUS } from '../earth/constants.ts';
import { localAxes, toGeodetic } from '../earth/ellipsoid.ts';
import type { Sites } from '../field/derivatives.ts';
import { innerProduct } from '../numeric/dense.ts';
import { addScaled, dot, norm, scale, ZERO, type Matrix3 } from '../numeric/vector.ts';

function axesAt({ latitude, longitude }: Sites): Matrix3[] {
  return Array.from(latitude, (value, index) =>
    localAxes({ latitude: value, longitude: longitude[index], height: 0 }),
  );
}

/** The partials of a plane through the middle of `own`: metres north and east of there, at any sites. */
export function tiltPartials(own: Sites): (sites: Sites) => { north: Float64Array; east: Float64Array } {
  const sum = axesAt(own).reduce((total, [, , up]) => addScaled(total, up, 1), ZERO);
  const [east, north] = localAxes(
    toGeodetic(scale(sum, MEAN_RADIUS / norm(sum)), { semimajorAxis: MEAN_RADIUS, eccentricitySquared: 0 }),
  );
  return (sites) => {
    const ups = axesAt(sites).map(([, , up]) => up);
    return {
      north: Float64Array.from(ups, (up) => MEAN_RADIUS * dot(up, north)),
      east: Float64Array.from(ups, (up) => MEAN_RADIUS * dot(up, east)),
    };
  };
}

/**
 * How values in a local datum depend on the X, Y and Z of the translation that takes it to the geocentric one.
 * Heiskanen and Moritz 1967, (5-55).
 */
export function shiftPartials(functional: 'height-anomaly' | 'xi' | 'eta', sites: Sites): Float64Array[] {
  const axes = axesAt(sites);
  return [0, 1, 2].map((axis) =>
    Float64Array.from(axes, ([east, north, up], index) =>
      functional === 'height-anomaly'
        ? -up[axis]
        : (functional === 'xi' ? north : east)[axis] / (MEAN_RADIUS + sites.height[index]),
    ),
  );
}

/** What an unweighted fit of the partials leaves of the values. */
export function withoutTrend(values: Float64Array, partials: Iterable<Float64Array>): Float64Array {
  const basis: Float64Array[] = [];
  const remainder = (vector: Float64Array): Float64Array =>
    basis.reduce((rest, unit) => {
      const share = innerProduct(rest, unit);
      return rest.map((value, index) => value - share * unit[index]);
    }, vector);
  for (const partial of partials) {
    const rest = remainder(partial);
    const length = Math.sqrt(innerProduct(rest, rest));
    if (length > 1e-9 * Math.sqrt(innerProduct(partial, partial)))
      basis.push(rest.map((value) => value / length));
  }
  return remainder(values);
}
