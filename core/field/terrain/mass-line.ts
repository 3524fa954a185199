import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { FieldSum } from './field-sum.ts';

/** Mass along a radius of the Earth. */
export interface MassLine {
  /** The radius's direction, along the site's axes. */
  east: number;
  north: number;
  up: number;
  /** Above sea level. A top below the bottom makes the mass negative. */
  bottom: number;
  top: number;
  /** Half of the mass ends this far above the top and half as far below, which stands for rough ground. */
  spread: number;
  /** G times the mass of a metre. */
  strength: number;
}

/** along + distance, without cancellation. */
function farSum(along: number, acrossSquared: number, distance: number): number {
  return along >= 0 ? along + distance : acrossSquared / (distance - along);
}

/** Adds the line's field at a site that is `height` above sea level, and off the line's radius. */
export function addMassLine(sum: FieldSum, line: MassLine, height: number): void {
  const { east, north, up, strength } = line;
  const radius = MEAN_RADIUS + height;
  const sineSquared = east * east + north * north;
  const acrossSquared = radius * radius * sineSquared;
  // The three ends, along the line from its point nearest to the site.
  const seaLevel = MEAN_RADIUS - radius * up;
  const base = seaLevel + line.bottom;
  const low = seaLevel + line.top - line.spread;
  const high = seaLevel + line.top + line.spread;
  const toBase = Math.sqrt(acrossSquared + base * base);
  const toLow = Math.sqrt(acrossSquared + low * low);
  const toHigh = Math.sqrt(acrossSquared + high * high);
  const tops = farSum(low, acrossSquared, toLow) * farSum(high, acrossSquared, toHigh);
  sum.potential += 0.5 * strength * Math.log(tops / farSum(base, acrossSquared, toBase) ** 2);
  if (sum.order === 0) return;

  const acrossEast = radius * up * east;
  const acrossNorth = radius * up * north;
  const acrossUp = -radius * sineSquared;
  let baseTerm = -strength / toBase;
  let lowTerm = (0.5 * strength) / toLow;
  let highTerm = (0.5 * strength) / toHigh;
  const inwards = (base * baseTerm + low * lowTerm + high * highTerm) / acrossSquared;
  const lengthwise = -(baseTerm + lowTerm + highTerm);
  sum.east += inwards * acrossEast + lengthwise * east;
  sum.north += inwards * acrossNorth + lengthwise * north;
  sum.up += inwards * acrossUp + lengthwise * up;
  if (sum.order === 1) return;

  baseTerm /= toBase * toBase;
  lowTerm /= toLow * toLow;
  highTerm /= toHigh * toHigh;
  const mixed = -(baseTerm + lowTerm + highTerm);
  const axial = inwards - (base * baseTerm + low * lowTerm + high * highTerm);
  // Laplace's equation gives the last coefficient.
  const radial = (3 * inwards - axial) / acrossSquared;
  const eastAcross = radial * acrossEast + mixed * east;
  const eastAlong = mixed * acrossEast + axial * east;
  const northAcross = radial * acrossNorth + mixed * north;
  const northAlong = mixed * acrossNorth + axial * north;
  sum.eastEast += eastAcross * acrossEast + eastAlong * east - inwards;
  sum.northNorth += northAcross * acrossNorth + northAlong * north - inwards;
  sum.upUp += (radial * acrossUp + 2 * mixed * up) * acrossUp + axial * up * up - inwards;
  sum.northEast += northAcross * acrossEast + northAlong * east;
  sum.northUp += northAcross * acrossUp + northAlong * up;
  sum.eastUp += eastAcross * acrossUp + eastAlong * up;
}
