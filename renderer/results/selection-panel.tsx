import Close from '@mui/icons-material/Close';
import { Alert, Box, Button, IconButton, Stack, Typography } from '@mui/material';
import { useQuery } from '@tanstack/react-query';
import { useMemo, type ReactNode } from 'react';
import type { Chart, Fact } from '../../presentation/figures.ts';
import { findColumn, formatCell, heading, rowCount, type Table } from '../../presentation/table.ts';
import { api, useParts, useRun, type ProjectContents } from '../api.ts';
import { ChartView } from '../figures/chart-view.tsx';
import { useSelectedRows } from '../figures/use-selected-rows.ts';
import type { Draft } from '../run-form/run-form.tsx';
import { useNotices } from '../shell/notices.tsx';
import { SelectionContext, useSelection } from '../shell/selection.ts';
import { Facts } from './facts.tsx';

interface SelectionPanelProps {
  readonly project: string;
  readonly entry: ProjectContents['runs'][number];
  readonly excluded: readonly number[];
  /** Leaves room for a form below. */
  readonly isBrief: boolean;
  readonly onRepeat: (draft: Draft) => void;
}

const CHART: Chart = {
  kind: 'scatter',
  title: 'Its residuals',
  table: 'residuals',
  x: 'time',
  y: ['residual'],
};

function curveChart(curve: Table): Chart {
  const value = findColumn(curve, 'shift') ? 'shift' : 'range-rate';
  return { kind: 'line', title: 'Its Doppler curve', table: curve.name, x: 'time', y: [value] };
}

const NOTHING_SELECTED = [{}, (): void => undefined] as const;

function factsOf({ columns }: Table): Fact[] {
  return columns
    .filter(({ detail, values }) => !detail && (values[0] ?? null) !== null)
    .slice(1)
    .map((column) => ({ label: heading(column), value: formatCell(column, column.values[0]) }));
}

export function SelectionPanel({
  project,
  entry,
  excluded,
  isBrief,
  onRepeat,
}: SelectionPanelProps): ReactNode {
  const [selection, select] = useSelection();
  const { pass, station, predicted } = selection;
  const { attempt } = useNotices();
  const { data: run } = useRun(project, entry);
  const number = pass ?? predicted;
  const described = number === undefined ? 'stations' : 'passes';
  const plotted = predicted === undefined ? 'residuals' : 'curves';
  const { parts } = useParts(
    project,
    entry.id,
    [described, plotted].filter((name) => run?.parts.some((part) => part.name === name)),
  );
  const details = useSelectedRows(parts?.get(described) as Table | undefined, selection);
  const samples = useSelectedRows(parts?.get(plotted) as Table | undefined, selection);
  const chart = useMemo(() => (samples?.name === 'curves' ? curveChart(samples) : CHART), [samples]);
  const { data: isHeld } = useQuery({
    queryKey: ['has-pass', project, pass],
    queryFn: () => api.dataset.hasPass.query({ project, pass: pass! }),
    enabled: pass !== undefined,
  });
  const isExcluded = pass !== undefined && excluded.includes(pass);
  const wasExcluded = details && findColumn(details, 'status')?.values[0] === 'excluded';

  return (
    <Box
      component="section"
      aria-label="Selection"
      sx={{
        overflowY: 'auto',
        flexShrink: isBrief ? 0 : 1,
        borderBottom: isBrief ? 1 : 0,
        borderColor: 'divider',
      }}
    >
      <Stack
        direction="row"
        sx={{ alignItems: 'center', justifyContent: 'space-between', pl: 1.5, pr: 1, py: 1 }}
      >
        <Typography variant="h6" component="h2" noWrap>
          {number === undefined
            ? `Station ${station}`
            : [`Pass ${number}`, station].filter(Boolean).join(', ')}
        </Typography>
        <IconButton aria-label="Clear the selection" onClick={() => select({})}>
          <Close fontSize="small" />
        </IconButton>
      </Stack>
      {!isBrief && details && <Facts facts={factsOf(details)} />}
      <Stack spacing={1.5} sx={{ px: 1.5, pb: isBrief && pass === undefined ? 0 : 1.5 }}>
        {isHeld === false && (
          <Alert severity="info" icon={false}>
            This pass was removed or imported anew since the run. To exclude it, select it in a new run.
          </Alert>
        )}
        {pass !== undefined && isHeld && (
          <Button
            variant="outlined"
            color={isExcluded ? 'primary' : 'error'}
            onClick={() =>
              void attempt(() => api.dataset.excludePass.mutate({ project, pass, excluded: !isExcluded }))
            }
          >
            {isExcluded ? 'Include this pass' : 'Exclude this pass'}
          </Button>
        )}
        {!isBrief && run && isHeld && isExcluded !== Boolean(wasExcluded) && (
          <Alert
            severity="info"
            icon={false}
            action={
              <Button onClick={() => onRepeat({ method: run.method, settings: run.today.asked })}>
                Run again
              </Button>
            }
          >
            Later runs will {isExcluded ? 'leave it out' : 'use it'}.
          </Alert>
        )}
        {!isBrief && samples && rowCount(samples) > 0 && (
          <SelectionContext value={NOTHING_SELECTED}>
            <ChartView key={`${number} ${station}`} chart={chart} table={samples} height={220} />
          </SelectionContext>
        )}
      </Stack>
    </Box>
  );
}
