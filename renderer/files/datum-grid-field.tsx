import FolderOpen from '@mui/icons-material/FolderOpen';
import { IconButton, TextField } from '@mui/material';
import type { ReactNode } from 'react';
import { useFilePicker } from './file-picker.tsx';
import { FIELD_LABELS } from './import-labels.ts';

interface DatumGridFieldProps {
  readonly value: string | undefined;
  readonly onChange: (path: string | undefined) => void;
}

export function DatumGridField({ value = '', onChange }: DatumGridFieldProps): ReactNode {
  const chooseFiles = useFilePicker();
  const choose = async (): Promise<void> => {
    const [path] = await chooseFiles({
      title: 'Choose a datum grid',
      mode: 'open',
      extensions: ['gsb', 'tif'],
    });
    if (path) onChange(path);
  };
  const button = (
    <IconButton aria-label="Choose a datum grid" edge="end" onClick={() => void choose()}>
      <FolderOpen fontSize="small" />
    </IconButton>
  );
  return (
    <TextField
      label={FIELD_LABELS.datumGrid}
      helperText="NTv2 or GeoTIFF, for an old datum."
      value={value}
      onChange={({ target }) => onChange(target.value || undefined)}
      slotProps={{ input: { endAdornment: button } }}
    />
  );
}
