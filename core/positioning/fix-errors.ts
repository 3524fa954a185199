import { range } from 'd3-array';
import { errorEllipse, type ErrorEllipse } from '../adjustment/ellipse.ts';
import { localAxes, toGeodetic } from '../earth/ellipsoid.ts';
import {
  add,
  apply,
  multiply,
  subtract,
  transpose,
  vectorAt,
  ZERO,
  type Vector3,
} from '../numeric/vector.ts';
import type { Pass } from '../tracking/pass.ts';
import { mountAntenna, plainStation, type Station } from '../tracking/station.ts';
import { evidence, type Fix } from './fix.ts';

// What follows from a fix: its errors, its odds against a rival, and its place among stations.

export function ellipseOf({ covariance }: Fix): ErrorEllipse {
  return errorEllipse(covariance[0][0], covariance[1][1], covariance[0][1]);
}

/** East, north and up. */
export function sigmasOf({ covariance }: Fix): number[] {
  return range(3).map((axis) => Math.sqrt(covariance[axis][axis]));
}

/** From the standard ellipse to that of 95 %, when the variance is estimated: the root of 2 F(2, redundancy). */
export function confidenceFactor({ redundancy, correlationFactor }: Fix): number {
  const freedom = Math.max(1, redundancy / correlationFactor);
  return Math.sqrt(freedom * (0.05 ** (-2 / freedom) - 1));
}

const OUTLINE_POINTS = 120;

/** A closed line along the standard ellipse times `factor`, in metres from the position. */
export function ellipseOutline(fix: Fix, factor: number): { east: number; north: number }[] {
  const { major, minor, azimuth } = ellipseOf(fix);
  const [sine, cosine] = [Math.sin(azimuth), Math.cos(azimuth)];
  return range(OUTLINE_POINTS + 1).map((point) => {
    const turn = (2 * Math.PI * point) / OUTLINE_POINTS;
    const [along, across] = [factor * major * Math.cos(turn), factor * minor * Math.sin(turn)];
    return { east: along * sine + across * cosine, north: along * cosine - across * sine };
  });
}

/** It holds if both were equally likely beforehand. */
export function rivalProbability(fix: Fix, rival: Fix): number {
  return 1 / (1 + Math.exp(evidence(fix, rival) / 2));
}

/** Found minus listed: east, north and up. What was found is the antenna, less any height that the passes state. */
export function offsetFromListed({ position }: Fix, listed: Station, day: number, pass: Pass): Vector3 {
  const { stationAntenna, stationOffset } = mountAntenna(listed, position, day, pass);
  const local = apply(localAxes(toGeodetic(position)), stationOffset);
  return subtract(ZERO, add(local, [0, 0, stationAntenna - pass.stationAntenna]));
}

/** The station at `place` in its set. They were found apart, so their covariances with each other are zero. */
export function stationOfFix(fix: Fix, code: string, day: number, place: number): Station {
  const axes = localAxes(toGeodetic(fix.position));
  const [east, north, up] = fix.covariance.map((row) => vectorAt(row, 0));
  const own = multiply(transpose(axes), multiply([east, north, up], axes));
  const covariance = new Float64Array(9 * (place + 1));
  covariance.set(own.flat(), 9 * place);
  return {
    ...plainStation(code, '', fix.position),
    referenceDay: day,
    status: 'weighted',
    sigma: Math.sqrt(Math.max(...own.map((row, axis) => row[axis]))),
    covariance,
  };
}
