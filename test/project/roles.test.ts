import { expect, it } from 'vitest';
import { DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { fileOfGrids } from '../../core/formats/roles.ts';
import { gridContents } from '../../core/formats/grids/grid-contents.ts';
import { statementOf } from '../../core/formats/grids/quantity-names.ts';
import { addBlankRecord, deleteRows, editCells } from '../../project/operations/edit.ts';
import { changeRole } from '../../project/operations/role.ts';
import { contentChecksum, listDatasets, readRecords } from '../../project/store/datasets.ts';
import { listStandings } from '../../project/store/freshness.ts';
import { historyLabels, stepThroughHistory } from '../../project/store/history.ts';
import { withProject } from '../../project/store/project-file.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox } from '../support/projects.ts';

// The data are invented. After a change of role they should be what an import in that role gives.

const box = sandbox();
const HILL = '40 42 10 12 1 1\n300 310 320\n200 210.5 220\n100 110 120\n';
const GNSS = 'id,lat,lon,height\nA,41,11,250\nB,41.1,11.1,260\nC,41.2,11.2,270\nD,41.3,11.3,280\n';
const GRAVITY = 'id,lat,lon,height,value\na,41,11,200,12\nb,41.1,11.3,210,15\nc,41.3,11.1,220,9\n';

function started(name) {
  const open = (work) => withProject(box.path(`${name}.plumb`), work);
  const named = (project, own) => listDatasets(project).find((dataset) => dataset.name === own);
  const on = (own, work) => open((project) => work(project, named(project, own)));
  return {
    ...projectIn(box, name),
    open,
    on,
    role: (own, role) => open((project) => changeRole(project, own, role)),
    step: (direction) => open((project) => stepThroughHistory(project, direction)),
    records: (own) => on(own, (project, { kind, id }) => readRecords(project, kind, id)),
    state: (own) => on(own, (project, set) => [set.kind, set.count, contentChecksum(project, set)]),
  };
}

it('makes of a grid what an import in the new role would, and undoes each step', async () => {
  const project = started('grids');
  for (const as of ['terrain', 'grid', 'anomaly', 'disturbance'])
    await project.add(`${as}.gri`, HILL, { as });
  await project.add('hill.gri', HILL, { as: 'grid' });
  await project.role('hill', 'terrain');
  expect(await project.state('hill')).toEqual(await project.state('terrain'));
  expect(await project.on('hill', (_, { notes }) => notes)).toEqual([
    'Its role was changed from grid to terrain.',
  ]);
  await project.role('hill', 'grid');
  expect((await project.records('hill'))[0].values).toEqual((await project.records('grid'))[0].values);
  await expect(project.role('hill', 'anomaly')).rejects.toThrow(/"m", which is not a unit of anomaly/);
  for (const role of ['terrain', 'grid']) {
    await project.step('undo');
    expect(await project.state('hill')).toEqual(await project.state(role));
  }
  for (const role of ['anomaly', 'disturbance']) {
    await project.role('hill', role);
    expect(await project.state('hill')).toEqual(await project.state(role));
  }
});

it("obeys what a plain grid's file said of depths and of the ellipsoid", () => {
  const layout = { south: 0, west: 0, latitudeStep: DEGREE, longitudeStep: DEGREE, rows: 1, columns: 2 };
  const asTerrain = (said) => {
    const notes = [];
    const file = { grids: [{ ...layout, values: Float64Array.of(50, 70) }], ...said };
    const { records } = gridContents(file, 'grid', {}, (note) => notes.push(note));
    return [...gridContents(fileOfGrids(records, notes), 'terrain', {}, () => undefined).records[0].values];
  };
  expect(asTerrain({ statement: statementOf('depth') })).toEqual([-50, -70]);
  expect(() => asTerrain({ isEllipsoidal: true })).toThrow(/above the ellipsoid/);
});

it('keeps edits, deletions and added rows from stations to points, through a new version of the file', async () => {
  const project = started('stations');
  await project.add('gnss.csv', GNSS, { as: 'stations' });
  const [, second, third] = await project.records('gnss');
  await project.on('gnss', (own, dataset) => {
    editCells(own, dataset, [{ record: second.id, column: 'height', text: '261.5' }]);
    deleteRows(own, dataset, [third.id]);
    const record = addBlankRecord(own, dataset);
    expect(() => changeRole(own, 'gnss', 'points')).toThrow(/fill in or delete its 1 new row/);
    editCells(
      own,
      dataset,
      ['lat', 'lon', 'height'].map((column) => ({ record, column, text: '40' })),
    );
  });
  const before = await project.state('gnss');
  const heights = async () =>
    Object.fromEntries((await project.records('gnss')).map((point) => [point.name, point.ellipsoidalHeight]));
  await project.role('gnss', 'points');
  expect(await heights()).toEqual({ A: 250, B: 261.5, D: 280, NEW1: 40 });
  await project.step('undo');
  expect(await project.state('gnss')).toEqual(before);
  await project.step('redo');
  await project.add('gnss.csv', GNSS.replace('height', 'ellipsoidal-height'), {
    as: 'points',
    remedy: 'replace',
  });
  expect(await heights()).toEqual({ A: 250, B: 261.5, D: 280, NEW1: 40 });
  await project.role('gnss', 'stations');
  const { position } = (await project.records('gnss')).find(({ code }) => code === 'D');
  await project.add('fresh.csv', GNSS, { as: 'stations' });
  (await project.records('fresh'))[3].position.forEach((own, axis) =>
    expect(position[axis]).toBeCloseTo(own, 5),
  );
});

it('keeps exclusions between observations of one unit, checks the values, and outdates runs', async () => {
  const project = started('observations');
  await project.add(
    'survey.csv',
    `${GRAVITY.replace('value', 'value,use')}d,41.2,11.2,230,7,no\n`.replace(/\d$/gm, '$&,yes'),
    { as: 'anomaly' },
  );
  await project.run('compare', { first: 'survey', second: 'none' });
  const stale = () => project.open((own) => listStandings(own)[0].stale);
  await expect(project.role('survey', 'gravity')).rejects.toThrow(/typical size is 10\.5/);
  await expect(project.role('survey', 'geoid-height')).rejects.toThrow(/only become gravity, disturbance/);
  expect(await project.open((own) => historyLabels(own).undo)).toBe('import survey');
  expect(box.plumbline('role', 'observations.plumb', 'SURVEY', 'disturbance')).toContain(
    'survey now has the role',
  );
  expect((await project.records('survey')).at(-1)).toMatchObject({ value: 7 * MILLIGAL, excluded: true });
  expect(await stale()).toEqual([{ name: 'survey', state: 'changed' }]);
  await project.step('undo');
  expect(await stale()).toEqual([]);
});

it('a run speaks of a plain grid under its data, and converts the heights of stations as those of points', async () => {
  const project = started('runs');
  await project.run('survey', {
    name: 's',
    stations: 60,
    size: 0.6,
    blunders: 0,
    deflections: 0,
    benchmarks: 4,
  });
  const [{ latitude, longitude }] = await project.records('s-gravity');
  const [lat, lon] = [latitude, longitude].map((angle) => angle / DEGREE);
  const [south, west] = [lat, lon].map((angle) => Math.round(angle) - 1);
  await project.add('dem.gri', HILL.replace('40 42 10 12', `${south} ${south + 2} ${west} ${west + 2}`), {
    as: 'grid',
  });
  await project.add('far.gri', HILL.replace('40 42', '-42 -40'), { as: 'grid' });
  await project.add('gnss.csv', `id,lat,lon,height\nA,${lat},${lon},900\n`, { as: 'stations' });
  await project.open((own) => own.exec("DELETE FROM datasets WHERE kind = 'terrain'"));
  const settings = { observations: 's-gravity', at: 's-control', convert: 'gnss' };
  const { warnings } = await project.run('collocation', settings);
  expect(warnings.filter((warning) => warning.includes('role')).join()).toMatch(
    /^The grid dem [^,]*,[^,]*,[^,]*$/,
  );
  await expect(project.run('collocation', { ...settings, terrain: 'dem' })).rejects.toThrow(
    /Change its role to terrain/,
  );
  const [row] = await project.rows('last', 'heights');
  expect(row).toMatchObject({ id: 'A', ellipsoidal: 900 });
  expect(row.height + row.surface).toBeCloseTo(900, 6);
});
