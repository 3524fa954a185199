import type { GridLayout } from '../../field/geographic-grid.ts';
import { toDegree, type GravityModel, type Harmonics } from '../../field/harmonics.ts';
import { disturbingHarmonics, type NormalField } from '../../field/normal-field.ts';
import type { Ring } from './rings.ts';

/** In radians: 0.6 mm. */
const SLACK = 1e-10;

/** Rings that are the rows of one grid, and can share its synthesis. */
export interface RingBand {
  readonly rings: readonly Ring[];
  readonly layout: GridLayout;
}

export function ringBands(all: readonly Ring[]): RingBand[] {
  const bands: Ring[][] = [];
  for (const ring of all) {
    const band = bands.at(-1) ?? [];
    const [first, second = ring] = band;
    const continues =
      first?.count === ring.count &&
      first.firstLongitude === ring.firstLongitude &&
      Math.abs(first.latitude + band.length * (second.latitude - first.latitude) - ring.latitude) < SLACK;
    if (continues) band.push(ring);
    else bands.push([ring]);
  }
  return bands.map((rings) => {
    const [{ latitude, firstLongitude, count }] = rings;
    const layout = {
      south: latitude,
      west: firstLongitude,
      latitudeStep: (rings.at(-1).latitude - latitude) / Math.max(1, rings.length - 1),
      longitudeStep: (2 * Math.PI) / count,
      rows: rings.length,
      columns: count,
    };
    return { rings, layout };
  });
}

/** A band's rings, less the values at the nodes of its layout. */
export function ringsLess({ rings }: RingBand, known: Float64Array): Ring[] {
  return rings.map((ring, row) => ({
    ...ring,
    values: ring.values!.map((value, column) => value - known[row * ring.count + column]),
  }));
}

/** What was estimated, plus the model that had been removed, or else the normal field. */
export function restoredField(
  estimated: Harmonics,
  removed: GravityModel | null,
  normal: NormalField,
): Harmonics {
  const { gm, radius, degree, cosine, sine } = estimated;
  const zeros = cosine.map(() => 0);
  const empty = { gm, radius, degree, cosine: zeros, sine: zeros };
  const lessNormal = disturbingHarmonics(empty, normal, { lowestDegree: 0, degree });
  const start = removed
    ? toDegree(removed, degree)
    : { ...empty, cosine: lessNormal.cosine.map((value) => -value) };
  return {
    ...empty,
    cosine: cosine.map((value, index) => start.cosine[index] + value),
    sine: sine.map((value, index) => start.sine[index] + value),
  };
}
