// The whole application behind electron/main.ts, against the stand-ins for Electron and its utility processes.
import { createTRPCClient, httpLink } from '@trpc/client';
import Database from 'better-sqlite3';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { mockElectron } from '../support/electron.ts';
import { sandbox } from '../support/projects.ts';

const { path } = sandbox();
const project = path('p.plumb');
const LONG = { kind: 'run', project, method: 'simulate', settings: { hours: 2000, degree: 60 } };
const SHORT = { kind: 'run', project, method: 'synthesis', settings: { grid: '0,1,0,1,1' } };
const mirror = createServer(({ headers }, response) => response.writeHead(403).end(`by ${headers.via}`));
const PATIENT = { timeout: 90_000 };
const argv = process.argv;
let electron, api, handle;

/** The first state of a job that `isWanted`. */
async function watch(id, isWanted = ({ state }) => state !== 'running') {
  const response = await handle(
    new Request('plumbline://app/api/jobs.watch?batch=1', {
      headers: { 'trpc-accept': 'application/jsonl' },
    }),
  );
  let text = '';
  for await (const piece of response.body.pipeThrough(new TextDecoderStream())) {
    const lines = (text + piece).split('\n');
    text = lines.pop();
    const jobs = lines.flatMap((line) => [JSON.parse(line)].flat(Infinity));
    const job = jobs.find((one) => one?.id === id && isWanted(one));
    if (job) return job;
  }
}
const finish = async (request) => watch(await api.jobs.start.mutate(request));
const runs = async () => (await api.project.contents.query({ project })).runs.map(({ method }) => method);

beforeAll(async () => {
  await once(mirror.listen(0, '127.0.0.1'), 'listening');
  vi.stubEnv('PLUMBLINE_MIRROR', `http://127.0.0.1:${mirror.address().port}`);
  vi.stubEnv('PLUMBLINE_HOME', path('home')).stubEnv('no_proxy', '127.0.0.1');
  electron = mockElectron();
  process.argv = ['electron'];
  await import('../../electron/main.ts');
  electron.ready.resolve();
  await vi.waitUntil(() => electron.protocol.handle.mock.lastCall, PATIENT);
  [, handle] = electron.protocol.handle.mock.lastCall;
  const fetch = (url, options) => handle(new Request(url, options));
  api = createTRPCClient({ links: [httpLink({ url: 'plumbline://app/api', fetch })] });
  await api.project.create.mutate({ project });
});

afterAll(async () => {
  electron.app.emit('will-quit', { preventDefault: () => undefined });
  await vi.waitUntil(() => electron.app.exit.mock.lastCall, PATIENT);
  expect(electron.utilities.filter(({ pid }) => pid)).toEqual([]);
  process.argv = argv;
  vi.unstubAllEnvs();
  mirror.close();
});

it('reports a job that is killed, and goes on with a whole project', async () => {
  const id = await api.jobs.start.mutate(LONG);
  await watch(id, ({ message }) => message !== 'Starting');
  // The reading process dies too.
  for (const { pid } of electron.utilities) process.kill(pid, 'SIGKILL');
  expect(await watch(id)).toMatchObject({ state: 'failed', message: expect.stringMatching(/was stopped/) });
  expect(await runs()).toEqual([]);
  const { result } = await finish(SHORT);
  expect(await api.keeping.remove.mutate({ project, name: result.run })).toBe(result.run);
  const file = new Database(project);
  expect(file.pragma('integrity_check', { simple: true })).toBe('ok');
  file.close();
});

it('reports a job that runs out of memory', async () => {
  // The next job then gets a new process, with a small heap.
  for (const utility of electron.utilities.filter(({ pid }) => pid))
    await (utility.kill(), once(utility, 'exit'));
  vi.stubEnv('NODE_OPTIONS', '--max-old-space-size=48');
  const job = await finish({ ...SHORT, settings: { grid: '0,13,0,13,0.01' } });
  vi.stubEnv('NODE_OPTIONS', '');
  expect(job).toMatchObject({ state: 'failed', message: expect.stringMatching(/out of memory/) });
  expect(await runs()).toEqual([]);
  expect((await finish(SHORT)).state).toBe('done');
});

it("downloads through Chromium's network, which knows the system's proxy", async () =>
  expect((await finish({ kind: 'download', project, source: 'EGM96' })).message).toMatch(/403.*"by net"/));
