// The residual terrain about a site as a plain list of prisms, for a direct sum. It shares only the interpolation with Plumbline.
import { GRAVITATIONAL_CONSTANT, MEAN_RADIUS } from '../core/earth/constants.ts';
import type { CompactGrid } from '../core/field/geographic-grid.ts';
import { interpolateCubic } from '../core/field/terrain/cubic.ts';

export interface PrismCase {
  readonly grid: CompactGrid;
  readonly reference: CompactGrid;
  readonly density: number;
  readonly reach: number;
}

/** Radians and metres. */
export interface PrismSite {
  readonly latitude: number;
  readonly longitude: number;
  readonly height: number;
  readonly isOnGround: boolean;
}

/** Its centre east and north of the site, its bottom and top above the site, its width and length (m), and its density. */
export type PlainPrism = [
  x: number,
  y: number,
  bottom: number,
  top: number,
  width: number,
  length: number,
  density: number,
];

/**
 * Every cell within reach is a prism, lowered by the Earth's curvature, and faded over the outer half of the reach.
 * For a site on the ground, the cells within 1½ of it give way to Plumbline's rings on the interpolated ground.
 */
export function* prismsAbout(
  { grid, reference, density, reach }: PrismCase,
  site: PrismSite,
): Generator<PlainPrism, void> {
  const { latitude, longitude, height, isOnGround } = site;
  const { latitudeStep, longitudeStep } = grid;
  const [sine, cosine] = [Math.sin(latitude), Math.cos(latitude)];
  const inner = isOnGround ? 1.5 * Math.max(latitudeStep, longitudeStep * cosine) : 0;
  const bend = height - interpolateCubic(grid, latitude, longitude);

  function* patch(south: number, north: number, west: number, east: number): Generator<PlainPrism, void> {
    if (!(south < north && west < east)) return;
    const [up, across] = [(south + north) / 2, (west + east) / 2];
    const parallel = Math.cos(latitude + up);
    const nearness = isOnGround ? Math.max(0, 1 - (up ** 2 + (across * cosine) ** 2) / inner ** 2) : 0;
    const ground = interpolateCubic(grid, latitude + up, longitude + across) + bend * nearness ** 2;
    const floor = interpolateCubic(reference, latitude + up, longitude + across);
    const radius = MEAN_RADIUS + (ground + floor) / 2;
    const x = parallel * Math.sin(across);
    const y = Math.sin(up) + sine * parallel * (1 - Math.cos(across));
    const fade = Math.min(1, 2 - (2 * MEAN_RADIUS * Math.hypot(x, y)) / reach);
    if (!(fade > 0) || Number.isNaN(radius)) return;
    const level = height + (radius * (x * x + y * y)) / 2;
    // A hair lower, since a site in the plane of a face is a special case in every program.
    const [bottom, top] = [Math.min(ground, floor) - level - 1e-5, Math.max(ground, floor) - level - 1e-5];
    const own = Math.sign(ground - floor) * density * fade ** 2 * (3 - 2 * fade);
    yield [
      radius * x,
      radius * y,
      bottom,
      top,
      radius * parallel * (east - west),
      radius * (north - south),
      own,
    ];
  }

  const [arc, wide] = [reach / MEAN_RADIUS, inner / cosine];
  for (let row = 0; row < grid.rows; row++) {
    const south = grid.south + (row - 0.5) * latitudeStep - latitude;
    const north = south + latitudeStep;
    for (let column = 0; column < grid.columns && Math.abs(south) < 1.01 * arc; column++) {
      const west = grid.west + (column - 0.5) * longitudeStep - longitude;
      const east = west + longitudeStep;
      if (Math.abs(west) * cosine > 1.1 * arc) continue;
      if (!isOnGround || south > inner || north < -inner || west > wide || east < -wide) {
        yield* patch(south, north, west, east);
        continue;
      }
      const [lower, upper] = [Math.max(south, -inner), Math.min(north, inner)];
      yield* patch(south, lower, west, east);
      yield* patch(upper, north, west, east);
      yield* patch(lower, upper, west, -wide);
      yield* patch(lower, upper, wide, east);
    }
  }
  for (let side = inner / 3; isOnGround; side /= 3) {
    for (let row = -3; row < 3; row++)
      for (let column = -3; column < 3; column++)
        if (Math.max(Math.abs(row + 0.5), Math.abs(column + 0.5)) > 1)
          yield* patch(
            row * side,
            (row + 1) * side,
            (column * side) / cosine,
            ((column + 1) * side) / cosine,
          );
    if (side * MEAN_RADIUS <= 20) return yield* patch(-side, side, -side / cosine, side / cosine);
  }
}

/** What the harmonic correction adds to the downward attraction at a site under the reference surface. */
export function harmonicCorrection(
  { reference, density }: PrismCase,
  { latitude, longitude, height }: PrismSite,
): number {
  const floor = (north: number, east: number): number =>
    interpolateCubic(
      reference,
      latitude + north / MEAN_RADIUS,
      longitude + east / MEAN_RADIUS / Math.cos(latitude),
    );
  const slopeSquared = ((floor(10, 0) - floor(-10, 0)) ** 2 + (floor(0, 10) - floor(0, -10)) ** 2) / 400;
  return (
    (-4 * Math.PI * GRAVITATIONAL_CONSTANT * density * Math.max(0, floor(0, 0) - height)) / (1 + slopeSquared)
  );
}
