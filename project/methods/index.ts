import { UsageError } from '../../core/input-error.ts';
import { accuracy } from './accuracy/method.ts';
import { aloft } from './aloft/method.ts';
import { astrogeoid } from './astrogeoid/method.ts';
import { collocation } from './collocation/method.ts';
import { combine } from './combine/method.ts';
import { compare } from './compare/method.ts';
import { continuation } from './continuation/method.ts';
import { covariance } from './covariance/method.ts';
import { grid } from './grid/method.ts';
import { helmert } from './helmert/method.ts';
import { identify } from './identify/method.ts';
import { layer } from './layer/method.ts';
import type { Method } from '../framework/method.ts';
import { orbit } from './orbit/method.ts';
import { position } from './position/method.ts';
import { propagate } from './propagate/method.ts';
import { simulate } from './simulate/method.ts';
import { spline } from './spline/method.ts';
import { sphericalCollocation } from './spherical-collocation/method.ts';
import { stokes } from './stokes/method.ts';
import { survey } from './survey/method.ts';
import { synthesis } from './synthesis/method.ts';

/** Under the headings that the command's help shows. */
export const METHOD_GROUPS: Readonly<Record<string, readonly Method[]>> = {
  'Orbits and stations': [orbit, position, propagate, identify, helmert, simulate],
  'Global field': [layer, combine, sphericalCollocation, synthesis],
  'Regional gravity': [covariance, grid, continuation, aloft, survey],
  Geoid: [collocation, stokes, spline, astrogeoid, accuracy, compare],
};

export const METHODS: readonly Method[] = Object.values(METHOD_GROUPS).flat();

export function methodNamed(name: string): Method {
  const method = METHODS.find((candidate) => candidate.name === name);
  if (!method)
    throw new UsageError(
      `There is no method ${name}. The methods are: ${METHODS.map((known) => known.name).join(', ')}.`,
    );
  return method;
}
