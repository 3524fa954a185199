import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { ARCSECOND, DEGREE } from '../../core/earth/constants.ts';
import { shiftDatum } from '../../core/earth/datum.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { areaAround, latticeIn } from '../../core/geoid/astrogeoid/area.ts';
import { bendingMatrix, degreeLadder, termCount } from '../../core/geoid/astrogeoid/basis.ts';
import { bestTrial, settleFit, tryBases } from '../../core/geoid/astrogeoid/choice.ts';
import {
  datumCorrection,
  sumOfEstimators,
  surfaceAt,
  throughInterpolation,
} from '../../core/geoid/astrogeoid/estimator.ts';
import { ASTROGEOID_TASKS } from '../../core/geoid/astrogeoid/tasks.ts';
import { innerProduct } from '../../core/numeric/dense.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { deviation, mean, rootMeanSquare, sum } from '../../core/numeric/statistics.ts';
import { both, fitted, heightsOf, polynomial, slopesOf } from '../support/astrogeoid.ts';
import { scatter, sitesOf, workspace } from '../support/collocation.ts';
import { expectRelative, expectWithin, fc } from '../support/numbers.ts';

// Equations and tables are those of Merry and Vaníček 1974. All fields here are simulated.
const pool = Object.fromEntries(
  Object.entries(ASTROGEOID_TASKS).map(([name, task]) => [name, async (input) => task(workspace, input)]),
);
const centred = (values) => Array.from(values, (value) => value - mean(values));
const placesOf = ({ latitude, longitude, height }) =>
  Array.from(latitude, (value, index) => ({
    latitude: value,
    longitude: longitude[index],
    height: height[index],
  }));

/** Minus the slopes of a function of place, by differences of fourth order over distances taken in Cartesian space. */
function deflectionsOf(heightAt, sites) {
  const step = 2e-5;
  return ['latitude', 'longitude'].flatMap((axis) =>
    placesOf(sites).map((place) => {
      const moved = (steps) => ({ ...place, [axis]: place[axis] + steps * step });
      const [after, before] = [moved(1), moved(-1)].map((end) => toCartesian(end));
      const rise = (steps) => heightAt(moved(steps)) - heightAt(moved(-steps));
      return -(8 * rise(1) - rise(2)) / 6 / Math.hypot(...after.map((part, index) => part - before[index]));
    }),
  );
}

/** Powers of the orthographic coordinates about the area's centre, from spherical trigonometry. */
function powerSeries({ axes: [, , [x0, y0, z0]], half }, degree, random) {
  const [centre, meridian] = [Math.asin(z0), Math.atan2(y0, x0)];
  const terms = range(degree + 1).flatMap((i) => range(degree + 1).map((j) => [i, j, random.normal()]));
  return ({ latitude, longitude }) => {
    const x =
      Math.sin(latitude) * Math.cos(centre) -
      Math.cos(latitude) * Math.sin(centre) * Math.cos(longitude - meridian);
    const y = Math.cos(latitude) * Math.sin(longitude - meridian);
    return sum(terms, ([i, j, size]) => size * (x / half[0]) ** i * (y / half[1]) ** j);
  };
}

describe('the fit of a polynomial to slopes', () => {
  const aroundPole = (random) =>
    sitesOf(range(200).map(() => [90 - 3 * Math.sqrt(random.uniform()), 360 * random.uniform(), 0]));

  it.each([
    ['in New Brunswick', (random) => scatter(random, 200, [46.5, -66], 3)],
    ['across 180°', (random) => scatter(random, 200, [-40, 180], 3)],
    ['over a continent', (random) => scatter(random, 200, [39, -98], 30)],
    ['around a pole', aroundPole],
  ])('returns a geoid of degree 9 to a micrometre %s', (_, place) => {
    const random = seededRandom(9);
    const sites = place(random);
    const area = areaAround(sites);
    const geoid = powerSeries(area, 9, random);
    const fit = fitted(area, polynomial(9), slopesOf(sites, deflectionsOf(geoid, sites)));
    // The report counts 99 unknowns.
    expect(fit.coefficients).toHaveLength(99);
    expectWithin(centred(heightsOf(fit, sites)), centred(placesOf(sites).map(geoid)), 1e-6);
  });

  it('finds that degree itself, and does not smooth exact slopes', async () => {
    const random = seededRandom(3);
    const sites = scatter(random, 80, [46, 7], 1);
    const area = areaAround(sites);
    const geoid = powerSeries(area, 4, random);
    const exact = deflectionsOf(geoid, sites);
    const noisy = slopesOf(
      sites,
      exact.map((value) => value + 0.05 * ARCSECOND * random.normal()),
    );
    const trials = await tryBases(
      pool,
      { area, slopes: noisy, isSmoothed: false },
      range(1, 14).map((degree) => polynomial(degree)),
    );
    expect(bestTrial(trials).fit.basis.degrees).toEqual([4, 4]);
    // Degrees 12 and 13 have more terms than there are values.
    expect(trials.length).toBeLessThan(12);
    const smoothed = fitted(area, polynomial(4), slopesOf(sites, exact), true);
    expectWithin(centred(heightsOf(smoothed, sites)), centred(placesOf(sites).map(geoid)), 1e-6);
  });

  it('has deflections that are the slopes of its heights, for any terms', async () => {
    await fc.assert(
      fc.property(
        fc.nat(),
        fc.integer({ min: -80, max: 80 }),
        fc.integer({ min: 1, max: 7 }),
        (seed, latitude, degree) => {
          const random = seededRandom(seed);
          const sites = scatter(random, 5, [latitude, 100], 6);
          const bases = [polynomial(degree, 8 - degree), { kind: 'datum', shifts: 3 }];
          const coefficients = Float64Array.from(range(sum(bases, termCount)), () => random.normal());
          const surface = { area: areaAround(sites), bases, coefficients };
          const heightAt = (place) =>
            heightsOf(surface, sitesOf([[place.latitude / DEGREE, place.longitude / DEGREE, 0]]))[0];
          expectRelative(
            surfaceAt(workspace, { surface, samplings: both(sites) }),
            deflectionsOf(heightAt, sites),
            1e-6,
          );
        },
      ),
      { numRuns: 15 },
    );
  });

  it('leaves each station out as a new fit without it does', () => {
    const random = seededRandom(5);
    const sites = scatter(random, 20, [50, 10], 1);
    const area = areaAround(sites);
    const variances = range(40).map((row) =>
      row === 22 ? Infinity : (ARCSECOND * (0.5 + random.uniform())) ** 2,
    );
    const slopes = slopesOf(
      sites,
      range(40).map(() => ARCSECOND * random.normal()),
      variances,
    );
    const fit = fitted(area, polynomial(3), slopes);
    for (const row of [0, 2, 7, 31]) {
      const others = fitted(area, polynomial(3), {
        ...slopes,
        variances: slopes.variances.map((variance, index) => (index % 20 === row % 20 ? Infinity : variance)),
      });
      expectRelative(fit.leftOut[row], others.misfit[row], 1e-9);
      // (6-12) and (6-14) of that fit, and the station's own variance.
      const partials = range(15).map(
        (term) =>
          surfaceAt(workspace, {
            surface: {
              ...fit,
              coefficients: Float64Array.from(range(15), (other) => Number(other === term)),
            },
            samplings: both(sites),
          })[row],
      );
      const propagated = sum(range(40), (index) =>
        others.gain[index] === 0
          ? 0
          : sum(partials, (partial, term) => partial * others.gain[40 * term + index]) ** 2 *
            variances[index],
      );
      expectRelative(fit.leftOutSigma[row] ** 2, others.varianceFactor * (variances[row] + propagated), 1e-9);
    }
    expectWithin(fit.freeTerms, 15, 1e-9);
  });

  it('measures bending as the closed form does', () => {
    // For P₂(x/a) + (x/a)(y/b): Nxx = 3/a², Nxy = 1/(ab), over an area of 4ab.
    const [a, b] = [0.02, 0.01];
    const terms = [0, 0, 1, 1, 0];
    const matrix = bendingMatrix({ half: [a, b] }, [2, 1]);
    const energy = sum(terms, (term, row) => term * innerProduct(terms, matrix.subarray(5 * row)));
    expectRelative(energy, 4 * a * b * (9 / a ** 4 + 2 / (a * b) ** 2), 1e-12);
  });

  it('does not let a few precise stations claim what the surface cannot follow', async () => {
    const random = seededRandom(8);
    const sites = scatter(random, 150, [50, 10], 1);
    const stated = range(300).map((row) => (row % 10 === 0 ? 0.02 : 0.6) * ARCSECOND);
    const values = stated.map((sigma) => sigma * random.normal() + 0.8 * ARCSECOND * random.normal());
    const request = {
      area: areaAround(sites),
      slopes: slopesOf(
        sites,
        values,
        stated.map((sigma) => sigma ** 2),
      ),
      isSmoothed: false,
    };
    const ratio = ({ leftOut, leftOutSigma }) =>
      rootMeanSquare(range(0, 300, 10).map((row) => leftOut[row] / leftOutSigma[row]));
    const first = fitted(request.area, polynomial(2), request.slopes);
    expect(ratio(first)).toBeGreaterThan(2);
    expectWithin(ratio(await settleFit(pool, request, first)), 1, 0.3);
  });

  it('takes out a datum shift of 200 m over a continent', () => {
    const sites = scatter(seededRandom(2), 150, [39, -98], 16, 0);
    const shift = {
      translation: [-8, 160, 176],
      rotation: [0, 0, 0],
      scale: 0,
      convention: 'position-vector',
    };
    const changes = placesOf(sites).map((place) =>
      shiftDatum(place, shift, NORMAL_FIELDS.GRS80, NORMAL_FIELDS.GRS80),
    );
    const area = areaAround(sites);
    const estimator = fitted(
      area,
      polynomial(6),
      slopesOf(
        sites,
        ['xi', 'eta'].flatMap((part) => changes.map((change) => change[part])),
      ),
    );
    expectWithin(
      centred(heightsOf(estimator, sites)),
      centred(changes.map(({ heightAnomaly }) => heightAnomaly)),
      0.002,
    );
    expect(deviation(heightsOf(estimator, sites))).toBeGreaterThan(10);
    const correction = datumCorrection(workspace, { estimator, lattice: latticeIn(area, 500), shifts: 3 });
    expect(rootMeanSquare(heightsOf(sumOfEstimators(correction, estimator), sites))).toBeLessThan(0.002);
  });
});

describe('the biquadratic correction', () => {
  it('returns any biquadratics, and passes them on to a polynomial linearly', () => {
    const random = seededRandom(4);
    const sites = scatter(random, 10, [46.5, -66], 2);
    const area = areaAround(sites);
    const fields = [0, 1].map(() => powerSeries(area, 2, random));
    const at = (some) => fields.flatMap((field) => placesOf(some).map((place) => ARCSECOND * field(place)));
    const correction = fitted(area, { kind: 'biquadratic' }, slopesOf(sites, at(sites)));
    const nodes = latticeIn(area, 60);
    expectRelative(surfaceAt(workspace, { surface: correction, samplings: both(nodes) }), at(nodes), 1e-7);

    const values = [...at(nodes), ...at(sites)];
    const whole = fitted(area, polynomial(4), {
      ...slopesOf(sites, values),
      samplings: [...both(nodes), ...both(sites)],
    });
    const passed = throughInterpolation(workspace, {
      correction,
      nodes: both(nodes),
      values: Float64Array.from(at(sites)),
      basis: polynomial(4),
      gain: whole.gain,
    });
    expectRelative(passed.coefficients, whole.coefficients, 1e-7);
  });

  it('needs ten stations', () => {
    const sites = scatter(seededRandom(4), 9, [46.5, -66], 2);
    expect(
      fitted(areaAround(sites), { kind: 'biquadratic' }, slopesOf(sites, range(18).map(Math.sin))),
    ).toBeNull();
  });
});

describe('New Brunswick, Tables 5.1a and b', () => {
  // Latitude, longitude west, observed ξ and η, and the report's predicted less observed ξ and η.
  const STATIONS = [
    [46.556, 66.122, -1.4, -0.2, 0.09, -2.22],
    [45.962, 66.638, -1.42, -2.7, -0.34, 0.43],
    [47.097, 65.735, -0.18, -1.61, 0.06, 5.1],
    [46.12, 67.11, -2.2, -2.3, -3.89, 0.6],
    [46.243, 65.852, -0.2, -4.1, -0.9, -0.35],
    [46.042, 66.49, -1.16, -4.02, -1.9, -0.33],
    [47.003, 65.575, -0.07, -0.08, -2.55, -0.33],
    [46.732, 65.428, -0.65, -0.8, 0.12, -0.13],
    [47.622, 65.655, -2.39, 0.12, 2.14, -0.31],
    [47.292, 65.622, 2.64, 0.68, -0.86, -0.53],
    [47.513, 67.283, 1.42, -6.14, -1.35, 0.45],
    [45.75, 66.983, -2.04, -2.94, 0.32, -0.76],
    [46.083, 64.79, -0.31, -0.98, 1.75, -0.92],
    [45.64, 65.727, -0.36, -0.82, 3.04, -3.04],
    [46.958, 64.84, 0.08, 0.78, -0.14, 0.58],
    [46.442, 64.858, 3.23, -3.78, -0.18, 0.52],
    [45.277, 66.065, -3.75, -2.14, 5.27, -1.78],
    [47.205, 67.882, 1.61, -7.19, -2.94, 2.74],
  ];
  const column = (index) => STATIONS.map((row) => row[index]);

  it('has the RMS differences that the report prints', () => {
    expectWithin(
      [4, 5].map((index) => rootMeanSquare(column(index))),
      [2.14, 1.74],
      0.005,
    );
  });

  it('predicts each station from the other 17 to the report’s “about 2″”', async () => {
    const sites = sitesOf(STATIONS.map(([latitude, west]) => [latitude, -west, 0]));
    const area = areaAround(sites);
    const slopes = slopesOf(
      sites,
      [...column(2), ...column(3)].map((value) => value * ARCSECOND),
    );
    const bases = degreeLadder(area, 108).map((degrees) => polynomial(...degrees));
    const { score } = bestTrial(await tryBases(pool, { area, slopes, isSmoothed: true }, bases));
    expectWithin(score / ARCSECOND, 2, 0.5);
  });
});
