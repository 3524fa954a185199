import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { runMethod } from '../../project/operations/run.ts';
import { BUILT_IN_DEGREE, builtInModel } from '../../project/reference-data.ts';
import { withProject } from '../../project/store/project-file.ts';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { QUIET_JOB, sandbox, toCsv } from '../support/projects.ts';

const box = sandbox();
const wayOf = ({ conventions }) => conventions.find(({ label }) => label === 'Synthesis').value;

it('says that it interpolated a crowd, which then has the values of the direct sum on any number of workers', async () => {
  const project = projectIn(box, 'crowd');
  const crowd = range(8000).map((row) => ({
    id: `P${row}`,
    lat: -40 + ((row * 37) % 500) / 100,
    lon: 177 + ((row * 53) % 600) / 100,
    height: (row * 71) % 3000,
  }));
  const places = [{ id: 'stray', lat: 70, lon: 0, height: 0 }, ...crowd];
  await project.add('all.csv', toCsv(places), { as: 'points' });
  await project.add('few.csv', toCsv(places.slice(0, 50)), { as: 'points' });
  const valuesOf = async (run) => (await project.rows(run.name, 'predictions')).map(({ value }) => value);
  const settings = { at: 'all', quantity: 'anomaly' };
  const all = await project.run('synthesis', settings);
  const few = await project.run('synthesis', { ...settings, at: 'few' });
  const shared = await withProject(box.path('crowd.plumb'), (opened) =>
    runMethod(opened, { method: 'synthesis', settings }, { ...QUIET_JOB, workers: 2 }),
  );
  expect(wayOf(all)).toBe(
    'Interpolated in local grids for 8,000 values, which errs by less than 0.1 mm and 0.01 mGal. Summed directly for 1 value.',
  );
  expect(wayOf(few)).toBe('Summed directly for 50 values.');
  expectWithin((await valuesOf(all)).slice(0, 50), await valuesOf(few), 0.01);
  expect(await valuesOf(shared)).toEqual(await valuesOf(all));
});

it('knows the degree of the built-in model without reading it', () => {
  expect(builtInModel().degree).toBe(BUILT_IN_DEGREE);
});
