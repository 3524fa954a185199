import { Alert, Box, Button, LinearProgress, Stack, TextField, Typography } from '@mui/material';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { messageOf } from '../../core/input-error.ts';
import { api } from '../api.ts';
import { runJob, useJobs } from '../shell/jobs.tsx';

export function DataDownloads({ project }: { project: string }): ReactNode {
  const { data: sources = [] } = useQuery({ queryKey: ['sources'], queryFn: () => api.data.sources.query() });
  const [catalogueNumber, setCatalogueNumber] = useState('');
  const [failure, setFailure] = useState<string | null>(null);
  const running = useJobs()?.findLast((job) => job.kind === 'download' && job.state === 'running');

  const start = (source: string): void => {
    setFailure(null);
    void runJob({ kind: 'download', project, source }).then(
      ({ state, message }) => state === 'failed' && setFailure(message),
      (error: unknown) => setFailure(messageOf(error)),
    );
  };
  const offer = (
    title: ReactNode,
    description: string,
    source: string,
    label: string = source,
  ): ReactNode => (
    <Stack key={label} direction="row" spacing={2} sx={{ alignItems: 'center' }}>
      <Box sx={{ width: 170, fontWeight: 600 }}>{title}</Box>
      <Typography variant="body2" sx={{ flex: 1, color: 'text.secondary' }}>
        {description}
      </Typography>
      <Button
        aria-label={`Download ${label}`}
        disabled={running !== undefined || source === ''}
        onClick={() => start(source)}
      >
        Download
      </Button>
    </Stack>
  );

  return (
    <Stack spacing={0.75}>
      <Typography component="h3" variant="subtitle2">
        From the internet, only when you ask
      </Typography>
      {sources.map(({ name, description }) => offer(name, description, name))}
      {offer(
        <TextField
          label="Catalogue number"
          value={catalogueNumber}
          onChange={(event) => setCatalogueNumber(event.target.value)}
        />,
        "A satellite's latest element set, from CelesTrak",
        catalogueNumber.trim(),
        'elements',
      )}
      {running && (
        <Stack direction="row" spacing={2} sx={{ alignItems: 'center' }}>
          <Typography variant="body2">{running.message}</Typography>
          <LinearProgress
            aria-label={running.title}
            variant={running.fraction > 0 ? 'determinate' : 'indeterminate'}
            value={100 * running.fraction}
            sx={{ flex: 1 }}
          />
          <Button onClick={() => void api.jobs.cancel.mutate(running.id)}>Cancel</Button>
        </Stack>
      )}
      {failure && (
        <Alert severity="error" sx={{ overflowWrap: 'anywhere' }}>
          {failure}
        </Alert>
      )}
    </Stack>
  );
}
