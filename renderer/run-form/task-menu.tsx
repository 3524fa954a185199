import PlayArrow from '@mui/icons-material/PlayArrow';
import type { ReactNode } from 'react';
import { startOf, TASKS, type Task } from '../../presentation/tasks.ts';
import { useAbout, type MethodInfo, type ProjectContents } from '../api.ts';
import { MenuButton } from '../shell/menu-button.tsx';

export function useMethodsOf(): (task: Task) => MethodInfo[] {
  const { methods } = useAbout().data!;
  return (task) => Object.keys(task.methods).map((name) => methods.find((method) => method.name === name)!);
}

interface TaskMenuProps {
  readonly contents: ProjectContents;
  readonly onRun: (method: string) => void;
}

export function TaskMenu({ contents, onRun }: TaskMenuProps): ReactNode {
  const methodsOf = useMethodsOf();
  return (
    <MenuButton
      variant="contained"
      startIcon={<PlayArrow />}
      entries={TASKS.map((task) => ({
        label: task.title,
        group: task.group,
        detail: methodsOf(task)
          .map(({ title }) => title)
          .join(', '),
        act: () => onRun(startOf(task, contents).method),
      }))}
    >
      New run
    </MenuButton>
  );
}
