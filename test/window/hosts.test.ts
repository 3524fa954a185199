import { existsSync } from 'node:fs';
import { get } from 'node:http';
import { _electron } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { serve } from '../support/host.ts';
import { sandbox } from '../support/projects.ts';

const box = sandbox();

describe('the browser host', () => {
  let host;
  beforeAll(async () => void (host = await serve(box)));
  afterAll(() => host.stop());

  const ask = (path, headers = {}) =>
    new Promise((resolve, reject) => {
      get({ host: '127.0.0.1', port: new URL(host.url).port, path, headers }, (response) =>
        resolve(response.resume()),
      ).on('error', reject);
    });
  const authorised = () => ({ authorization: `Bearer ${host.url.split('token=')[1]}` });

  it('answers only its own page, with the token', async () => {
    const statusOf = async (headers) => (await ask('/api/about', headers)).statusCode;
    expect(await statusOf(authorised())).toBe(200);
    expect(await statusOf({})).toBe(403);
    expect(await statusOf({ authorization: `Bearer ${'x'.repeat(32)}` })).toBe(403);
    expect(await statusOf({ ...authorised(), origin: 'http://example.test' })).toBe(403);
    expect(await statusOf({ ...authorised(), host: 'example.test' })).toBe(403);
  });

  it("serves the window's files under a content policy, and no others", async () => {
    expect((await ask('/')).headers['content-security-policy']).toContain("script-src 'self'");
    for (const path of ['/../cli.js', '/..%2fcli.js', '/package.json'])
      expect((await ask(path)).statusCode).toBe(404);
  });

  it('validates what it is sent', async () => {
    expect(
      (await ask(`/api/project.contents?input=${encodeURIComponent('{"project":7}')}`, authorised()))
        .statusCode,
    ).toBe(400);
  });
});

it('opens a project in Electron and runs a job there', async ({ skip }) => {
  skip(
    !existsSync(installedPath('node_modules/electron/path.txt')),
    'the Electron runtime has not been downloaded; `npm start` fetches it',
  );
  skip(process.platform === 'linux' && !process.env.DISPLAY, 'there is no display for Electron');
  box.plumbline('new', 'smoke.plumb');
  const application = await _electron.launch({
    args: [installedPath(), box.path('smoke.plumb')],
    env: { ...process.env, PLUMBLINE_HOME: box.path('home') },
  });
  try {
    const page = await application.firstWindow();
    await page.getByRole('button', { name: 'Simulate', exact: true }).click();
    await page.getByRole('button', { name: 'Run', exact: true }).click();
    await page.getByRole('heading', { name: 'simulate-1' }).waitFor({ timeout: 120_000 });
    expect(
      await page.evaluate(() => [location.protocol, typeof require, Object.keys(window.plumbline)]),
    ).toEqual(['plumbline:', 'undefined', ['chooseFiles', 'onMenu', 'onOpenProject', 'pathOf']]);
  } finally {
    await application.close();
  }
});
