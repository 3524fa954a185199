import { range } from 'd3-array';
import { MEAN_RADIUS } from '../earth/constants.ts';
import { EarthFrames } from '../earth/frames.ts';
import type { OrientationSpan } from '../earth/orientation.ts';
import { secondsBetween } from '../earth/time.ts';
import { InputError } from '../input-error.ts';
import { apply, applyTransposed, norm, subtract, vectorAt, type Vector3 } from '../numeric/vector.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { ArcIntegrator } from '../orbit/arc-integrator.ts';
import type { ArcSpan, Forces } from '../orbit/arc-span.ts';
import {
  orbitOfEphemeris,
  sampleOrbit,
  selectSamples,
  stretchesOf,
  type Ephemeris,
} from '../orbit/ephemeris.ts';
import { orbitAxes, stateOn, type Orbit } from '../orbit/trajectory.ts';
import { orbitOfElements, type ElementSet } from '../orbit/two-line.ts';
import { predictPasses, type PredictedPass, type Watch } from './visibility.ts';

export type GivenOrbit = { readonly elements: ElementSet } | { readonly ephemeris: Ephemeris };

export interface Propagation {
  readonly satellite: string;
  /** An arc is integrated from its `start`. */
  readonly source: GivenOrbit | { readonly forces: Forces; readonly arc: ArcSpan };
  /** Times are seconds from its origin. */
  readonly orientation: OrientationSpan;
  readonly duration: number;
  readonly outputStep: number;
  readonly watch: Watch;
  readonly reference: GivenOrbit | null;
}

export interface OrbitDifference {
  readonly time: number;
  /** This orbit less the reference: radial, along track and across it. */
  readonly offset: Vector3;
}

export interface Propagated {
  readonly ephemeris: Ephemeris;
  readonly passes: readonly PredictedPass[];
  readonly differences: readonly OrbitDifference[];
}

/** Times that differ by less than this, in seconds, are the same. */
const SLACK = 1e-6;
/** A cubic needs as many. */
const FEWEST_SAMPLES = 4;

export function orbitOfGiven(given: GivenOrbit, frames: EarthFrames): Orbit {
  return 'elements' in given
    ? orbitOfElements(given.elements, frames)
    : orbitOfEphemeris(given.ephemeris, frames);
}

/** The share of a spherical Earth that sees the satellite at the start of its orbit. */
export function visibleShare(given: GivenOrbit, frames: EarthFrames): number {
  const position =
    'elements' in given ? orbitOfGiven(given, frames).position(0) : vectorAt(given.ephemeris.positions, 0);
  return (1 - MEAN_RADIUS / norm(position)) / 2;
}

function orbitOf(workspace: Workspace, { source }: Propagation, frames: EarthFrames): Orbit {
  if (!('arc' in source)) return orbitOfGiven(source, frames);
  const { forces, arc } = source;
  const { trajectory } = workspace.scope(() =>
    new ArcIntegrator(workspace, forces).integrate(arc, arc.start),
  );
  const lead = secondsBetween(arc.orientation.origin, frames.origin);
  return {
    position: (time) => trajectory.position(lead + time),
    velocity: (time) => trajectory.velocity(lead + time),
  };
}

/** The parts of the span in which the orbit is known. Only an ephemeris has gaps. */
function knownSpans({ source, duration, orientation }: Propagation): [number, number][] {
  if (!('ephemeris' in source)) return [[0, duration]];
  const { start, times } = source.ephemeris;
  const shift = secondsBetween(orientation.origin, start);
  return stretchesOf(source.ephemeris)
    .filter((rows) => rows.length >= FEWEST_SAMPLES)
    .map((rows): [number, number] => [
      Math.max(0, shift + times[rows[0]]),
      Math.min(duration, shift + times[rows[rows.length - 1]]),
    ])
    .filter(([from, to]) => from < to);
}

/** An ephemeris is compared at its own samples, so that it is never interpolated. */
function referencePositions(
  { reference, duration, outputStep }: Propagation,
  frames: EarthFrames,
  isKnown: (time: number) => boolean,
): { time: number; position: Vector3 }[] {
  if (!reference) return [];
  if ('elements' in reference) {
    const orbit = orbitOfElements(reference.elements, frames);
    return range(0, duration + SLACK, outputStep)
      .filter(isKnown)
      .map((time) => ({ time, position: orbit.position(time) }));
  }
  const { start, times, positions } = reference.ephemeris;
  const shift = secondsBetween(frames.origin, start);
  return range(times.length)
    .filter((row) => isKnown(shift + times[row]))
    .map((row) => {
      const time = shift + times[row];
      return { time, position: applyTransposed(frames.rotation(time), vectorAt(positions, 3 * row)) };
    });
}

function propagate(workspace: Workspace, task: Propagation): Propagated {
  const frames = new EarthFrames(task.orientation);
  const orbit = orbitOf(workspace, task, frames);
  const spans = knownSpans(task);
  const isKnown = (time: number): boolean =>
    spans.some(([from, to]) => time > from - SLACK && time < to + SLACK);
  const whole = sampleOrbit(task.satellite, orbit, frames, task.duration, task.outputStep);
  const lead = secondsBetween(frames.origin, whole.start);
  const rows = range(whole.times.length).filter((row) => isKnown(lead + whole.times[row]));
  if (rows.length === 0) throw new InputError('the orbit has no position in this span');
  return {
    ephemeris: selectSamples(whole, rows),
    passes: spans.flatMap((span) => predictPasses(orbit, frames, span, task.watch)),
    differences: referencePositions(task, frames, isKnown).map(({ time, position }) => {
      const state = stateOn(orbit, time);
      return { time, offset: apply(orbitAxes(state), subtract(state.position, position)) };
    }),
  };
}

/** One satellite's ephemeris, its passes and its differences from a reference; or why there are none, as after decay. */
export function propagateOrbit(workspace: Workspace, task: Propagation): Propagated | { failure: string } {
  try {
    return propagate(workspace, task);
  } catch (error) {
    if (error instanceof InputError) return { failure: error.message };
    throw error;
  }
}
