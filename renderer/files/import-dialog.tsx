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
import type { ReadOptions } from '../../core/formats/recognise.ts';
import { listSome, messageOf } from '../../core/input-error.ts';
import { api } from '../api.ts';
import { runJob, useJobs } from '../shell/jobs.tsx';
import { IMPORT_KINDS, type ImportField, type ImportKind } from './import-kinds.ts';

type Field = ImportField | 'name';

const TIDE_SYSTEMS: Record<NonNullable<ReadOptions['tideSystem']>, string> = {
  tide_free: 'Tide free',
  zero_tide: 'Zero tide',
  mean_tide: 'Mean tide',
};

function numberIn(label: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!Number.isFinite(Number(text))) throw new Error(`${label} must be a number, not "${text}".`);
  return Number(text);
}

interface ImportDialogProps {
  readonly project: string;
  readonly paths: string[];
  readonly onClose: () => void;
  readonly onDone: (dataset: number) => void;
}

export function ImportDialog({ project, paths, onClose, onDone }: ImportDialogProps): ReactNode {
  const [kind, setKind] = useState<ImportKind>('recognise');
  const [fields, setFields] = useState<Partial<Record<Field, string>>>({});
  const [error, setError] = useState<string | null>(null);
  const [isBusy, setBusy] = useState(false);
  const running = useJobs()?.findLast((job) => job.kind === 'import' && job.state === 'running');

  const offer = IMPORT_KINDS[kind];
  const isOffered = (key: Field): boolean =>
    key === 'name' ? paths.length === 1 : offer.fields.includes(key);
  const entered = (key: Field): string | undefined => (isOffered(key) && fields[key]?.trim()) || undefined;

  const start = async (): Promise<void> => {
    const options = {
      as: kind === 'recognise' ? undefined : kind,
      name: entered('name'),
      satellite: entered('satellite'),
      columns: entered('columns')
        ?.split(',')
        .map((column) => column.trim()),
      sigma: numberIn('Sigma', entered('sigma')),
      gm: numberIn('GM', entered('gm')),
      radius: numberIn('The radius', entered('radius')),
      tideSystem: entered('tideSystem') as ReadOptions['tideSystem'],
    };
    setBusy(true);
    const job = await runJob({ kind: 'import', project, paths, options });
    if (job.state === 'failed') throw new Error(`${job.message} Nothing was imported.`);
    if (job.result?.dataset !== undefined) onDone(job.result.dataset);
    onClose();
  };
  const field = (key: Field, label: string, help: string, choices?: Record<string, string>): ReactNode =>
    isOffered(key) && (
      <TextField
        fullWidth
        select={choices !== undefined}
        label={label}
        helperText={help}
        value={fields[key] ?? ''}
        onChange={(event) => setFields({ ...fields, [key]: event.target.value })}
      >
        {choices &&
          Object.entries({ '': 'As in the file', ...choices }).map(([value, text]) => (
            <MenuItem key={value} value={value}>
              {text}
            </MenuItem>
          ))}
      </TextField>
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
            onChange={(event) => setKind(event.target.value as ImportKind)}
            helperText={offer.help}
          >
            {Object.entries(IMPORT_KINDS).map(([value, { label }]) => (
              <MenuItem key={value} value={value}>
                {label}
              </MenuItem>
            ))}
          </TextField>
          {field(
            'columns',
            'Columns',
            'Only if the table has no header: the names in order, with commas. "skip" leaves one out.',
          )}
          <Stack direction="row" spacing={1.5}>
            {field('name', 'Name', "Otherwise the file's.")}
            {field('sigma', 'Sigma', `For values that have none${offer.unit ? `, in ${offer.unit}` : ''}.`)}
            {field('satellite', 'Satellite', 'To rename it.')}
            {field('tideSystem', 'Tide system', 'Tide free, if none is stated.', TIDE_SYSTEMS)}
          </Stack>
          {isOffered('gm') && (
            <Stack direction="row" spacing={1.5}>
              {field('gm', 'GM (m³/s²)', "Otherwise the file's, or 3.986004415e14.")}
              {field('radius', 'Radius (m)', "Otherwise the file's, or 6378136.3.")}
            </Stack>
          )}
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
