import { expect, it } from 'vitest';
import { ArcIntegrator } from '../../core/orbit/arc-integrator.ts';
import { ARCSECOND, EARTH_GM, EARTH_ROTATION_RATE, SPEED_OF_LIGHT } from '../../core/earth/constants.ts';
import { poleTideDisplacement, solidTideDisplacement } from '../../core/earth/displacement.ts';
import { localAxes, toCartesian, toGeodetic } from '../../core/earth/ellipsoid.ts';
import { sunAndMoon } from '../../core/earth/sun-moon.ts';
import { tidalArguments, wobble } from '../../core/earth/tidal-arguments.ts';
import { parseEpoch } from '../../core/formats/dates.ts';
import { sum } from '../../core/numeric/statistics.ts';
import { add, apply, cross, dot, norm, scale, unit } from '../../core/numeric/vector.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { stateOn } from '../../core/orbit/trajectory.ts';
import { dopplerModel } from '../../core/tracking/doppler.ts';
import { clockLead, tidalMotion } from '../../core/tracking/small-effects.ts';
import { difference, expectRelative, expectWithin } from '../support/numbers.ts';
import { forcesOf, framesOf, NO_FORCES, ORIGIN, spanOf } from '../support/orbits.ts';

it('displaces a station as in the test case of the IERS routine DEHANTTIDEINEL', () => {
  const displacement = solidTideDisplacement(
    [4075578.385, 931852.89, 4801570.154],
    {
      sun: [137859926952.015, 54228127881.435, 23509422341.696],
      moon: [-179996231.920342, -312468450.131567, -169288918.59216],
    },
    tidalArguments(parseEpoch('2009-04-13T00:00:00Z'), 0),
  );
  // The routine has fifteen more waves, of up to 0.04 mm each.
  expectWithin(displacement, [0.07700420357108126, 0.06304056321824968, 0.05516568152597247], 1e-4);
});

it('has the pole tide that the change of the centrifugal potential gives', () => {
  const [radius, gravity, love, shida] = [6378e3, 9.8, 0.6207, 0.0836];
  const [first, second] = [0.2, -0.3];
  const axis = unit([first * ARCSECOND, second * ARCSECOND, 1]);
  const place = (latitude, longitude) => scale(localAxes({ latitude, longitude })[2], radius);
  const rise = (point) =>
    ((norm(cross(axis, point)) ** 2 - norm(cross([0, 0, 1], point)) ** 2) * EARTH_ROTATION_RATE ** 2) /
    (2 * gravity);
  for (const [latitude, longitude] of [
    [0.6, 2],
    [-1.1, -0.4],
  ]) {
    const [east] = difference((step) => [rise(place(latitude, longitude + step))], 0.01);
    const [north] = difference((step) => [rise(place(latitude + step, longitude))], 0.01);
    const point = place(latitude, longitude);
    // The Conventions round their factors to a millimetre.
    expectWithin(
      apply(localAxes({ latitude, longitude }), poleTideDisplacement(point, [first, second])),
      [(shida * east) / Math.cos(latitude), shida * north, love * rise(point)],
      1.5e-4,
    );
  }
});

const span = spanOf(8e5, 80, 7200, { drag: 0 });
const frames = framesOf(span);
const forces = forcesOf(2, NO_FORCES);
// Only the central term and J₂.
forces.gravity.cosine.fill(0, 4);
forces.gravity.sine.fill(0);
const orbit = new ArcIntegrator(new Workspace(), forces).integrate(span, span.start).trajectory;
const below = toGeodetic(apply(frames.rotation(900), orbit.position(900)));
const mark = toCartesian({ ...below, longitude: below.longitude + 0.1, height: 0 });

/** By how much the satellite's clock runs slow, times the speed of light: (U + v²/2)/c. */
function slowness(time) {
  const position = apply(frames.rotation(time), orbit.position(time));
  const radius = norm(position);
  const zonal = 1.08263e-3 * (6378137 / radius) ** 2 * (1.5 * (position[2] / radius) ** 2 - 0.5);
  return ((EARTH_GM / radius) * (1 - zonal) + norm(orbit.velocity(time)) ** 2 / 2) / SPEED_OF_LIGHT;
}

function lessMean(values) {
  const mean = sum(values) / values.length;
  return values.map((value) => value - mean);
}

it("follows the rate of a clock in the flattened Earth's field", () => {
  const times = Array.from({ length: 60 }, (_, index) => 100 + 100 * index);
  const rates = times.map((time) => difference((step) => [clockLead(stateOn(orbit, time + step))], 1)[0]);
  expectRelative(lessMean(rates), lessMean(times.map((time) => -slowness(time))), 0.01);
});

it('follows the tide between its nodes, and into a later day', () => {
  const long = framesOf(spanOf(8e5, 80, 2e5));
  for (const time of [-0.5, 4321, 190000]) {
    const { sun, moon } = sunAndMoon(ORIGIN, 2e5)(time);
    const rotation = long.rotation(time);
    const bodies = { sun: apply(rotation, sun), moon: apply(rotation, moon) };
    const direct = add(
      solidTideDisplacement(mark, bodies, tidalArguments(ORIGIN, time)),
      poleTideDisplacement(mark, wobble(long.pole(time), ORIGIN.day)),
    );
    expectWithin(tidalMotion(long, mark)(time), direct, 2e-5);
  }
});

// A slow transmitter lowers the received frequency, which reads as receding. A slow receiver finds it raised.
it.each([
  ['down', 1],
  ['up', -1],
])('adds tide and clock to the %slink with their signs', (link, sign) => {
  const pass = { link, stationAntenna: 0, satelliteAntenna: 0, pressure: null };
  const tide = tidalMotion(frames, mark);
  const times = [600, 750, 900, 1050, 1200];
  const added = times.map((time) => {
    const moved = (at) => add(mark, tide(at));
    const [{ rangeRate, stationPartial }, whole] = [
      dopplerModel(orbit, frames, moved(time), pass, 'none')(time, 0),
      dopplerModel(orbit, frames, mark, pass, 'none', true)(time, 0),
    ];
    expect(Math.abs(dot(stationPartial, tide(time)))).toBeGreaterThan(2e-5);
    const sight = unit(add(apply(frames.rotation(time), orbit.position(time)), scale(mark, -1)));
    return (
      whole.rangeRate -
      rangeRate +
      dot(
        sight,
        difference((step) => tide(time + step), 1),
      )
    );
  });
  expectRelative(lessMean(added), lessMean(times.map((time) => sign * slowness(time))), 0.03);
});
