import { describe, expect, it } from 'vitest';
import { DEGREE, MEAN_RADIUS } from '../../core/earth/constants.ts';
import { fitTrend, TRENDS } from '../../core/geoid/trend-fit.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { rootMeanSquare } from '../../core/numeric/statistics.ts';
import { Workspace } from '../../core/numeric/workspace.ts';

const workspace = new Workspace();
const positionsOf = (places) => ({
  latitude: Float64Array.from(places, ([latitude]) => latitude * DEGREE),
  longitude: Float64Array.from(places, ([, longitude]) => longitude * DEGREE),
});
const scattered = (random, count, latitude, longitude, size) =>
  Array.from({ length: count }, () => [
    latitude + size * (random.uniform() - 0.5),
    longitude + size * (random.uniform() - 0.5),
  ]);

describe('fitTrend', () => {
  it('gives the mean and its textbook error as a bias', () => {
    const fit = fitTrend(
      workspace,
      'bias',
      positionsOf([
        [0, 0],
        [0, 1],
        [1, 0],
        [1, 1],
      ]),
      Float64Array.of(1, 2, 3, 6),
    );
    expect(fit.parameters[0]).toBeCloseTo(3, 12);
    expect(fit.sigmas[0]).toBeCloseTo(Math.sqrt(14 / 3 / 4), 12);
  });

  it('finds the slopes of a plane across 180°', () => {
    const places = [
      [-0.1, 179.9],
      [-0.1, -179.9],
      [0.1, 179.9],
      [0.1, -179.9],
      [0, 180],
    ];
    const values = Float64Array.from(
      places,
      ([latitude, longitude]) =>
        0.4 + MEAN_RADIUS * DEGREE * (2e-6 * latitude - 3e-6 * (((longitude + 360) % 360) - 180)),
    );
    const [bias, north, east] = fitTrend(workspace, 'tilt', positionsOf(places), values).parameters;
    expect([bias, 1e6 * north, 1e6 * east]).toEqual([0.4, 2, -3].map((value) => expect.closeTo(value, 4)));
  });

  it.each([20, 0.2])('recovers a shift of the ellipsoid from a region of %d°', (size) => {
    const positions = positionsOf(scattered(seededRandom(1), 12, 50, 10, size));
    const values = positions.latitude.map((latitude, index) => {
      const longitude = positions.longitude[index];
      return (
        0.5 +
        Math.cos(latitude) * (-87 * Math.cos(longitude) - 98 * Math.sin(longitude)) -
        121 * Math.sin(latitude)
      );
    });
    expect([...fitTrend(workspace, 'four-parameter', positions, values).parameters]).toEqual(
      [0.5, -87, -98, -121].map((value) => expect.closeTo(value, 5)),
    );
  });

  it.each(TRENDS)(
    'leaves each point out of a weighted %s fit as a fit that gives it no weight does',
    (trend) => {
      const random = seededRandom(2);
      const positions = positionsOf(scattered(random, 9, -33, 20, 3));
      const [values, errors] = [() => random.normal(), () => 0.5 + random.uniform()].map((draw) =>
        Float64Array.from({ length: 9 }, draw),
      );
      fitTrend(workspace, trend, positions, values, errors).leftOut.forEach((leftOut, row) => {
        expect(leftOut).toBeCloseTo(
          fitTrend(workspace, trend, positions, values, errors.with(row, 1e8)).residuals[row],
          8,
        );
      });
    },
  );

  it.each(TRENDS)('states the errors of a %s fit that repeated simulated noise shows', (trend) => {
    const random = seededRandom(3);
    const positions = positionsOf(scattered(random, 15, 33, -106, 2));
    const fits = Array.from({ length: 1500 }, () =>
      fitTrend(
        workspace,
        trend,
        positions,
        positions.latitude.map(() => 0.03 * random.normal()),
      ),
    );
    for (const index of fits[0].parameters.keys()) {
      const [actual, stated] = ['parameters', 'sigmas'].map((key) =>
        rootMeanSquare(fits.map((fit) => fit[key][index])),
      );
      // 1500 draws give a standard deviation to 1.8 %.
      expect(Math.abs(actual / stated - 1)).toBeLessThan(0.07);
    }
  });

  it('declines where the points leave the trend open', () => {
    const values = Float64Array.of(1, 3, 2, 5, 4);
    const meridian = positionsOf([40, 41, 42, 43, 44].map((latitude) => [latitude, 7]));
    const parallel = positionsOf([0, 1, 2, 3, 4].map((longitude) => [45, longitude]));
    expect(fitTrend(workspace, 'tilt', meridian, values)).toBeNull();
    expect(fitTrend(workspace, 'four-parameter', parallel, values)).toBeNull();
    expect(
      fitTrend(
        workspace,
        'tilt',
        positionsOf([
          [0, 0],
          [0, 1],
          [1, 0],
        ]),
        values.slice(0, 3),
      ),
    ).toBeNull();
  });
});
