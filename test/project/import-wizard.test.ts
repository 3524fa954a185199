import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { download } from '../../project/operations/download.ts';
import { listHoldings } from '../../project/operations/holdings.ts';
import { importFiles } from '../../project/operations/import.ts';
import { previewFile } from '../../project/operations/preview.ts';
import { listDatasets } from '../../project/store/datasets.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { sandbox } from '../support/projects.ts';

// All values are made up.
const { path, write, attempt } = sandbox();
const context = { signal: new AbortController().signal, progress: () => undefined, workers: 1 };
const preview = (text, options = {}, isWhole = false) =>
  previewFile({ path: path(write('table', text)), options, isWhole });

describe('a preview', () => {
  it('guesses the kind and the columns, and accounts for every line', async () => {
    const shown = await preview('Survey\nLat,Lon,FAA,Owner\ndeg,deg,uGal,\n1,2,3000,me\n# wet\n\n1,x,3,me\n');
    expect(shown).toMatchObject({ guess: 'anomaly', badCount: 1, sketch: { size: '1 point' } });
    expect(shown.reading.columns.map(({ name, unit }) => [name, unit])).toEqual([
      ['lat', 'deg'],
      ['lon', 'deg'],
      ['value', 'µGal'],
      [null, ''],
    ]);
    expect(shown.omitted.map(({ line, reason }) => `${line} ${reason}`)).toEqual([
      '1 a title',
      '2 the header',
      '3 the units',
      '5 a comment',
      '6 empty',
      '7 lon is "x", which is not an angle.',
    ]);
  });

  it('shows the rows of a table whose columns are unknown', async () => {
    const { fault, reading } = await preview('Oben;Süd;Wert\n1,5;2,5;3\n');
    expect(fault).toMatch(/no header/);
    expect(reading.columns.map(({ heading }) => heading)).toEqual(['Oben', 'Süd', 'Wert']);
    expect(reading.rows).toEqual([{ line: 2, fields: ['1,5', '2,5', '3'] }]);
  });

  it('reads only the start of a large file, unless asked', async () => {
    const text = `lat,lon,value,remark\n${`1,2,3,${'é'.repeat(400)}\n`.repeat(6000)}1,x,3,\n`;
    for (const file of [gzipSync(text), Buffer.from(`\ufeff${text}`, 'utf16le')]) {
      const { badCount, linesRead, fault } = await preview(file);
      expect([badCount, fault, linesRead > 4000 && linesRead <= 5000]).toEqual([0, undefined, true]);
    }
    expect(await preview(text, {}, true)).toMatchObject({ badCount: 1, sketch: { size: '6,000 points' } });
  });
});

it('takes units and --skip-bad on the command line', () => {
  createProject(path('flags.plumb'));
  const file = write('feet.csv', 'id,lat,lon,height\nA,1,2,20000\nB,1,2,x\n');
  const { status, stderr } = attempt(
    'import',
    'flags.plumb',
    file,
    '--as',
    'stations',
    '--units',
    'height=ft',
    '--skip-bad',
  );
  expect([status, stderr]).toEqual([0, expect.stringMatching(/from ft to m[^]*Line 3 was left out/)]);
});

describe('the data manager', () => {
  const MODEL =
    'modelname Made\nearth_gravity_constant 3.986004415e14\nradius 6378136.3\nmax_degree 2\ntide_system zero_tide\nend_of_head\ngfc 0 0 1 0\ngfc 2 0 -4.84e-4 0\ngfc 2 1 0 0\ngfc 2 2 2e-6 -1e-6\n';
  const finals = (date, day) =>
    `${date} ${day}.00 I  0.100000 0.000010  0.300000 0.000010  I 0.0100000 0.0000100\n`;
  let answer;
  const server = createServer((request, response) => answer(response, request.url));
  const inProject = (work) => withProject(path('data.plumb'), work);
  const fetchAs = (name, reply, changes) => (
    (answer = reply),
    inProject((project) => download(project, name, { ...context, ...changes }))
  );

  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    vi.stubEnv('PLUMBLINE_MIRROR', `http://127.0.0.1:${server.address().port}`);
    vi.stubEnv('no_proxy', '127.0.0.1');
    createProject(path('data.plumb'));
    const passes = write(
      'passes.csv',
      'station,satellite,time,range-rate\nA,S,2020-01-01T10:00,1\nA,S,2025-01-01T10:00,1\n',
    );
    await inProject((project) => importFiles(project, [path(passes)], { as: 'doppler' }, context));
  });
  afterAll(() => {
    vi.unstubAllEnvs();
    server.close().closeAllConnections();
  });

  it.each([
    [(response) => response.writeHead(404).end(), /gp.php\?CATNR=5&.*answered 404/],
    [
      (response) => response.writeHead(403).end('<html><p>Blocked for two hours.</p></html>'),
      /answered 403 Forbidden\. "Blocked for two hours\."$/,
    ],
    [(response) => response.end('No GP data found'), /no TLE file, but "No GP data found"/],
    [(response) => response.writeHead(200, { 'content-length': 2e6 }).write('1'), /limit of 1 MB/],
    [(response) => response.write(Buffer.alloc(2e6)), /limit of 1 MB/],
    [
      (response) => response.writeHead(200, { 'content-length': 99 }).write('1', () => response.destroy()),
      /connection failed/,
    ],
  ])('names the cause of a failed download: %#', (reply, message) =>
    expect(fetchAs('5', reply)).rejects.toThrow(message),
  );

  it('asks for the long space weather only if the project needs it, and for an OMM above five digits', async () => {
    const echo = (response, url) => response.end(url);
    await expect(fetchAs('space-weather', echo)).rejects.toThrow(/but ".*SW-All.csv"/);
    createProject(path('empty.plumb'));
    await expect(
      withProject(path('empty.plumb'), (project) => download(project, 'space-weather', context)),
    ).rejects.toThrow(/but ".*SW-Last5Years.csv"/);
    await expect(fetchAs('100001', echo)).rejects.toThrow(/no CCSDS OMM file, but ".*FORMAT=KVN"/);
  });

  it('goes through the proxy that the environment names', async () => {
    const asked = [];
    const proxy = createServer(
      (request, response) => (asked.push(request.url), response.writeHead(502).end()),
    );
    proxy.on('connect', ({ url }, socket) => (asked.push(url), socket.end('HTTP/1.1 502 No\r\n\r\n')));
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    vi.stubEnv('http_proxy', `http://127.0.0.1:${proxy.address().port}`).stubEnv('no_proxy', 'none.test');
    await expect(fetchAs('EGM96', (response) => response.end(MODEL))).rejects.toThrow(/Cannot download/);
    vi.stubEnv('no_proxy', '127.0.0.1');
    proxy.close().closeAllConnections();
    expect(asked).toEqual([expect.stringContaining(`127.0.0.1:${server.address().port}`)]);
  });

  it('reports progress, and stores nothing once cancelled', async () => {
    const cancellation = new AbortController();
    const progress = (_, fraction) => fraction === 0.25 && cancellation.abort();
    const reply = (response) => response.writeHead(200, { 'content-length': 4 }).write('1');
    await expect(fetchAs('EGM96', reply, { signal: cancellation.signal, progress })).rejects.toThrow(
      /aborted/,
    );
    expect(await inProject(listDatasets)).toHaveLength(1);
  });

  it('says which days lack Earth orientation, until it is downloaded', async () => {
    expect((await inProject(listHoldings)).warnings[0]).toMatch(
      /No Earth orientation is loaded for 2025-01-01\./,
    );
    await fetchAs('finals2000a', (response) =>
      response.end(finals('25 1 1', 60676) + finals('25 1 2', 60677)),
    );
    await fetchAs('EGM96', (response) => response.end(MODEL));
    expect(await inProject(listHoldings)).toMatchObject({
      warnings: [],
      holdings: [
        { source: 'built in', kind: 'model' },
        { source: 'built in', first: '1962-01-01', covers: 'some' },
        { name: 'finals2000A', first: '2025-01-01', last: '2025-01-02', covers: 'some' },
        { name: 'EGM96', degree: 2, first: null, covers: 'all' },
      ],
    });
  });
});
