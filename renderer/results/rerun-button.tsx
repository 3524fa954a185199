import Replay from '@mui/icons-material/Replay';
import { Button } from '@mui/material';
import type { ReactNode } from 'react';
import { runJob, useJobs } from '../shell/jobs.tsx';
import { useNotices } from '../shell/notices.tsx';

interface RerunButtonProps {
  readonly project: string;
  /** Without one, all that are out of date. */
  readonly run?: string;
  readonly onDone?: (run: string) => void;
}

export function RerunButton({ project, run, onDone }: RerunButtonProps): ReactNode {
  const { attempt } = useNotices();
  // Two reruns at once could both take the same run.
  const isBusy = useJobs()?.some(
    (job) => job.kind === 'rerun' && job.project === project && job.state === 'running',
  );
  const start = async (): Promise<void> => {
    const { result } = await runJob({ kind: 'rerun', project, run });
    if (result?.run) onDone?.(result.run);
  };
  return (
    <Button
      variant="outlined"
      color="inherit"
      startIcon={<Replay />}
      loading={Boolean(isBusy)}
      loadingPosition="start"
      title="The new run takes the name, and the earlier one is kept."
      onClick={() => void attempt(start)}
      sx={{ whiteSpace: 'nowrap' }}
    >
      {run === undefined ? 'Rerun all' : 'Rerun'}
    </Button>
  );
}
