import { BrowserWindow, Menu, type MenuItemConstructorOptions } from 'electron';
import { MENU_COMMAND, type MenuCommand } from './bridge.ts';

function item(label: string, accelerator: string, command: MenuCommand): MenuItemConstructorOptions {
  return {
    label,
    accelerator,
    click: () => BrowserWindow.getAllWindows()[0]?.webContents.send(MENU_COMMAND, command),
  };
}

export function installMenu(): void {
  const file: MenuItemConstructorOptions[] = [
    item('&New Project…', 'CmdOrCtrl+N', 'new'),
    item('&Open Project…', 'CmdOrCtrl+O', 'open'),
    item('&Import…', 'CmdOrCtrl+I', 'import'),
    item('&Close Project', 'CmdOrCtrl+W', 'close'),
  ];
  const isMac = process.platform === 'darwin';
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...(isMac ? [{ role: 'appMenu' } as const] : []),
      { label: '&File', submenu: isMac ? file : [...file, { type: 'separator' }, { role: 'quit' }] },
      { role: 'editMenu' },
      {
        label: '&View',
        submenu: [
          { role: 'resetZoom' },
          { role: 'zoomIn' },
          { role: 'zoomOut' },
          { role: 'togglefullscreen' },
        ],
      },
    ]),
  );
}
