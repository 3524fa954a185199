/** The standard ellipse, which holds a point of the plane with a probability of 39 %. */
export interface ErrorEllipse {
  /** The semi-axes. */
  readonly major: number;
  readonly minor: number;
  /** The direction of the major axis, clockwise from north, in [0, π). */
  readonly azimuth: number;
}

/** From the variances of east and north, and their covariance. */
export function errorEllipse(east: number, north: number, covariance: number): ErrorEllipse {
  const [mean, spread] = [(east + north) / 2, Math.hypot((north - east) / 2, covariance)];
  return {
    major: Math.sqrt(mean + spread),
    // Rounding can take a held direction below zero.
    minor: Math.sqrt(Math.max(0, mean - spread)),
    azimuth: (Math.atan2(2 * covariance, north - east) / 2 + Math.PI) % Math.PI,
  };
}
