import BlockOutlined from '@mui/icons-material/BlockOutlined';
import CheckCircleOutlined from '@mui/icons-material/CheckCircleOutlined';
import ErrorOutlined from '@mui/icons-material/ErrorOutlined';
import { Box, Button, CircularProgress, LinearProgress, Stack, Typography } from '@mui/material';
import { sort } from 'd3-array';
import { useState, type ReactNode } from 'react';
import type { Job } from '../../project/api/jobs.ts';
import { api, NO_ANSWER, useWording } from '../api.ts';
import { useJobs } from './jobs.tsx';

const ICONS: Record<Job['state'], ReactNode> = {
  running: <CircularProgress size={14} aria-hidden />,
  done: <CheckCircleOutlined color="success" fontSize="small" titleAccess="Done" />,
  failed: <ErrorOutlined color="error" fontSize="small" titleAccess="Failed" />,
  cancelled: <BlockOutlined color="disabled" fontSize="small" titleAccess="Cancelled" />,
};

function JobRow({ job }: { job: Job }): ReactNode {
  const inWords = useWording(job.method);
  return (
    <Stack
      direction="row"
      spacing={1.5}
      sx={{ alignItems: 'center', minHeight: 26 }}
      role={job.state === 'failed' ? 'alert' : undefined}
    >
      <Box sx={{ width: 18, display: 'flex', flexShrink: 0 }}>{ICONS[job.state]}</Box>
      <Typography variant="body2" noWrap sx={{ width: 200, flexShrink: 0, fontWeight: 500 }}>
        {job.title}
      </Typography>
      <Typography
        variant="body2"
        sx={{
          flex: 1,
          color: job.state === 'failed' ? 'error.main' : 'text.secondary',
          overflowWrap: 'anywhere',
        }}
      >
        {inWords(job.message)}
      </Typography>
      {job.state === 'running' && (
        <>
          <LinearProgress
            variant="determinate"
            value={100 * job.fraction}
            aria-label={job.title}
            sx={{ width: 260 }}
          />
          <Button sx={{ py: 0 }} onClick={() => void api.jobs.cancel.mutate(job.id)}>
            Cancel
          </Button>
        </>
      )}
    </Stack>
  );
}

/** It shows the jobs that run and the last outcome, and the earlier ones on request. */
export function JobsPanel(): ReactNode {
  const jobs = useJobs();
  const [showsAll, setShowsAll] = useState(false);
  const running = jobs?.filter(({ state }) => state === 'running') ?? [];
  const ended = sort(jobs?.filter((job) => !running.includes(job)) ?? [], ({ version }) => -version);
  const isNews = (job: Job): boolean =>
    job === ended[0] &&
    (running.length === 0 || (job.state === 'failed' && running.some(({ id }) => id < job.id)));
  const shown = [...running, ...(showsAll ? ended : ended.filter(isNews))];
  const hidden = (jobs?.length ?? 0) - shown.length;
  return (
    <Stack
      component="section"
      aria-label="Jobs"
      direction="row"
      spacing={1}
      sx={{
        borderTop: 1,
        borderColor: 'divider',
        bgcolor: 'background.paper',
        px: 2,
        py: 0.5,
        flexShrink: 0,
      }}
    >
      <Box tabIndex={0} sx={{ flex: 1, minWidth: 0, minHeight: 26, maxHeight: '30vh', overflowY: 'auto' }}>
        {shown.map((job) => (
          <JobRow key={job.id} job={job} />
        ))}
        {shown.length === 0 && (
          <Typography variant="body2" sx={{ color: jobs ? 'text.secondary' : 'error.main', py: 0.5 }}>
            {jobs ? 'Imports, runs and reports show their progress here.' : NO_ANSWER}
          </Typography>
        )}
      </Box>
      {(showsAll || hidden > 0) && (
        <Button
          color="inherit"
          aria-expanded={showsAll}
          sx={{ py: 0, height: 26, alignSelf: 'end' }}
          onClick={() => setShowsAll(!showsAll)}
        >
          {showsAll ? 'Hide earlier jobs' : `${hidden} earlier`}
        </Button>
      )}
    </Stack>
  );
}
