import { Button, Stack, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import { startOf, TASKS } from '../../presentation/tasks.ts';
import type { ProjectContents } from '../api.ts';
import { Panel } from '../figures/panel.tsx';

interface TaskListProps {
  readonly groups: readonly string[];
  readonly contents: ProjectContents;
  readonly onRun: (method: string) => void;
}

/** A button for each task that the data allow, and what the others lack. Tasks that need no data are left to the menu. */
export function TaskList({ groups, contents, onRun }: TaskListProps): ReactNode {
  const tasks = TASKS.filter(
    ({ group, methods }) => groups.includes(group) && Object.values(methods).flat().length > 0,
  ).map((task) => ({ title: task.title, ...startOf(task, contents) }));
  const { ready, waiting = [] } = Object.groupBy(tasks, ({ lacking }) =>
    lacking.length > 0 ? 'waiting' : 'ready',
  );
  return (
    ready && (
      <Panel title="What the data allow">
        <Stack spacing={0.5} sx={{ px: 1.5, pb: 1.25 }}>
          <Stack direction="row" spacing={1} useFlexGap sx={{ flexWrap: 'wrap', py: 0.5 }}>
            {ready.map(({ title, method }) => (
              <Button key={title} variant="outlined" onClick={() => onRun(method)}>
                {title}
              </Button>
            ))}
          </Stack>
          {waiting.map(({ title, lacking }) => (
            <Typography key={title} variant="body2" sx={{ color: 'text.secondary' }}>
              “{title}” needs {lacking.join(', and ')}.
            </Typography>
          ))}
        </Stack>
      </Panel>
    )
  );
}
