import type { ReactNode } from 'react';
import { useExport } from '../../files/use-export.ts';
import { SectionView } from '../../results/section-view.tsx';
import { EstimateView } from '../../run-form/estimate-view.tsx';
import { useEstimate } from '../../run-form/use-estimate.ts';
import { Warnings } from '../../results/headline.tsx';
import { sectionsNamed } from '../stage-results.tsx';
import { Columns, Missing } from '../step-parts.tsx';
import { GeoidSettings } from './geoid-parts.tsx';
import type { GeoidGuide } from './use-geoid-guide.ts';

export const FIT_ACTION = 'Remove and fit';

export function ReferenceStep({ guide }: { guide: GeoidGuide }): ReactNode {
  const { project, fit } = guide;
  const estimate = useEstimate(fit.request, !fit.isRunning);
  const run = fit.staleness ? null : fit.run;
  const save = useExport(project, run?.name ?? '');
  return (
    <Columns
      stackBelow={1380}
      side={
        <GeoidSettings
          fault={fit.failure ?? estimate.error?.message}
          guide={guide}
          chosen={estimate.data?.chosen}
        />
      }
    >
      {run ? (
        <>
          <Warnings run={run} />
          <SectionView
            project={project.path}
            runId={run.id}
            section={sectionsNamed(run, 'Removal')[0]}
            tablesFirst
            onExport={(table) => save('csv', table)}
          />
        </>
      ) : (
        <>
          <Missing
            stage={fit}
            text="Remove the model and the terrain from the observations, to see what is left and fit its covariance."
            action={FIT_ACTION}
          />
          {!fit.failure && <EstimateView method={fit.request.method} estimate={estimate} />}
        </>
      )}
    </Columns>
  );
}
