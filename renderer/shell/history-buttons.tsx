import RedoOutlined from '@mui/icons-material/RedoOutlined';
import UndoOutlined from '@mui/icons-material/UndoOutlined';
import { IconButton, Tooltip } from '@mui/material';
import type { ReactNode } from 'react';
import { api, type ProjectContents } from '../api.ts';
import { useCommands } from './commands.ts';
import { useNotices } from './notices.tsx';

const BUTTONS = [
  { direction: 'undo', verb: 'Undo', Icon: UndoOutlined },
  { direction: 'redo', verb: 'Redo', Icon: RedoOutlined },
] as const;

export function HistoryButtons({
  project,
  history,
}: {
  project: string;
  history: ProjectContents['history'];
}): ReactNode {
  const { attempt, inform } = useNotices();
  const step = (direction: 'undo' | 'redo'): void => {
    if (history[direction] === null) return;
    void attempt(async () => {
      const { label, notes } = await api.keeping.step.mutate({ project, direction });
      // What was undone may be on another screen.
      inform(
        [`${direction === 'undo' ? 'Undone' : 'Redone'}: ${label}.`, ...notes].join(' '),
        notes.length === 0,
      );
    });
  };
  useCommands({ undo: () => step('undo'), redo: () => step('redo') });
  return BUTTONS.map(({ direction, verb, Icon }) => {
    const label = history[direction];
    // A disabled button would lose the focus at the end of the history.
    return (
      <Tooltip key={direction} title={label === null ? `Nothing to ${direction}` : `${verb}: ${label}`}>
        <IconButton aria-disabled={label === null} onClick={() => step(direction)}>
          <Icon fontSize="small" color={label === null ? 'disabled' : 'inherit'} />
        </IconButton>
      </Tooltip>
    );
  });
}
