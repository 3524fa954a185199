import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { Sites } from '../../field/derivatives.ts';
import { directionOf, SpatialIndex } from '../../numeric/spatial-index.ts';
import { covarianceAtDistances } from '../covariance-curve.ts';
import { globalModel } from '../covariance-model.ts';

// Height and the filter hide the short waves from a flight, so a covariance that is fitted to it may lack them. Below
// the flight they are there all the same. Their power is taken from the Earth's usual spectrum, scaled to the residuals.

export interface Flight {
  /** Its usual height, and the shortest wave that its filter leaves, in metres. */
  readonly height: number;
  readonly shortestWave: number;
  /** Of its residuals, which begin above `degree`. */
  readonly variance: number;
  readonly degree: number;
}

/** A heuristic: waves shorter than this many times the drop have faded to an eighth on the way up, and are lost in the noise. */
const DROPS = 3;
/** In metres. Targets this close in height share the work. */
const LEVEL = 250;
const HIGHEST_DEGREE = 10_000;

const varianceAbove = (degree: number, height: number): number =>
  covarianceAtDistances(globalModel(degree), 'anomaly', Math.max(0, height), [0])[0];

/** At each target, the RMS of the gravity that the flight cannot show. It is zero where `stations` show it. */
export function unseenWaves(
  flight: Flight,
  stations: Sites,
  { latitude, longitude, height }: Sites,
): Float64Array {
  const index = SpatialIndex.ofPositions(stations);
  const waveAt = (drop: number): number => Math.max(flight.shortestWave, DROPS * drop);
  const scale = flight.variance / varianceAbove(flight.degree, flight.height);
  const sizeAt = (drop: number): number => {
    const degree = Math.min(
      HIGHEST_DEGREE,
      Math.max(flight.degree, Math.round((2 * Math.PI * MEAN_RADIUS) / waveAt(drop))),
    );
    const gained = varianceAbove(degree, flight.height - drop) - varianceAbove(degree, flight.height);
    return Math.sqrt(Math.max(0, scale * gained));
  };
  const sizes = new Map<number, number>();
  return height.map((own, target) => {
    const drop = LEVEL * Math.round((flight.height - own) / LEVEL);
    if (!(drop > 0)) return 0;
    const { chordSquared } = index.nearest(directionOf(latitude[target], longitude[target]));
    if (MEAN_RADIUS * Math.sqrt(chordSquared) < waveAt(drop) / 2) return 0;
    if (!sizes.has(drop)) sizes.set(drop, sizeAt(drop));
    return sizes.get(drop)!;
  });
}
