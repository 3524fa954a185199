import { Autocomplete, Box, InputBase, type InputBaseProps } from '@mui/material';
import { GridCellEditStartReasons, useGridApiContext, type GridRenderCellParams } from '@mui/x-data-grid';
import { use, useEffect, useEffectEvent, useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { heading, type ColumnStyle } from '../../presentation/table.ts';
import { catchKeylessText } from './keyless-text.ts';
import { CellEditsContext } from './use-cell-edits.ts';

const { cellDoubleClick, enterKeyDown, deleteKeyDown } = GridCellEditStartReasons;

/** It covers the cell's padding too. */
const FILLING = { mx: '-10px', px: '10px', height: '100%', overflow: 'hidden', textOverflow: 'ellipsis' };

/** Shows only what the project holds. */
export function SavedCell({ id, field, value, formattedValue, hasFocus }: GridRenderCellParams): ReactNode {
  const edits = use(CellEditsContext)!;
  const grid = useGridApiContext();
  const openWith = useEffectEvent((text: string): void => {
    edits.noteOpening({ text });
    // The editor must be there before the next key.
    flushSync(() => grid.current.startCellEditMode({ id, field }));
  });
  useLayoutEffect(() => {
    const element = hasFocus ? grid.current.getCellElement(id, field) : null;
    return element ? catchKeylessText(element, (text) => openWith(text)) : undefined;
  }, [grid, id, field, hasFocus]);
  const place = { record: id as number, column: field };
  const unsaved = edits.unsavedAt(place);
  const isSaving = unsaved && !unsaved.refusal && unsaved.before === value;
  const hint = isSaving ? 'saving…' : edits.isNeeded(place) ? 'needed' : null;
  if (!unsaved?.refusal && !hint) return formattedValue as string;
  return (
    <Box
      title={unsaved?.refusal}
      sx={({ palette }) => ({
        ...FILLING,
        ...(hint && { color: 'text.secondary', fontStyle: 'italic' }),
        ...(unsaved?.refusal && { boxShadow: `inset 0 0 0 2px ${palette.error.main}` }),
      })}
    >
      {hint ?? (formattedValue as string)}
    </Box>
  );
}

const choicesFor = ({ choices = [] }: ColumnStyle, typed: string): string[] =>
  choices.filter((choice) => choice.startsWith(typed.trim().toLowerCase()));

interface CellEditorProps {
  readonly record: number;
  readonly column: ColumnStyle;
  /** What the project holds, as text. */
  readonly saved: string;
}

/** Plain text, which is saved however the editor is left, except by Escape. */
export function CellEditor({ record, column, saved }: CellEditorProps): ReactNode {
  const edits = use(CellEditsContext)!;
  const grid = useGridApiContext();
  const place = { record, column: column.name };
  const input = useRef<HTMLInputElement>(null);
  const [reason] = useState(edits.opening);
  const keepsText = reason === cellDoubleClick || reason === enterKeyDown;
  const first = typeof reason === 'object' ? reason.text : null;
  const [text, setText] = useState(keepsText ? (edits.unsavedAt(place)?.text ?? saved) : (first ?? ''));
  const [isTyped, setTyped] = useState(false);
  /** Null while there is nothing to save. */
  const changed = useRef(reason === deleteKeyDown ? '' : first);

  const type = (typed: string): void => {
    changed.current = typed;
    setText(typed);
    setTyped(true);
  };
  const save = (): void => {
    if (changed.current !== null) {
      const [only, ...rivals] = choicesFor(column, changed.current);
      edits.save({ ...place, text: only && rivals.length === 0 ? only : changed.current });
    }
    changed.current = null;
  };
  const close = (last: string | null): void => {
    changed.current = last;
    grid.current.stopCellEditMode({ id: record, field: column.name });
  };
  const onLeaving = useEffectEvent(save);
  useLayoutEffect(() => {
    const { length } = input.current!.value;
    input.current!.setSelectionRange(keepsText ? 0 : length, length);
    input.current!.focus();
    return () => onLeaving();
  }, [keepsText]);
  useEffect(() => {
    const onUnload = (): void => onLeaving();
    addEventListener('beforeunload', onUnload);
    return () => removeEventListener('beforeunload', onUnload);
  }, []);

  const field = (more: Pick<InputBaseProps, 'ref' | 'inputProps'>): ReactNode => (
    <InputBase
      ref={more.ref}
      autoFocus
      fullWidth
      inputRef={input}
      value={text}
      onChange={({ target }) => type(target.value)}
      // A look at another program does not end the edit.
      onBlur={() => document.hasFocus() && save()}
      onKeyDown={(event) => {
        if (event.key !== 'Escape') return;
        event.stopPropagation();
        edits.abandon(place);
        close(null);
      }}
      onPaste={(event) => {
        const lines = event.clipboardData.getData('text').replace(/[\r\n]+$/, '');
        if (!/[\t\r\n]/.test(lines)) return;
        event.preventDefault();
        edits.paste(
          place,
          lines.split(/\r\n?|\n/).map((line) => line.split('\t')),
        );
        close(null);
      }}
      inputProps={{
        ...more.inputProps,
        'aria-label': heading(column),
        autoComplete: 'off',
        spellCheck: false,
      }}
      sx={{
        font: 'inherit',
        '& input': { px: '9px', py: 0, textAlign: column.type === 'number' ? 'right' : 'left' },
      }}
    />
  );
  if (!column.choices) return field({});
  return (
    <Autocomplete
      open
      fullWidth
      freeSolo
      options={column.choices}
      filterOptions={(all) => (isTyped ? choicesFor(column, text) : all)}
      value={null}
      inputValue={text}
      onChange={(event, option, cause) => {
        if (cause !== 'selectOption') return;
        // Enter goes on to the table, which closes the editor and moves down.
        if (event.type === 'keydown') changed.current = option;
        else close(option);
      }}
      renderInput={({ slotProps }) => field({ ref: slotProps.input.ref, inputProps: slotProps.htmlInput })}
      sx={{ display: 'flex' }}
    />
  );
}
