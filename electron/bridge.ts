// The whole contract between the Electron shell and the window.

export interface FileRequest {
  readonly title: string;
  readonly mode: 'open' | 'open-many' | 'save';
  readonly folder?: string;
  /** Offered when saving. */
  readonly name?: string;
  /** Without their dots. Empty for any file. */
  readonly extensions: readonly string[];
}

export type MenuCommand =
  'new' | 'open' | 'import' | 'close' | 'save-copy' | 'undo' | 'redo' | 'data' | 'help';

export interface Bridge {
  /** Shows the system's file dialog. Nothing comes back if it is cancelled. */
  chooseFiles(request: FileRequest): Promise<string[]>;
  /** Returns a function that stops listening. */
  onMenu(listener: (command: MenuCommand) => void): () => void;
  /** For a project that the system hands over: a double click, or a recent file. */
  onOpenProject(listener: (path: string) => void): () => void;
  /** Where a dropped file is on disk. */
  pathOf(file: File): string;
}

export const CHOOSE_FILES: string = 'choose-files';
export const OPEN_PROJECT: string = 'open-project';
export const MENU_COMMAND: string = 'menu-command';
