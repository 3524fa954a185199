import {
  chmodSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import Database from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { createDataset } from '../../project/operations/edit.ts';
import { removeEntry, renameEntry } from '../../project/operations/entries.ts';
import { exportSource } from '../../project/operations/export.ts';
import { writeReport } from '../../project/operations/report.ts';
import { CODECS } from '../../project/store/codecs.ts';
import { contentChecksum, listDatasets, readRecords } from '../../project/store/datasets.ts';
import { staleInputs } from '../../project/store/freshness.ts';
import { MIGRATIONS } from '../../project/store/migrations.ts';
import { checkIfSmall, createProject, saveCopy, withProject } from '../../project/store/project-file.ts';
import { listParts, listRuns, readPart, requireRun } from '../../project/store/runs.ts';
import { columnsOf, slotsOf } from '../../project/store/slots.ts';
import { QUIET_JOB, sandbox } from '../support/projects.ts';

const { path, read } = sandbox();

/** Each fixture was written by the release of its format. Never regenerate one. */
function copyOf(format, name) {
  copyFileSync(installedPath(`test/fixtures/format-${format}.plumb`), path(`${name}.plumb`));
  return path(`${name}.plumb`);
}
const open = (file, work = () => undefined) => withProject(file, work, () => undefined);
const filesOf = (name) => readdirSync(path('')).filter((file) => file.startsWith(name));

function raw(file, work) {
  const database = new Database(file);
  try {
    return work(database);
  } finally {
    database.close();
  }
}
const versionOf = (file) => raw(file, (database) => database.pragma('user_version', { simple: true }));

const contentsOf = (project) => [
  listDatasets(project).map((dataset) => [dataset, contentChecksum(project, dataset)]),
  listRuns(project).map((run) => [
    run,
    listParts(project, run.id).map(({ name }) => readPart(project, run.id, name)),
  ]),
];

async function expectRefusal(file, message, work) {
  const before = readFileSync(file);
  await expect(open(file, work)).rejects.toThrow(message);
  expect(readFileSync(file).equals(before)).toBe(true);
}

const FIXTURES = [
  { format: 1, sets: 9, methods: ['simulate', 'orbit', 'layer'] },
  { format: 2, sets: 10, methods: [] },
  { format: 3, sets: 5, methods: ['survey', 'collocation'] },
  { format: 4, sets: 6, methods: ['simulate', 'orbit'] },
  { format: 5, sets: 4, methods: ['simulate'] },
  { format: 6, sets: 3, methods: ['synthesis'] },
];

it.each(FIXTURES)('format $format opens whole, exports and reports', ({ format, sets, methods }) =>
  open(copyOf(format, `whole-${format}`), async (project) => {
    expect(FIXTURES).toHaveLength(MIGRATIONS.length);
    const datasets = listDatasets(project);
    for (const { kind, id, count } of datasets) expect(readRecords(project, kind, id)).toHaveLength(count);
    const [own, runs] = [datasets.filter(({ runId }) => runId === null), listRuns(project)];
    expect([own.length, runs.map(({ method }) => method)]).toEqual([sets, methods]);
    for (const { name, count = 1 } of [...own, ...runs]) {
      await exportSource(project, { source: name, output: path('out.csv') });
      expect(read('out.csv').trim().split('\n').length).toBeGreaterThan(count);
    }
    for (const { name, headline } of runs) {
      await writeReport(project, name, path('out.html'), QUIET_JOB);
      expect(read('out.html')).toContain(headline[0].value);
    }
  }),
);

it.each(FIXTURES)(
  'format $format gets the schema of a new project, and its runs stay current',
  async ({ format }) => {
    const schemaOf = (project) =>
      project.prepare('SELECT sql FROM sqlite_schema ORDER BY name').pluck().all();
    createProject(path(`new-${format}.plumb`));
    const expected = await open(path(`new-${format}.plumb`), schemaOf);
    await open(copyOf(format, `schema-${format}`), (project) => {
      expect(schemaOf(project)).toEqual(expected);
      const stale = listRuns(project).flatMap((run) => staleInputs(project, run));
      expect(stale).toEqual(format === 3 ? [{ name: 'survey-control', state: 'removed' }] : []);
    });
  },
);

it('has a slot for each column of a record, after its two ids', () =>
  open(copyOf(MIGRATIONS.length, 'slots'), (project) => {
    for (const { table } of Object.values(CODECS)) {
      expect(columnsOf(project, table).slice(0, 2)).toEqual(['id', 'dataset_id']);
      expect(columnsOf(project, 'imported_rows')).toContain(slotsOf(project, table).at(-1));
    }
  }));

describe('an upgrade', () => {
  it('keeps the old file, says where, and replaces no earlier backup', async () => {
    const notes = [];
    const note = (text) => notes.push(text);
    await withProject(copyOf(1, 'old'), () => undefined, note);
    await withProject(path('old.plumb'), () => undefined, note);
    await withProject(copyOf(1, 'old'), () => undefined, note);
    const backups = ['old.format-1-backup.plumb', 'old.format-1-backup-2.plumb'].map(path);
    expect(notes).toEqual(backups.map((backup) => expect.stringContaining(backup)));
    expect([versionOf(backups[0]), versionOf(path('old.plumb'))]).toEqual([1, MIGRATIONS.length]);
    expect(await open(backups[0], contentsOf)).toEqual(await open(path('old.plumb'), contentsOf));
  });

  it('that fails in its last step leaves the file as it was', async () => {
    raw(copyOf(1, 'stuck'), (database) => database.exec('CREATE TABLE history (a)'));
    await expectRefusal(path('stuck.plumb'), /history already exists/);
    expect(filesOf('stuck')).toEqual(['stuck.plumb']);
  });

  it('finds the runs of format 2 whose inputs had already changed', async () => {
    raw(copyOf(1, 'edited'), (database) =>
      database.exec(`${MIGRATIONS[1]} PRAGMA user_version = 2; UPDATE passes SET excluded = 1 WHERE id = 1`),
    );
    expect(
      await open(path('edited.plumb'), (project) => staleInputs(project, requireRun(project, 'orbit-1'))),
    ).toEqual([{ name: 'simulate-1-passes', state: 'changed' }]);
  });
});

it('saves a compact copy that holds the same, and overwrites nothing', () =>
  open(copyOf(1, 'source'), async (project) => {
    removeEntry(project, 'layer-1');
    saveCopy(project, path('mail.plumb'));
    expect(await open(path('mail.plumb'), contentsOf)).toEqual(contentsOf(project));
    expect(statSync(path('mail.plumb')).size).toBeLessThan(0.8 * statSync(project.name).size);
    expect(filesOf('mail')).toEqual(['mail.plumb']);
    expect(() => saveCopy(project, project.name)).toThrow('already exists');
  }));

describe('a clear message, and no change,', () => {
  it.each([0.5, 0.9999])('for a file cut to %f of its length', async (share) => {
    const file = copyOf(MIGRATIONS.length, 'cut');
    truncateSync(file, Math.floor(share * statSync(file).size));
    await expectRefusal(file, /cut\.plumb is damaged or incomplete/);
  });

  it.each([1, 3])('for a file of format %i with a hole in the middle', async (format) => {
    const bytes = readFileSync(copyOf(format, 'hole'));
    writeFileSync(path('hole.plumb'), bytes.fill(0, bytes.length >> 1, (bytes.length >> 1) + 20_000));
    await expectRefusal(path('hole.plumb'), /is damaged/, checkIfSmall);
    await expectRefusal(path('hole.plumb'), /is damaged/, (project) =>
      saveCopy(project, path('hole-copy.plumb')),
    );
    expect(filesOf('hole')).toEqual(['hole.plumb']);
  });

  it("for a wrong byte in a run's table", async () => {
    const content = raw(copyOf(MIGRATIONS.length, 'byte'), (database) =>
      database.prepare('SELECT content FROM run_parts').pluck().get(),
    );
    const bytes = readFileSync(path('byte.plumb'));
    // Unused space in a page may hold a second copy.
    for (let at; (at = bytes.indexOf(content.subarray(0, 30))) >= 0;) bytes[at + 20] ^= 1;
    writeFileSync(path('byte.plumb'), bytes);
    await expectRefusal(path('byte.plumb'), /is damaged/, contentsOf);
  });

  it('for a full disk', () =>
    expectRefusal(copyOf(MIGRATIONS.length, 'full'), /the disk is full/, (project) => {
      // SQLite meets this limit with the same error as a full disk.
      project.pragma('max_page_count = 1');
      createDataset(project, 'blocks', '1640');
    }));

  it('while another program writes, which does not stop reading', async () => {
    const other = new Database(copyOf(MIGRATIONS.length, 'shared')).exec(
      "BEGIN IMMEDIATE; UPDATE runs SET name = name || '!'",
    );
    await open(path('shared.plumb'), (project) => expect(listRuns(project)[0].name).toBe('synthesis-1'));
    const rename = (project) => (project.pragma('busy_timeout = 0'), renameEntry(project, 'coast', 'other'));
    await expect(open(path('shared.plumb'), rename)).rejects.toThrow(/being written by another program/);
    other.exec('COMMIT').close();
    expect(await open(path('shared.plumb'), rename)).toBe('other');
  });

  it.each([1, 3])('for a read-only file of format %i, which can be read and copied', async (format) => {
    const file = copyOf(format, `locked-${format}`);
    chmodSync(file, 0o444);
    chmodSync(path(''), 0o777);
    // Permissions do not bind root.
    const isRoot = process.geteuid?.() === 0;
    if (isRoot) process.seteuid(65534);
    try {
      await expectRefusal(file, /is read-only, so nothing was changed/, (project) =>
        createDataset(project, 'ties'),
      );
      await open(file, (project) => saveCopy(project, path(`free-${format}.plumb`)));
      expect(await open(path(`free-${format}.plumb`), contentsOf)).toEqual(await open(file, contentsOf));
      expect(existsSync(path(`locked-${format}.format-1-backup.plumb`))).toBe(false);
    } finally {
      if (isRoot) process.seteuid(0);
    }
  });
});
