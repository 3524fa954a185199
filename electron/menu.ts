import { app, Menu, type BrowserWindow, type MenuItemConstructorOptions as Item } from 'electron';
import { recentProjects } from '../project/api/user-files.ts';
import { MENU_COMMAND, OPEN_PROJECT, type MenuCommand } from './bridge.ts';

const SEPARATOR: Item = { type: 'separator' };

function template(recent: readonly string[], send: (channel: string, message: string) => void): Item[] {
  const isMac = process.platform === 'darwin';
  const onMac = (...items: Item[]): Item[] => (isMac ? items : []);
  const elsewhere = (...items: Item[]): Item[] => (isMac ? [] : items);
  const item = (label: string, accelerator: string, command: MenuCommand): Item => ({
    label,
    accelerator,
    click: () => send(MENU_COMMAND, command),
  });
  return [
    ...onMac({ role: 'appMenu' }),
    {
      label: '&File',
      submenu: [
        item('&New Project…', 'CmdOrCtrl+N', 'new'),
        item('&Open Project…', 'CmdOrCtrl+O', 'open'),
        {
          label: 'Open &Recent',
          enabled: recent.length > 0,
          // A single ampersand would mark the next letter as a key.
          submenu: recent.map((path) => ({
            label: path.replaceAll('&', '&&'),
            click: () => send(OPEN_PROJECT, path),
          })),
        },
        item('&Save a Copy…', 'CmdOrCtrl+Shift+S', 'save-copy'),
        SEPARATOR,
        item('&Import…', 'CmdOrCtrl+I', 'import'),
        item('&Data Manager…', 'CmdOrCtrl+D', 'data'),
        SEPARATOR,
        item('&Close Project', 'CmdOrCtrl+W', 'close'),
        ...elsewhere({ role: 'quit' }),
      ],
    },
    {
      label: '&Edit',
      submenu: [
        // Not the roles, which know only text: the page chooses between a text field and the project.
        item('&Undo', 'CmdOrCtrl+Z', 'undo'),
        item('&Redo', process.platform === 'win32' ? 'Ctrl+Y' : 'CmdOrCtrl+Shift+Z', 'redo'),
        SEPARATOR,
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        { role: 'selectAll' },
      ],
    },
    {
      label: '&View',
      submenu: [{ role: 'resetZoom' }, { role: 'zoomIn' }, { role: 'zoomOut' }, { role: 'togglefullscreen' }],
    },
    ...onMac({ role: 'windowMenu' }),
    {
      label: '&Help',
      role: 'help',
      submenu: [item('Plumbline &Manual', 'F1', 'help'), ...elsewhere({ role: 'about' })],
    },
  ];
}

/** Sets the application's menu, and keeps its recent projects, and the system's, up to date. */
export function installMenu(window: BrowserWindow): void {
  let shown: string | undefined;
  const refresh = (): void => {
    const recent = recentProjects();
    if (recent.join('\n') === shown) return;
    shown = recent.join('\n');
    const items = template(recent, (channel, message) => {
      // On macOS the menu outlives the window while jobs are stopping.
      if (!window.isDestroyed()) window.webContents.send(channel, message);
    });
    Menu.setApplicationMenu(Menu.buildFromTemplate(items));
    if (recent.length > 0 && process.platform !== 'linux') app.addRecentDocument(recent[0]);
  };
  refresh();
  // The title names the open project. Files may also have come or gone while another program had the focus.
  window.on('page-title-updated', refresh);
  window.on('focus', refresh);
}
