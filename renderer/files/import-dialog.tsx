import {
  Alert,
  Button,
  Dialog,
  DialogActions,
  DialogContent,
  DialogContentText,
  DialogTitle,
  MenuItem,
  Stack,
  TextField,
} from '@mui/material';
import { useState, type ReactNode } from 'react';
import type { TABLE_KINDS } from '../../core/formats/recognise.ts';
import { listSome, messageOf } from '../../core/input-error.ts';
import { api } from '../api.ts';
import { runJob, useJobs } from '../shell/jobs.tsx';

type TableKind = (typeof TABLE_KINDS)[number];

function observed(label: string, values: string): { label: string; columns: string } {
  return {
    label,
    columns: `lat, lon, ${values}. Optional: id, height, sigma, size, use. A GRAVSOFT point file or a grid needs no header.`,
  };
}

const TABLES: Record<TableKind, { label: string; columns: string }> = {
  stations: {
    label: 'A table of stations',
    columns: 'id, then lat, lon, height or x, y, z. Optional: name, status, sigma, antenna.',
  },
  doppler: {
    label: 'A table of Doppler observations',
    columns:
      'station, satellite, time, and one of: frequency with nominal; count with interval and nominal; range-rate.',
  },
  blocks: {
    label: 'A table of gravity blocks',
    columns: 'south, north, west, east. Optional: height, density.',
  },
  ties: { label: 'A table of station ties', columns: 'from, to, dx, dy, dz, sigma.' },
  points: { label: 'Points without values', columns: 'lat, lon. Optional: id, height.' },
  gravity: observed('Measured gravity', 'value (mGal)'),
  anomaly: observed('Gravity anomalies', 'value (mGal)'),
  disturbance: observed('Gravity disturbances', 'value (mGal)'),
  gradient: observed('Vertical gravity gradients', 'value (E)'),
  deflection: observed('Deflections of the vertical', 'xi, eta (arcseconds)'),
  'height-anomaly': observed('Height anomalies', 'value (m)'),
  'geoid-height': observed('Geoid heights', 'value (m)'),
  terrain: { label: 'A terrain model', columns: 'lon, lat, height (m), unless it is a grid file.' },
  grid: { label: 'A grid of other values', columns: 'lon, lat, value, unless it is a grid file.' },
  model: {
    label: 'A table of harmonic coefficients',
    columns: 'degree, order, C, S, and perhaps their errors.',
  },
};

interface ImportDialogProps {
  readonly project: string;
  readonly paths: string[];
  readonly onClose: () => void;
  readonly onDone: (dataset: number) => void;
}

export function ImportDialog({ project, paths, onClose, onDone }: ImportDialogProps): ReactNode {
  const [kind, setKind] = useState<TableKind | 'recognise'>('recognise');
  const [fields, setFields] = useState({ name: '', columns: '', sigma: '', satellite: '' });
  const [error, setError] = useState<string | null>(null);
  const [isBusy, setBusy] = useState(false);
  const running = useJobs()?.findLast((job) => job.kind === 'import' && job.state === 'running');

  const start = async (): Promise<void> => {
    const [name, columns, sigma, satellite] = Object.values(fields).map((text) => text.trim() || undefined);
    if (sigma !== undefined && !Number.isFinite(Number(sigma)))
      throw new Error(`Sigma must be a number, not "${sigma}".`);
    const options = {
      as: kind === 'recognise' ? undefined : kind,
      name,
      satellite,
      columns: columns?.split(',').map((column) => column.trim()),
      sigma: sigma === undefined ? undefined : Number(sigma),
    };
    setBusy(true);
    const job = await runJob({ kind: 'import', project, paths, options });
    if (job.state === 'failed') throw new Error(`${job.message} Nothing was imported.`);
    if (job.result?.dataset !== undefined) onDone(job.result.dataset);
    onClose();
  };
  const field = (key: keyof typeof fields, label: string, help: string): ReactNode => (
    <TextField
      label={label}
      helperText={help}
      value={fields[key]}
      onChange={(event) => setFields({ ...fields, [key]: event.target.value })}
    />
  );

  return (
    <Dialog open fullWidth onClose={isBusy ? undefined : onClose}>
      <DialogTitle>Import</DialogTitle>
      <DialogContent>
        <Stack spacing={2}>
          <DialogContentText>{listSome(paths.map((path) => path.replace(/.*[\\/]/, '')))}</DialogContentText>
          <TextField
            select
            label="Contents"
            value={kind}
            onChange={(event) => setKind(event.target.value as TableKind)}
            helperText={
              kind === 'recognise'
                ? 'DORIS RINEX, SP3, SINEX, TLE, ICGEM, IERS finals and C04, gzipped or not.'
                : `Columns: ${TABLES[kind].columns}`
            }
          >
            <MenuItem value="recognise">Recognise the format</MenuItem>
            {Object.entries(TABLES).map(([value, { label }]) => (
              <MenuItem key={value} value={value}>
                {label}
              </MenuItem>
            ))}
          </TextField>
          {kind !== 'recognise' &&
            field(
              'columns',
              'Columns',
              'Only if the table has no header: the names in order, with commas. "skip" leaves one out.',
            )}
          <Stack direction="row" spacing={1.5}>
            {paths.length === 1 && field('name', 'Name', "Otherwise the file's.")}
            {field('sigma', 'Sigma', 'For values that have none.')}
            {field('satellite', 'Satellite', 'To rename it.')}
          </Stack>
          {error && <Alert severity="error">{error}</Alert>}
        </Stack>
      </DialogContent>
      <DialogActions>
        <Button onClick={() => (isBusy && running ? void api.jobs.cancel.mutate(running.id) : onClose())}>
          Cancel
        </Button>
        <Button
          variant="contained"
          loading={isBusy}
          onClick={() =>
            void start()
              .catch((failure: unknown) => setError(messageOf(failure)))
              .finally(() => setBusy(false))
          }
        >
          Import
        </Button>
      </DialogActions>
    </Dialog>
  );
}
