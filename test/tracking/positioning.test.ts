import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { localAxes, toCartesian, toGeodetic } from '../../core/earth/ellipsoid.ts';
import { EarthFrames } from '../../core/earth/frames.ts';
import { addSeconds } from '../../core/earth/time.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { mean } from '../../core/numeric/statistics.ts';
import { add, apply, norm, subtract } from '../../core/numeric/vector.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { sampleOrbit } from '../../core/orbit/ephemeris.ts';
import { stateOn } from '../../core/orbit/trajectory.ts';
import { fixStation, refineFix } from '../../core/positioning/fix.ts';
import { passModel } from '../../core/positioning/pass-model.ts';
import { biasPartial, dopplerModel } from '../../core/tracking/doppler.ts';
import { Link } from '../../core/tracking/link.ts';
import { packSamples, truncatePass } from '../../core/tracking/pass.ts';
import { circularState } from '../../core/tracking/simulation.ts';
import { predictPasses } from '../../core/tracking/visibility.ts';
import { confidenceFactor, ellipseOf } from '../../core/positioning/fix-errors.ts';
import { orientationTable } from '../../project/reference-data.ts';
import { difference, nudge } from '../support/numbers.ts';
import { ORIGIN } from '../support/orbits.ts';

// Simulated passes of a circular orbit, by the adjustment's own Doppler model.
const [GM, RADIUS, DURATION] = [3.986e14, 7.3e6, 86400];
const orientation = orientationTable().span(ORIGIN, DURATION);
const frames = new EarthFrames(orientation);
const circle = (time) => circularState(GM, RADIUS, 80 * DEGREE, 1, Math.sqrt(GM / RADIUS ** 3) * time);
const orbit = { position: (time) => circle(time).position, velocity: (time) => circle(time).velocity };
const doppler = {
  troposphere: 'niell',
  ionosphere: true,
  minimumElevation: 10 * DEGREE,
  drift: false,
  zenithSigma: null,
};
const OPTIONS = { doppler, bias: 'auto', height: null, outlierThreshold: 4 };
const workspace = new Workspace();
const place = (latitude, longitude, height) =>
  toCartesian({ latitude: latitude * DEGREE, longitude: longitude * DEGREE, height });

/** Flawless, with the states at the satellite's end of each signal. */
function passesOver(mark, link = 'down') {
  const radio = { link, stationAntenna: 0.5, satelliteAntenna: 1, pressure: null };
  const [predict, rays] = [
    dopplerModel(orbit, frames, mark, radio, 'niell'),
    new Link(orbit, frames, mark, radio),
  ];
  return predictPasses(orbit, frames, [600, DURATION - 600], {
    marks: [mark],
    minimumElevation: 11 * DEGREE,
    step: 30,
  })
    .filter(({ curve }) => curve.length > 10)
    .map(({ curve }) => ({
      ...radio,
      start: addSeconds(ORIGIN, curve[0].time),
      ...packSamples(
        curve.map(({ time }) => ({
          time: time - curve[0].time,
          interval: 0,
          rangeRate: predict(time, 0).rangeRate,
          ionosphere: 0,
          sigma: 0.1,
        })),
      ),
      states: Float64Array.from(
        curve.flatMap(({ time }) => {
          const { satelliteTime } = rays.ray(time);
          const { position, velocity } = frames.toTerrestrial(satelliteTime, stateOn(orbit, satelliteTime));
          return [...position, ...velocity];
        }),
      ),
    }));
}
const disturbed = (pass, random, noise, bias) => ({
  ...pass,
  rangeRates: pass.rangeRates.map((rate) => rate + bias * biasPartial(rate) + noise * random.normal()),
});
const known = (pass, orbitSigma = 0) => ({ pass, orbit: null, orbitSigma });
const fix = (passes, options = {}) =>
  fixStation(workspace, { passes: passes.map((pass) => known(pass)), options: { ...OPTIONS, ...options } });
const miss = ({ position }, mark) => norm(subtract(position, mark));

const HOME = place(52, 4.4, 300);
const PASSES = passesOver(HOME);

describe("the model for a satellite's given states", () => {
  it.each(['down', 'up'])('agrees with that of an orbit on the %slink', (link) => {
    const { misclosures } = passModel(known(passesOver(HOME, link)[0]), doppler).linearise(HOME);
    expect(Math.max(...misclosures.map(Math.abs))).toBeLessThan(2e-4);
  });

  it('has the partials that differences give', () => {
    const model = passModel(known(PASSES[0]), { ...doppler, troposphere: 'none' });
    model.linearise(HOME).global.forEach(({ partials }, axis) => {
      const slope = difference((step) => model.linearise(nudge(HOME, axis, step)).misclosures, 1)[3];
      expect(-slope).toBeCloseTo(partials[3], 6);
    });
  });
});

it.each([
  [52, 4.4, 300],
  [-89.9, 100, 2800],
  [-17, 179.999, -20],
])('finds %f°, %f° and %f m from an ephemeris, with no start', (latitude, longitude, height) => {
  const mark = place(latitude, longitude, height);
  const given = { ephemeris: sampleOrbit('', orbit, frames, DURATION, 60) };
  const random = seededRandom(1);
  const passes = passesOver(mark)
    .slice(0, 4)
    .map((pass) => ({
      pass: disturbed(pass, random, 1e-4, 300 * random.normal()),
      orbit: { given, orientation },
      orbitSigma: 0,
    }));
  const [best, ...rivals] = fixStation(workspace, { passes, options: OPTIONS });
  expect(miss(best, mark)).toBeLessThan(0.05);
  expect([best.sharesBias, rivals]).toEqual([false, []]);
});

it('gives both sides of a single pass, and holds the height', () => {
  const [best, mirror] = fix([disturbed(PASSES[0], seededRandom(2), 0.01, 5)], { height: 300 });
  expect(miss(best, HOME)).toBeLessThan(10);
  expect(toGeodetic(best.position).height).toBeCloseTo(300, 3);
  expect(miss(mirror, HOME)).toBeGreaterThan(100e3);
  expect(mirror.squares).toBeGreaterThan(best.squares);
});

it('takes one bias for the receiver where that is the truth, and drops a blunder', () => {
  const random = seededRandom(3);
  const passes = PASSES.map((pass) => disturbed(pass, random, 0.1, 40));
  passes[1].rangeRates[4] += 20;
  const [best] = fix(passes);
  expect(best.sharesBias).toBe(true);
  expect(best.values[3]).toBeCloseTo(40, 1);
  expect(best.groups.map(({ verdicts }) => verdicts.indexOf('rejected'))).toEqual(
    passes.map((_, pass) => (pass === 1 ? 4 : -1)),
  );
});

it('does not take the mirror solution because the mask hides the true one', () => {
  const tops = (pass) => fix([pass], { height: 300 }).map(({ details }) => Math.max(...details[0].elevation));
  const pass = PASSES.find((candidate) => tops(candidate)[1] > tops(candidate)[0] + 1.5 * DEGREE);
  const masked = { ...doppler, minimumElevation: tops(pass)[0] };
  expect(fix([pass], { height: 300, doppler: masked })).toMatch(/too few/);
});

it('says why it finds nothing', () => {
  expect(fix([truncatePass(PASSES[0], 3)])).toMatch(/too few/);
  expect(fix([PASSES[0], passesOver(place(-52, -175, 0))[0]])).toMatch(/no place on the Earth/);
});

// The true noise is five times the stated one. With 200 trials, the mean of χ²(2) is 2 ± 0.14, and 95 % is met to ± 1.5 %.
it.each([
  ['three passes', 3, null, 0],
  ['one pass at a held height', 1, 300, 0],
  ['four passes whose orbits are each 500 m off', 4, null, 500],
])('has an ellipse that holds the truth as often as it says, for %s', (_, count, height, orbitSigma) => {
  const random = seededRandom(4);
  const trials = range(200).map(() => {
    const models = PASSES.slice(0, count).map((pass) => {
      const error = [0, 1, 2].map(() => orbitSigma * random.normal());
      const states = pass.states.map((value, index) => value + (error[index % 6] ?? 0));
      return passModel(
        known({ ...disturbed(pass, random, 0.5, 10 * random.normal()), states }, orbitSigma),
        doppler,
      );
    });
    const found = refineFix(workspace, models, add(HOME, [300, 300, 0]), {
      ...OPTIONS,
      bias: 'pass',
      height,
    });
    const [east, north] = apply(localAxes(toGeodetic(HOME)), subtract(found.position, HOME));
    const { major, minor, azimuth } = ellipseOf(found);
    const [sine, cosine] = [Math.sin(azimuth), Math.cos(azimuth)];
    const size = Math.hypot((east * sine + north * cosine) / major, (east * cosine - north * sine) / minor);
    return { size, isInside: size < confidenceFactor(found) };
  });
  const [squares, share] = [
    mean(trials, ({ size }) => size ** 2),
    mean(trials, ({ isInside }) => Number(isInside)),
  ];
  console.log(`${count} passes: mean square ${squares.toFixed(2)}, ${100 * share} % inside`);
  expect(Math.abs(squares - 2)).toBeLessThan(0.6);
  expect(Math.abs(share - 0.95)).toBeLessThan(0.045);
});
