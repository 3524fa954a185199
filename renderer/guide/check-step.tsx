import { Button, Stack, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import type { Section } from '../../presentation/figures.ts';
import type { RunInfo } from '../api.ts';
import { useExport } from '../files/use-export.ts';
import { ExportMenu } from '../results/export-menu.tsx';
import { Headline } from '../results/headline.tsx';
import { ReportMenu } from '../results/report-menu.tsx';
import { SectionView } from '../results/section-view.tsx';
import { Missing, Remark, sectionNamed, StaleFit } from './step-parts.tsx';
import type { Guide } from './use-guide.ts';

interface CheckStepProps {
  readonly guide: Guide;
  readonly onOpen: (run: string) => void;
}

/** The maps of the result, then how it fares. The lists of all points stay in the full run. */
function findingsOf(run: RunInfo): Section[] {
  const [prediction, ...checks] = ['Prediction', 'Control', 'Check', 'Hybrid surface'].map((title) =>
    sectionNamed(run, title),
  );
  return [{ ...prediction!, tables: [] }, ...checks]
    .filter((section) => section !== undefined)
    .map((section) => ({
      ...section,
      tables: section.tables.filter((name) => name !== 'control'),
      longTables: [],
    }));
}

function Findings({ guide: { project }, run, onOpen }: CheckStepProps & { run: RunInfo }): ReactNode {
  const save = useExport(project, run.name);
  return (
    <>
      <Stack direction="row" spacing={1} sx={{ alignItems: 'center', '& > p': { flex: 1 } }}>
        <Remark>The result is kept as the run {run.name}.</Remark>
        <Button onClick={() => onOpen(run.name)}>Open the full run</Button>
        <ExportMenu project={project.path} run={run} products={[]} save={save} />
        <ReportMenu save={save} />
      </Stack>
      <Headline run={run} />
      {findingsOf(run).map((section) => (
        <Stack key={section.title} spacing={1}>
          <Typography variant="h6" component="h2">
            {section.title}
          </Typography>
          <SectionView
            project={project.path}
            runId={run.id}
            section={section}
            tablesFirst
            onExport={(table) => save('csv', table)}
          />
        </Stack>
      ))}
    </>
  );
}

export function CheckStep(props: CheckStepProps): ReactNode {
  const { result } = props.guide;
  if (result.run && !result.staleness) return <Findings {...props} run={result.run} />;
  return (
    <>
      <Missing stage={result} text="There is nothing to check until the prediction has run." action="Run" />
      <StaleFit guide={props.guide} />
    </>
  );
}
