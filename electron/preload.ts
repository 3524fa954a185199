import { contextBridge, ipcRenderer } from 'electron';
import { CHOOSE_FILES, MENU_COMMAND, type Bridge, type MenuCommand } from './bridge.ts';

const bridge: Bridge = {
  chooseFiles: (request) => ipcRenderer.invoke(CHOOSE_FILES, request) as Promise<string[]>,
  onMenu(listener) {
    // The event object would hand the page the IPC channel itself.
    const relay = (_event: unknown, command: MenuCommand): void => listener(command);
    ipcRenderer.on(MENU_COMMAND, relay);
    return () => void ipcRenderer.off(MENU_COMMAND, relay);
  },
};

contextBridge.exposeInMainWorld('plumbline', bridge);
