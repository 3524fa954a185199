import { copyFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { forkChild } from '../../cli/fork.ts';
import { Reader } from '../../project/api/reader.ts';
import { apiRouter } from '../../project/api/router.ts';
import { installedPath } from '../../project/installation.ts';
import { sandbox } from '../support/projects.ts';

const { path } = sandbox();
const reader = new Reader(forkChild);
const api = apiRouter.createCaller({ reader });
afterAll(() => reader.close());

function copyOf(name) {
  copyFileSync(installedPath('test/fixtures/format-3.plumb'), path(name));
  return path(name);
}

it('makes changes in the order of asking, in whichever thread', async () => {
  const project = copyOf('order.plumb');
  const [first, , second] = await Promise.all([
    api.keeping.step({ project, direction: 'undo' }),
    api.keeping.rename({ project, name: 'survey-control', wanted: 'marks' }),
    api.keeping.remove({ project, name: 'marks' }),
  ]);
  expect([first.label, second]).toEqual(['remove survey-control', 'marks']);
});

it('tells which data set a run knew by an old name, even if another has taken that', async () => {
  const project = copyOf('renamed.plumb');
  const other = await api.dataset.create({ project, kind: 'ties' });
  await api.keeping.rename({ project, name: 'ties', wanted: 'survey-gravity' });
  const { datasets, runs } = await api.project.contents({ project });
  const { id } = datasets.find(({ name }) => name === 'gravity');
  expect(id).not.toBe(other);
  expect(runs[1].datasets).toContainEqual({ name: 'survey-gravity', id });
});
