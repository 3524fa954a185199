// Each way of installing, in a temporary folder. The last two ask npm's registry for what is not in its cache.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { createTRPCClient, httpBatchStreamLink } from '@trpc/client';
import { describe, expect, it } from 'vitest';
import { SideProcess } from '../../project/api/side-process.ts';
import { UtilityProcess } from '../support/utility-process.ts';
import { installedPath, VERSION } from '../../project/installation.ts';
import { sandbox } from '../support/projects.ts';

const box = sandbox();

// npm puts the checkout's Node 24 on PATH and names the checkout in its variables. A user's shell has neither.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(npm_(?!config_)|npm_config_local_prefix$|GIT_(DIR|INDEX|WORK)|VITEST|NODE(_ENV|_PATH)?$)/.test(
          name,
        ),
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
  PLUMBLINE_HOME: box.path('home'),
};

async function call(cwd, program, ...words) {
  try {
    return (await promisify(execFile)(program, words, { cwd, env, maxBuffer: 2 ** 26 })).stdout.trim();
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

function newFolder(name) {
  mkdirSync(box.path(name), { recursive: true });
  return box.path(name);
}

const expectPdf = (path) => expect(readFileSync(path, 'latin1')).toMatch(/^%PDF-[^]{10000,}%%EOF\s*$/);

/** Opens the window's host, and through its API makes a run and a report: job thread, pool, kernels, SQLite and fonts. */
async function expectWorkingHost(cwd, program, ...words) {
  const child = spawn(program, [...words, 'open', '--no-launch'], {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  try {
    const [line] = await Promise.race([once(child.stdout, 'data'), closed]);
    const { origin, hash } = new URL(String(line).trim());
    expect(await (await fetch(origin)).text()).toContain('main.js');
    expect((await fetch(`${origin}/main.js`)).status).toBe(200);
    const headers = { authorization: `Bearer ${hash.split('=')[1]}` };
    const api = createTRPCClient({ links: [httpBatchStreamLink({ url: `${origin}/api`, headers })] });
    const project = join(cwd, 'small.plumb');
    const finish = async (request) => {
      const id = await api.jobs.start.mutate({ project, ...request });
      for await (const jobs of await api.jobs.watch.query()) {
        const job = jobs.find((job) => job.id === id);
        if (job.state !== 'running') return job;
      }
    };
    await api.project.create.mutate({ project });
    for (const request of [
      { kind: 'run', method: 'simulate', settings: { degree: 4, hours: 6, network: 12, orbits: '1000/80' } },
      { kind: 'run', method: 'orbit', name: 'fit', settings: { degree: 4 } },
      { kind: 'report', run: 'fit', output: join(cwd, 'small.pdf') },
    ]) {
      const { state, message } = await finish(request);
      expect(state, message).toBe('done');
    }
    expectPdf(join(cwd, 'small.pdf'));
  } finally {
    child.kill();
  }
  expect(await closed).toEqual([0, null]);
}

async function expectWorkingCommand(cwd, plumbline) {
  expect(await call(cwd, plumbline, '--version')).toBe(VERSION);
  await expectWorkingHost(cwd, plumbline);
}

describe.concurrent(`with Node ${await call(box.path(''), 'node', '--version')} on PATH`, () => {
  it('installs from a git URL', async () => {
    // The working tree as it stands, committed or not, with nothing built.
    const repository = newFolder('repository');
    const names = await call(
      installedPath(),
      'git',
      'ls-files',
      '-z',
      '--cached',
      '--others',
      '--exclude-standard',
    );
    for (const name of names.split('\0').filter((name) => name && existsSync(installedPath(name))))
      cpSync(installedPath(name), join(repository, name));
    const git = (line) => call(repository, 'git', ...line.split(' '));
    await git('init --quiet');
    await git('add .');
    await git('-c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet --message Snapshot');

    const folder = newFolder('from git');
    writeFileSync(join(folder, 'package.json'), '{"allowScripts": {"node": true}}');
    await call(folder, 'npm', 'install', `git+${pathToFileURL(repository)}`);
    await expectWorkingCommand(folder, join(folder, 'node_modules/.bin/plumbline'));
  });

  it('installs globally from the tarball', async () => {
    const folder = newFolder('from tarball');
    await call(installedPath(), 'npm', 'pack', '--pack-destination', folder);
    // Another prefix would hide the machine's own settings.
    const settings = await call(folder, 'npm', 'config', 'get', 'globalconfig');
    const flags = ['--global', '--prefix', folder, '--globalconfig', settings];
    await call(folder, 'npm', 'install', ...flags, `./plumbline-${VERSION}.tgz`);
    await expectWorkingCommand(folder, join(folder, 'bin/plumbline'));
  });

  it('builds the desktop payload around a placeholder runtime, and runs an example from it', async () => {
    // All that the packager needs of Electron is its fuse wire: this mark, a version, a length, and a digit for each fuse.
    const wire = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x08';
    const runtime = newFolder('runtime');
    newFolder('runtime/resources');
    writeFileSync(join(runtime, 'electron'), `${wire}10110001`);
    const folder = newFolder('release');
    const flags = [
      '--linux',
      'dir',
      '--x64',
      `-c.electronDist=${runtime}`,
      `-c.directories.output=${folder}`,
    ];
    await call(installedPath(), process.execPath, 'node_modules/electron-builder/cli.js', ...flags);

    const packaged = (name) => join(folder, 'linux-unpacked', name);
    // In the order of FuseV1Options in @electron/fuses: only the archive's integrity check and its sole use are on.
    expect(readFileSync(packaged('plumbline'), 'latin1')).toBe(`${wire}00001100`);
    const archive = readFileSync(packaged('resources/app.asar'));
    const { files } = JSON.parse(archive.toString('utf8', 16, 16 + archive.readUInt32LE(12)));
    const { 'electron.js': main, 'preload.cjs': preload, renderer } = files.dist.files;
    for (const entry of [main, preload, renderer.files['index.html']]) expect(entry).toHaveProperty('offset');
    for (const name of ['node', 'electron', 'react'])
      expect(files.node_modules.files).not.toHaveProperty([name]);

    // Node cannot read the archive, so it has just what Electron's threads are given.
    const unpacked = packaged('resources/app.asar.unpacked');
    expect(existsSync(join(unpacked, 'resources/icons/256x256.png'))).toBe(true);
    await call(
      folder,
      process.execPath,
      join(unpacked, 'dist/cli.js'),
      'example',
      'geoid',
      '--out',
      'example',
    );
    expectPdf(join(folder, 'example/report.pdf'));
    const side = new SideProcess(({ onReply, onExit }) => {
      const child = new UtilityProcess(join(unpacked, 'dist/utility.js'))
        .on('message', onReply)
        .on('exit', onExit);
      return { send: (request) => child.postMessage(request), kill: () => child.kill() };
    });
    const { holdings } = await side.call('jobs', 'holdings', join(folder, 'example/geoid.plumb'));
    await side.stop();
    expect(holdings[0].source).toBe('built in');
  });
});
