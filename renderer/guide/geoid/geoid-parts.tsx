import { Alert } from '@mui/material';
import type { ReactNode } from 'react';
import { useFields } from '../../api.ts';
import { StepSettings, type StepSettingsProps } from '../step-parts.tsx';
import { fieldsOfStep } from './step-fields.ts';
import type { GeoidGuide } from './use-geoid-guide.ts';

/** Those of the step on show. */
export function GeoidSettings({
  guide,
  ...others
}: Omit<StepSettingsProps, 'contents' | 'of' | 'fields'> & { guide: GeoidGuide }): ReactNode {
  const fields = fieldsOfStep(guide.step, guide.fields, useFields('covariance'));
  return <StepSettings contents={guide.contents} of={guide} fields={fields} {...others} />;
}

/** For wherever the prediction can be started. */
export function StaleFit({ guide: { fit, tuning } }: { guide: GeoidGuide }): ReactNode {
  return (
    fit.staleness && (
      <Alert severity="warning" icon={false} sx={{ py: 0 }}>
        {fit.staleness} The prediction will fit the covariance anew
        {Object.keys(tuning).length > 0 && ', without the values that you set'}.
      </Alert>
    )
  );
}
