import { Button } from '@mui/material';
import type { ReactNode } from 'react';
import { listsObservations } from '../../presentation/point-match.ts';
import { rowCount, type Table } from '../../presentation/table.ts';
import { Panel } from '../figures/panel.tsx';
import { TableView } from '../figures/table-view.tsx';
import { ObservationTable, TableRun } from './observation-table.tsx';

interface TablePanelProps {
  readonly project: string;
  readonly runId: number;
  readonly table: Table;
  readonly maxHeight?: number;
  readonly onExport?: (table: string) => void;
}

export function TablePanel({ project, runId, table, maxHeight = 440, onExport }: TablePanelProps): ReactNode {
  const canExclude = listsObservations(table);
  return (
    <Panel
      title={table.title}
      remark={canExclude ? 'Untick a point to leave it out of later runs.' : ''}
      actions={onExport && <Button onClick={() => onExport(table.name)}>Save as CSV</Button>}
      sx={{ height: Math.min(maxHeight, 86 + 26 * rowCount(table)) }}
    >
      {canExclude ? (
        <TableRun value={runId}>
          <ObservationTable project={project} table={table} />
        </TableRun>
      ) : (
        <TableView table={table} />
      )}
    </Panel>
  );
}
