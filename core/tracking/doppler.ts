import { SPEED_OF_LIGHT } from '../earth/constants.ts';
import type { EarthFrames } from '../earth/frames.ts';
import { secondsBetween } from '../earth/time.ts';
import { addScaled, scale, ZERO, type Vector3 } from '../numeric/vector.ts';
import { stateOn, type Orbit } from '../orbit/trajectory.ts';
import { Link, type Antennas, type Ray } from './link.ts';
import type {
  GroupOfType,
  LinearisedGroup,
  LocalParameter,
  ObservationType,
  OrbitTerm,
} from './observation-type.ts';
import { isCoarse, thinPass, type Pass } from './pass.ts';
import { clockLead } from './small-effects.ts';
import { troposphereAt, type TroposphereName } from './troposphere.ts';

export interface DopplerOptions {
  readonly troposphere: TroposphereName;
  readonly ionosphere: boolean;
  readonly minimumElevation: number;
  readonly drift: boolean;
  /** The prior error of a zenith delay for each pass, in metres; null for no such parameter. */
  readonly zenithSigma: number | null;
  /** Tidal displacement of the station, and the periodic relativistic term of the satellite's clock. */
  readonly hasSmallEffects?: boolean;
}

export interface DopplerPrediction {
  readonly rangeRate: number;
  readonly zenithPartial: number;
  readonly stationPartial: Vector3;
  readonly orbitTerms: OrbitTerm[];
  /** At the middle of a count. */
  readonly elevation: number;
  readonly azimuth: number;
  readonly lowestElevation: number;
}

// A frequency is the slope of the path: this five-point difference gives it to 1e-6 m/s. Pairs of seconds and weight.
const SLOPE_STENCIL = [
  [-0.5, 1 / 3],
  [-0.25, -8 / 3],
  [0.25, 8 / 3],
  [0.5, -1 / 3],
];

/** Predicts the rate of the refracted path: its mean over `interval` seconds that end at `time`, or its value there. */
export function dopplerModel(
  orbit: Orbit,
  frames: EarthFrames,
  mark: Vector3,
  pass: Antennas & Pick<Pass, 'pressure'>,
  troposphereName: TroposphereName,
  hasSmallEffects: boolean = false,
): (time: number, interval: number) => DopplerPrediction {
  const link = new Link(orbit, frames, mark, pass, hasSmallEffects);
  const troposphere = troposphereAt(troposphereName, link.site, frames.origin.day, pass.pressure);
  // A receiver's clock that runs ahead lengthens the measured path, and a transmitter's shortens it.
  const clockSign = pass.link === 'up' ? 1 : -1;
  const measure = (time: number): Ray => {
    const ray = link.ray(time);
    return hasSmallEffects
      ? { ...ray, range: ray.range + clockSign * clockLead(stateOn(orbit, ray.satelliteTime)) }
      : ray;
  };
  let last: { time: number; ray: Ray } | undefined;
  // One count begins where the last one ended.
  const rayAt = (time: number): Ray =>
    (last?.time === time ? last : (last = { time, ray: measure(time) })).ray;

  return (time, interval) => {
    const stencil =
      interval > 0
        ? [
            [-interval, -1 / interval],
            [0, 1 / interval],
          ]
        : SLOPE_STENCIL;
    const rays = stencil.map(([offset]) => rayAt(time + offset));
    let [rangeRate, zenithPartial, stationPartial] = [0, 0, ZERO];
    const orbitTerms = rays.map((ray, index) => {
      const weight = stencil[index][1];
      const { delay, mapping } = troposphere(ray.elevation);
      rangeRate += weight * (ray.range - rays[0].range + delay);
      zenithPartial += weight * mapping;
      stationPartial = addScaled(stationPartial, ray.terrestrialDirection, -weight);
      return { time: ray.satelliteTime, direction: scale(ray.celestialDirection, weight) };
    });
    const [first, final] = [rays[0], rays[rays.length - 1]];
    const turn = Math.atan2(Math.sin(final.azimuth - first.azimuth), Math.cos(final.azimuth - first.azimuth));
    return {
      rangeRate,
      zenithPartial,
      stationPartial,
      orbitTerms,
      elevation: (first.elevation + final.elevation) / 2,
      azimuth: (first.azimuth + turn / 2 + 2 * Math.PI) % (2 * Math.PI),
      lowestElevation: Math.min(first.elevation, final.elevation),
    };
  };
}

/** A bias is an error of the transmitter's frequency, so it scales the Doppler shift too. Witte 1971, (3-17). */
export function biasPartial(rangeRate: number): number {
  return 1 - rangeRate / SPEED_OF_LIGHT;
}

/** `stationColumn` is the first of the station's three global unknowns, or null if it is fixed. */
export function lineariseDoppler(
  pass: Pass & Antennas,
  orbit: Orbit,
  frames: EarthFrames,
  mark: Vector3,
  stationColumn: number | null,
  options: DopplerOptions,
): LinearisedGroup {
  const predict = dopplerModel(orbit, frames, mark, pass, options.troposphere, options.hasSmallEffects);
  const shift = secondsBetween(frames.origin, pass.start);
  const predictions = Array.from(pass.times, (time, index) => predict(shift + time, pass.intervals[index]));
  return linearisePredictions(pass, predictions, stationColumn, options);
}

/** `predictions` has one entry for each sample. The bias is the first of the pass's own parameters. */
export function linearisePredictions(
  pass: Pass,
  predictions: readonly DopplerPrediction[],
  stationColumn: number | null,
  options: DopplerOptions,
): LinearisedGroup {
  const column = (value: (prediction: DopplerPrediction, index: number) => number): Float64Array =>
    Float64Array.from(predictions, value);
  const middle = (pass.times[0] + pass.times[pass.times.length - 1]) / 2;

  const local: LocalParameter[] = [
    { name: 'bias', priorSigma: null, partials: column(({ rangeRate }) => biasPartial(rangeRate)) },
  ];
  if (options.drift) {
    local.push({
      name: 'drift',
      priorSigma: null,
      partials: column(({ rangeRate }, index) => biasPartial(rangeRate) * (pass.times[index] - middle)),
    });
  }
  if (options.zenithSigma !== null && options.troposphere !== 'none') {
    local.push({
      name: 'zenith',
      priorSigma: options.zenithSigma,
      partials: column(({ zenithPartial }) => zenithPartial),
    });
  }
  return {
    width: 1,
    misclosures: column(
      ({ rangeRate }, index) =>
        pass.rangeRates[index] + (options.ionosphere ? pass.ionosphere[index] : 0) - rangeRate,
    ),
    sigmas: pass.sigmas,
    visible: predictions.map(({ lowestElevation }) => lowestElevation >= options.minimumElevation),
    local,
    orbitTerms: predictions.map(({ orbitTerms }) => orbitTerms),
    global:
      stationColumn === null
        ? []
        : [0, 1, 2].map((axis) => ({
            column: stationColumn + axis,
            partials: column(({ stationPartial }) => stationPartial[axis]),
          })),
    details: { elevation: column(({ elevation }) => elevation), azimuth: column(({ azimuth }) => azimuth) },
  };
}

/** One pass, with its antennas in place. */
export interface DopplerGroup extends GroupOfType<'doppler', Pass & Antennas> {
  readonly id: number;
  readonly station: number;
  readonly options: DopplerOptions;
}

export const DOPPLER: ObservationType<DopplerGroup> = {
  title: 'Doppler',
  unit: 'm/s',
  width: 1,
  labelOf: ({ observed }) => observed.station,
  sigmaOf: ({ observed }, row) => observed.sigmas[row],
  linearise({ observed, station, options }, { orbit, frames, stations }) {
    const { position, column } = stations[station];
    return lineariseDoppler(observed, orbit, frames, position, column, options);
  },
  robustStart: {
    isCoarse: ({ observed }) => isCoarse(observed),
    thin: (group, most) => ({ ...group, observed: thinPass(group.observed, most) }),
  },
};
