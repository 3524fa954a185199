import type { DataGridProps, GridFilterItem, GridSortModel } from '@mui/x-data-grid';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useMemo, useState } from 'react';
import type { Filter, Operator, RowOrder } from '../../presentation/row-order.ts';
import { pickRows } from '../../presentation/sample.ts';
import { findColumn, type Table } from '../../presentation/table.ts';
import { api, keyOf } from '../api.ts';

export const PAGE_ROWS: number = 100;

type Paging = Pick<
  DataGridProps,
  | `${'pagination' | 'sorting' | 'filter'}Mode`
  | `on${'Pagination' | 'Sort' | 'Filter'}ModelChange`
  | 'paginationModel'
  | 'rowCount'
  | 'loading'
  | 'keepNonExistentRowsSelected'
  | 'localeText'
>;

function sortOf([item]: GridSortModel): RowOrder['sort'] {
  return item?.sort ? { column: item.field, descending: item.sort === 'desc' } : undefined;
}

export function filterOf(item: GridFilterItem): Filter {
  const terms = [(item.value ?? []) as string | number | string[]].flat().map((term) => String(term).trim());
  return { column: item.field, operator: item.operator as Operator, terms: terms.filter(Boolean) };
}

/** The rows to show: a short table whole, and of a long one the page that the grid asks for through `paging`. */
export function usePages(given: Table): { table: Table; ids?: readonly number[]; paging?: Paging } {
  const { sample } = given;
  const [{ page, ...order }, setWanted] = useState<RowOrder & { page: number }>({ page: 0 });
  const { data, error, isPending, isPlaceholderData } = useQuery({
    queryKey: sample ? [...keyOf(sample.source), order, page] : ['run'],
    queryFn: () =>
      api.table.page.query({ source: sample!.source, order, start: page * PAGE_ROWS, count: PAGE_ROWS }),
    enabled: sample !== undefined,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const table = useMemo(() => {
    if (!given.sample) return given;
    if (!data) return pickRows(given, []);
    const columns = given.columns.flatMap(({ name }) => findColumn(data.table, name) ?? []);
    return { ...data.table, columns };
  }, [given, data]);
  if (!sample) return { table };
  return {
    table,
    ids: data?.ids,
    paging: {
      paginationMode: 'server',
      sortingMode: 'server',
      filterMode: 'server',
      paginationModel: { page, pageSize: PAGE_ROWS },
      rowCount: data?.total ?? sample.total,
      loading: isPending || isPlaceholderData,
      keepNonExistentRowsSelected: true,
      ...(error && { localeText: { noRowsLabel: error.message } }),
      onPaginationModelChange: (model) => setWanted((old) => ({ ...old, page: model.page })),
      onSortModelChange: (model) => setWanted((old) => ({ ...old, page: 0, sort: sortOf(model) })),
      onFilterModelChange: ({ items: [item] }) =>
        setWanted((old) => ({ ...old, page: 0, filter: item && filterOf(item) })),
    },
  };
}
