import { BrowserWindow, dialog } from 'electron';
import { installedPath } from '../project/installation.ts';

/** The one window. `isBusy` tells whether closing it would cancel a job. */
export function createWindow(isBusy: () => boolean): BrowserWindow {
  const window = new BrowserWindow({
    title: 'Plumbline',
    // Electron keeps the bounds and the maximised state under this name.
    name: 'workbench',
    windowStatePersistence: true,
    width: 1440,
    height: 900,
    minWidth: 1000,
    minHeight: 640,
    // The other systems take the icon from the program.
    ...(process.platform === 'linux' && { icon: installedPath('resources/icons/256x256.png') }),
    webPreferences: {
      preload: installedPath('dist/preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  const agrees = (message: string, detail: string, buttons: [string, string]): boolean =>
    dialog.showMessageBoxSync(window, {
      type: 'warning',
      message,
      detail,
      buttons,
      defaultId: 1,
      cancelId: 1,
    }) === 0;

  window.on('close', (event) => {
    const detail = 'Quitting cancels it. Everything else is saved.';
    if (isBusy() && !agrees('A job is still running.', detail, ['Quit', 'Keep working']))
      event.preventDefault();
  });
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason === 'clean-exit') return;
    // Navigating from within this event can crash Electron.
    setImmediate(() => {
      if (window.isDestroyed()) return;
      if (agrees(`The window has stopped (${reason}).`, 'The project is saved.', ['Quit', 'Reload']))
        window.close();
      else window.reload();
    });
  });
  return window;
}
