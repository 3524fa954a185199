import { ArcIntegrator } from '../orbit/arc-integrator.ts';
import type { ArcSpan, Forces } from '../orbit/arc-span.ts';
import { EarthFrames, type State } from '../earth/frames.ts';
import { addSeconds, modifiedJulianDate } from '../earth/time.ts';
import { InputError } from '../input-error.ts';
import { seededRandom } from '../numeric/random.ts';
import { addScaled, applyTransposed, scale, turnAboutZ, type Vector3 } from '../numeric/vector.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { DivergedOrbitError } from '../orbit/dynamics.ts';
import { sampleOrbit, type Ephemeris } from '../orbit/ephemeris.ts';
import type { Orbit } from '../orbit/trajectory.ts';
import { biasPartial, dopplerModel } from './doppler.ts';
import { Link } from './link.ts';
import { packSamples, splitAtGaps, type Pass, type Sample } from './pass.ts';
import { mountAntenna, solutionsByStation, stationKey, validOn, type Station } from './station.ts';
import type { TroposphereName } from './troposphere.ts';

export interface Simulation {
  readonly forces: Forces;
  readonly span: ArcSpan;
  /** A station may have several solutions. */
  readonly stations: readonly Station[];
  readonly link: Pass['link'];
  readonly observable: 'count' | 'frequency';
  /** Seconds between samples, and the length of a count. */
  readonly interval: number;
  readonly minimumElevation: number;
  readonly troposphere: TroposphereName;
  readonly hasSmallEffects: boolean;
  /** Standard deviations in m/s: of a sample, and of a pass's bias. */
  readonly noise: number;
  readonly bias: number;
  /** The size of the error put on the starting orbit, in metres. */
  readonly orbitError: number;
  readonly seed: number;
}

export interface SimulatedSatellite {
  readonly passes: readonly {
    readonly pass: Pass;
    readonly bias: number;
    readonly highestElevation: number;
  }[];
  readonly truth: Ephemeris;
  readonly startingOrbit: Ephemeris;
}

/** Transit's higher carrier. */
const NOMINAL_FREQUENCY = 400e6;
/** What noise-free samples state as their sigma, in m/s. */
const NOMINAL_SIGMA = 1e-3;
const EPHEMERIS_STEP = 60;
const FEWEST_SAMPLES = 4;

/** The state on a circular orbit, at an angle `along` from its ascending node. */
export function circularState(
  gm: number,
  radius: number,
  inclination: number,
  node: number,
  along: number,
): State {
  const inPlane = (angle: number): Vector3 =>
    applyTransposed(turnAboutZ(node), [
      Math.cos(angle),
      Math.sin(angle) * Math.cos(inclination),
      Math.sin(angle) * Math.sin(inclination),
    ]);
  return {
    position: scale(inPlane(along), radius),
    velocity: scale(inPlane(along + Math.PI / 2), Math.sqrt(gm / radius)),
  };
}

function trueOrbit(workspace: Workspace, { forces, span }: Simulation): Orbit {
  try {
    return workspace.scope(() => new ArcIntegrator(workspace, forces).integrate(span, span.start).trajectory);
  } catch (error) {
    if (error instanceof DivergedOrbitError)
      throw new InputError(`For ${span.satellite}, ${error.message}. Put it higher.`);
    throw error;
  }
}

export function simulateSatellite(workspace: Workspace, simulation: Simulation): SimulatedSatellite {
  const { span, interval, minimumElevation, noise, troposphere, hasSmallEffects } = simulation;
  const frames = new EarthFrames(span.orientation);
  const orbit = trueOrbit(workspace, simulation);
  const random = seededRandom(simulation.seed);
  const countLength = simulation.observable === 'count' ? interval : 0;
  const times = Array.from(
    { length: Math.floor(span.duration / interval) + 1 },
    (_, index) => index * interval,
  );

  const solutions = solutionsByStation(simulation.stations);
  const dayOf = ([first]: readonly number[]): number => modifiedJulianDate(addSeconds(frames.origin, first));

  const passes = simulation.stations.flatMap((station) => {
    const { code, position } = station;
    const geometry = { link: simulation.link, stationAntenna: 0, satelliteAntenna: 0, pressure: null };
    const link = new Link(orbit, frames, position, geometry);
    const isUp = times.map((time) => link.ray(time).elevation >= minimumElevation);
    const seen = times.filter((_, index) => isUp[index] && (countLength === 0 || isUp[index - 1]));
    return splitAtGaps(seen, (time) => time)
      .filter((run) => run.length >= FEWEST_SAMPLES)
      .filter((run) => validOn(solutions.get(stationKey(code))!, dayOf(run)) === station)
      .map((run) => {
        // A station's own antenna is listed with the station, not with its passes.
        const mounted = { ...geometry, ...mountAntenna(station, position, dayOf(run), geometry) };
        const predict = dopplerModel(orbit, frames, position, mounted, troposphere, hasSmallEffects);
        const bias = simulation.bias * random.normal();
        const predictions = run.map((time) => predict(time, countLength));
        const samples = predictions.map(({ rangeRate }, index): Sample => ({
          time: run[index] - run[0],
          interval: countLength,
          rangeRate: rangeRate + bias * biasPartial(rangeRate) + noise * random.normal(),
          ionosphere: 0,
          sigma: noise || NOMINAL_SIGMA,
        }));
        const identity = {
          station: code,
          satellite: span.satellite,
          designator: '',
          nominalFrequency: NOMINAL_FREQUENCY,
          excluded: false,
        };
        const pass = {
          ...identity,
          ...geometry,
          start: addSeconds(frames.origin, run[0]),
          ...packSamples(samples),
        };
        return {
          pass,
          bias,
          highestElevation: predictions.reduce((highest, { elevation }) => Math.max(highest, elevation), 0),
        };
      });
  });

  const error: Vector3 = [random.normal(), random.normal(), random.normal()];
  const displaced: Orbit = {
    position: (time) => addScaled(orbit.position(time), error, simulation.orbitError),
    velocity: (time) => orbit.velocity(time),
  };
  const sample = (path: Orbit): Ephemeris =>
    sampleOrbit(span.satellite, path, frames, span.duration + EPHEMERIS_STEP, EPHEMERIS_STEP);
  return {
    passes,
    truth: sample(orbit),
    startingOrbit: { ...sample(displaced), velocities: null, approximate: true },
  };
}
