import { createContext, use, useCallback, useRef, useState, type ReactNode } from 'react';
import type { FileRequest } from '../../electron/bridge.ts';
import { useNotices } from '../shell/notices.tsx';
import { FileDialog, questionOfOriginal, withExtension } from './file-dialog.tsx';

/** With the path of a project, a file that was imported into it is chosen only after a question of its own. */
type ChooseFiles = (request: FileRequest, project?: string) => Promise<string[]>;

interface Asked {
  readonly request: FileRequest;
  readonly project: string | undefined;
  readonly resolve: (paths: string[]) => void;
}

const PickerContext = createContext<ChooseFiles>(() => Promise.resolve([]));

/** Asks for paths on the machine that Plumbline runs on: with the system's dialog in Electron, otherwise with its own. */
export function useFilePicker(): ChooseFiles {
  return use(PickerContext);
}

export function FilePickerProvider({ children }: { children: ReactNode }): ReactNode {
  const [asked, setAsked] = useState<Asked | null>(null);
  const { confirm } = useNotices();
  // Data tend to lie together, away from the project.
  const dataFolder = useRef<string>(undefined);
  const choose = useCallback<ChooseFiles>(
    async (given, project) => {
      const request =
        given.mode === 'open-many' ? { ...given, folder: dataFolder.current ?? given.folder } : given;
      const paths = await (window.plumbline?.chooseFiles(request) ??
        new Promise<string[]>((resolve) => setAsked({ request, project, resolve })));
      setAsked(null);
      if (request.mode === 'open-many' && paths.length > 0)
        dataFolder.current = paths[0].replace(/[^\\/]*$/, '');
      if (request.mode !== 'save' || paths.length === 0) return paths;
      const path = withExtension(paths[0], request.extensions);
      // The system's dialog asks before it replaces a file, but does not know what was imported.
      const question = window.plumbline && (await questionOfOriginal(path, project));
      return !question || (await confirm(question)) ? [path] : [];
    },
    [confirm],
  );
  return (
    <PickerContext value={choose}>
      {children}
      {asked && <FileDialog request={asked.request} project={asked.project} onChoose={asked.resolve} />}
    </PickerContext>
  );
}
