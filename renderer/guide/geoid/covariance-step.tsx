import { useMemo, type ReactNode } from 'react';
import { partsOf } from '../../../presentation/figures.ts';
import type { Table } from '../../../presentation/table.ts';
import { useParts, type RunInfo } from '../../api.ts';
import { CovarianceView } from '../../figures/covariance-view.tsx';
import { TablePanel } from '../../results/table-panel.tsx';
import { Pending } from '../../shell/screen.tsx';
import { FIT_ACTION } from './reference-step.tsx';
import { sectionsNamed } from '../stage-results.tsx';
import { Columns, Failure, Missing, Remark, StartButton } from '../step-parts.tsx';
import { GeoidSettings } from './geoid-parts.tsx';
import type { GeoidGuide } from './use-geoid-guide.ts';

function Curves({ guide, run }: { guide: GeoidGuide; run: RunInfo }): ReactNode {
  const { project, fit, tuning, tune } = guide;
  const [{ text, figures }] = sectionsNamed(run, 'Covariance');
  const charts = useMemo(() => figures.filter((figure) => figure.kind === 'covariance'), [figures]);
  const { parts, error } = useParts(project.path, run.id, charts.flatMap(partsOf));
  if (!parts) return <Pending error={error} />;
  return (
    <>
      <Remark>{text} The prediction takes the values shown here.</Remark>
      <Failure stage={fit} />
      <CovarianceView charts={charts} parts={parts} tuning={tuning} onTune={tune}>
        {(tuning.covarianceModel ?? tuning.b) !== undefined && (
          <StartButton stage={fit}>Fit this model</StartButton>
        )}
      </CovarianceView>
    </>
  );
}

function Parameters({ project, run }: { project: string; run: RunInfo }): ReactNode {
  const [{ tables }] = sectionsNamed(run, 'Covariance');
  const { parts } = useParts(project, run.id, tables);
  return (
    parts &&
    tables.map((name) => (
      <TablePanel key={name} project={project} runId={run.id} table={parts.get(name) as Table} />
    ))
  );
}

export function CovarianceStep({ guide }: { guide: GeoidGuide }): ReactNode {
  const { project, fit } = guide;
  const run = fit.staleness ? null : fit.run;
  return (
    <>
      {run ? (
        <Curves guide={guide} run={run} />
      ) : (
        <Missing
          stage={fit}
          text="The covariance is fitted to what the model and the terrain leave. If you skip this, the prediction fits it by itself."
          action={FIT_ACTION}
        />
      )}
      <Columns side={<GeoidSettings guide={guide} title="Settings of the fit" />}>
        {run && <Parameters project={project.path} run={run} />}
      </Columns>
    </>
  );
}
