import { alpha } from '@mui/material';
import {
  DataGrid,
  getGridNumericOperators,
  useGridApiRef,
  type DataGridProps,
  type GridApi,
  type GridCellParams,
  type GridColDef,
  type GridRowId,
} from '@mui/x-data-grid';
import { range } from 'd3-array';
import { useMemo, type KeyboardEvent, type ReactNode } from 'react';
import { testOf } from '../../presentation/row-order.ts';
import {
  editorText,
  formatCell,
  heading,
  rowCount,
  type Cell,
  type Column,
  type Table,
} from '../../presentation/table.ts';
import { selectedRows, selectionOfRow, useSelection } from '../shell/selection.ts';
import { usePalette } from '../theme.ts';
import { CellEditor, SavedCell } from './editable-cell.tsx';
import { useAddedRow } from './use-added-row.ts';
import { CellEditsContext, useCellEdits, type TableEditing } from './use-cell-edits.ts';
import { filterOf, PAGE_ROWS, usePages } from './use-pages.ts';

export interface GridRow {
  readonly id: number;
  /** Its place in the table, or in the page of a long one. */
  readonly index: number;
}

/** In letters, when it is broken at the space that suits best. */
function widthInTwoLines(text: string): number {
  const breaks = [...text.matchAll(/ /g)].map(({ index }) => Math.max(index, text.length - index - 1));
  return Math.min(text.length, ...breaks) + 1;
}

function gridColumn(column: Column, canEdit: boolean): GridColDef<GridRow> {
  const widest = Math.max(...column.values.slice(0, 200).map((cell) => formatCell(column, cell).length), 0);
  const factor = column.display?.factor ?? 1;
  const cellOf = ({ index }: GridRow): Cell => column.values[index] ?? null;
  const base: GridColDef<GridRow> = {
    field: column.name,
    headerName: heading(column),
    minWidth:
      28 + Math.min(288, 7.2 * Math.max(widest, widthInTwoLines(heading(column)), column.editable ? 7 : 4)),
    flex: 1,
    ...(canEdit &&
      column.editable && {
        editable: true,
        renderCell: (params) => <SavedCell {...params} />,
        renderEditCell: ({ row }) => (
          <CellEditor record={row.id} column={column} saved={editorText(column, cellOf(row))} />
        ),
        // The editor sends its text to the project, and the row changes only with the answer.
        valueSetter: (_, row) => row,
      }),
  };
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
    // The browser's field for numbers would drop a decimal comma.
    valueParser: (term: unknown) => term,
    filterOperators: getGridNumericOperators().map((operator) => ({
      ...operator,
      InputComponentProps: { type: 'text' },
      getApplyFilterFn(item) {
        const passes = testOf(column, filterOf(item));
        return (_, row: GridRow) => passes(cellOf(row));
      },
    })),
    valueGetter: (_, row) => (cellOf(row) === null ? null : Number(cellOf(row)) * factor),
    valueFormatter: (shown: number | null) => formatCell(column, shown === null ? null : shown / factor),
  };
}

/** Tab passes over a cell as it ends an edit. At the end of the row it leaves the table. */
function tabAlongRow(grid: GridApi, id: GridRowId, field: string, event: KeyboardEvent): void {
  const fields = grid.getVisibleColumns().flatMap((column) => (column.editable ? column.field : []));
  const next = fields[fields.indexOf(field) + (event.shiftKey ? -1 : 1)];
  if (next === undefined) return;
  event.preventDefault();
  grid.scrollToIndexes({ colIndex: grid.getColumnIndex(next) });
  grid.setCellFocus(id, next);
}

interface TableViewProps extends Partial<DataGridProps<GridRow>> {
  readonly table: Table;
  /** The ids of the rows' records. Without them, a row is known by its place. */
  readonly ids?: readonly number[];
  /** A column of controls, before the table's own. It is given the rows on show. */
  readonly firstColumn?: (shown: Table) => GridColDef<GridRow>;
  readonly editing?: TableEditing;
}

export function TableView({
  table: given,
  ids: givenIds,
  firstColumn,
  editing,
  ...grid
}: TableViewProps): ReactNode {
  const [selection, select] = useSelection();
  const palette = usePalette();
  const { table, ids = givenIds, paging } = usePages(given);
  const rows = useMemo(
    () => range(rowCount(table)).map((index): GridRow => ({ id: ids?.[index] ?? index, index })),
    [table, ids],
  );
  const canEdit = editing !== undefined;
  const columns = useMemo(
    () => [
      ...(firstColumn ? [firstColumn(table)] : []),
      ...table.columns.map((column) => gridColumn(column, canEdit)),
    ],
    [table, firstColumn, canEdit],
  );
  const isSelected = selectedRows(table, selection);
  const apiRef = useGridApiRef();
  const edits = useCellEdits(apiRef, editing);
  useAddedRow(apiRef, editing?.added, rows, paging?.rowCount ?? rows.length);
  return (
    <CellEditsContext value={edits}>
      <DataGrid<GridRow>
        apiRef={apiRef}
        aria-label={table.title}
        rows={rows}
        columns={columns}
        rowHeight={26}
        columnHeaderHeight={36}
        pageSizeOptions={[PAGE_ROWS]}
        hideFooter={!paging && rows.length <= PAGE_ROWS}
        disableRowSelectionOnClick
        onRowClick={({ row }: { row: GridRow }) => select(selectionOfRow(table, row.index))}
        onCellKeyDown={({ id, field, row, isEditable, cellMode }: GridCellParams<GridRow>, event) => {
          if (event.key === 'Enter' && !isEditable) select(selectionOfRow(table, row.index));
          if (event.key === 'Tab' && isEditable && cellMode === 'view')
            tabAlongRow(apiRef.current!, id, field, event);
        }}
        getRowClassName={({ row }) => (isSelected(row.index) ? 'chosen' : '')}
        onCellEditStart={({ reason, key }, event) => {
          // The space bar turns the page, and must not empty a cell.
          event.defaultMuiPrevented = key === ' ';
          edits.noteOpening(reason);
        }}
        sx={{
          '--DataGrid-rowBorderColor': palette.line,
          border: 0,
          borderTop: 1,
          borderColor: 'divider',
          borderRadius: 0,
          minHeight: 0,
          bgcolor: 'background.paper',
          fontVariantNumeric: 'tabular-nums',
          '& .MuiDataGrid-footerContainer, && .MuiTablePagination-root .MuiTablePagination-toolbar': {
            minHeight: 34,
            height: 34,
            overflow: 'hidden',
          },
          '& .MuiDataGrid-columnHeaderTitle': { whiteSpace: 'normal', lineHeight: 1.15 },
          '& .MuiDataGrid-columnHeader--alignRight .MuiDataGrid-columnHeaderTitle': { textAlign: 'right' },
          '& .chosen': { bgcolor: alpha(palette.selected, 0.18) },
        }}
        {...paging}
        {...grid}
      />
    </CellEditsContext>
  );
}
