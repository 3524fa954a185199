import { BrowserWindow, dialog, ipcMain } from 'electron';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { CHOOSE_FILES } from './bridge.ts';

const fileRequest = z.object({
  title: z.string(),
  mode: z.enum(['open', 'open-many', 'save']),
  folder: z.string().optional(),
  name: z.string().optional(),
  extensions: z.array(z.string()),
});

/** Answers the preload's requests for file dialogs, from pages below `home` only. */
export function serveDialogs(home: string): void {
  ipcMain.handle(CHOOSE_FILES, async (event, request: unknown): Promise<string[]> => {
    const window = BrowserWindow.fromWebContents(event.sender);
    if (!window || !event.senderFrame?.url.startsWith(home))
      throw new Error('Only the Plumbline window may open dialogs.');
    const { title, mode, folder, name, extensions } = fileRequest.parse(request);
    const filters = extensions.map((extension) => ({
      name: extension.toUpperCase(),
      extensions: [extension],
    }));
    if (mode === 'save') {
      for (let defaultPath = join(folder ?? '', name ?? ''); ;) {
        const { canceled, filePath } = await dialog.showSaveDialog(window, {
          title,
          filters,
          defaultPath,
          properties: ['createDirectory', 'showOverwriteConfirmation'],
        });
        if (canceled) return [];
        // On Linux the page adds a missing extension, so the dialog must be shown that name to ask before replacing it.
        defaultPath = `${filePath}.${extensions[0]}`;
        const hasExtension = extensions.some((extension) => filePath.toLowerCase().endsWith(`.${extension}`));
        if (hasExtension || !existsSync(defaultPath)) return [filePath];
      }
    }
    const { filePaths } = await dialog.showOpenDialog(window, {
      title,
      filters: [...filters, { name: 'All files', extensions: ['*'] }],
      defaultPath: folder,
      properties: mode === 'open' ? ['openFile'] : ['openFile', 'multiSelections'],
    });
    return filePaths;
  });
}
