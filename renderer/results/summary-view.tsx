import { useMemo, type ReactNode } from 'react';
import { partsOf } from '../../presentation/figures.ts';
import { markAutomatic, usedSettings } from '../../presentation/used-settings.ts';
import { useFields, useParts, type RunInfo } from '../api.ts';
import { Panel } from '../figures/panel.tsx';
import { Facts } from './facts.tsx';
import { Headline } from './headline.tsx';
import { Figures } from './section-view.tsx';

export function SummaryView({ project, run }: { project: string; run: RunInfo }): ReactNode {
  // The first figure of each section gives the run at a glance, and regional maps lead.
  const figures = useMemo(
    () =>
      run.sections
        .flatMap((section) => section.figures.slice(0, 1))
        .toSorted((a, b) => Number(b.kind === 'region') - Number(a.kind === 'region'))
        .slice(0, 4),
    [run],
  );
  const { parts } = useParts(project, run.id, figures.flatMap(partsOf));
  const settings = usedSettings(useFields(run.method), run).map(markAutomatic);
  const inputs = run.inputs.map(({ name, source, checksum, notes = [] }) => ({
    label: name,
    value: [checksum ? `${source} · SHA-256 ${checksum.slice(0, 16)}…` : source, notes.join(' ')]
      .join('\n')
      .trim(),
  }));
  return (
    <>
      <Headline run={run} />
      {parts && <Figures figures={figures} parts={parts} />}
      <Panel title="Conventions">
        <Facts facts={run.conventions} />
      </Panel>
      <Panel title="Inputs" remark={`Plumbline ${run.version}`}>
        <Facts facts={inputs} />
      </Panel>
      <Panel title="Settings">
        <Facts facts={settings} columns={2} />
      </Panel>
    </>
  );
}
