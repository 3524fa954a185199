import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHOOSE_FILES, MENU_COMMAND, OPEN_PROJECT, type Bridge } from './bridge.ts';

function listen<Message>(channel: string, listener: (message: Message) => void): () => void {
  // The event object would hand the page the IPC channel itself.
  const relay = (_event: unknown, message: Message): void => listener(message);
  ipcRenderer.on(channel, relay);
  return () => void ipcRenderer.off(channel, relay);
}

const bridge: Bridge = {
  chooseFiles: (request) => ipcRenderer.invoke(CHOOSE_FILES, request) as Promise<string[]>,
  onMenu: (listener) => listen(MENU_COMMAND, listener),
  onOpenProject: (listener) => listen(OPEN_PROJECT, listener),
  pathOf: (file) => webUtils.getPathForFile(file),
};

contextBridge.exposeInMainWorld('plumbline', bridge);
