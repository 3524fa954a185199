import { app, dialog, protocol, session } from 'electron';
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { createApplication } from '../project/api/application.ts';
import type { Startup } from '../project/api/procedure.ts';
import { userFolder } from '../project/api/user-files.ts';
import { installedPath, VERSION } from '../project/installation.ts';
import { OPEN_PROJECT } from './bridge.ts';
import { readStartup } from './command-line.ts';
import { serveDialogs } from './dialogs.ts';
import { forkUtility } from './fork.ts';
import { installMenu } from './menu.ts';
import { confine, restrict } from './security.ts';
import { createWindow } from './window.ts';

const SCHEME = 'plumbline';
const HOME = `${SCHEME}://app/`;

// Run from a checkout, one argument is the application's own folder.
let startup: Startup = readStartup(
  process.argv.slice(1).filter((word) => resolve(word) !== resolve(installedPath())),
);
/** Takes a project from the system. Until there is a window, it becomes the first to be shown. */
let handOver = (project: string | undefined): void => {
  if (project) startup = { project };
};

function documentsFolder(): string {
  try {
    return app.getPath('documents');
  } catch {
    // Windows has none while a network drive or OneDrive is away.
    return app.getPath('home');
  }
}

async function start(): Promise<void> {
  // Started from its icon, the program works in its own folder or the root, where nothing can be saved.
  const folder = app.isPackaged ? documentsFolder() : undefined;
  const application = createApplication({ ...startup, folder }, forkUtility);
  app.once('will-quit', (event) => {
    // A job is cancelled and awaited, so that it leaves no half-written file. A new start need not wait for that.
    event.preventDefault();
    app.releaseSingleInstanceLock();
    void application.close().finally(() => app.exit(0));
  });

  protocol.handle(SCHEME, (request) =>
    request.url.startsWith(HOME) ? application.handle(request) : new Response(null, { status: 404 }),
  );
  restrict(session.defaultSession);
  serveDialogs(HOME);

  const window = createWindow(() => application.isBusy());
  installMenu(window);
  // Closing the window while it loads is no failure.
  const loaded = window.loadURL(HOME).catch((error: unknown) => {
    if (!window.isDestroyed()) fail(error);
  });
  handOver = (project) =>
    void loaded.then(() => {
      if (window.isDestroyed()) return;
      if (window.isMinimized()) window.restore();
      window.focus();
      if (project) window.webContents.send(OPEN_PROJECT, project);
    });
  await loaded;
}

function fail(error: unknown): void {
  console.error(error);
  // Started by a double click, there is no console.
  dialog.showErrorBox('Plumbline could not start', String(error));
  app.exit(1);
}

// The lock belongs to this folder, so each home has an instance of its own.
if (process.env.PLUMBLINE_HOME) {
  const folder = resolve(userFolder('electron'));
  mkdirSync(folder, { recursive: true });
  app.setPath('userData', folder);
}

// The project travels as data, since Chromium reorders and extends the arguments that it passes on.
if (app.requestSingleInstanceLock({ project: startup.project ?? '' })) {
  // These must all come before the app is ready.
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, stream: true } },
  ]);
  // An AppImage passes this where the system forbids the sandbox, and forcing it then ends every process.
  if (!app.commandLine.hasSwitch('no-sandbox')) app.enableSandbox();
  app.on('open-file', (event, path) => {
    event.preventDefault();
    handOver(path);
  });

  app.on('second-instance', (_event, _words, _folder, data) =>
    handOver(z.object({ project: z.string() }).safeParse(data).data?.project),
  );
  app.on('web-contents-created', (_event, contents) => confine(contents, HOME));
  app.on('window-all-closed', () => app.quit());
  app.setAboutPanelOptions({ applicationName: 'Plumbline', applicationVersion: VERSION });
  // Awaiting at the top level would keep "ready" from ever firing.
  app.whenReady().then(start).catch(fail);
} else {
  console.error('Plumbline is already open.');
  app.quit();
}
