import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { GRS80 } from '../../core/earth/ellipsoid.ts';
import { synthesiseBand } from '../../core/field/bands/band.ts';
import { degreeRms, designBand, TOLERANCES } from '../../core/field/bands/design.ts';
import { arraysOf, pickSites } from '../../core/field/derivatives.ts';
import { gridSites } from '../../core/field/grid-synthesis.ts';
import { harmonicCount, harmonicIndex } from '../../core/field/harmonics.ts';
import { legendreFunctions, legendreRecursion } from '../../core/field/legendre.ts';
import { planSynthesis, synthesiseHere } from '../../core/field/synthesis-plan.ts';
import { synthesisePoints } from '../../core/field/synthesis.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { extent } from '../../core/numeric/statistics.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { sitesOf, whiteHarmonics } from '../support/fields.ts';
import { expectWithin } from '../support/numbers.ts';

// All models are simulated. Expected values are the direct sum's, which synthesis.test.ts holds to closed forms.
const workspace = new Workspace();
const random = seededRandom(15);
const between = ([low, high]) => low + (high - low) * random.uniform();
/** Rows of latitude, longitude and height, each drawn from its range. */
const scatter = (count, ...ranges) => range(count).map(() => ranges.map(between));
const synthesisAt = (harmonics, sites, order) => ({
  harmonics,
  ellipsoid: GRS80,
  frame: 'geodetic',
  order,
  sites,
});

function expectAsDirect(synthesis, result, sample = range(synthesis.sites.height.length)) {
  const direct = arraysOf(
    synthesisePoints(workspace, { ...synthesis, sites: pickSites(synthesis.sites, sample) }),
  );
  arraysOf(result).forEach((values, component) =>
    expectWithin(
      sample.map((site) => values[site]),
      direct[component],
      TOLERANCES[component === 0 ? 0 : component < 4 ? 1 : 2],
    ),
  );
}

function inOneBand(synthesis) {
  const [[south, north], [lowest, highest]] = [synthesis.sites.latitude, synthesis.sites.height].map(
    (values) => extent(values),
  );
  const grid = designBand(synthesis, degreeRms(synthesis.harmonics), { south, north, lowest, highest });
  return synthesiseBand(workspace, { ...synthesis, grid });
}

describe('interpolation in a band', () => {
  const white = whiteHarmonics(240);

  it.each([
    ['across 180°', [-20, -15], [175, 185], [-400, 3000]],
    ['at longitudes beyond a turn', [50, 52], [-365, 365], [0, 11000]],
    ['about the north pole', [88, 89.6], [0, 360], [0, 100]],
    ['at one height', [-1, 1], [-1, 1], [0, 0]],
    ['on the sea floor', [-71, -70], [10, 20], [-11000, -3000]],
    ['at a satellite', [10, 60], [10, 20], [25e4, 37e4]],
  ])('keeps its bounds %s, in each order of derivative', (_, ...ranges) => {
    for (const order of [0, 1, 2]) {
      const synthesis = synthesisAt(white, sitesOf(scatter(40, ...ranges)), order);
      expectAsDirect(synthesis, inOneBand(synthesis));
    }
  });

  it('keeps them where one degree is as large as its coefficients allow', () => {
    // By the addition theorem, these coefficients heap all their power on one place: 50 m of geoid.
    const degree = 200;
    const functions = legendreFunctions(legendreRecursion(degree), 30 * DEGREE);
    const cosine = functions.map((value) => 2e-8 * value).fill(0, 0, harmonicIndex(degree, 0));
    const harmonics = { ...white, degree, cosine, sine: new Float64Array(harmonicCount(degree)) };
    for (const order of [0, 1, 2]) {
      const synthesis = synthesisAt(harmonics, sitesOf(scatter(200, [29.5, 31], [-1, 1], [0, 9000])), order);
      expectAsDirect(synthesis, inOneBand(synthesis));
    }
  });

  it('keeps them at degree 2190 with full power, which grows a thousandfold towards the poles', () => {
    const { cosine, sine, ...rest } = whiteHarmonics(2190);
    const [weakCosine, weakSine] = [cosine, sine].map((values) => values.map((value) => value / 100));
    const harmonics = { ...rest, cosine: weakCosine, sine: weakSine };
    const synthesis = synthesisAt(harmonics, sitesOf(scatter(12, [-80.2, -80], [0, 360], [0, 4000])), 2);
    expectAsDirect(synthesis, inOneBand(synthesis));
  });

  it('holds a weak field to a share of itself', () => {
    const harmonics = { ...white, gm: white.gm * 1e-9 };
    const synthesis = synthesisAt(harmonics, sitesOf(scatter(40, [40, 42], [0, 2], [0, 9000])), 0);
    const { potential } = synthesisePoints(workspace, synthesis);
    expectWithin(
      inOneBand(synthesis).potential,
      potential,
      (2e-4 * Math.hypot(...potential)) / Math.sqrt(40),
    );
  });
});

describe('the plan of a synthesis', () => {
  const harmonics = whiteHarmonics(360);
  const waysOf = ({ pieces }, count) => {
    const ways = new Array(count);
    for (const { way, indices } of pieces)
      for (const site of indices) ways[site] = Object.keys(way)[0] ?? 'direct';
    return ways;
  };

  it.each([1, 2])(
    'gives crowds a grid each, and strays and the poles the direct sum, to order %i',
    (order) => {
      const crowds = [
        scatter(2000, [45, 47], [179, 181], [0, 2000]),
        scatter(2000, [45, 47], [10, 12], [5000, 6000]),
        scatter(2000, [-90, -86], [0, 360], [2000, 3000]),
        scatter(2000, [45, 47], [10, 12], [25e4, 27e4]),
      ].flat();
      const strays = [
        [0, 0, 0],
        [46, 11, 2e7],
        [-90, 30, 2800],
      ];
      const synthesis = synthesisAt(harmonics, sitesOf([...strays, ...crowds]), order);
      const plan = planSynthesis(synthesis);
      const ways = waysOf(plan, 8003);
      expect(ways.slice(0, 3)).toEqual(['direct', 'direct', 'direct']);
      expect(ways.filter((way) => way === 'grid').length).toBeGreaterThan(7800);
      const nearPole = range(8003).filter((site) => synthesis.sites.latitude[site] < -89.7 * DEGREE);
      expectAsDirect(synthesis, synthesiseHere(workspace, plan), [0, 1, ...range(3, 8003, 40), ...nearPole]);
    },
  );

  it('takes a small level grid by its rows, and a fine one on the ground by interpolation', () => {
    const layout = { south: 0.7, west: 3.1, latitudeStep: 1e-4, longitudeStep: 1e-4, rows: 80, columns: 60 };
    const ground = new Float64Array(4800).map(() => between([0, 3000]));
    for (const [heights, way] of [
      [0, 'layout'],
      [ground, 'grid'],
    ]) {
      const synthesis = synthesisAt(harmonics, gridSites(layout, heights), 1);
      const plan = planSynthesis(synthesis, layout);
      expect(new Set(waysOf(plan, 4800))).toEqual(new Set([way]));
      expectAsDirect(synthesis, synthesiseHere(workspace, plan), range(0, 4800, 59));
    }
  });

  it('refuses a crowd deep in the Earth, and names a point without a place', () => {
    const deep = synthesisAt(harmonics, sitesOf(scatter(3000, [0, 1], [0, 1], [-3e6, -2.9e6])), 0);
    expect(() => synthesiseHere(workspace, planSynthesis(deep))).toThrow(/has no value/);
    deep.sites.height[2500] = NaN;
    expect(() => planSynthesis(deep)).toThrow('Point 2501 lacks');
  });
});
