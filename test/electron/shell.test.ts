// electron/ against a mock of Electron: this shows what the shell asks for, not what the runtime does with it.
import { resolve } from 'node:path';
import { setImmediate as settle } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, it, vi } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { threadFile } from '../../workers/outcome.ts';
import { mockElectron } from '../support/electron.ts';
import { sandbox } from '../support/projects.ts';

const box = sandbox();
const HOME = 'plumbline://app/';
const actual = { argv: process.argv, platform: process.platform };
afterEach(() => {
  vi.doUnmock('../../project/api/application.ts');
  for (const [name, value] of Object.entries(actual)) Object.defineProperty(process, name, { value });
});

async function launch({ words = [], platform = 'linux', isFirst = true, beforeReady = () => {} } = {}) {
  const electron = mockElectron();
  electron.app.requestSingleInstanceLock.mockReturnValue(isFirst);
  const application = { handle: vi.fn(() => new Response('page')), isBusy: vi.fn(), close: vi.fn() };
  const createApplication = vi.fn(() => application);
  vi.doMock('../../project/api/application.ts', () => ({ createApplication }));
  process.argv = ['electron', ...words];
  await import('../../electron/main.ts');
  Object.defineProperty(process, 'platform', { value: platform });
  beforeReady(electron.app);
  electron.ready.resolve();
  await settle();
  const [window] = electron.windows;
  const flatten = (items) => items.flatMap((item) => [item, ...flatten(item.submenu ?? [])]);
  const menu = () => flatten(electron.Menu.setApplicationMenu.mock.lastCall[0]);
  const startup = createApplication.mock.lastCall?.[0];
  return { ...electron, application, window, contents: window?.webContents, menu, startup };
}

function isPrevented(emitter, name, details = {}, ...rest) {
  const preventDefault = vi.fn();
  emitter.emit(name, { ...details, preventDefault }, ...rest);
  return preventDefault.mock.calls.length > 0;
}

it.each([
  [[installedPath(), '--example=geoid'], { example: 'geoid' }],
  [['--inspect=0', installedPath(), 'a.plumb'], { project: resolve('a.plumb') }],
  [[pathToFileURL('ö b.plumb').href], { project: resolve('ö b.plumb') }],
])('starts on what the arguments name: %#', async (words, expected) => {
  expect((await launch({ words })).startup).toEqual(expected);
});

it('forces the sandbox, unless it was started without one', async () => {
  expect((await launch()).app.enableSandbox).toHaveBeenCalled();
  expect((await launch({ words: ['--no-sandbox'] })).app.enableSandbox).not.toHaveBeenCalled();
});

it('begins the file dialogs of the installed program among the documents', async () => {
  const { startup } = await launch({ beforeReady: (app) => (app.isPackaged = true) });
  expect(startup.folder).toBe('/documents');
});

it('takes a double click on macOS, before and after it is ready', async () => {
  const { app, startup, loaded, contents } = await launch({
    beforeReady: (app) => expect(isPrevented(app, 'open-file', {}, '/early.plumb')).toBe(true),
  });
  expect(startup).toEqual({ project: '/early.plumb' });
  isPrevented(app, 'open-file', {}, '/late.plumb');
  await settle();
  expect(contents.send).not.toHaveBeenCalled();
  loaded.resolve();
  await settle();
  expect(contents.send.mock.calls).toEqual([['open-project', '/late.plumb']]);
});

it("passes a second instance's project to the first", async () => {
  const second = await launch({ words: ['b.plumb'], isFirst: false });
  expect([second.windows, second.app.quit.mock.calls]).toEqual([[], [[]]]);
  const { app, loaded, window, contents } = await launch();
  loaded.resolve();
  window.isMinimized.mockReturnValue(true);
  app.emit('second-instance', {}, [], '/', ...second.app.requestSingleInstanceLock.mock.lastCall);
  await settle();
  expect(window.restore).toHaveBeenCalled();
  expect(contents.send.mock.calls).toEqual([['open-project', resolve('b.plumb')]]);
});

it('holds a project in the preload until the page listens, and gives it once', async () => {
  const { ipcRenderer, contextBridge } = mockElectron();
  await import('../../electron/preload.ts');
  const [, bridge] = contextBridge.exposeInMainWorld.mock.lastCall;
  const listener = vi.fn();
  ipcRenderer.emit('open-project', {}, 'a');
  bridge.onOpenProject(listener)();
  bridge.onOpenProject(listener);
  ipcRenderer.emit('open-project', {}, 'b');
  expect(listener.mock.calls).toEqual([['a'], ['b']]);
});

it.each(['linux', 'darwin', 'win32'])('sends every command from the menu on %s', async (platform) => {
  const { menu, contents } = await launch({ platform });
  const items = menu().filter(({ accelerator }) => accelerator);
  for (const { click } of items) click();
  expect(contents.send.mock.calls.map(([, command]) => command).sort()).toEqual(
    'close data help import new open redo save-copy undo'.split(' '),
  );
  expect(new Set(items.map(({ accelerator }) => accelerator)).size).toBe(items.length);
});

it('lists a project once it has been opened', async () => {
  const { app, menu, window, contents } = await launch({ platform: 'win32' });
  const path = box.path(box.write('R&D.plumb', ''));
  (await import('../../project/api/user-files.ts')).rememberProject(path);
  window.emit('page-title-updated');
  menu()
    .find(({ label }) => label?.endsWith('R&&D.plumb'))
    .click();
  expect(contents.send.mock.calls).toEqual([['open-project', path]]);
  expect(app.addRecentDocument).toHaveBeenCalledWith(path);
});

it('stays on its own page, and gives only https links to the browser', async () => {
  const { contents, shell } = await launch();
  const [openWindow] = contents.setWindowOpenHandler.mock.lastCall;
  const link = 'https://example.test/a';
  for (const url of [
    link,
    'http://example.test/',
    'file:///a.plumb',
    'https://a@example.test/',
    `${HOME}api/about`,
    '',
  ]) {
    expect(isPrevented(contents, 'will-frame-navigate', { url, isMainFrame: true })).toBe(true);
    expect(openWindow({ url })).toEqual({ action: 'deny' });
  }
  expect(shell.openExternal.mock.calls).toEqual([[link], [link]]);
  expect(isPrevented(contents, 'will-frame-navigate', { url: HOME, isMainFrame: true })).toBe(false);
});

it('serves only its own origin, and grants only copying', async () => {
  const { protocol, ipcMain, dialog, session, contents } = await launch();
  const [, serve] = protocol.handle.mock.lastCall;
  expect([HOME, 'plumbline://other/'].map((url) => serve({ url }).status)).toEqual([200, 404]);

  dialog.showOpenDialog.mockResolvedValue({ filePaths: ['a.plumb'] });
  const choose = (url) =>
    ipcMain.handle.mock.lastCall[1](
      { sender: contents, senderFrame: { url } },
      { title: '', mode: 'open', extensions: [] },
    );
  expect(await choose(HOME)).toEqual(['a.plumb']);
  await expect(choose('https://example.test/')).rejects.toThrow('Only the Plumbline window');

  const [check] = session.defaultSession.setPermissionCheckHandler.mock.lastCall;
  expect(['media', 'clipboard-sanitized-write'].map((name) => check(contents, name))).toEqual([false, true]);
});

it('asks again if a name typed without its extension would replace a file', async () => {
  const { ipcMain, dialog, contents } = await launch();
  const taken = box.path(box.write('report.pdf', ''));
  dialog.showSaveDialog
    .mockResolvedValueOnce({ filePath: box.path('report') })
    .mockResolvedValueOnce({ filePath: taken });
  const choose = ipcMain.handle.mock.lastCall[1];
  const request = { title: '', mode: 'save', extensions: ['pdf'] };
  expect(await choose({ sender: contents, senderFrame: { url: HOME } }, request)).toEqual([taken]);
  expect(dialog.showSaveDialog.mock.lastCall[1].defaultPath).toBe(taken);
});

it('asks before cancelling a job, and exits only when it has stopped', async () => {
  const { app, application, window, dialog } = await launch();
  expect(isPrevented(window, 'close')).toBe(false);
  application.isBusy.mockReturnValue(true);
  dialog.showMessageBoxSync.mockReturnValueOnce(1).mockReturnValueOnce(0);
  expect([isPrevented(window, 'close'), isPrevented(window, 'close')]).toEqual([true, false]);

  const stopped = Promise.withResolvers();
  application.close.mockReturnValue(stopped.promise);
  expect(isPrevented(app, 'will-quit')).toBe(true);
  await settle();
  expect(app.exit).not.toHaveBeenCalled();
  stopped.resolve();
  await settle();
  expect(app.exit).toHaveBeenCalledWith(0);
});

it("starts threads from beside the package's archive", () => {
  expect(threadFile('tasks', 'file:///opt/resources/app.asar/dist/chunk.js')).toBe(
    'file:///opt/resources/app.asar.unpacked/dist/tasks.js',
  );
});
