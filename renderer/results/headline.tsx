import { Alert, Box, Paper, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import type { RunInfo } from '../api.ts';

export function Warnings({ run }: { run: RunInfo }): ReactNode {
  return (
    run.warnings.length > 0 && (
      <Alert severity="warning" sx={{ '& p': { m: 0 }, '& p + p': { mt: 0.75 } }}>
        {run.warnings.map((warning) => (
          <p key={warning}>{warning}</p>
        ))}
      </Alert>
    )
  );
}

/** A run's main figures, and its warnings. */
export function Headline({ run }: { run: RunInfo }): ReactNode {
  return (
    <>
      <Box sx={{ display: 'flex', flexWrap: 'wrap', gap: 1 }}>
        {run.headline.map(({ label, value }) => (
          <Paper key={label} variant="outlined" sx={{ px: 1.25, py: 0.75, flex: '1 0 auto', maxWidth: 260 }}>
            <Typography variant="caption" component="div" sx={{ color: 'text.secondary' }}>
              {label}
            </Typography>
            <Typography sx={{ fontSize: 16, fontWeight: 600 }}>{value}</Typography>
          </Paper>
        ))}
      </Box>
      <Warnings run={run} />
    </>
  );
}
