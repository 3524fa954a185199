import { Alert, Typography } from '@mui/material';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { formatEstimate } from '../../presentation/estimate.ts';
import { useWording, type RunEstimate } from '../api.ts';

interface EstimateViewProps {
  readonly method: string;
  readonly estimate: UseQueryResult<RunEstimate>;
}

/** The size, time and memory of a run to come, or why it cannot start. */
export function EstimateLine({ method, estimate: { data, error } }: EstimateViewProps): ReactNode {
  const inWords = useWording(method);
  if (error) return <Alert severity="error">{inWords(error.message)}</Alert>;
  return (
    <Typography variant="body2" sx={{ color: 'text.secondary' }}>
      {data ? `${data.size} ${formatEstimate(data)}` : 'Checking the data…'}
    </Typography>
  );
}

export function EstimateWarnings({ method, estimate: { data, error } }: EstimateViewProps): ReactNode {
  const inWords = useWording(method);
  return (
    !error &&
    data?.warnings.map((warning) => (
      <Alert key={warning} severity="warning" icon={false} sx={{ py: 0 }}>
        {inWords(warning)}
      </Alert>
    ))
  );
}

export function EstimateView(props: EstimateViewProps): ReactNode {
  return (
    <>
      <EstimateLine {...props} />
      <EstimateWarnings {...props} />
    </>
  );
}
