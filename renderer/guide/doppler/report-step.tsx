import { Alert, Stack } from '@mui/material';
import type { ReactNode } from 'react';
import { Panel } from '../../figures/panel.tsx';
import { Headline } from '../../results/headline.tsx';
import type { GuideStep } from '../guide-frame.tsx';
import { RunOutputs } from '../stage-results.tsx';
import { Missing } from '../step-parts.tsx';
import type { Guide } from '../use-guide.ts';

/** The adjustments that have run, the fullest first. */
export function ReportStep({ guide, steps }: { guide: Guide; steps: readonly GuideStep[] }): ReactNode {
  const done = steps.flatMap(({ title, stage }) => (stage?.entry ? { title, stage } : [])).reverse();
  if (done.length === 0)
    return <Alert severity="info">There is nothing to report until an adjustment has run.</Alert>;
  return done.map(({ title, stage }) => (
    <Panel key={title} title={title}>
      <Stack spacing={1} sx={{ px: 1.5, pb: 1.5 }}>
        {stage.run && stage.isCurrent ? (
          <>
            <RunOutputs guide={guide} run={stage.run} />
            <Headline run={stage.run} />
          </>
        ) : (
          <Missing stage={stage} action="Run" />
        )}
      </Stack>
    </Panel>
  ));
}
