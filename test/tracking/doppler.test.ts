import { describe, expect, it } from 'vitest';
import { DEGREE, SPEED_OF_LIGHT } from '../../core/earth/constants.ts';
import { localAxes, toCartesian, toGeodetic } from '../../core/earth/ellipsoid.ts';
import {
  add,
  addScaled,
  apply,
  applyTransposed,
  dot,
  norm,
  scale,
  subtract,
} from '../../core/numeric/vector.ts';
import { dopplerModel, lineariseDoppler } from '../../core/tracking/doppler.ts';
import { Link } from '../../core/tracking/link.ts';
import { packSamples } from '../../core/tracking/pass.ts';
import { troposphereAt, WET_ZENITH_DELAY } from '../../core/tracking/troposphere.ts';
import { difference, expectRelative, expectWithin, nudge } from '../support/numbers.ts';
import { framesOf, kepler, ORIGIN, spanOf } from '../support/orbits.ts';

const span = spanOf(1e6, 70, 1200);
const frames = framesOf(span);
const orbit = { position: (time) => kepler(span.start, 3.986004418e14, time) };
const below = toGeodetic(apply(frames.rotation(400), orbit.position(400)));
const site = { latitude: below.latitude, longitude: below.longitude + 0.15, height: 800 };
const mark = toCartesian(site);
const bare = (link) => ({ link, stationAntenna: 0, satelliteAntenna: 0, pressure: null });

/** The light-time equation solved directly in the celestial frame. */
function trueRange(link, time) {
  const station = (at) => applyTransposed(frames.rotation(at), mark);
  let range = 0;
  for (let round = 0; round < 6; round++) {
    const sent = time - range / SPEED_OF_LIGHT;
    range = norm(
      link === 'up'
        ? subtract(orbit.position(time), station(sent))
        : subtract(orbit.position(sent), station(time)),
    );
  }
  return range;
}

describe.each(['up', 'down'])('the %slink', (link) => {
  it('gives counts and frequencies that match the light-time equation', () => {
    const predict = dopplerModel(orbit, frames, mark, bare(link), 'none');
    for (const time of [100, 400, 650]) {
      expectWithin(
        predict(time, 30).rangeRate,
        (trueRange(link, time) - trueRange(link, time - 30)) / 30,
        1e-6,
      );
      expectWithin(
        predict(time, 0).rangeRate,
        difference((step) => [trueRange(link, time + step)], 0.01)[0],
        1e-5,
      );
    }
  });

  it.each([0, 10])('has partials that match differences, for an interval of %i s', (interval) => {
    const rate = (path, position) => [
      dopplerModel(path, frames, position, bare(link), 'niell')(250, interval).rangeRate,
    ];
    const { stationPartial, orbitTerms } = dopplerModel(
      orbit,
      frames,
      mark,
      bare(link),
      'niell',
    )(250, interval);
    expectRelative(
      stationPartial,
      [0, 1, 2].map((axis) => difference((step) => rate(orbit, nudge(mark, axis, step)), 10)[0]),
      2e-3,
    );
    // An orbit error that grows with time stands for both position and velocity.
    for (const error of [() => [1, -2, 0.5], (time) => scale([0.3, 1, -1], (time - 250) / 100)]) {
      const [expected] = difference(
        (step) => rate({ position: (time) => addScaled(orbit.position(time), error(time), step) }, mark),
        10,
      );
      expectRelative(
        orbitTerms.reduce((sum, { time, direction }) => sum + dot(direction, error(time)), 0),
        expected,
        1e-4,
      );
    }
  });
});

it('tells the two directions apart by centimetres a second', () => {
  const [up, down] = ['up', 'down'].map(
    (link) => dopplerModel(orbit, frames, mark, bare(link), 'none')(400, 0).rangeRate,
  );
  expect(Math.abs(up - down)).toBeGreaterThan(0.01);
});

it('finds elevation and azimuth, and shortens the path by both antenna offsets', () => {
  const [east, , up] = localAxes(site);
  const hovering = (place) => ({ position: (time) => applyTransposed(frames.rotation(time), place) });
  const slant = new Link(hovering(add(mark, scale(add(east, up), 1e6))), frames, mark, bare('up')).ray(0);
  expectWithin([slant.elevation / DEGREE, slant.azimuth / DEGREE], [45, 90], 1e-3);
  const overhead = (offsets) =>
    new Link(hovering(addScaled(mark, up, 1e6)), frames, mark, { ...bare('up'), ...offsets }).ray(0).range;
  expectWithin(overhead({}) - overhead({ stationAntenna: 0.5, satelliteAntenna: 0.9 }), 1.4, 1e-4);
});

it('has bias, drift and zenith partials that explain a changed transmitter and a wetter sky', () => {
  const [bias, drift, wet] = [1500, 0.02, 0.3];
  const times = [0, 100, 200, 300, 400];
  const link = new Link(orbit, frames, mark, bare('down'));
  const troposphere = troposphereAt('nwl', site, 0, null);
  const path = (time) => [
    trueRange('down', time) +
      troposphere(link.ray(time).elevation).delay +
      wet / Math.sin(link.ray(time).elevation),
  ];
  const samples = times.map((time) => {
    const sent = 1 - (bias + drift * (time - 200)) / SPEED_OF_LIGHT;
    const received = sent * (1 - difference((step) => path(200 + time + step), 0.01)[0] / SPEED_OF_LIGHT);
    return { time, interval: 0, rangeRate: SPEED_OF_LIGHT * (1 - received) - 7, ionosphere: 7, sigma: 1 };
  });
  const options = {
    troposphere: 'nwl',
    ionosphere: true,
    minimumElevation: 30 * DEGREE,
    drift: true,
    zenithSigma: 1,
  };
  const { misclosures, local, visible } = lineariseDoppler(
    { ...bare('down'), start: { ...ORIGIN, seconds: 200 }, ...packSamples(samples) },
    orbit,
    frames,
    mark,
    null,
    options,
  );
  expectWithin(
    misclosures,
    times.map(
      (_, row) =>
        bias * local[0].partials[row] + drift * local[1].partials[row] + wet * local[2].partials[row],
    ),
    1e-5,
  );
  expect(visible).toEqual(times.map((time) => link.ray(200 + time).elevation > 30 * DEGREE));
  expect(new Set(visible).size).toBe(2);
});

describe('the troposphere', () => {
  const seaLevel = { latitude: 45 * DEGREE, longitude: 0, height: 0 };

  /**
   * Bends a ray by Snell's law through the density of the standard atmosphere, with water vapour of 2 km scale height.
   * Gives the ray's elevation in space, its dry delay with the detour, and its wet path over that at the zenith.
   */
  function trace(apparent) {
    const dry = (height) =>
      273.3e-6 *
      (height < 11000 ? (1 - 2.2557e-5 * height) ** 4.2559 : 0.2971 * Math.exp((11000 - height) / 6342));
    const wet = (height) => 50e-6 * Math.exp(-height / 2000);
    const index = (height) => 1 + dry(height) + wet(height);
    let turned = 0;
    const layers = Array.from({ length: 20000 }, (_, layer) => {
      const height = 5 * layer + 2.5;
      const local = Math.acos((index(0) * 6371e3 * Math.cos(apparent)) / (index(height) * (6371e3 + height)));
      const length = 5 / Math.sin(local);
      const turn = (length * Math.cos(local)) / (6371e3 + height);
      turned += turn;
      return { height, length, direction: local - turned + turn / 2 };
    });
    const elevation = layers.at(-1).direction;
    const along = (value) => layers.reduce((sum, layer) => sum + value(layer) * layer.length, 0);
    return {
      elevation,
      dry: along(({ height, direction }) => dry(height) + 1 - Math.cos(direction - elevation)),
      wet: along(({ height }) => wet(height)) / 0.1,
    };
  }

  it.each([89, 30, 10, 5])('of Niell and Saastamoinen matches a traced ray at %i°', (degrees) => {
    const traced = trace(degrees * DEGREE);
    const { delay, mapping } = troposphereAt('niell', seaLevel, 58970, 101325)(traced.elevation);
    expectRelative(mapping, traced.wet, 3e-3);
    expectRelative(delay - WET_ZENITH_DELAY * mapping, traced.dry, 3e-3);
  });

  it('of the Naval Weapons Laboratory has the rate of Witte 1971, (4-14) and (4-15)', () => {
    const [zenith, kilometres] = [78 * DEGREE, 1.2];
    const model = troposphereAt('nwl', { ...seaLevel, height: 1000 * kilometres }, 0, null);
    const refraction =
      0.0023 - 0.0025525 * (1 - Math.exp(-0.1238 * kilometres)) - 0.657e-5 / Math.cos(zenith) ** 2;
    const [slope] = difference((step) => [model(Math.PI / 2 - zenith - step).delay], 1e-6);
    expectRelative(slope, (1000 * refraction * Math.sin(zenith)) / Math.cos(zenith) ** 2, 1e-8);
  });
});
