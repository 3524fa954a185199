import { Alert } from '@mui/material';
import type { ReactNode } from 'react';
import { RunOutputs, Sections, sectionsNamed } from '../stage-results.tsx';
import { Columns, ImportButton, Missing } from '../step-parts.tsx';
import { GeoidSettings, StaleFit } from './geoid-parts.tsx';
import type { GeoidGuide } from './use-geoid-guide.ts';

function Heights({ guide }: { guide: GeoidGuide }): ReactNode {
  const { result, settings } = guide;
  const { run } = result;
  if (settings.convert === undefined)
    return (
      <Alert severity="info">
        To turn GNSS heights into heights above sea level, import a table of latitude, longitude and
        ellipsoidal height, and choose it here.
      </Alert>
    );
  if (run && result.isCurrent)
    return (
      <>
        <RunOutputs guide={guide} run={run} />
        <Sections guide={guide} run={run} sections={sectionsNamed(run, 'Heights')} />
      </>
    );
  return (
    <>
      <Missing stage={result} text="The heights are converted when the prediction runs." action="Run" />
      <StaleFit guide={guide} />
    </>
  );
}

export function HeightsStep({ guide }: { guide: GeoidGuide }): ReactNode {
  return (
    <Columns
      stackBelow={1380}
      side={
        <GeoidSettings guide={guide} fault={guide.result.failure ?? undefined}>
          <ImportButton guide={guide} />
        </GeoidSettings>
      }
    >
      <Heights guide={guide} />
    </Columns>
  );
}
