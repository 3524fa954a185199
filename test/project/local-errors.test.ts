import { beforeAll, expect, it } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox, toCsv } from '../support/projects.ts';
import { latticeOf } from '../support/synthesised.ts';

// A simulated grid of anomalies, whose northern half is eight times as rough. The two targets mirror each other.
const project = projectIn(sandbox(), 'local-errors');
beforeAll(async () => {
  const random = seededRandom(2);
  const nodes = latticeOf(-1.5, 0, 0.1, 31, 31, () => 0).map((node) => ({
    ...node,
    value: (node.lat > 0 ? 8 : 1) * random.normal(),
  }));
  await project.add('grid.csv', toCsv(nodes), { as: 'anomaly' });
  await project.add('pair.csv', toCsv([-0.75, 0.75].map((lat) => ({ lat, lon: 1.55, height: 0 }))), {
    as: 'points',
  });
});

it.each([
  ['stokes', { quantity: 'xi', cap: 0.5 }],
  ['collocation', { quantity: 'anomaly', leaveOneOut: false, depth: 5000, variance: 30, noise: '1' }],
])('%s states larger errors on rough ground, though it leaves no value out', async (method, settings) => {
  await project.run(method, { model: 'none', at: 'pair', ...settings });
  const [quiet, rough] = await project.rows('last', 'predictions');
  expect(rough.sigma).toBeGreaterThan(2 * quiet.sigma);
});
