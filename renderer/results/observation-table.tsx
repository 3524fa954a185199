import { Checkbox } from '@mui/material';
import type { GridColDef } from '@mui/x-data-grid';
import { useQueries, type UseQueryResult } from '@tanstack/react-query';
import { useMemo, type ReactNode } from 'react';
import { pointMatcher } from '../../presentation/point-match.ts';
import { columnOf, type Column, type Table } from '../../presentation/table.ts';
import type { DatasetView } from '../../project/api/router.ts';
import { api, datasetQuery, useContents } from '../api.ts';
import { TableView, type GridRow } from '../figures/table-view.tsx';
import { useNotices } from '../shell/notices.tsx';

const dataOf = (results: UseQueryResult<DatasetView>[]): (DatasetView | undefined)[] =>
  results.map(({ data }) => data);

/** A run's table of observations, with a box in each row that edits the point's `use` in its data set. */
export function ObservationTable({ project, table }: { project: string; table: Table }): ReactNode {
  const { attempt } = useNotices();
  const all = useContents(project).data?.datasets;
  const sets = columnOf(table, 'set').values;
  const datasets = useMemo(
    () =>
      all?.filter(({ name, noun, runId }) => noun === 'point' && runId === null && sets.includes(name)) ?? [],
    [all, sets],
  );
  const views = useQueries({ queries: datasets.map(({ id }) => datasetQuery(project, id)), combine: dataOf });

  const column = useMemo((): GridColDef<GridRow> => {
    const matchers = views.map((view) => view && pointMatcher(table, view.table));
    const box = (row: number): ReactNode => {
      const index = datasets.findIndex(({ name }) => name === sets[row]);
      const [view, matches] = [views[index], matchers[index]?.(row)];
      if (!view || !matches?.length) return null;
      const uses = columnOf(view.table, 'use').values;
      const name = `point ${columnOf(table, 'id').values[row]} of ${sets[row]}`;
      const change = async (cell: string): Promise<void> => {
        if (matches.length > 1)
          throw new Error(
            `Not changed: ${name} is there ${matches.length} times, at one place. Open the data set, and set Use in the row that you mean.`,
          );
        const record = view.ids[matches[0]];
        await api.dataset.edit.mutate({ project, dataset: datasets[index].id, record, column: 'use', cell });
      };
      return (
        <Checkbox
          size="small"
          sx={{ p: 0, verticalAlign: 'top', mt: '3px' }}
          checked={matches.some((match) => uses[match] === 'yes')}
          onChange={(_, checked) => void attempt(() => change(checked ? 'yes' : 'no'))}
          slotProps={{ input: { 'aria-label': `Use ${name} in later runs` } }}
        />
      );
    };
    return {
      field: 'use',
      headerName: 'Use',
      width: 50,
      sortable: false,
      disableColumnMenu: true,
      renderCell: ({ row }) => box(row.index),
    };
  }, [project, table, sets, datasets, views, attempt]);
  // What decides on a point comes first, where it shows without scrolling.
  const ordered = useMemo(() => {
    const rank = ({ name, detail }: Column): number =>
      Number(Boolean(detail) || ['lat', 'lon', 'height'].includes(name));
    return { ...table, columns: table.columns.toSorted((a, b) => rank(a) - rank(b)) };
  }, [table]);
  return <TableView table={ordered} firstColumn={column} />;
}
