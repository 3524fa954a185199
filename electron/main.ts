import { app, BrowserWindow, protocol, session } from 'electron';
import { resolve } from 'node:path';
import { createApplication } from '../project/api/application.ts';
import { installedPath } from '../project/installation.ts';
import { serveDialogs } from './dialogs.ts';
import { installMenu } from './menu.ts';

const SCHEME = 'plumbline';
const HOME = `${SCHEME}://app/`;

// A private scheme in place of a port. This call must come before the app is ready.
protocol.registerSchemesAsPrivileged([
  { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, stream: true } },
]);
app.enableSandbox();

app.on('web-contents-created', (_event, contents) => {
  contents.on('will-navigate', (event) => event.preventDefault());
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
});

async function start(): Promise<void> {
  // Run from a checkout, the first argument is the application's own folder.
  const project = process.argv
    .slice(app.isPackaged ? 1 : 2)
    .findLast((word) => !word.startsWith('-') && resolve(word) !== resolve(installedPath()));
  const application = createApplication({
    project: project && resolve(project),
    example: app.commandLine.getSwitchValue('example') || undefined,
  });
  app.on('window-all-closed', () => void application.close().finally(() => app.quit()));

  protocol.handle(SCHEME, (request) =>
    request.url.startsWith(HOME) ? application.handle(request) : new Response(null, { status: 404 }),
  );
  session.defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  serveDialogs(HOME);
  installMenu();

  const window = new BrowserWindow({
    title: 'Plumbline',
    width: 1440,
    height: 900,
    minWidth: 1000,
    minHeight: 640,
    webPreferences: {
      preload: installedPath('dist/preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
    },
  });
  await window.loadURL(HOME);
}

// Awaiting at the top level would keep "ready" from ever firing.
app
  .whenReady()
  .then(start)
  .catch((error: unknown) => {
    console.error(error);
    app.exit(1);
  });
