import { geoContains } from 'd3-geo';
import { feature } from 'topojson-client';
import { describe, expect, test } from 'vitest';
import world from 'world-atlas/land-50m.json' with { type: 'json' };
import { DEGREE } from '../../core/earth/constants.ts';
import { groundAndSurface } from '../../core/field/terrain/heights.ts';
import { floodTerrain, liesUnderSea, seaOfMask } from '../../core/field/terrain/sea.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { builtInCoastline } from '../../project/reference-data.ts';
import { gridAbout } from '../support/terrain.ts';

// The terrain is simulated, in real places. Whether those are sea is common geography.

const coastline = builtInCoastline();
const sea = { mask: () => () => undefined, coastline };
const at = ({ grids }, [latitude, longitude]) =>
  groundAndSurface(grids, latitude * DEGREE, longitude * DEGREE).map((height) => Math.round(height) + 0);
const bowl = (depth) => (north, east) => (Math.hypot(north, east) < 0.1 ? depth : 200);

test('the coastline divides the Earth as d3-geo does, also about 180°', () => {
  const land = feature(world, world.objects.land);
  const random = seededRandom(3);
  const places = Array.from({ length: 24 }, () => [
    360 * random.uniform() - 180,
    170 * random.uniform() - 85,
  ]);
  for (const latitude of [-86, -80, -16.52, 60, 67, 70, 71.2])
    places.push([179.95, latitude], [180.05, latitude]);
  expect(places.map(([x, y]) => coastline(y * DEGREE)(x * DEGREE))).toEqual(
    places.map((place) => !geoContains(land, place)),
  );
});

describe('ground below sea level', () => {
  test.for([
    ['by the Dead Sea', [31.5, 35.5], bowl(-420), [-420, -420]],
    [
      'in Death Valley, at the edge of a tile',
      [36.25, -116.8],
      (north) => (north < 0.1 ? -80 : 900),
      [-80, -80],
    ],
    ['at Turfan, in all of a tile', [42.7, 89.3], () => -150, [-150, -150]],
    ['in a tile of the open sea', [55, 3], () => -30, [-30, 0]],
    ['in a fjord that the cells cut off', [61.1, 5.8], bowl(-600), [-600, 0]],
    ['in a lagoon', [55.1, 21], bowl(-4), [-4, 0]],
    ['in the Caspian', [42, 51], () => -500, [-500, -28]],
    ['that is deeper than any basin', [48, 10], bowl(-3000), [-3000, 0]],
  ])('%s', ([, centre, heightAt, expected]) => {
    expect(at(floodTerrain([gridAbout(centre, 0.2, 0.02, heightAt)], sea), centre)).toEqual(expected);
  });

  test('is dry in a polder whose dike the grid misses, and sea along a deep inlet', () => {
    const flooded = (depth) => floodTerrain([gridAbout([52, 4.2], 0.6, 0.02, () => depth)], sea);
    expect(at(flooded(-6), [52, 4.62])).toEqual([-6, -6]);
    expect(at(flooded(-6), [52.2, 3.8])).toEqual([-6, 0]);
    expect(at(flooded(-60), [52, 4.62])).toEqual([-60, 0]);
  });

  test('is dry on the plain about the Caspian', () => {
    const plain = gridAbout([46.5, 50], 1.5, 0.05, (north) => (north > 0.3 ? -20 : -33));
    expect(at(floodTerrain([plain], sea), [47.6, 50])).toEqual([-20, -20]);
  });

  test.for([
    ['sea', 1],
    ['land', 0],
  ])('is what a mask of the %s says', ([, mark]) => {
    const centre = [31.5, 35.5];
    const terrain = [gridAbout(centre, 0.2, 0.02, bowl(-420))];
    const mask = gridAbout(centre, 0.2, 0.02, (north, east) => (bowl(-1)(north, east) < 0 ? mark : 1 - mark));
    expect(at(floodTerrain(terrain, { coastline, mask: seaOfMask([mask], terrain) }), centre)).toEqual([
      -420, 0,
    ]);
  });
});

test.for([
  ['by the Dead Sea', 31.5, 35.45, -400, false],
  ['in a polder', 51.99, 4.62, -6, false],
  ['on the shore of the Caspian', 46.3, 48, -22, false],
  ['off Durban', -30, 31.5, -400, true],
  ['in an arm of the Sognefjord', 61, 7.03, -300, true],
])('a station with a negative height %s', ([, latitude, longitude, height, isAtSea]) => {
  const place = { latitude: latitude * DEGREE, longitude: longitude * DEGREE, height };
  expect(liesUnderSea(sea, [], place)).toBe(isAtSea);
});

test('a gap is sea in a model of the land, and stays a gap inland and in a model with depths', () => {
  const durban = (depthAt) => (north, east) =>
    Math.hypot(north, east + 0.8) < 0.1 ? NaN : east - 0.7 * north < 0 ? 300 : depthAt(east);
  const flooded = (depthAt) => floodTerrain([gridAbout([-29.9, 31], 1, 0.05, durban(depthAt))], sea);
  expect(
    at(
      flooded(() => NaN),
      [-29.9, 31.9],
    ),
  ).toEqual([0, 0]);
  expect(
    at(
      flooded(() => NaN),
      [-29.9, 30.2],
    ),
  ).toEqual([NaN, NaN]);
  expect(
    at(
      flooded((east) => (east > 0.8 ? NaN : -500)),
      [-29.9, 31.9],
    ),
  ).toEqual([NaN, NaN]);
});
