import {
  appendFileSync,
  chmodSync,
  copyFileSync,
  cpSync,
  linkSync,
  lstatSync,
  mkdirSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { createHash } from 'node:crypto';
import Database from 'better-sqlite3';
import { beforeAll, describe, expect, it } from 'vitest';
import { savePicture } from '../../project/api/picture.ts';
import { installedPath } from '../../project/installation.ts';
import { createProject } from '../../project/store/project-file.ts';
import { plumblineHere } from '../support/command.ts';
import { sandbox } from '../support/projects.ts';
import { surveyCsv } from '../support/surveys.ts';

const { path, read, write } = sandbox();
const exportTo = (name, ...flags) =>
  plumblineHere('export', path('p.plumb'), 'gravity', path(name), ...flags);
let imports = 0;

const imported = (name, project = 'p.plumb') =>
  plumblineHere('import', path(project), path(write(name, surveyCsv(3, 10 * ++imports))), '--as', 'anomaly');

beforeAll(() => {
  copyFileSync(installedPath('test/fixtures/format-3.plumb'), path('p.plumb'));
  const checksum = createHash('sha256').update('as imported').digest('hex');
  new Database(path('p.plumb'))
    .exec(`UPDATE datasets SET source = 'old.csv', source_checksum = '${checksum}' WHERE name = 'gravity'`)
    .close();
});

describe('an imported file is not written over', () => {
  const grow = (name) => appendFileSync(path(name), 'Q,1,2,3,4\n');
  it.each([
    ['as it is', (name) => name],
    ['after it was saved anew', (name) => (rmSync(path(name)), write(name, 'edited'))],
    ['in another folder', (name) => (cpSync(path(name), path(`far/${name}`)), `far/${name}`)],
    ['through a symbolic link', (name) => (grow(name), symlinkSync(name, path('soft.csv')), 'soft.csv')],
    ['through a hard link', (name) => (grow(name), linkSync(path(name), path('hard.csv')), 'hard.csv')],
  ])('%s', async (_, prepare) => {
    const stem = `survey-${imports}`;
    await imported(`${stem}.csv`);
    const output = prepare(`${stem}.csv`);
    const before = read(output);
    await expect(exportTo(output)).rejects.toThrow(
      `it was imported as ${stem}. Choose another name, or write over it (‹export.force›)`,
    );
    expect(read(output)).toBe(before);
    expect(await exportTo(output, '--force')).toContain('replacing the file');
    expect(read(output)).not.toBe(before);
  });

  it('by a report or a picture, or once its data set is gone', async () => {
    for (const name of ['odd.html', 'odd.svg']) await imported(name);
    await plumblineHere('remove', path('p.plumb'), 'odd.html');
    const report = ['report', path('p.plumb'), '--output', path('odd.html')];
    await expect(plumblineHere(...report)).rejects.toThrow('was imported into this project');
    await plumblineHere(...report, '--force');
    await expect(
      savePicture({ project: path('p.plumb'), output: path('odd.svg'), base64: '' }),
    ).rejects.toThrow('was imported as');
  });

  it('after it has moved with the project, and changed', async () => {
    mkdirSync(path('before'));
    createProject(path('before/q.plumb'));
    await imported('before/near.csv', 'before/q.plumb');
    renameSync(path('before'), path('after'));
    rmSync(path('after/near.csv'));
    write('after/near.csv', 'edited');
    await expect(
      plumblineHere('export', path('after/q.plumb'), 'near', path('after/near.csv')),
    ).rejects.toThrow('was imported as near');
  });

  it('in an older project, which knows its checksum and its name', async () => {
    await exportTo(write('later.csv', 'as imported'));
    utimesSync(path(write('renamed.csv', 'as imported')), 0, 0);
    await expect(exportTo('renamed.csv')).rejects.toThrow('it was imported as gravity');
    await expect(exportTo(write('old.csv', 'grown'))).rejects.toThrow(
      'has the name of a file that was imported',
    );
  });
});

describe('any other file', () => {
  it('is replaced with a word, and keeps its mode', async () => {
    expect(await exportTo('plain.csv')).toBe(`Wrote ${path('plain.csv')}`);
    for (const mode of [0o600, 0o666]) {
      chmodSync(path('plain.csv'), mode);
      const before = statSync(path('plain.csv')).mode;
      expect(await exportTo('plain.csv')).toBe(
        `Wrote ${path('plain.csv')}, replacing the file that was there`,
      );
      expect(statSync(path('plain.csv')).mode).toBe(before);
    }
  });

  it('is replaced even if an imported file has the same contents', async () => {
    await imported('model.csv');
    expect(await exportTo(write('scratch.csv', read('model.csv')))).toContain('replacing');
  });

  it('is written through its links, even one that leads to nothing yet', async () => {
    symlinkSync(write('target.csv', 'old'), path('link.csv'));
    symlinkSync('absent.csv', path('dangling.csv'));
    linkSync(path(write('first.csv', 'old')), path('second.csv'));
    for (const name of ['link.csv', 'dangling.csv', 'second.csv']) await exportTo(name);
    for (const name of ['target.csv', 'absent.csv', 'first.csv']) expect(read(name)).toMatch(/^id,lat/);
    expect(lstatSync(path('link.csv')).isSymbolicLink()).toBe(true);
  });
});
