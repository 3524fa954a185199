import { geocentricLatitude, GRS80, surfaceRadius } from '../earth/ellipsoid.ts';
import { harmonicIndex, type Harmonics } from './harmonics.ts';
import { legendreFunctions, legendreRecursion } from './legendre.ts';

/** Somigliana's formula with the constants of GRS80 (Moritz 1980), in m/s². */
export function normalGravity(geodeticLatitude: number): number {
  const square = Math.sin(geodeticLatitude) ** 2;
  return (9.7803267715 * (1 + 0.001931851353 * square)) / Math.sqrt(1 - GRS80.eccentricitySquared * square);
}

/**
 * Geoid heights (Bruns's formula, m) and gravity anomalies (spherical approximation, m/s²) of a disturbing potential
 * on the ellipsoid. Each has a row for every geodetic latitude.
 */
export function surfaceGrids(
  disturbing: Harmonics,
  latitudes: readonly number[],
  longitudes: readonly number[],
): { geoid: Float64Array; anomaly: Float64Array } {
  const { degree, gm, cosine, sine } = disturbing;
  const recursion = legendreRecursion(degree);
  const geoid = new Float64Array(latitudes.length * longitudes.length);
  const anomaly = new Float64Array(geoid.length);
  latitudes.forEach((latitude, row) => {
    const geocentric = geocentricLatitude(latitude, GRS80);
    const radius = surfaceRadius(geocentric, GRS80);
    const gravity = normalGravity(latitude);
    const legendre = legendreFunctions(recursion, geocentric);
    for (let m = 0; m <= degree; m++) {
      let [potentialCosine, potentialSine, anomalyCosine, anomalySine] = [0, 0, 0, 0];
      for (let n = m; n <= degree; n++) {
        const index = harmonicIndex(n, m);
        const term = (gm / radius) * (disturbing.radius / radius) ** n * legendre[index];
        potentialCosine += term * cosine[index];
        potentialSine += term * sine[index];
        anomalyCosine += (n - 1) * term * cosine[index];
        anomalySine += (n - 1) * term * sine[index];
      }
      longitudes.forEach((longitude, column) => {
        const [c, s] = [Math.cos(m * longitude), Math.sin(m * longitude)];
        geoid[row * longitudes.length + column] += (potentialCosine * c + potentialSine * s) / gravity;
        anomaly[row * longitudes.length + column] += (anomalyCosine * c + anomalySine * s) / radius;
      });
    }
  });
  return { geoid, anomaly };
}
