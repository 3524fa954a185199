import { useEffect, useEffectEvent } from 'react';
import { useNotices } from './notices.tsx';

const isProject = (path: string): boolean => /\.plumb$/i.test(path);

/** A project dropped on the window opens. Other files are imported, where there is a project to take them. */
export function useDrop(onProject: (path: string) => void, onData: ((paths: string[]) => void) | null): void {
  const { inform } = useNotices();
  const onDrop = useEffectEvent((event: DragEvent) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    const paths = files.map((file) => window.plumbline?.pathOf(file) ?? '');
    const hasProject = files.some(({ name }) => isProject(name));
    if (hasProject && files.length > 1) inform('Drop a project on its own, and then the files to import.');
    else if (!hasProject && !onData) inform('Create or open a project first, and then import these files.');
    else if (paths.includes(''))
      inform(
        `Plumbline is not told where a file dropped here lies. Choose ${hasProject ? 'Open (Ctrl+O)' : 'Import (Ctrl+I)'} and pick it there.`,
      );
    else if (hasProject) onProject(paths[0]);
    else onData?.(paths);
  });
  useEffect(() => {
    // Otherwise the file would replace the page.
    const onDragOver = (event: DragEvent): void => {
      if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
    };
    addEventListener('dragover', onDragOver);
    addEventListener('drop', onDrop);
    return () => {
      removeEventListener('dragover', onDragOver);
      removeEventListener('drop', onDrop);
    };
  }, []);
}
