import { copyFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import Database from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { addBlankRecord, deleteRows, editCells, excludePasses } from '../../project/operations/edit.ts';
import { previewFile } from '../../project/operations/preview.ts';
import { listDatasets, readRecords } from '../../project/store/datasets.ts';
import { staleInputs } from '../../project/store/freshness.ts';
import { historyLabels } from '../../project/store/history.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { requireRun } from '../../project/store/runs.ts';
import { plumblineHere } from '../support/command.ts';
import { sandbox, toCsv } from '../support/projects.ts';
import { passRows, surveyCsv, surveyRows } from '../support/surveys.ts';

const { path, read, write } = sandbox();
const MILLIGAL = 1e-5;
let projects = 0;

/** A project of its own, new or the fixture of a format, whose files hold `kind`. */
function start(kind = 'anomaly', format = undefined) {
  const file = path(`${++projects}.plumb`);
  if (format) copyFileSync(installedPath(`test/fixtures/format-${format}.plumb`), file);
  else createProject(file);
  const open = (work) => withProject(file, work, () => undefined);
  const inSet = (name, work) =>
    open((project) => {
      const dataset = listDatasets(project).find((own) => own.name === name);
      return work(project, dataset, readRecords(project, dataset.kind, dataset.id));
    });
  const command = (verb, ...words) => plumblineHere(verb, file, ...words);
  return {
    file,
    open,
    inSet,
    command,
    load: (name, contents, ...flags) =>
      command(
        'import',
        path(write(name, Array.isArray(contents) ? toCsv(contents) : contents)),
        '--as',
        kind,
        ...flags,
      ),
    counts: () =>
      open((project) => Object.fromEntries(listDatasets(project).map(({ name, count }) => [name, count]))),
    records: (name) => inSet(name, (_, __, records) => records),
    edit: (name, place, texts) =>
      inSet(name, (project, dataset, records) =>
        editCells(
          project,
          dataset,
          Object.entries(texts).map(([column, text]) => ({ record: records[place].id, column, text })),
        ),
      ),
  };
}

async function withSurvey(count = 20) {
  const project = start();
  await project.load('survey.csv', surveyCsv(count));
  return project;
}

const varied = (change) => toCsv(surveyRows(20).map(change));

describe('the same observations are refused', () => {
  it.each([
    ['packed', 'g.csv.gz', gzipSync(surveyCsv(20))],
    ['in another order', 'g.csv', toCsv(surveyRows(20).reverse())],
    ['with other ids, and sigmas', 'g.csv', varied((row, index) => ({ ...row, id: index, sigma: 1 }))],
    ['with longitudes to 360°', 'g.csv', varied((row) => ({ ...row, lon: row.lon + 360 }))],
    ['without heights', 'g.csv', varied(({ lat, lon, anomaly }) => ({ lat, lon, anomaly }))],
    [
      'in feet and µGal',
      'g.csv',
      varied(({ lat, lon, height, anomaly }) => ({
        lat,
        lon,
        'height (ft)': (height / 0.3048).toFixed(1),
        'anomaly (uGal)': Math.round(1000 * anomaly),
      })),
    ],
    [
      'with fewer decimals',
      'g.csv',
      varied((row) => ({
        ...row,
        lat: row.lat.toFixed(4),
        lon: row.lon.toFixed(4),
        anomaly: row.anomaly.toFixed(2),
      })),
    ],
  ])('%s', async (_, name, contents) => {
    const { load, counts } = await withSurvey();
    await expect(load(name, contents)).rejects.toThrow(
      `${name}: These 20 points are already in the project, as survey. Use ‹import.replace› to replace survey.`,
    );
    expect(await counts()).toEqual({ survey: 20 });
  });

  it.each(['xlsx', 'dat'])('after edits and an export as %s', async (extension) => {
    const { command, edit } = await withSurvey();
    await edit('survey', 3, { value: '99', lat: '41' });
    await command('export', 'survey', path(`out.${extension}`));
    await expect(command('import', path(`out.${extension}`), '--as', 'anomaly')).rejects.toThrow(
      'These 20 points',
    );
  });

  it('in two files of one import', async () => {
    const { command, counts } = start();
    const files = [write('g.csv', surveyCsv(9)), write('g.csv.gz', gzipSync(surveyCsv(9)))].map(path);
    await expect(command('import', ...files, '--as', 'anomaly')).rejects.toThrow(
      'g.csv.gz: It is a version of g.csv',
    );
    expect(await counts()).toEqual({});
    await command('import', ...files, '--as', 'anomaly', '--add');
    expect(await counts()).toEqual({ g: 9 });
  });

  it('as ties in the other direction', async () => {
    const { load } = start('ties');
    await load('ties.csv', 'from,to,dx,dy,dz,sigma\nA,B,1.5,-2,3,0.01\n');
    await expect(load('back.csv', 'from,to,dx,dy,dz,sigma\nb,a,-1.5,2,-3,0.02\n')).rejects.toThrow(
      'This tie is already',
    );
    await load('again.csv', 'from,to,dx,dy,dz,sigma\nA,B,1.502,-2,3,0.01\n');
  });

  it('as passes of another name, or frequencies with another carrier', async () => {
    const { load } = start('doppler');
    const heard = passRows(8).map(({ 'range-rate': rate, ...row }) => ({ ...row, frequency: 4e8 - rate }));
    await load('passes.csv', heard, '--carrier', '4e8');
    await expect(load('other.csv', heard, '--carrier', '400001000', '--satellite', 'T')).rejects.toThrow(
      'These 8 samples',
    );
    await load(
      'beside.csv',
      heard.map((row) => ({ ...row, station: 'B' })),
      '--carrier',
      '4e8',
    );
  });

  it('as a grid of gravity in another format, but not as a surface', async () => {
    const grid = '40 41 10 11 1 1\n1.234 2.345\n3.456 4.567\n';
    const { load, command } = start();
    await load('cells.gri', grid);
    await command('export', 'cells', path('cells.gtx'));
    await expect(command('import', path('cells.gtx'), '--as', 'anomaly')).rejects.toThrow(
      'This grid is already',
    );
    await load('other.gri', grid.replace('2.345', '2.445'));
    const surfaces = start('geoid-height');
    for (const name of ['first.gri', 'second.gri']) await surfaces.load(name, grid);
    expect(await surfaces.counts()).toEqual({ first: 1, second: 1 });
  });
});

describe('real measurements stay', () => {
  it('with another value, and when a file repeats a row', async () => {
    const { load, counts } = start();
    const twice = [...surveyRows(20), ...surveyRows(20)];
    await load('twice.csv', twice);
    await load(
      'higher.csv',
      varied((row) => ({ ...row, anomaly: (row.anomaly + 0.001).toFixed(3) })),
    );
    await load('twice.csv', [...twice, twice[0]], '--add');
    expect(await counts()).toEqual({ twice: 41, higher: 20 });
  });

  it('with another time', async () => {
    const { load } = start();
    const at = (time) => surveyRows(5).map((row) => ({ ...row, time }));
    await load('spring.csv', at('2020-04-01T10:00'));
    await load('autumn.csv', at('2020-10-01T10:00'));
    await expect(load('again.csv', at('2020-10-01T12:00+02:00'))).rejects.toThrow('as autumn.');
  });

  it('in a survey that shares base stations, which --replace does not take for a version', async () => {
    const { load, counts } = await withSurvey();
    expect(await load('north.csv', surveyCsv(15, 17), '--replace')).toContain(
      '3 of these 15 points are already in survey',
    );
    expect(await counts()).toEqual({ survey: 20, north: 15 });
  });
});

describe('a survey that has grown', () => {
  it('is refused with the remedies, and the preview says the same', async () => {
    const { load, file } = await withSurvey();
    const finding = '20 of these 25 points are already in survey.';
    await expect(load('grown.csv', surveyCsv(25))).rejects.toThrow(
      `${finding} Use ‹import.replace› to replace survey, or ‹import.add› to add the 5 new points to survey, or ‹import.separate›`,
    );
    const { overlap } = await previewFile({
      project: file,
      path: path('grown.csv'),
      options: {},
      isWhole: false,
    });
    expect(overlap).toMatchObject({ finding, needsChoice: true });
  });

  async function worked() {
    const project = await withSurvey();
    await project.edit('survey', 0, { use: 'no' });
    await project.edit('survey', 1, { value: '7' });
    await project.edit('survey', 1, { id: 'moved', lat: '45' });
    await project.edit('survey', 2, { height: '5', sigma: '1' });
    await project.edit('survey', 3, { use: 'no' });
    await project.inSet('survey', (open, dataset, records) => {
      deleteRows(open, dataset, [records[4].id]);
      const record = addBlankRecord(open, dataset);
      const texts = { id: 'mine', lat: '40', lon: '-104', value: '3' };
      editCells(
        open,
        dataset,
        Object.entries(texts).map(([column, text]) => ({ record, column, text })),
      );
    });
    return project;
  }

  it('is added to without touching what the user has done', async () => {
    const { load, records } = await worked();
    const before = await records('survey');
    expect(await load('grown.csv', surveyCsv(25), '--add')).toContain('Took 5 new points');
    const after = await records('survey');
    expect(after.slice(0, 20)).toEqual(before);
    expect(after.slice(20).map(({ name }) => name)).toEqual(['P20', 'P21', 'P22', 'P23', 'P24']);
    expect(await load('grown.csv', surveyCsv(25), '--add')).toContain('nothing new');
  });

  it('is replaced, keeping the changes to rows that the file has not changed, again and again', async () => {
    const { load, records, command, inSet } = await worked();
    const before = await records('survey');
    // The file mends P2's height and P3's value, and has lost P5.
    const rows = surveyRows(25).map((row) => ({ ...row, lon: row.lon + 360 }));
    [rows[2].height, rows[3].anomaly] = [1050, 1];
    rows.splice(5, 1);
    const said = await load('new.csv', rows.toReversed(), '--replace');
    expect(said).toMatch(/Replaced survey .* 24 points/);
    expect(said).toMatch(/corrected 1,.*Still excluded.*: P3\..*no longer apply.*: P2\./);
    const after = await records('survey');
    const byName = Object.fromEntries(after.map((point) => [point.name, point]));
    expect(byName).toMatchObject({
      P0: { id: before[0].id, excluded: true },
      moved: { value: 7 * MILLIGAL, latitude: Math.PI / 4 },
      P2: { height: 1050, sigma: MILLIGAL },
      P3: { id: before[3].id, value: MILLIGAL, excluded: true },
      mine: before.at(-1),
    });
    expect(['P1', 'P4', 'P5'].filter((name) => name in byName)).toEqual([]);
    expect(await inSet('survey', (_, dataset) => dataset)).toMatchObject({
      id: 1,
      source: 'new.csv',
      count: 24,
    });
    await load('new.csv', rows, '--replace');
    expect(await records('survey')).toEqual(after);

    for (const step of [1, 2]) expect(await command('undo'), `step ${step}`).toBe('Undone: replace survey');
    expect(await records('survey')).toEqual(before);
    expect(await inSet('survey', (_, { source }) => source)).toBe('survey.csv');
    await load('survey.csv', surveyCsv(20), '--replace');
    expect(await records('survey')).toEqual(before);
  });

  it('takes a corrected value before a typed one, and a name at another place for a new point', async () => {
    const { load, records } = await worked();
    const rows = surveyRows(20);
    [rows[0].lat, rows[1].anomaly] = [39, 8];
    expect(await load('survey.csv', rows, '--replace')).toMatch(/no longer apply.*: P0, P1\./);
    expect(Object.fromEntries((await records('survey')).map((point) => [point.name, point]))).toMatchObject({
      P0: { excluded: false },
      moved: { value: 8 * MILLIGAL, latitude: Math.PI / 4 },
    });
  });

  it('of passes keeps an exclusion when the values have been processed anew', async () => {
    const { load, open, records } = start('doppler');
    const rows = [...passRows(6), ...passRows(5, { hour: 14 })];
    await load('passes.csv', rows);
    await open((project) => excludePasses(project, [2], true));
    const anew = rows.map((row) => ({ ...row, 'range-rate': row['range-rate'] + 0.5 }));
    expect(await load('passes.csv', anew, '--replace')).toMatch(/corrected 2,.*Still excluded.*: 2\./);
    expect(
      (await records('passes')).map(({ id, excluded, rangeRates }) => [id, excluded, rangeRates[0]]),
    ).toEqual([
      [1, false, anew[0]['range-rate']],
      [2, true, anew[6]['range-rate']],
    ]);
  });

  it('is found by --name or by its name when no record is left', async () => {
    const { load, counts } = await withSurvey();
    await load('survey.csv', surveyCsv(4, 100), '--replace');
    expect(await counts()).toEqual({ survey: 4 });
    await load('other.csv', surveyCsv(6, 200), '--replace', '--name', 'Survey');
    expect(await counts()).toEqual({ survey: 6 });
    await expect(load('other.csv', surveyCsv(7, 200), '--replace', '--name', 'typo')).rejects.toThrow(
      'not typo',
    );
  });

  it('of passes keeps their numbers and exclusions, and a pass grows', async () => {
    for (const remedy of ['--add', '--replace']) {
      const { load, open, records } = start('doppler');
      await load('passes.csv', [...passRows(6, { first: 2 }), ...passRows(5, { hour: 14 })]);
      await open((project) => excludePasses(project, [1], true));
      const grown = [...passRows(10), ...passRows(5, { hour: 14 }), ...passRows(3, { hour: 16 })];
      await expect(load('passes.csv', grown)).rejects.toThrow('11 of these 18 samples');
      await load('passes.csv', grown, remedy);
      const passes = await records('passes');
      expect(passes.map(({ id, times, excluded }) => [id, times.length, excluded])).toEqual([
        [1, 10, true],
        [2, 5, false],
        [3, 3, false],
      ]);
      expect([...passes[0].rangeRates]).toEqual(passRows(10).map((row) => row['range-rate']));
      // TAI was 37 s ahead of UTC.
      expect(passes[0].start.seconds + passes[0].times[0]).toBe(12 * 3600 + 37);
    }
  });

  it('of stations keeps the edits, and takes the order of the file', async () => {
    const { load, edit, records } = start('stations');
    const stations = (...codes) => codes.map((id) => ({ id, lat: id.charCodeAt(0) - 20, lon: 8, height: 0 }));
    await load('sites.csv', stations('A', 'C'));
    await edit('sites', 1, { antenna: '2' });
    await load('all.csv', stations('A', 'B', 'C'), '--replace');
    expect((await records('sites')).map(({ code, antennaHeight }) => code + antennaHeight)).toEqual([
      'A0',
      'B0',
      'C2',
    ]);
  });
});

it('keeps the exclusions of an older project, and puts its runs out of date', async () => {
  const { file, command, open, records } = start('gravity', 3);
  await plumblineHere('copy', start('gravity', 3).file, path('twin.plumb'));
  await plumblineHere('export', path('twin.plumb'), 'gravity', path('old.csv'));
  // Written as format 3 did, and beyond its history.
  new Database(file)
    .exec(
      "UPDATE field_points SET excluded = 1 WHERE id = (SELECT min(field_points.id) FROM field_points JOIN datasets ON datasets.id = dataset_id WHERE datasets.name = 'gravity')",
    )
    .close();
  const before = await records('gravity');
  const lines = read('old.csv').trim().split('\n');
  await command(
    'import',
    path(write('old.csv', `${lines.slice(0, -1).join('\n')}\n`)),
    '--as',
    'gravity',
    '--replace',
  );
  const marks = (points) => points.map(({ id, excluded }) => [id, excluded]);
  expect(before[0].excluded).toBe(true);
  expect(marks(await records('gravity'))).toEqual(marks(before.slice(0, -1)));
  expect(await open((project) => staleInputs(project, requireRun(project, 'geoid')))).toContainEqual({
    name: 'gravity',
    state: 'changed',
  });
});

it('makes an import of several files one step, which leaves the edit before it', async () => {
  const { command, counts, edit, open, records } = await withSurvey();
  await edit('survey', 0, { use: 'no' });
  const files = [
    write('a.csv', surveyCsv(6, 50)),
    write('b.csv', surveyCsv(8, 50)),
    write('c.csv', surveyCsv(22)),
  ];
  await command('import', ...files.map(path), '--as', 'anomaly', '--add');
  const after = [await records('a'), await records('survey')];
  expect(await counts()).toEqual({ survey: 22, a: 8 });
  expect(await command('undo')).toBe('Undone: import a; add to a, survey');
  expect([await counts(), (await open(historyLabels)).undo]).toEqual([{ survey: 20 }, 'edit use in survey']);
  await command('redo');
  expect([await records('a'), await records('survey')]).toEqual(after);
});

it('leaves no deleted row in a copy', async () => {
  const { command, inSet } = await withSurvey();
  await inSet('survey', (project, dataset, records) => deleteRows(project, dataset, [records[17].id]));
  await command('copy', path('shared.plumb'));
  expect(['P16', 'P17', path('')].map((text) => read('shared.plumb').includes(text))).toEqual([
    true,
    false,
    false,
  ]);
});
