import { EventEmitter } from 'node:events';
import { vi } from 'vitest';
import { UtilityProcess } from './utility-process.ts';

const spies = (...names) => Object.fromEntries(names.map((name) => [name, vi.fn()]));

/** A stand-in for the `electron` module, which records what it is asked. The test settles `ready` and `loaded`. */
export function mockElectron() {
  const [ready, loaded] = [Promise.withResolvers(), Promise.withResolvers()];
  const app = Object.assign(new EventEmitter(), {
    ...spies('enableSandbox', 'setPath', 'quit', 'exit', 'setAboutPanelOptions', 'addRecentDocument'),
    ...spies('releaseSingleInstanceLock'),
    requestSingleInstanceLock: vi.fn(() => true),
    commandLine: { hasSwitch: (name) => process.argv.includes(`--${name}`) },
    getPath: (name) => `/${name}`,
    whenReady: () => ready.promise,
  });
  let isReady = false;
  void ready.promise.then(() => (isReady = true));
  const [windows, utilities] = [[], []];
  class BrowserWindow extends EventEmitter {
    static fromWebContents = (contents) => windows.find(({ webContents }) => webContents === contents);
    webContents = Object.assign(new EventEmitter(), spies('send', 'setWindowOpenHandler'));
    constructor(options) {
      super();
      Object.assign(this, spies('isDestroyed', 'isMinimized', 'restore', 'focus', 'reload', 'close'), {
        options,
      });
      this.loadURL = () => loaded.promise;
      windows.push(this);
      app.emit('web-contents-created', {}, this.webContents);
    }
  }
  const module = {
    app,
    BrowserWindow,
    Menu: { buildFromTemplate: (template) => template, ...spies('setApplicationMenu') },
    dialog: spies('showErrorBox', 'showMessageBoxSync', 'showOpenDialog', 'showSaveDialog'),
    shell: { openExternal: vi.fn(() => Promise.resolve()) },
    protocol: spies('registerSchemesAsPrivileged', 'handle'),
    session: {
      defaultSession: spies(
        'setPermissionRequestHandler',
        'setPermissionCheckHandler',
        'setSpellCheckerEnabled',
      ),
    },
    utilityProcess: {
      fork(file) {
        if (!isReady) throw new Error('utilityProcess cannot be created before app is ready.');
        utilities.push(new UtilityProcess(file));
        return utilities.at(-1);
      },
    },
    ipcMain: spies('handle'),
    ipcRenderer: new EventEmitter(),
    contextBridge: spies('exposeInMainWorld'),
  };
  vi.resetModules();
  vi.doMock('electron', () => module);
  return { ...module, ready, loaded, windows, utilities };
}
