import { DEGREE, MEAN_RADIUS } from '../../core/earth/constants.ts';
import { gridSites } from '../../core/field/grid-synthesis.ts';

export const layoutOf = (south, west, minutes, rows, columns) => ({
  south: south * DEGREE,
  west: west * DEGREE,
  latitudeStep: (minutes / 60) * DEGREE,
  longitudeStep: (minutes / 60) * DEGREE,
  rows,
  columns,
});

/**
 * A simulated field of sectorial harmonics about tilted poles: T = Re (c·x)ⁿ / r²ⁿ⁺¹ for a complex c with c·c = 0, in
 * closed form at any height. Each wave is [degree, azimuth in degrees, amplitude of its anomaly], and is strongest along
 * the great circle through the centre.
 */
export function sectorialField([latitude, longitude], waves) {
  const axes = (phi, lambda) => [
    [-Math.sin(lambda), Math.cos(lambda), 0],
    [-Math.sin(phi) * Math.cos(lambda), -Math.sin(phi) * Math.sin(lambda), Math.cos(phi)],
    [Math.cos(phi) * Math.cos(lambda), Math.cos(phi) * Math.sin(lambda), Math.sin(phi)],
  ];
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const [east, north, centre] = axes(latitude * DEGREE, longitude * DEGREE);
  function at(phi, lambda, height) {
    const local = axes(phi, lambda);
    const radius = MEAN_RADIUS + height;
    const field = { potential: 0, anomaly: 0, gradient: [0, 0, 0] };
    for (const [n, azimuth, amplitude] of waves) {
      const ahead = east.map(
        (part, axis) => part * Math.sin(azimuth * DEGREE) + north[axis] * Math.cos(azimuth * DEGREE),
      );
      const [x, y] = [dot(centre, local[2]), dot(ahead, local[2])];
      const size = ((amplitude * MEAN_RADIUS) / (n - 1)) * (MEAN_RADIUS / radius) ** (n + 1);
      const power = (k, part) => size * Math.hypot(x, y) ** k * part(k * Math.atan2(y, x) + n);
      const potential = power(n, Math.cos);
      field.potential += potential;
      field.anomaly += ((n - 1) * potential) / radius;
      field.gradient[2] -= ((n + 1) * potential) / radius;
      for (const axis of [0, 1])
        field.gradient[axis] +=
          (n *
            (power(n - 1, Math.cos) * dot(centre, local[axis]) -
              power(n - 1, Math.sin) * dot(ahead, local[axis]))) /
          radius;
    }
    return field;
  }
  function onGrid(layout, heights, quantity) {
    const sites = gridSites(layout, heights);
    return sites.height.map(
      (height, cell) => at(sites.latitude[cell], sites.longitude[cell], height)[quantity],
    );
  }
  return { at, onGrid };
}
