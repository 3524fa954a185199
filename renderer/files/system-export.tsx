import {
  Button,
  Dialog,
  DialogActions,
  DialogContent,
  DialogTitle,
  MenuItem,
  Stack,
  TextField,
} from '@mui/material';
import { useState, type ReactNode } from 'react';
import type { SystemChoice } from '../../project/operations/systems.ts';
import type { NamedFormat } from '../results/export-formats.ts';
import { useKeptState } from '../shell/kept-state.ts';
import { DatumGridField } from './datum-grid-field.tsx';
import { SystemField } from './system-field.tsx';
import type { ExportFormat } from './use-export.ts';

export const IN_SYSTEM: string = 'In a coordinate system';

/** The formats that can hold eastings and northings. */
const PROJECTED_FORMATS = ['tif', 'xyz', 'csv', 'xlsx', 'dat'];

interface SystemExportProps {
  /** All that the table or the grid can be exported as. */
  readonly formats: readonly NamedFormat[];
  readonly onExport: (format: ExportFormat, choice: SystemChoice) => void;
  readonly onClose: () => void;
}

/** Asks for the system and the format of an export. */
export function SystemExport({ formats, onExport, onClose }: SystemExportProps): ReactNode {
  const offered = formats.filter(([, format]) => PROJECTED_FORMATS.includes(format));
  const [format, setFormat] = useState(offered[0][1]);
  const [choice, setChoice] = useKeptState<SystemChoice>('export system', {});
  const finish = (): void => {
    onClose();
    onExport(format, choice);
  };
  return (
    <Dialog open fullWidth maxWidth="xs" onClose={onClose}>
      <DialogTitle>Export in a coordinate system</DialogTitle>
      <DialogContent>
        <Stack spacing={1.5} sx={{ pt: 1 }}>
          <SystemField
            value={choice.crs}
            help="Search by code or name, or paste WKT or a PROJ string."
            onChange={(crs) => setChoice({ ...choice, crs })}
          />
          <TextField
            select
            label="Format"
            helperText="A table gets eastings and northings. A grid is resampled."
            value={format}
            onChange={({ target }) => setFormat(target.value)}
          >
            {offered.map(([label, value]) => (
              <MenuItem key={value} value={value}>
                {label}
              </MenuItem>
            ))}
          </TextField>
          <DatumGridField
            value={choice.datumGrid}
            onChange={(datumGrid) => setChoice({ ...choice, datumGrid })}
          />
        </Stack>
      </DialogContent>
      <DialogActions>
        <Button onClick={onClose}>Cancel</Button>
        <Button variant="contained" disabled={!choice.crs} onClick={finish}>
          Export…
        </Button>
      </DialogActions>
    </Dialog>
  );
}
