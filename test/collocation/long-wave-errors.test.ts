import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { longWaveErrors } from '../../core/collocation/long-wave-errors.ts';
import { DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { mean } from '../../core/numeric/statistics.ts';
import { sitesOf, workspace } from '../support/collocation.ts';
import { expectWithin } from '../support/numbers.ts';

// The field is simulated: plane waves of degrees 200 to 1500, with 10 mGal RMS. The offsets are put in here.
const random = seededRandom(8);
const waves = range(60).map(() => [
  200 * 7.5 ** random.uniform(),
  7 * random.uniform(),
  7 * random.uniform(),
]);
const fieldAt = (lat, lon) =>
  110 *
  mean(waves, ([degree, azimuth, phase]) =>
    Math.cos(degree * DEGREE * (lat * Math.cos(azimuth) + lon * Math.sin(azimuth)) + phase),
  );

function survey(west, side, offset) {
  const nodes = range(2500).map((node) => [
    (side * Math.floor(node / 50)) / 50,
    west + (side * (node % 50)) / 50,
    0,
  ]);
  const values = Float64Array.from(
    nodes,
    ([lat, lon]) => MILLIGAL * (fieldAt(lat, lon) + offset + random.normal()),
  );
  return { functional: 'anomaly', sites: sitesOf(nodes), values, isFree: false };
}

const lowDegrees = Float64Array.from(range(201), (n) => 0.002 * (n / 200) ** 3 * MILLIGAL ** 2);
const errorsIn = (...surveys) =>
  longWaveErrors(workspace, {
    surveys,
    lowDegrees,
    leastDepth: 100,
    usualFactor: 1,
    usualSigma: 0.4 * MILLIGAL,
  });

describe('errors in the long waves of gravity', () => {
  it('are found for each survey', () => {
    const { errorsOf } = errorsIn(survey(0, 5, 3), survey(5, 5, -1.5));
    expectWithin(
      [0, 1].map((index) => mean(errorsOf(index)) / MILLIGAL),
      [3, -1.5],
      0.5,
    );
  });

  it('are left to a solver that estimates the offset itself', () => {
    const { errorsOf } = errorsIn(survey(0, 5, 3), { ...survey(5, 5, 14), isFree: true });
    expectWithin(
      [0, 1].map((index) => mean(errorsOf(index)) / MILLIGAL),
      [3, 0],
      0.6,
    );
  });

  it('are not made up in faultless data', () => {
    expect(errorsIn(survey(0, 5, 0), survey(5, 5, 0)).errorsOf).toBeNull();
  });

  it('only add to the stated errors where the region is too small to show them', () => {
    const small = survey(0, 1, 3);
    const { errorsOf, heightVariances } = errorsIn(small);
    expect(errorsOf).toBeNull();
    // Stokes's integral over a disc gives its radius times the anomaly over gravity: 2.6 cm for 63 km and 0.4 mGal.
    expectWithin(Math.sqrt(heightVariances(sitesOf([[0.5, 0.5, 0]]))[0]), 0.026, 0.015);
  });
});
