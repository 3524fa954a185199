import { range } from 'd3-array';
import { beforeAll, describe, expect, it } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { mean } from '../../core/numeric/statistics.ts';
import { builtInModel } from '../../project/reference-data.ts';
import { rms, sandbox } from '../support/projects.ts';
import { latticeOf, synthesisedProject, truthOf } from '../support/synthesised.ts';

// All data are simulated.
const box = sandbox();

describe('a grid of gravity in rough ground', () => {
  /** In mGal a metre: 2πGρ for 2670 kg/m³ (Heiskanen and Moritz 1967, 3-18). */
  const PLATE = 0.11197;
  const project = synthesisedProject(box, 'rough');
  const random = seededRandom(5);
  // Each of the grid's 16 by 16 cells holds 3 by 3 of the terrain's.
  const ground = latticeOf(45, 10, 0.01, 48, 48, () => 800 + 100 * random.normal());
  const cells = latticeOf(45.01, 10.01, 0.03, 16, 16, () => 0).map(({ lat, lon }, node) => {
    const corner = 3 * 48 * Math.floor(node / 16) + 3 * (node % 16);
    const heights = range(9).map((at) => ground[corner + 48 * Math.floor(at / 3) + (at % 3)].height);
    return { lat, lon, own: heights[4], average: mean(heights) };
  });
  const gridOf = (valueOf, more = {}) =>
    cells.map((cell) => ({ lat: cell.lat, lon: cell.lon, ...more, value: valueOf(cell) + random.normal() }));
  beforeAll(async () => {
    await project.addRows('ground', 'terrain', ground);
    for (const [name, rows] of Object.entries({
      points: gridOf(({ own }) => PLATE * (own - 800)),
      means: gridOf(({ average }) => PLATE * (average - 800)),
      unrelated: gridOf(() => 0),
      flown: gridOf(({ average }) => PLATE * (average - 800), { height: 2000 }),
    }))
      await project.addRows(name, 'anomaly', rows);
  });
  const settings = { model: 'none', grid: '45.2,45.3,10.2,10.3,0.1' };
  const HELD = { variance: 100, depth: 3000, noise: '1' };
  const nodesOf = async (method, observations, more = HELD) =>
    (await project.run(method, { ...settings, ...more, observations })).described.nodes;

  it('is seen to hold means, by every solver', async () => {
    expect(await nodesOf('collocation', 'means')).toBe('means in means');
    expect(await nodesOf('stokes', 'means')).toBe('means in means');
    expect(await nodesOf('spline', 'means', { depth: 3000 })).toBe('means in means');
  });

  it.each(['points', 'unrelated', 'flown'])('is left as points if it is %s', async (observations) =>
    expect(await nodesOf('collocation', observations)).toBe('points'),
  );
});

it('fills single missing nodes, so that the geoid above them keeps its value', async () => {
  const project = synthesisedProject(box, 'holed', truthOf(builtInModel()));
  const nodes = latticeOf(22, 78, 0.4, 31, 31, () => 0);
  await project.observe('whole', 'anomaly', nodes);
  await project.observe(
    'holed',
    'anomaly',
    nodes.filter((_, node) => node % 29 !== 16),
  );
  const heights = async (observations) => {
    await project.run('stokes', { observations, degree: 60, grid: '27,29,83,85,0.4', reject: false });
    return (await project.rows('last')).map(({ value }) => value);
  };
  const [whole, holed] = [await heights('whole'), await heights('holed')];
  // As gaps, they would take their whole residual from the integral.
  expect(rms(holed.map((value, node) => value - whole[node]))).toBeLessThan(0.02);
});
