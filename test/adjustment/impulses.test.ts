import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { ArcIntegrator } from '../../core/orbit/arc-integrator.ts';
import { startingLinearisation } from '../../core/adjustment/arc-system.ts';
import { findImpulses } from '../../core/adjustment/impulses.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { addSeconds } from '../../core/earth/time.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { add, apply, applyTransposed } from '../../core/numeric/vector.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { orbitAxes, stateOn } from '../../core/orbit/trajectory.ts';
import { dopplerModel } from '../../core/tracking/doppler.ts';
import { packSamples, splitAtGaps } from '../../core/tracking/pass.ts';
import { orientationTable } from '../../project/reference-data.ts';
import { expectWithin } from '../support/numbers.ts';
import { forcesOf, framesOf, ORIGIN, QUICK_FORCES, spanOf } from '../support/orbits.ts';

// The truth is two integrations, joined by a planted change of velocity.
const workspace = new Workspace();
const [DURATION, BURN] = [43200, 17000];
const forces = forcesOf(4, QUICK_FORCES);
const span = spanOf(1e6, 80, DURATION);
const frames = framesOf(span);
const integrate = (own) => new ArcIntegrator(workspace, forces).integrate(own, own.start).trajectory;
const before = integrate(span);

function orbitWith(change) {
  const state = stateOn(before, BURN);
  const after = integrate({
    ...span,
    orientation: orientationTable().span(addSeconds(ORIGIN, BURN), DURATION),
    start: Float64Array.of(
      ...state.position,
      ...add(state.velocity, applyTransposed(orbitAxes(state), change)),
      ...span.start.slice(6),
    ),
  });
  return { position: (time) => (time < BURN ? before.position(time) : after.position(time - BURN)) };
}

const stations = range(14).map((index) => ({
  position: toCartesian({ latitude: Math.asin((index - 6.5) / 7), longitude: 2.4 * index, height: 0 }),
  column: null,
}));
const OBSERVERS = {
  positions(orbit, random) {
    const times = Float64Array.from(range(0, DURATION, 60));
    const positions = [...times].flatMap((time) =>
      apply(frames.rotation(time), orbit.position(time)).map((value) => value + 0.05 * random.normal()),
    );
    return [
      {
        kind: 'positions',
        observed: { start: ORIGIN, times, positions: Float64Array.from(positions) },
        sigma: 0.05,
      },
    ];
  },
  doppler: (orbit, random) =>
    stations.flatMap(({ position }, station) => {
      const pass = { link: 'down', stationAntenna: 0, satelliteAntenna: 0, pressure: null, start: ORIGIN };
      const predict = dopplerModel(orbit, frames, position, pass, 'none');
      const samples = range(60, DURATION, 60)
        .map((time) => ({ time, interval: 60, ionosphere: 0, sigma: 1e-3, ...predict(time, 60) }))
        .filter(({ elevation }) => elevation > 0.1)
        .map((sample) => ({ ...sample, rangeRate: sample.rangeRate + 1e-3 * random.normal() }));
      return splitAtGaps(samples, ({ time }) => time).map((own) => ({
        kind: 'doppler',
        station,
        observed: { ...pass, ...packSamples(own) },
        options: { troposphere: 'none', minimumElevation: 0, zenithSigma: null },
      }));
    }),
};

function scan(kind, change) {
  const model = {
    ...forces,
    stations,
    globalCount: 0,
  };
  const unknowns = [1e4, 1e4, 1e4, 10, 10, 10, 2, 5].map((priorSigma, index) => ({ index, priorSigma }));
  const arc = {
    ...span,
    name: 'arc',
    held: null,
    unknowns,
    groups: OBSERVERS[kind](orbitWith(change), seededRandom(3)),
  };
  return findImpulses(workspace, {
    model,
    state: startingLinearisation(model),
    arcs: [{ arc, parameters: span.start }],
  })[0].impulse;
}

it.each(['positions', 'doppler'])(
  'finds a planted impulse in simulated %s, and none where there is none',
  (kind) => {
    const { time, change } = scan(kind, [0, 0.005, -0.003]);
    // An arc is cut two minutes to each side.
    expectWithin(time, BURN, 120);
    // Along the track, the drift that follows measures it far better.
    expectWithin(change, [0, 0.005, -0.003], 1e-3);
    expectWithin(change[1], 0.005, 1e-4);
    expect(scan(kind, [0, 0, 0])).toBeNull();
  },
);
