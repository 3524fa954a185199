import { chmodSync, copyFileSync, existsSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { POINT_KINDS } from '../../core/field/field-points.ts';
import { quantity, tabulate, text } from '../../presentation/table.ts';
import { listDatasets } from '../../project/store/datasets.ts';
import { withProject } from '../../project/store/project-file.ts';
import { insertRun, listRuns } from '../../project/store/runs.ts';
import { sandbox } from '../support/projects.ts';

// All values are made up.
const { attempt, path, plumbline, read, table, write } = sandbox();
const fixture = (version) => new URL(`../fixtures/format-${version}.plumb`, import.meta.url);
const exported = (source, output, ...flags) => (
  plumbline('export', 'p.plumb', source, output, flags),
  read(output)
);
const numbersIn = (text) => text.trim().split(/\s+/).map(Number);

function addRun(project, name, parts) {
  const lists = { inputs: [], warnings: [], headline: [], conventions: [], sections: [] };
  const facts = { method: 'made', version: '0', finished: '', seconds: 0, simulated: true, summary: {} };
  insertRun(project, { name, settings: { quantity: 'height-anomaly' }, ...facts, ...lists }, parts);
}

beforeAll(async () => {
  plumbline('new', 'p.plumb');
  write(
    'points.csv',
    'id,lat,lon,height,value,sigma,use\nA 1,34.8053,-107.7366,,39.4,0.2,yes\n2,1,2,3,4,,no\n3,5,6,7,8,,yes\n',
  );
  plumbline('import', 'p.plumb', 'points.csv', '--as', 'anomaly');
  plumbline(
    'import',
    'p.plumb',
    write('hills.gri', '0 1 2 3 1 1\n1 2\n3 9999\n0 2 2 4 2 2\n5 6\n7 8\n'),
    '--as',
    'terrain',
  );
  const predictions = tabulate(
    'predictions',
    'Predictions',
    [1],
    [
      text('id', 'Point', () => '17'),
      ...['lat', 'lon', 'height', 'value', 'sigma'].map((name, place) =>
        quantity(name, name, '', () => place + 1),
      ),
    ],
  );
  const grid = {
    name: 'grid',
    title: 'Height anomaly',
    unit: 'm',
    south: 10,
    west: 20,
    step: 1,
    latitudeStep: 0.5,
    columns: 2,
    values: [1, null, 3, 4],
  };
  await withProject(path('p.plumb'), (project) => {
    addRun(project, 'at-points', [predictions]);
    addRun(project, 'on-grid', [
      predictions,
      grid,
      { ...grid, name: 'errors', title: 'Standard error', values: [5, 6, 7, 8] },
    ]);
  });
});

describe('import', () => {
  it('refuses the same observations twice, but takes another column or kind', () => {
    const importing = (...flags) => attempt('import', 'p.plumb', write('two.dat', '1 2 3 4 5 6\n'), flags);
    expect(importing('--as', 'anomaly').status).toBe(0);
    expect(importing('--as', 'anomaly', '--columns', 'id,lat,lon,height,value,sigma').stderr).toMatch(
      /already in the project, as two/,
    );
    expect(importing('--as', 'anomaly', '--columns', 'id,lat,lon,height,skip,value').status).toBe(0);
    expect(importing('--as', 'disturbance').status).toBe(0);
  });

  it("takes a model's constants", () => {
    write('bare.txt', '2 0 -4.84e-4 0\n2 1 0 0\n2 2 2e-6 -1e-6\n');
    plumbline(
      'import',
      'p.plumb',
      'bare.txt',
      '--gm',
      '3.986e14',
      '--radius',
      6378137,
      '--tide-system',
      'zero-tide',
    );
    expect(table('p.plumb', 'bare', 'model')).toMatchObject([
      { gm: 3.986e14, radius: 6378137, tide: 'zero tide' },
    ]);
  });
});

describe('export', () => {
  it('writes points as they came, and says what GRAVSOFT has no place for', () => {
    expect(exported('points', 'out.csv')).toBe(
      read('points.csv')
        .replace(/(?<=yes|no)$/gm, ',anomaly')
        .replace(',use', ',use,quantity'),
    );
    expect(attempt('export', 'p.plumb', 'points', 'out.dat').stderr).toMatch(
      /leaves out 1 excluded point.*\n.*written as 0/,
    );
    expect(read('out.dat').replace(/ +/g, ' ')).toBe(
      ' "A 1" 34.8053 -107.7366 0.000 39.4 0.2\n 3 5 6 7 8 9999.99\n',
    );
  });

  it('writes all grids of a data set, its first, or the one chosen', () => {
    expect(numbersIn(exported('hills', 'out.gri'))).toEqual(numbersIn(read('hills.gri')));
    expect(attempt('export', 'p.plumb', 'hills', 'out.csv').stderr).toMatch(/first of 2 grids/);
    expect(read('out.csv')).toBe('lat,lon,value\n0,2,3\n0,3,\n1,2,1\n1,3,2\n');
    expect(exported('hills', 'out.xyz', '--table', 2)).toBe('2 2 5\n4 2 6\n2 0 7\n4 0 8\n');
    expect(table('p.plumb', 'hills', 'grids')[0]).toMatchObject({
      north: 1,
      east: 3,
      lowest: 1,
      highest: 3,
      gaps: 1,
    });
  });

  it("writes a run's grids and points", () => {
    expect(numbersIn(exported('last', 'out.gri'))).toEqual([10, 10.5, 20, 21, 0.5, 1, 3, 4, 1, 9999]);
    expect(exported('last', 'out.isg')).toMatch(/^Simulated[^]*data type +: quasi-geoid/);
    expect(exported('last', 'out.isg', '--table', 'errors')).toMatch(
      /data type +: ---[^]*7\.0 +8\.0\n +5\.0 +6\.0/,
    );
    expect(numbersIn(exported('last', 'out.dat'))).toEqual([17, 1, 2, 3, 4, 5]);
  });

  it.each([
    ['at-points none.tif', /at-points has no grid/],
    ['on-grid none.tif --table predictions', /a table and not a grid/],
    ['points none.tif', /points is not a grid/],
    ['hills none.tif --table 3', /no grid 3. It has: 1, 2/],
  ])('refuses %s', (words, message) => {
    expect(attempt('export', 'p.plumb', words.split(' '))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
    expect(existsSync(path('none.tif'))).toBe(false);
  });
});

describe('a project file', () => {
  // It has every kind of data set that format 2 added. Never regenerate it.
  it('opens whole in format version 2', () => {
    copyFileSync(fixture(2), path('two.plumb'));
    const { datasets } = JSON.parse(plumbline('list', 'two.plumb', '--json'));
    expect(datasets.map(({ kind }) => kind)).toEqual([...POINT_KINDS, 'terrain', 'grid']);
    for (const { name, count } of datasets.slice(0, -2)) expect(table('two.plumb', name)).toHaveLength(count);
    expect(table('two.plumb', 'deflection')).toMatchObject([
      { id: 'A', lat: 47, lon: 11, height: 600, xi: 3.5, eta: null, sigma: 0.3, size: null, use: 'yes' },
      { id: 'B', lat: 47.5, lon: 11.5, height: null, xi: -1, eta: 2, sigma: null, size: 0.25, use: 'no' },
    ]);
    for (const name of ['terrain', 'grid'])
      expect(table('two.plumb', name).map(({ value }) => value)).toEqual([30, null, 10, 20]);
  });

  it('takes the new kinds of data after format version 1', () => {
    copyFileSync(fixture(1), path('one.plumb'));
    plumbline('import', 'one.plumb', 'points.csv', '--as', 'anomaly');
    expect(table('one.plumb', 'points')).toHaveLength(3);
  });

  it('is read in format version 1 even if it cannot be written', async () => {
    const locked = path('locked.plumb');
    copyFileSync(fixture(1), locked);
    chmodSync(locked, 0o444);
    chmodSync(path('.'), 0o755);
    // Permissions do not bind root.
    const isRoot = process.geteuid?.() === 0;
    if (isRoot) process.seteuid('nobody');
    try {
      const found = await withProject(locked, (project) => [
        project.name,
        listRuns(project).length,
        listDatasets(project)[0].revision,
      ]);
      expect(found).toEqual([locked, 3, 0]);
      await expect(withProject(locked, (project) => addRun(project, 'new', []))).rejects.toThrow(
        /is read-only/,
      );
    } finally {
      if (isRoot) process.seteuid(0);
    }
    expect(readFileSync(locked).equals(readFileSync(fixture(1)))).toBe(true);
  });
});
