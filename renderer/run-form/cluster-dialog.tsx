import {
  Alert,
  Button,
  Dialog,
  DialogActions,
  DialogContent,
  DialogTitle,
  Stack,
  TextField,
  Typography,
} from '@mui/material';
import { useState, type ReactNode } from 'react';
import { readNumber } from '../../core/formats/numbers.ts';
import { messageOf } from '../../core/input-error.ts';
import type { RunRequest } from '../../project/operations/run.ts';
import { useWording } from '../api.ts';
import { runJob } from '../shell/jobs.tsx';
import { useNotices } from '../shell/notices.tsx';

interface ClusterDialogProps {
  readonly request: RunRequest & { readonly project: string };
  readonly onClose: () => void;
}

const FIELDS = [
  { name: 'tasks', label: 'Most tasks', placeholder: '64', isNumber: true },
  { name: 'cores', label: 'Cores for each task', placeholder: '1', isNumber: true },
  { name: 'partition', label: 'Partition', placeholder: "the cluster's own", isNumber: false },
  { name: 'account', label: 'Account', placeholder: 'your own', isNumber: false },
];

function optionsOf(texts: Readonly<Record<string, string>>): Record<string, unknown> {
  return Object.fromEntries(
    FIELDS.flatMap(({ name, label, isNumber }) => {
      const text = texts[name]?.trim();
      return text ? [[name, isNumber ? readNumber(text, label) : text] as const] : [];
    }),
  );
}

/** Writes the form's run as a Slurm job. */
export function ClusterDialog({ request, onClose }: ClusterDialogProps): ReactNode {
  const [output, setOutput] = useState(`${request.project.replace(/\.plumb$/i, '')}-${request.method}-job`);
  const [texts, setTexts] = useState<Record<string, string>>({});
  const [isWriting, setWriting] = useState(false);
  const [failure, setFailure] = useState<string | null>(null);
  const { attempt } = useNotices();
  const inWords = useWording(request.method);

  const write = async (): Promise<void> => {
    let options: Record<string, unknown>;
    try {
      options = optionsOf(texts);
    } catch (error) {
      return setFailure(messageOf(error));
    }
    setFailure(null);
    setWriting(true);
    await attempt(async () => {
      const { state, message } = await runJob({ kind: 'slurm', ...request, output: output.trim(), options });
      if (state === 'failed') setFailure(inWords(message));
      else onClose();
    });
    setWriting(false);
  };

  return (
    <Dialog open fullWidth onClose={onClose}>
      <DialogTitle>Write a Slurm job</DialogTitle>
      <DialogContent>
        <Stack spacing={2}>
          <Typography variant="body2">
            Copy the project and this folder to the cluster, keeping their places relative to each other, and
            start submit.sh there. The run then appears in that project. To follow it, or to list its failed
            arcs, call <code>plumbline cluster status</code> with the folder.
          </Typography>
          <TextField
            label="New folder"
            value={output}
            autoFocus
            onChange={(event) => setOutput(event.target.value)}
          />
          {[FIELDS.slice(0, 2), FIELDS.slice(2)].map((row) => (
            <Stack key={row[0].name} direction="row" spacing={2}>
              {row.map(({ name, label, placeholder }) => (
                <TextField
                  key={name}
                  label={label}
                  placeholder={placeholder}
                  value={texts[name] ?? ''}
                  onChange={(event) => setTexts({ ...texts, [name]: event.target.value })}
                  slotProps={{ inputLabel: { shrink: true } }}
                />
              ))}
            </Stack>
          ))}
          {failure && <Alert severity="error">{failure}</Alert>}
        </Stack>
      </DialogContent>
      <DialogActions>
        <Button onClick={onClose}>Cancel</Button>
        <Button
          variant="contained"
          disabled={!output.trim()}
          loading={isWriting}
          onClick={() => void write()}
        >
          Write
        </Button>
      </DialogActions>
    </Dialog>
  );
}
