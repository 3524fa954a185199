import { beforeAll, expect, it } from 'vitest';
import { newProject } from '../support/open-project.ts';
import { sandbox } from '../support/projects.ts';

const { path } = sandbox();
const [simulated, field] = ['simulated.plumb', 'field.plumb'].map((name) => newProject(path, name));
let truth;

// Simulated passes and their true orbit go through TDM and OEM into a project that has no stations.
beforeAll(async () => {
  const run = await simulated.run(
    'simulate',
    { degree: 4, hours: 5, network: 12, orbits: '1000/80', interval: 30 },
    'sim',
  );
  const passes = Map.groupBy(await run.rows('passes'), ({ station }) => station);
  truth = (await run.rows('stations')).find(({ id }) => passes.get(id)?.length > 1);
  await simulated.save('sim-passes', 'passes.tdm');
  await simulated.save('sim', 'orbit.oem');
  await field.add([path('passes.tdm'), path('orbit.oem')]);
});

it('finds a station that other methods can use', async () => {
  const run = await field.run('position', { station: truth.id }, 'found');
  const [found] = await run.rows('stations');
  const distance = Math.hypot(...['x', 'y', 'z'].map((axis) => found[axis] - truth[axis]));
  expect(distance).toBeLessThan(3 * Math.hypot(found.major, found.minor, found['up-sigma']));
  expect(distance).toBeLessThan(10);

  const held = await field.run('orbit', {
    stationsFrom: 'found',
    orbits: 'hold',
    stations: 'fixed',
    degree: 4,
  });
  expect(held.summary.rms / run.summary.rms).toBeCloseTo(1, 1);
  const { summary } = await field.run('propagate', { stations: 'found', predict: false });
  expect(summary.passes).toBeGreaterThan(1);
});

it.each([
  [{ station: 'NOWHERE' }, /no passes of NOWHERE/],
  [{ near: '52' }, /‹near›/],
  [{}, /No orbit of .* covers the passes/],
])('refuses %j', (settings, cause) => expect(simulated.run('position', settings)).rejects.toThrow(cause));
