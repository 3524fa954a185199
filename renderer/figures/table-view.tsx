import { alpha } from '@mui/material';
import { DataGrid, type DataGridProps, type GridCellParams, type GridColDef } from '@mui/x-data-grid';
import { range } from 'd3-array';
import { useEffect, useMemo, useRef, type ReactNode } from 'react';
import {
  formatCell,
  heading,
  rowCount,
  type Cell,
  type Column,
  type Table,
} from '../../presentation/table.ts';
import { selectedRows, selectionOfRow, useSelection } from '../shell/selection.ts';
import { usePalette } from '../theme.ts';
import { PAGE_ROWS, usePages } from './use-pages.ts';

export interface GridRow {
  readonly id: number;
  /** Its place in the table, or in the page of a long one. */
  readonly index: number;
  /** Set while an edit is on its way. */
  readonly edit?: { readonly column: string; readonly cell: Cell };
}

function gridColumn(column: Column): GridColDef<GridRow> {
  const widest = Math.max(...column.values.slice(0, 200).map((cell) => formatCell(column, cell).length), 0);
  const factor = column.display?.factor ?? 1;
  const base = {
    field: column.name,
    headerName: heading(column),
    editable: column.editable,
    minWidth: 28 + Math.min(288, 7.2 * Math.max(widest, heading(column).length, 4)),
    flex: 1,
    valueSetter: (cell: Cell | undefined, row: GridRow): GridRow => ({
      ...row,
      edit: { column: column.name, cell: cell ?? null },
    }),
  };
  const cellOf = ({ index, edit }: GridRow): Cell =>
    edit?.column === column.name ? edit.cell : (column.values[index] ?? null);
  // Filters and sorting work on what the user sees.
  if (column.type !== 'number') {
    return {
      ...base,
      ...(column.choices && { type: 'singleSelect', valueOptions: [...column.choices] }),
      valueGetter: (_, row) => formatCell(column, cellOf(row)),
    };
  }
  return {
    ...base,
    type: 'number',
    valueGetter: (_, row) => (cellOf(row) === null ? null : Number(cellOf(row)) * factor),
    valueFormatter: (shown: number | null) => formatCell(column, shown === null ? null : shown / factor),
  };
}

interface TableViewProps extends Partial<DataGridProps<GridRow>> {
  readonly table: Table;
  /** Of the rows' records. Without them, a row is known by its place. */
  readonly ids?: readonly number[];
  /** A column of controls, before the table's own. It is given the rows on show. */
  readonly firstColumn?: (shown: Table) => GridColDef<GridRow>;
  /** Resolves once the table has been fetched again. */
  readonly onEdit?: (id: number, column: string, cell: Cell) => Promise<void>;
}

export function TableView({
  table: given,
  ids: givenIds,
  firstColumn,
  onEdit,
  ...grid
}: TableViewProps): ReactNode {
  const [selection, select] = useSelection();
  const palette = usePalette();
  const { table, ids = givenIds, paging } = usePages(given);
  const rows = useMemo(
    () => range(rowCount(table)).map((index): GridRow => ({ id: ids?.[index] ?? index, index })),
    [table, ids],
  );
  const columns = useMemo(
    () => [...(firstColumn ? [firstColumn(table)] : []), ...table.columns.map(gridColumn)],
    [table, firstColumn],
  );
  const isSelected = selectedRows(table, selection);
  const latest = useRef(rows);
  useEffect(() => void (latest.current = rows), [rows]);
  const commit = async ({ id, index, edit }: GridRow): Promise<GridRow> => {
    if (edit && edit.cell !== table.columns.find(({ name }) => name === edit.column)!.values[index])
      await onEdit?.(id, edit.column, edit.cell);
    // The edit may have moved the row in a sorted page.
    return latest.current.find((row) => row.id === id) ?? { id, index };
  };
  return (
    <DataGrid<GridRow>
      aria-label={table.title}
      rows={rows}
      columns={columns}
      rowHeight={26}
      columnHeaderHeight={32}
      pageSizeOptions={[PAGE_ROWS]}
      hideFooter={!paging && rows.length <= PAGE_ROWS}
      disableRowSelectionOnClick
      onRowClick={({ row }: { row: GridRow }) => select(selectionOfRow(table, row.index))}
      onCellKeyDown={({ row, isEditable }: GridCellParams<GridRow>, { key }) => {
        if (key === 'Enter' && !isEditable) select(selectionOfRow(table, row.index));
      }}
      getRowClassName={({ row }) => (isSelected(row.index) ? 'chosen' : '')}
      processRowUpdate={commit}
      sx={{
        '--DataGrid-rowBorderColor': palette.line,
        border: 0,
        borderTop: 1,
        borderColor: 'divider',
        borderRadius: 0,
        minHeight: 0,
        bgcolor: 'background.paper',
        fontVariantNumeric: 'tabular-nums',
        '& .chosen': { bgcolor: alpha(palette.selected, 0.18) },
      }}
      {...paging}
      {...grid}
    />
  );
}
