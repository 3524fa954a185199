import { Alert, Typography } from '@mui/material';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { formatEstimate } from '../../presentation/estimate.ts';
import type { RunEstimate } from '../api.ts';

/** The size, time and memory of a run to come, and any complaint about it. */
export function EstimateView({ estimate }: { estimate: UseQueryResult<RunEstimate> }): ReactNode {
  const { data, error } = estimate;
  if (error) return <Alert severity="error">{error.message}</Alert>;
  return (
    <>
      <Typography variant="body2" sx={{ color: 'text.secondary' }}>
        {data ? `${data.size} ${formatEstimate(data)}` : 'Checking the data…'}
      </Typography>
      {data?.warnings.map((warning) => (
        <Alert key={warning} severity="warning" icon={false} sx={{ py: 0 }}>
          {warning}
        </Alert>
      ))}
    </>
  );
}
