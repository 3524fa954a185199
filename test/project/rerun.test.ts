import { copyFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { sandbox } from '../support/projects.ts';

const { attempt, path, plumbline, read, run, table, write } = sandbox();

const runsOf = (project) =>
  Object.fromEntries(JSON.parse(plumbline('list', project, '--json')).runs.map((own) => [own.name, own]));
const rerun = (...words) => JSON.parse(attempt('rerun', ...words, '--json').stdout);
const namesOf = ({ runs }) => runs.map((own) => own.run);
const copy = (from, to) => (copyFileSync(path(from), path(to)), to);

describe('after a pass is excluded', () => {
  const FORCES = '--preset quick --degree 2';
  const FIT = `orbit ${FORCES} --keep-normals`;
  const CHANGED = [{ name: 'sim-passes', state: 'changed' }];
  let before;

  beforeAll(() => {
    plumbline('new', 'current.plumb');
    run(
      'current.plumb',
      `simulate --name sim ${FORCES} --orbits 1300/88 --hours 8 --network 16 --interval 60 --displacement 20 --anchors S02,S08,S13`,
    );
    run('current.plumb', `${FIT} --name fit`);
    run('current.plumb', 'combine --name sum');
    run('current.plumb', 'helmert --name shift --from sim-stations --to sum');
    before = runsOf('current.plumb');
    plumbline('exclude', copy('current.plumb', 'p.plumb'), 1);
  });

  it('the runs that build on the fit are out of date too, with the chain named', () => {
    const fit = [{ name: 'fit', state: 'outdated', causes: CHANGED }];
    expect(runsOf('p.plumb')).toMatchObject({
      sim: { outOfDate: false },
      fit: { staleInputs: CHANGED },
      sum: { outOfDate: true, staleInputs: fit },
      shift: { staleInputs: [{ name: 'sum', state: 'outdated', causes: fit }] },
    });
    expect(plumbline('list', 'p.plumb')).toContain(
      'Out of date: sum is out of date (fit is out of date (sim-passes was changed))',
    );
    plumbline('undo', copy('p.plumb', 'undone.plumb'));
    expect(plumbline('list', 'undone.plumb')).not.toContain('Out of date');
  });

  it("the fit's normals are refused, and its orbit is taken with a warning", () => {
    const { status, stderr } = attempt('run', 'p.plumb', 'combine');
    expect(status).toBe(1);
    expect(stderr).toMatch(/fit is out of date: sim-passes was changed.*Rerun fit/);
    const { warnings } = run(copy('p.plumb', 'on.plumb'), 'propagate --orbit fit --no-predict --hours 1');
    expect(warnings.join()).toContain('fit is out of date: sim-passes was changed');
  });

  it.each([
    ['export', 'fit', 'out.sp3'],
    ['export', 'fit', 'out.svg'],
    ['export', 'sum', 'out.snx'],
    ['report', 'sum', '--output', 'out.html'],
  ])('%s of %s says so, in the file too', (command, ...words) => {
    for (const [project, isStale] of [
      ['p.plumb', true],
      ['current.plumb', false],
    ]) {
      expect(attempt(command, project, ...words).stderr.includes('is out of date')).toBe(isStale);
      expect(read(words.at(-1)).includes('Out of date')).toBe(isStale);
    }
  });

  it('rerun gives what new runs would, under the old names, and keeps the old results', () => {
    expect(rerun(copy('p.plumb', 'all.plumb')).runs).toMatchObject(
      ['fit', 'sum', 'shift'].map((name) => ({ run: name, previous: `${name}-old` })),
    );
    run(copy('p.plumb', 'by-hand.plumb'), `${FIT} --name anew`);
    const expected = run('by-hand.plumb', 'combine --runs anew').summary;
    expect(expected).not.toEqual(before.sum.summary);
    expect(runsOf('all.plumb')).toMatchObject({
      sum: { summary: expected, outOfDate: false, replacedBy: null },
      shift: { outOfDate: false },
      'sum-old': { summary: before.sum.summary, outOfDate: true, replacedBy: 'sum' },
    });
    expect(table('all.plumb', 'sum-old', 'stations')).toEqual(table('p.plumb', 'sum', 'stations'));
    expect(rerun('all.plumb')).toEqual({ runs: [], failures: [] });
    expect(attempt('rerun', 'all.plumb', 'fit-old').stderr).toContain('fit-old was replaced by fit');

    // An old result that is chosen on purpose is not swapped for the new one.
    const { warnings } = run('all.plumb', 'helmert --from sum-old --to sum');
    expect(warnings.join()).toContain('sum-old is out of date');
    expect(namesOf(rerun('all.plumb'))).toEqual([]);
  });

  it('rerun of one run takes those below it first, and leaves those above it out of date', () => {
    expect(namesOf(rerun(copy('p.plumb', 'one.plumb'), 'sum'))).toEqual(['fit', 'sum']);
    expect(runsOf('one.plumb').shift.staleInputs).toEqual([{ name: 'sum', state: 'replaced' }]);
    plumbline('remove', 'one.plumb', 'sum-old');
    expect(namesOf(rerun('one.plumb'))).toEqual(['shift']);
  });

  it('a combination of the newest normals stays with its run, though there is a newer', () => {
    run(copy('current.plumb', 'newer.plumb'), `${FIT} --name other --min-elevation 20`);
    expect(rerun('newer.plumb', 'sum').runs[0].summary).toEqual(before.sum.summary);
    // The result is the same, so what builds on it is still current.
    expect(runsOf('newer.plumb').shift.outOfDate).toBe(false);
  });

  it('a run whose input is gone fails, and holds up those that build on it', () => {
    plumbline('remove', copy('p.plumb', 'gone.plumb'), 'fit');
    const { status, stdout } = attempt('rerun', 'gone.plumb', '--json');
    expect(status).toBe(1);
    expect(JSON.parse(stdout).failures).toEqual([
      { run: 'sum', error: expect.stringContaining('fit was removed') },
      { run: 'shift', error: expect.stringContaining('builds on sum') },
    ]);
    expect(Object.keys(runsOf('gone.plumb'))).toEqual(['sim', 'sum', 'shift']);
  });

  it('a simulation is not rerun', () => {
    expect(attempt('rerun', 'p.plumb', 'sim').stderr).toContain('simulated data twice');
  });
});

it('a rerun repeats what was asked, so it takes a model that was imported since', () => {
  plumbline('new', 'asked.plumb');
  run('asked.plumb', 'synthesis --name field --grid 0,1,0,1,1 --quantity anomaly');
  const model = write('small.csv', 'n,m,c,s\n0,0,1,0\n2,0,-4.84e-4,0\n2,1,0,0\n2,2,2e-6,0\n');
  plumbline('import', 'asked.plumb', model, '--as', 'model');
  expect(runsOf('asked.plumb').field.outOfDate).toBe(false);
  expect(attempt('rerun', 'asked.plumb', 'field').stderr).toContain('Degree is now 2, and was 120.');
  const { field, 'field-old': old } = runsOf('asked.plumb');
  expect([field.asked, old.asked]).toEqual(Array(2).fill({ grid: '0,1,0,1,1', quantity: 'anomaly' }));
  expect([field.settings.model, old.settings.model]).toEqual(['small', 'EGM96-approximation']);

  plumbline('report', 'asked.plumb', '--output', 'asked.html');
  expect(read('asked.html')).toMatch(/>small \(automatic\)<.*>anomaly</s);
  expect(read('asked.html')).not.toContain('else');
});

it('a run of an earlier format is repeated with the values that it used', () => {
  copyFileSync(installedPath('test/fixtures/format-1.plumb'), path('old.plumb'));
  const old = runsOf('old.plumb')['orbit-1'];
  expect(old.asked).toBeNull();
  expect(rerun('old.plumb', 'orbit-1').runs[0].summary.used).toBe(old.summary.used);
  expect(runsOf('old.plumb')['orbit-1'].settings).toMatchObject(old.settings);
});

it('a name that the project lacks is laid to its setting', () => {
  plumbline('new', 'empty.plumb');
  expect(attempt('run', 'empty.plumb', 'synthesis', '--model', 'EGM9').stderr).toContain(
    'Error: --model: The project has no gravity model named EGM9.',
  );
});
