import {
  gridPaginatedVisibleSortedGridRowIdsSelector,
  type GridApi,
  type GridCellEditStartParams,
} from '@mui/x-data-grid';
import { createContext, useRef, useState, type Context, type RefObject } from 'react';
import { counted, messageOf } from '../../core/input-error.ts';
import type { TypedCell } from '../../project/operations/edit.ts';
import { useNotices } from '../shell/notices.tsx';

export interface TableEditing {
  /** By the id of each unfinished row, the columns that it still needs. */
  readonly lacks: Readonly<Record<number, readonly string[]>>;
  /** The row added last, to which the table goes. */
  readonly added?: number;
  readonly save: (cells: TypedCell[]) => Promise<unknown>;
}

/** The grid's reason, or the first text, if that came without a key. */
type Opening = GridCellEditStartParams['reason'] | { readonly text: string };
type Place = Omit<TypedCell, 'text'>;

/** A text that is on its way to the project, or that the project has refused. */
interface Unsaved {
  readonly text: string;
  /** What the cell showed when the text was sent. */
  readonly before: unknown;
  readonly refusal?: string;
}

export interface CellEdits {
  /** Why the editor that is open was opened. */
  readonly opening: () => Opening;
  readonly noteOpening: (reason: Opening) => void;
  readonly isNeeded: (place: Place) => boolean;
  readonly unsavedAt: (place: Place) => Unsaved | undefined;
  readonly save: (cell: TypedCell) => void;
  /** Gives up a text that was refused. */
  readonly abandon: (place: Place) => void;
  /** Fills cells to the right and downwards, as a spreadsheet does. */
  readonly paste: (place: Place, rows: readonly (readonly string[])[]) => void;
}

export const CellEditsContext: Context<CellEdits | null> = createContext<CellEdits | null>(null);

const keyOf = ({ record, column }: Place): string => `${record} ${column}`;

function pastedCells(
  grid: RefObject<GridApi>,
  from: Place,
  rows: readonly (readonly string[])[],
): TypedCell[] {
  const ids = gridPaginatedVisibleSortedGridRowIdsSelector(grid) as number[];
  const records = ids.slice(ids.indexOf(from.record));
  const columns = grid.current.getVisibleColumns().slice(grid.current.getColumnIndex(from.column));
  if (rows.length > records.length || rows.some((texts) => texts.length > columns.length))
    throw new Error(
      `Not changed: from this cell, the page has no room for ${counted(rows.length, 'row')} of ${counted(rows[0].length, 'cell')}. Add rows first, or import them as a file.`,
    );
  return rows.flatMap((texts, row) =>
    texts.map((text, place) => ({ record: records[row], column: columns[place].field, text })),
  );
}

/** A complaint outlasts the click that ended its edit, but must not go on covering the window's buttons. */
function onNextClickElsewhere(act: () => void): void {
  const listener = ({ target, detail }: MouseEvent): void => {
    if (detail > 1 || (target as Element).closest('[role=alert], [role=grid]')) return;
    removeEventListener('mousedown', listener, true);
    act();
  };
  addEventListener('mousedown', listener, true);
}

/** An editor closes without waiting for the project's answer, so that the next keys reach the next cell. */
export function useCellEdits(grid: RefObject<GridApi | null>, editing: TableEditing | undefined): CellEdits {
  const { attempt } = useNotices();
  const [unsaved, setUnsaved] = useState<Readonly<Record<string, Unsaved | undefined>>>({});
  const opening = useRef<Opening>(undefined);
  const withdraw = (key: string): void => void attempt(() => Promise.resolve(), key);
  const send = async (cell: TypedCell): Promise<void> => {
    const key = keyOf(cell);
    const sent: Unsaved = { text: cell.text, before: grid.current?.getCellValue(cell.record, cell.column) };
    const settle = (outcome: Unsaved | undefined): void =>
      setUnsaved((old) => (old[key] === sent ? { ...old, [key]: outcome } : old));
    setUnsaved((old) => ({ ...old, [key]: sent }));
    await attempt(
      () =>
        editing!.save([cell]).catch((error: unknown) => {
          settle({ ...sent, refusal: messageOf(error) });
          onNextClickElsewhere(() => withdraw(key));
          throw error;
        }),
      key,
    );
    settle(undefined);
  };
  const abandon = (place: Place): void => {
    const key = keyOf(place);
    if (!unsaved[key]?.refusal) return;
    setUnsaved((old) => ({ ...old, [key]: undefined }));
    withdraw(key);
  };
  return {
    opening: () => opening.current,
    noteOpening: (reason) => void (opening.current = reason),
    isNeeded: ({ record, column }) => editing?.lacks[record]?.includes(column) ?? false,
    unsavedAt: (place) => unsaved[keyOf(place)],
    save: (cell) => void send(cell),
    abandon,
    paste: (place, rows) =>
      void attempt(async () => {
        const cells = pastedCells(grid as RefObject<GridApi>, place, rows);
        await editing!.save(cells);
        cells.forEach(abandon);
      }),
  };
}
