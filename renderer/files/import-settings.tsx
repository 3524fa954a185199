import { MenuItem, Stack, TextField } from '@mui/material';
import type { ReactNode } from 'react';
import type { DataKind } from '../../core/formats/contents.ts';
import { mentionedKeys } from '../../presentation/mentions.ts';
import type { Preview } from '../../project/operations/preview.ts';
import { DatumGridField } from './datum-grid-field.tsx';
import { withKind, type Choices, type TypedField } from './import-choices.ts';
import { IMPORT_KINDS, type ImportField, type ImportKind } from './import-kinds.ts';
import { FIELD_LABELS } from './import-labels.ts';
import { SystemField } from './system-field.tsx';

type ListedField = 'sheet' | 'dateOrder' | 'dayNumbers' | 'encoding' | 'tideSystem';

const TIDE_SYSTEMS = {
  '': 'As in the file',
  tide_free: 'Tide free',
  zero_tide: 'Zero tide',
  mean_tide: 'Mean tide',
};
const DATE_ORDERS = { '': 'As the file shows', 'day-first': 'Day first', 'month-first': 'Month first' };
const DAY_COUNTS = {
  '': 'As the file shows',
  mjd: 'Modified Julian dates',
  spreadsheet: "A spreadsheet's days",
};
const ENCODINGS = {
  '': 'Detect it',
  'utf-8': 'UTF-8',
  'windows-1252': 'Western (1252)',
  'windows-1250': 'Central European (1250)',
  'windows-1251': 'Cyrillic (1251)',
  'windows-1253': 'Greek (1253)',
  'windows-1254': 'Turkish (1254)',
  'windows-1255': 'Hebrew (1255)',
  'windows-1256': 'Arabic (1256)',
  'windows-1257': 'Baltic (1257)',
  shift_jis: 'Japanese (Shift JIS)',
  gb18030: 'Chinese (GB 18030)',
  big5: 'Chinese (Big5)',
  'euc-kr': 'Korean',
};

/** The kinds of data for which a field means something, once a file has been recognised. */
const SERVED_KINDS: Partial<Record<ImportField, readonly DataKind[]>> = {
  satellite: ['doppler', 'orbit', 'elements', 'manoeuvres'],
  carrier: ['doppler'],
};

interface ImportSettingsProps {
  readonly choices: Choices;
  readonly preview: Preview | undefined;
  readonly onChange: (choices: Choices) => void;
}

export function ImportSettings({ choices, preview, onChange }: ImportSettingsProps): ReactNode {
  const kind = choices.as ?? preview?.guess ?? 'recognise';
  const offer =
    IMPORT_KINDS[kind === 'recognise' && preview?.format === 'coefficient table' ? 'model' : kind];
  const held = preview?.sketch?.kind;
  const offers = (key: ImportField): boolean =>
    offer.fields.includes(key) && (!held || (SERVED_KINDS[key]?.includes(held) ?? true));
  const messages = [
    preview?.fault,
    preview?.omitted.find(({ isBad }) => isBad)?.reason,
    ...(preview?.notes ?? []),
  ];
  const wantsGrid =
    choices.datumGrid !== undefined || mentionedKeys(messages.join(' ')).includes('import.datumGrid');
  const sheets = preview?.sheets ?? [];

  const field = (key: TypedField | ListedField, help?: string, list?: Record<string, string>): ReactNode => (
    <TextField
      select={list !== undefined}
      label={FIELD_LABELS[key]}
      slotProps={list && { select: { displayEmpty: true }, inputLabel: { shrink: true } }}
      helperText={help}
      value={choices[key] ?? ''}
      onChange={({ target: { value } }) =>
        onChange({
          ...choices,
          [key]: value || undefined,
          ...(key === 'sheet' && { columns: undefined, units: undefined }),
        })
      }
    >
      {Object.entries(list ?? {}).map(([value, text]) => (
        <MenuItem key={value} value={value}>
          {text}
        </MenuItem>
      ))}
    </TextField>
  );

  return (
    <Stack spacing={1.5} sx={{ width: 250, flexShrink: 0, pt: 1, overflowY: 'auto' }}>
      <TextField
        select
        label={FIELD_LABELS.as}
        value={kind}
        onChange={(event) => onChange(withKind(choices, event.target.value as ImportKind))}
        helperText={`${!choices.as && preview?.guess ? 'This is a guess: check it. ' : ''}${offer.help}`}
      >
        {Object.entries(IMPORT_KINDS).map(([value, { label }]) => (
          <MenuItem key={value} value={value}>
            {label}
          </MenuItem>
        ))}
      </TextField>
      {sheets.length > 1 &&
        field(
          'sheet',
          undefined,
          Object.fromEntries(sheets.map((name, place) => [place === 0 ? '' : name, name])),
        )}
      {field('name', "Otherwise the file's.")}
      {offers('crs') && (!held || IMPORT_KINDS[held as ImportKind]?.fields.includes('crs')) && (
        <SystemField
          value={choices.crs}
          help="Search by code or name. Otherwise the file's own, or latitude and longitude."
          onChange={(crs) => onChange({ ...choices, crs })}
        />
      )}
      {wantsGrid && (
        <DatumGridField
          value={choices.datumGrid}
          onChange={(datumGrid) => onChange({ ...choices, datumGrid })}
        />
      )}
      {preview?.takesBand && field('band', 'By name or number.')}
      {offers('sigma') &&
        field('sigma', `For values that have none${offer.unit ? `, in ${offer.unit}` : ''}.`)}
      {offers('satellite') && field('satellite', 'To name or rename it.')}
      {offers('carrier') && field('carrier', 'For Doppler data that state none.')}
      {offers('dateOrder') && field('dateOrder', undefined, DATE_ORDERS)}
      {offers('dateOrder') && field('dayNumbers', undefined, DAY_COUNTS)}
      {offers('tideSystem') && field('tideSystem', 'Tide free, if none is stated.', TIDE_SYSTEMS)}
      {offers('gm') && field('gm', "Otherwise the file's, or 3.986004415e14.")}
      {offers('radius') && field('radius', "Otherwise the file's, or 6378136.3.")}
      {sheets.length === 0 && !preview?.isBinary && field('encoding', undefined, ENCODINGS)}
    </Stack>
  );
}
