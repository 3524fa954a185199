import { Button, Stack, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import type { Section } from '../../presentation/figures.ts';
import type { RunInfo } from '../api.ts';
import { useExport } from '../files/use-export.ts';
import { useProducts } from '../results/export-formats.ts';
import { ExportMenu } from '../results/export-menu.tsx';
import { ReportMenu } from '../results/report-menu.tsx';
import { SectionView } from '../results/section-view.tsx';
import { Remark } from './step-parts.tsx';
import type { Guide } from './use-guide.ts';

interface ResultProps {
  readonly guide: Guide;
  readonly run: RunInfo;
}

/** The ways from a run to files, and to the rest of its results. */
export function RunOutputs({ guide: { project, contents, onOpen }, run }: ResultProps): ReactNode {
  const save = useExport(project, run.name);
  return (
    <Stack direction="row" spacing={1} sx={{ alignItems: 'center', '& > p': { flex: 1 } }}>
      <Remark>The result is kept as the run {run.name}.</Remark>
      <Button onClick={() => onOpen(run.name)}>Open the full run</Button>
      <ExportMenu project={project.path} run={run} products={useProducts(contents, run.id)} save={save} />
      <ReportMenu save={save} />
    </Stack>
  );
}

interface SectionsProps extends ResultProps {
  readonly sections: readonly Section[];
  readonly tablesFirst?: boolean;
}

export function Sections({ guide: { project }, run, sections, tablesFirst }: SectionsProps): ReactNode {
  const save = useExport(project, run.name);
  return sections.map((section) => (
    <Stack key={section.title} spacing={1}>
      <Typography variant="h6" component="h2">
        {section.title}
      </Typography>
      <SectionView
        project={project.path}
        runId={run.id}
        section={section}
        tablesFirst={tablesFirst}
        onExport={(table) => save('csv', table)}
      />
    </Stack>
  ));
}

/** Those that the run has, in the order of the titles. */
export function sectionsNamed({ sections }: RunInfo, ...titles: readonly string[]): Section[] {
  return titles.flatMap((title) => sections.filter((section) => section.title === title));
}
