// The numbers are those of the checklist in Electron's security guide.
import { dialog, shell, type Session, type WebContents } from 'electron';

/** Only plain https may leave for the system's browser: other schemes can start programs (15). */
function openInBrowser(address: string): void {
  const url = URL.parse(address);
  if (url?.protocol !== 'https:' || url.username || url.password) return;
  shell.openExternal(url.href).catch(() => dialog.showErrorBox('No browser could be started', url.href));
}

/** Keeps the window at `home` and its frames below it, with no web views and no other windows (12 to 14). */
export function confine(contents: WebContents, home: string): void {
  contents.on('will-frame-navigate', (event) => {
    if (event.isMainFrame ? event.url === home : event.url.startsWith(home)) return;
    event.preventDefault();
    openInBrowser(event.url);
  });
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(({ url }) => {
    openInBrowser(url);
    return { action: 'deny' };
  });
}

/** Electron grants every permission unless told otherwise (5). The tables need one, to copy cells. */
export function restrict(session: Session): void {
  const isGranted = (permission: string): boolean => permission === 'clipboard-sanitized-write';
  session.setPermissionRequestHandler((_contents, permission, answer) => answer(isGranted(permission)));
  session.setPermissionCheckHandler((_contents, permission) => isGranted(permission));
  // It would download dictionaries.
  session.setSpellCheckerEnabled(false);
}
