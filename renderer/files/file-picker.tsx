import { createContext, use, useCallback, useRef, useState, type ReactNode } from 'react';
import type { FileRequest } from '../../electron/bridge.ts';
import { FileDialog, withExtension } from './file-dialog.tsx';

type ChooseFiles = (request: FileRequest) => Promise<string[]>;

const PickerContext = createContext<ChooseFiles>(() => Promise.resolve([]));

/** Asks for paths on the machine that Plumbline runs on: with the system's dialog in Electron, otherwise with its own. */
export function useFilePicker(): ChooseFiles {
  return use(PickerContext);
}

export function FilePickerProvider({ children }: { children: ReactNode }): ReactNode {
  const [asked, setAsked] = useState<{ request: FileRequest; resolve: (paths: string[]) => void } | null>(
    null,
  );
  // Data tend to lie together, away from the project.
  const dataFolder = useRef<string>(undefined);
  const choose = useCallback<ChooseFiles>(async (given) => {
    const request =
      given.mode === 'open-many' ? { ...given, folder: dataFolder.current ?? given.folder } : given;
    const paths = await (window.plumbline?.chooseFiles(request) ??
      new Promise<string[]>((resolve) => setAsked({ request, resolve })));
    setAsked(null);
    if (request.mode === 'open-many' && paths.length > 0)
      dataFolder.current = paths[0].replace(/[^\\/]*$/, '');
    return request.mode === 'save' ? paths.map((path) => withExtension(path, request.extensions)) : paths;
  }, []);
  return (
    <PickerContext value={choose}>
      {children}
      {asked && <FileDialog request={asked.request} onChoose={asked.resolve} />}
    </PickerContext>
  );
}
