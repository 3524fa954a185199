import { range } from 'd3-array';
import type { LinearisedGroup } from '../tracking/observation-type.ts';
import { EARTH_ROTATION_RATE, SPEED_OF_LIGHT } from '../earth/constants.ts';
import { localAxes, toGeodetic } from '../earth/ellipsoid.ts';
import { EarthFrames, type State } from '../earth/frames.ts';
import type { OrientationSpan } from '../earth/orientation.ts';
import { secondsBetween } from '../earth/time.ts';
import {
  addScaled,
  apply,
  dot,
  norm,
  scale,
  subtract,
  unit,
  vectorAt,
  type Vector3,
} from '../numeric/vector.ts';
import { orbitOfGiven, type GivenOrbit } from '../tracking/propagation.ts';
import { stateOn } from '../orbit/trajectory.ts';
import {
  lineariseDoppler,
  linearisePredictions,
  type DopplerOptions,
  type DopplerPrediction,
} from '../tracking/doppler.ts';
import type { Pass } from '../tracking/pass.ts';
import { troposphereAt } from '../tracking/troposphere.ts';

/** A pass of a satellite whose orbit is known. */
export interface KnownPass {
  readonly pass: Pass;
  /** Null if the pass has the satellite's states itself. */
  readonly orbit: { readonly given: GivenOrbit; readonly orientation: OrientationSpan } | null;
  /** The error of each coordinate of the satellite, in metres. It is the same all through the pass. */
  readonly orbitSigma: number;
}

export interface PassModel {
  readonly pass: Pass;
  /** Earth-fixed, in the middle of a sample. */
  readonly stateAt: (row: number) => State;
  /** Its global unknowns are the station's three coordinates. */
  linearise(mark: Vector3): LinearisedGroup;
}

/** For a satellite that had these Earth-fixed states when each signal left or reached it. */
function predictFromStates(
  pass: Pass,
  states: readonly State[],
  mark: Vector3,
  options: DopplerOptions,
): DopplerPrediction[] {
  const site = toGeodetic(mark);
  const axes = localAxes(site);
  const antenna = addScaled(mark, axes[2], pass.stationAntenna);
  const troposphere = troposphereAt(options.troposphere, site, pass.start.day, pass.pressure);
  const isDown = pass.link === 'down';
  return states.map((state) => {
    const lowered = 1 - pass.satelliteAntenna / norm(state.position);
    const velocity = scale(state.velocity, lowered);
    const path = subtract(scale(state.position, lowered), antenna);
    const direction = unit(path);
    const rate = dot(direction, velocity);
    // The Earth turns while the signal travels: the rate of the Sagnac term.
    const turn =
      (EARTH_ROTATION_RATE * (velocity[0] * antenna[1] - velocity[1] * antenna[0])) / SPEED_OF_LIGHT;
    const elevationAfter = (seconds: number): number =>
      Math.asin(Math.min(1, dot(axes[2], unit(addScaled(path, velocity, seconds)))));
    const [before, after] = [-0.5, 0.5].map((seconds) => troposphere(elevationAfter(seconds)));
    const [east, north] = apply(axes, direction);
    const elevation = elevationAfter(0);
    return {
      // A moving transmitter's time runs differently from that of reception.
      rangeRate:
        (isDown ? rate / (1 + rate / SPEED_OF_LIGHT) + turn : rate - turn) + after.delay - before.delay,
      zenithPartial: after.mapping - before.mapping,
      stationPartial: scale(addScaled(velocity, direction, -rate), -1 / norm(path)),
      orbitTerms: [],
      elevation,
      azimuth: (Math.atan2(east, north) + 2 * Math.PI) % (2 * Math.PI),
      lowestElevation: elevation,
    };
  });
}

function exactModel({ pass, orbit }: KnownPass, options: DopplerOptions): PassModel {
  if (!orbit) {
    const states = range(pass.times.length).map((row) => ({
      position: vectorAt(pass.states!, 6 * row),
      velocity: vectorAt(pass.states!, 6 * row + 3),
    }));
    return {
      pass,
      stateAt: (row) => states[row],
      linearise: (mark) =>
        linearisePredictions(pass, predictFromStates(pass, states, mark, options), 0, options),
    };
  }
  const frames = new EarthFrames(orbit.orientation);
  const path = orbitOfGiven(orbit.given, frames);
  return {
    pass,
    stateAt(row) {
      const time = secondsBetween(frames.origin, pass.start) + pass.times[row] - pass.intervals[row] / 2;
      return frames.toTerrestrial(time, stateOn(path, time));
    },
    linearise: (mark) => lineariseDoppler(pass, path, frames, mark, 0, options),
  };
}

export function passModel(known: KnownPass, options: DopplerOptions): PassModel {
  const model = exactModel(known, options);
  if (known.orbitSigma === 0) return model;
  return {
    ...model,
    linearise(mark) {
      const group = model.linearise(mark);
      // Moving the satellite is moving the station the other way.
      const shifts = group.global.map(({ partials }, axis) => ({
        name: `orbit ${'xyz'[axis]}`,
        priorSigma: known.orbitSigma,
        partials: partials.map((partial) => -partial),
      }));
      return { ...group, local: [...group.local, ...shifts] };
    },
  };
}
