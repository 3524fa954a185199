import { Checkbox } from '@mui/material';
import type { GridColDef } from '@mui/x-data-grid';
import { useQuery } from '@tanstack/react-query';
import { createContext, use, useCallback, useMemo, type Context, type ReactNode } from 'react';
import { placeOf } from '../../presentation/point-match.ts';
import { columnOf, type Column, type Table } from '../../presentation/table.ts';
import { api, keyOf, useContents } from '../api.ts';
import { TableView, type GridRow } from '../figures/table-view.tsx';
import { useNotices } from '../shell/notices.tsx';

interface UseBoxProps {
  readonly project: string;
  readonly table: Table;
  readonly row: number;
  /** That of its cell, so that the table stays one stop for Tab. */
  readonly tabIndex: number;
}

function UseBox({ project, table, row, tabIndex }: UseBoxProps): ReactNode {
  const { attempt } = useNotices();
  const set = columnOf(table, 'set').values[row];
  const run = use(TableRun);
  const contents = useContents(project).data;
  // The table has the names that the data sets had when the run was made.
  const inputs = contents?.runs.find(({ id }) => id === run)?.datasets ?? [];
  const dataset = contents?.datasets.find(
    ({ id, noun, runId }) =>
      noun === 'point' && runId === null && inputs.some((input) => input.id === id && input.name === set),
  );
  const source = { project, dataset: dataset?.id ?? 0 };
  const place = placeOf(table, row);
  const { data: matches } = useQuery({
    queryKey: [...keyOf(source), place],
    queryFn: () => api.table.matches.query({ ...source, place }),
    enabled: dataset !== undefined,
  });
  if (!matches?.length) return null;
  const name = `point ${place.id} of ${set}`;
  const change = async (text: string): Promise<void> => {
    if (matches.length > 1)
      throw new Error(
        `Not changed: ${name} is there ${matches.length} times, at one place. Open the data set, and set Use in the row that you mean.`,
      );
    await api.dataset.edit.mutate({ ...source, cells: [{ record: matches[0].record, column: 'use', text }] });
  };
  return (
    <Checkbox
      size="small"
      sx={{ p: 0, verticalAlign: 'top', mt: '3px' }}
      tabIndex={tabIndex}
      // The table would take the space bar for turning its page.
      onKeyDown={(event) => event.key === ' ' && event.stopPropagation()}
      checked={matches.some(({ isUsed }) => isUsed)}
      onChange={(_, checked) => void attempt(() => change(checked ? 'yes' : 'no'))}
      slotProps={{ input: { 'aria-label': `Use ${name} in later runs` } }}
    />
  );
}

/** The id of the run whose table is shown. */
export const TableRun: Context<number> = createContext(0);

/** A run's table of observations, with a box in each row that edits the point's `use` in its data set. */
export function ObservationTable({ project, table }: { project: string; table: Table }): ReactNode {
  const column = useCallback(
    (shown: Table): GridColDef<GridRow> => ({
      field: 'use',
      headerName: 'Use',
      width: 50,
      sortable: false,
      filterable: false,
      disableColumnMenu: true,
      renderCell: ({ row, tabIndex }) => (
        <UseBox project={project} table={shown} row={row.index} tabIndex={tabIndex} />
      ),
    }),
    [project],
  );
  // What decides on a point comes first, where it shows without scrolling.
  const ordered = useMemo(() => {
    const rank = ({ name, detail }: Column): number =>
      Number(Boolean(detail) || ['lat', 'lon', 'height'].includes(name));
    return { ...table, columns: table.columns.toSorted((a, b) => rank(a) - rank(b)) };
  }, [table]);
  return <TableView table={ordered} firstColumn={column} />;
}
