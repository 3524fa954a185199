import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHOOSE_FILES, MENU_COMMAND, OPEN_PROJECT, type Bridge } from './bridge.ts';

function listen<Message>(channel: string, listener: (message: Message) => void): () => void {
  // The event object would hand the page the IPC channel itself.
  const relay = (_event: unknown, message: Message): void => listener(message);
  ipcRenderer.on(channel, relay);
  return () => void ipcRenderer.off(channel, relay);
}

// A project may be handed over while the page is still starting, so the last one waits for its listener.
let waitingProject: string | undefined;
let projectListener: ((path: string) => void) | undefined;

function deliverProject(path: string | undefined): void {
  waitingProject = projectListener ? undefined : path;
  if (path) projectListener?.(path);
}
listen(OPEN_PROJECT, deliverProject);

const bridge: Bridge = {
  chooseFiles: (request) => ipcRenderer.invoke(CHOOSE_FILES, request) as Promise<string[]>,
  onMenu: (listener) => listen(MENU_COMMAND, listener),
  onOpenProject(listener) {
    projectListener = listener;
    deliverProject(waitingProject);
    return () => void (projectListener = undefined);
  },
  pathOf: (file) => webUtils.getPathForFile(file),
};

contextBridge.exposeInMainWorld('plumbline', bridge);
