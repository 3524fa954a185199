import { useEffect, useEffectEvent } from 'react';
import { sum } from '../../core/numeric/statistics.ts';
import { api } from '../api.ts';
import { useNotices } from './notices.tsx';

/** In MB. The page and the host both hold the copies in memory. */
const MOST_COPIED = 200;

const isProject = (path: string): boolean => /\.plumb$/i.test(path);

async function copyToHost(file: File): Promise<string> {
  const form = new FormData();
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be read. If it is a folder, drop the files in it.`);
  });
  form.set('file', new File([bytes], file.name));
  return api.files.receive.mutate(form);
}

/** A project dropped on the window opens. Other files are imported, where there is a project to take them. */
export function useDrop(onProject: (path: string) => void, onData: ((paths: string[]) => void) | null): void {
  const { attempt, inform } = useNotices();
  const onDrop = useEffectEvent((event: DragEvent) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    const paths = files.map((file) => window.plumbline?.pathOf(file) ?? '');
    const hasProject = files.some(({ name }) => isProject(name));
    if (hasProject && files.length > 1) inform('Drop a project on its own, and then the files to import.');
    else if (!hasProject && !onData) inform('Create or open a project first, and then import these files.');
    else if (!paths.includes('')) {
      if (hasProject) onProject(paths[0]);
      else onData?.(paths);
    }
    // Changes to a copy of a project would be lost.
    else if (hasProject)
      inform(
        'Plumbline is not told where a project dropped here lies. Choose Open (Ctrl+O) and pick it there.',
      );
    else if (sum(files, ({ size }) => size) > MOST_COPIED * 1e6)
      inform(`A drop here takes at most ${MOST_COPIED} MB. Choose Import (Ctrl+I) and pick the files there.`);
    else void attempt(async () => onData?.(await Promise.all(files.map(copyToHost))));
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
