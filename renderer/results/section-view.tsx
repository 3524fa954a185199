import { Box, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import type { Counterpart } from '../../presentation/chart-style.ts';
import { partsOf, type Chart, type Figure, type Parts, type Section } from '../../presentation/figures.ts';
import { findColumn, rowCount, type Table } from '../../presentation/table.ts';
import { useParts } from '../api.ts';
import { ChartView } from '../figures/chart-view.tsx';
import { MapView } from '../figures/map-view.tsx';
import { RegionView } from '../figures/region-view.tsx';
import { Pending } from '../shell/screen.tsx';
import { listsPredictedPasses } from '../shell/selection.ts';
import { RunCovariance } from './run-covariance.tsx';
import { TablePanel } from './table-panel.tsx';

interface FiguresProps {
  readonly figures: readonly Figure[];
  readonly parts: Parts;
  readonly regionHeight?: number;
  /** Those of a run alongside, whose charts of the same title have the same axes. */
  readonly beside?: Pick<FiguresProps, 'figures' | 'parts'>;
}

export function Figures({
  figures,
  parts,
  beside,
  regionHeight = figures.length === 1 && window.innerHeight > 850 ? 560 : 440,
}: FiguresProps): ReactNode {
  const counterpartOf = ({ kind, title }: Chart): Counterpart | undefined => {
    const chart = beside?.figures.find(
      (other): other is Chart => other.kind === kind && other.title === title,
    );
    return chart && { chart, table: beside!.parts.get(chart.table) as Table };
  };
  return (
    <Box
      sx={{
        display: 'grid',
        gap: 1.5,
        gridTemplateColumns: 'repeat(auto-fit, minmax(max(380px, 40%), 1fr))',
      }}
    >
      {figures.map((figure) =>
        figure.kind === 'map' ? (
          <MapView key={figure.title} map={figure} parts={parts} maxHeight={400} />
        ) : figure.kind === 'region' ? (
          <RegionView key={figure.title} map={figure} parts={parts} height={regionHeight} />
        ) : (
          figure.kind !== 'covariance' && (
            <ChartView
              key={figure.title}
              chart={figure}
              table={parts.get(figure.table) as Table}
              counterpart={counterpartOf(figure)}
            />
          )
        ),
      )}
      <RunCovariance charts={figures.filter((figure) => figure.kind === 'covariance')} parts={parts} />
    </Box>
  );
}

interface SectionViewProps {
  readonly project: string;
  readonly runId: number;
  readonly section: Section;
  readonly tablesFirst?: boolean;
  readonly onExport: (table: string) => void;
}

export function SectionView({ project, runId, section, tablesFirst, onExport }: SectionViewProps): ReactNode {
  const { text, figures, tables, longTables = [] } = section;
  const { parts, error } = useParts(project, runId, [...figures.flatMap(partsOf), ...tables, ...longTables]);
  if (!parts) return <Pending error={error} />;
  const listed = [...tables, ...longTables]
    .map((name) => parts.get(name) as Table)
    .filter((table) => rowCount(table) > 0);
  const hasPasses = listed.some((table) => findColumn(table, 'pass'));
  const hasPredictedPasses = listed.some(listsPredictedPasses);
  const drawn = figures.length > 0 && <Figures figures={figures} parts={parts} />;
  return (
    <>
      <Typography variant="body2" sx={{ color: 'text.secondary' }}>
        {text}{' '}
        {hasPasses && `Click a ${figures.length > 0 ? 'point' : 'row'} to see its pass, or to exclude it.`}
        {hasPredictedPasses && 'Click a point or a row to pick out its pass.'}
      </Typography>
      {!tablesFirst && drawn}
      {listed.map((table) => (
        <TablePanel
          key={table.name}
          project={project}
          runId={runId}
          table={table}
          maxHeight={drawn ? 440 : 600}
          onExport={onExport}
        />
      ))}
      {tablesFirst && drawn}
    </>
  );
}
