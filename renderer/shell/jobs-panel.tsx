import BlockOutlined from '@mui/icons-material/BlockOutlined';
import CheckCircleOutlined from '@mui/icons-material/CheckCircleOutlined';
import ErrorOutlined from '@mui/icons-material/ErrorOutlined';
import { Box, Button, CircularProgress, LinearProgress, Stack, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import type { Job } from '../../project/api/jobs.ts';
import { api, useWording } from '../api.ts';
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

export function JobsPanel(): ReactNode {
  const jobs = useJobs();
  const ordered = jobs
    ?.toReversed()
    .sort((a, b) => Number(b.state === 'running') - Number(a.state === 'running'));
  return (
    <Box
      component="section"
      aria-label="Jobs"
      tabIndex={0}
      sx={{
        borderTop: 1,
        borderColor: 'divider',
        bgcolor: 'background.paper',
        px: 2,
        py: 0.5,
        height: 64,
        overflowY: 'auto',
        flexShrink: 0,
      }}
    >
      {ordered?.map((job) => (
        <JobRow key={job.id} job={job} />
      ))}
      {!ordered?.length && (
        <Typography variant="body2" sx={{ color: ordered ? 'text.secondary' : 'error.main', py: 0.5 }}>
          {ordered
            ? 'Imports, runs and reports show their progress here.'
            : 'Plumbline does not answer. Start it again, and open the address that it prints.'}
        </Typography>
      )}
    </Box>
  );
}
