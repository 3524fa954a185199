import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { range } from 'd3-array';
import { useMemo } from 'react';
import { pickRows, withRows } from '../../presentation/sample.ts';
import { rowCount, type Table } from '../../presentation/table.ts';
import type { Excerpt } from '../../project/views/table-reader.ts';
import { api, keyOf } from '../api.ts';
import { selectedCell, selectedRows, type Selection } from '../shell/selection.ts';

/** Only for a sample, which lacks most of what is selected. */
function useExcerpt(table: Table | undefined, selection: Selection): UseQueryResult<Excerpt> {
  const source = table?.sample?.source;
  const selected = table && selectedCell(table, selection);
  return useQuery({
    queryKey: source ? [...keyOf(source), { selected }] : ['run'],
    queryFn: () => api.table.excerpt.query({ source: source!, ...selected! }),
    enabled: Boolean(source && selected),
  });
}

/** Only the selected rows, once they are known. */
export function useSelectedRows(table: Table | undefined, selection: Selection): Table | undefined {
  const excerpt = useExcerpt(table, selection).data;
  return useMemo(
    () =>
      table && !table.sample
        ? pickRows(table, range(rowCount(table)).filter(selectedRows(table, selection)))
        : excerpt?.table,
    [table, selection, excerpt],
  );
}

/** The table, in which a sample gains the whole of the selected pass. It is not complete while that is on its way. */
export function useWithSelectedPass(
  given: Table,
  { pass, predicted }: Selection,
): { table: Table; isComplete: boolean } {
  const { data, isLoading } = useExcerpt(given, { pass, predicted });
  const table = useMemo(() => (data ? withRows(given, data.table, data.rows) : given), [given, data]);
  return { table, isComplete: !isLoading };
}
