import { gridFilterModelSelector, gridRowsMetaSelector, type GridApi } from '@mui/x-data-grid';
import { useEffect, useRef, type RefObject } from 'react';
import { PAGE_ROWS } from './use-pages.ts';

/**
 * Brings a new row into view, and gives the focus to its first editable cell. It is the last of `total` rows.
 * `rows` are those at hand, among which a long table has it only once its last page has come.
 */
export function useAddedRow(
  grid: RefObject<GridApi | null>,
  id: number | undefined,
  rows: readonly { readonly id: number }[],
  total: number,
): void {
  const shown = useRef<number>(undefined);
  useEffect(() => {
    const api = grid.current;
    if (id === undefined || id === shown.current || !api) return;
    // A filter would hide the row, and sorting would move it while it is filled in.
    if (api.getSortModel().length > 0) api.setSortModel([]);
    if (gridFilterModelSelector({ current: api }).items.length > 0) api.setFilterModel({ items: [] });
    api.setPage(Math.floor((total - 1) / PAGE_ROWS));
    if (rows.at(-1)?.id !== id) return;
    let frame = requestAnimationFrame(function show() {
      // The table cannot scroll to a row until it has given it a place.
      if (gridRowsMetaSelector({ current: api }).positions.length <= (total - 1) % PAGE_ROWS) {
        frame = requestAnimationFrame(show);
        return;
      }
      shown.current = id;
      const { field } = api.getVisibleColumns().find(({ editable }) => editable)!;
      api.scrollToIndexes({ rowIndex: total - 1, colIndex: 0 });
      api.setCellFocus(id, field);
      api.rootElementRef.current?.scrollIntoView({ block: 'nearest' });
    });
    return () => cancelAnimationFrame(frame);
  }, [grid, id, rows, total]);
}
