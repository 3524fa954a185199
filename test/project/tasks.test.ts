import { copyFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { kindsAtHand, sharedSettings, withLeading } from '../../presentation/form-fields.ts';
import { startOf, taskOf, TASKS } from '../../presentation/tasks.ts';
import { fieldsOf } from '../../project/framework/settings.ts';
import { installedPath } from '../../project/installation.ts';
import { METHODS, methodNamed } from '../../project/methods/index.ts';
import { answerOf, nextStepsOf } from '../../project/operations/answer.ts';
import { settingsToday } from '../../project/operations/repeat.ts';
import { composeReport } from '../../project/report/document.ts';
import { listNames } from '../../project/store/names.ts';
import { withProject } from '../../project/store/project-file.ts';
import { listRuns } from '../../project/store/runs.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox } from '../support/projects.ts';

const box = sandbox();

it.each([1, 3, 4, 5])('gives the runs of format %d an answer and next steps', async (format) => {
  copyFileSync(installedPath(`test/fixtures/format-${format}.plumb`), box.path(`${format}.plumb`));
  await withProject(box.path(`${format}.plumb`), (project) => {
    const runs = listRuns(project);
    for (const run of runs) expect(answerOf(project, run)).toMatch(/^(?!.*(undefined|NaN)).*\d.*\.$/);
    expect(runs.flatMap((run) => nextStepsOf(project, run))).not.toEqual([]);
  });
});

it('opens a report with the answer, which falls back on the first figure', async () => {
  await withProject(box.path('1.plumb'), (project) => {
    const run = {
      ...listRuns(project)[0],
      summary: {},
      sections: [],
      headline: [{ label: 'Fit', value: '2 m' }],
    };
    expect(composeReport(project, run).chapters[0].pieces[0]).toEqual({
      kind: 'paragraph',
      text: 'Fit: 2 m.',
    });
  });
});

const fields = (method) => fieldsOf(methodNamed(method).settings);

it('has each method under one task', () => {
  const listed = TASKS.flatMap(({ methods }) => Object.keys(methods));
  expect(listed.sort()).toEqual(METHODS.map(({ name }) => name).sort());
});

it('starts a task with a method that the data allow, or says what is lacking', () => {
  const start = (method, ...kinds) =>
    startOf(taskOf(method), {
      datasets: kinds.map((kind) => ({ kind, runId: null, format: 'table' })),
      runs: [],
    });
  expect(start('position', 'stations', 'stations')).toEqual({ method: 'helmert', lacking: [] });
  expect(start('orbit', 'orbit').lacking).toEqual([]);
  expect(start('orbit', 'doppler', 'elements').lacking).toEqual(['stations']);
});

it('keeps, on a change of method, only the settings that mean the same', () => {
  const settings = { degree: 120, noise: '2', kernel: 'abel-poisson', quantity: 'gradient', smoothing: 1 };
  expect(sharedSettings(fields('spline'), fields('stokes'), settings)).toMatchObject({ degree: 120 });
  for (const [method, key] of [
    ['stokes', 'kernel'],
    ['stokes', 'quantity'],
    ['astrogeoid', 'smoothing'],
  ])
    expect(sharedSettings(fields('spline'), fields(method), settings)).not.toHaveProperty(key);
});

it('shows the forces of a prediction only where there is an orbit to integrate', () => {
  const leading = (kind) =>
    withLeading(fields('propagate'), [kind]).flatMap(({ name, group }) => (group ? [] : name));
  expect(leading('elements')).toEqual(['orbit', 'satellites', 'stations', 'start', 'hours', 'frequency']);
  expect(leading('orbit')).toContain('model');
  const fitted = [{ name: 'fit', kind: 'orbit', runId: 1 }];
  expect([kindsAtHand(fitted, {}), kindsAtHand(fitted, { orbit: 'fit' })]).toEqual([[], ['orbit']]);
});

it('adjusts the last simulation alone, and repeats an earlier run on its own', async () => {
  const project = projectIn(box, 'twice');
  const forces = { degree: 2, preset: 'quick' };
  const simulate = (name) =>
    project.run('simulate', { ...forces, name, orbits: '1300/88', hours: 3, interval: 60 });
  const passesOf = ({ inputs }) => inputs.flatMap(({ kind, name }) => (kind === 'doppler' ? name : []));
  await simulate('one');
  const first = await project.run('orbit', forces);
  await simulate('two');
  const second = await project.run('orbit', forces);
  expect(passesOf(second)).toEqual(['two-passes']);
  expect(second.warnings.join()).toContain('Left out the simulated passes of one-passes');
  await withProject(box.path('twice.plumb'), (opened) => {
    expect(settingsToday(opened, first).asked.data).toBe('one-passes,one-orbits');
    expect(settingsToday(opened, second).asked.data).toBeUndefined();
    expect(listNames(opened, 'observed').map(({ name }) => name)).toEqual(['Sim-01', 'Sim-02']);
  });
});
