import Close from '@mui/icons-material/Close';
import PlayArrow from '@mui/icons-material/PlayArrow';
import { Box, Button, IconButton, Stack, TextField, Typography } from '@mui/material';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { SettingValues } from '../../project/store/runs.ts';
import type { ProjectContents, MethodInfo } from '../api.ts';
import { runJob } from '../shell/jobs.tsx';
import { useNotices } from '../shell/notices.tsx';
import { ClusterDialog } from './cluster-dialog.tsx';
import { EstimateView } from './estimate-view.tsx';
import { revealFault, SettingGroups } from './setting-groups.tsx';
import { useEstimate } from './use-estimate.ts';

/** A run that is about to be set up. */
export interface Draft {
  readonly method: string;
  readonly settings: SettingValues;
  /** Settings to show first, even if they belong to a folded group. */
  readonly shown?: readonly string[];
}

interface RunFormProps {
  readonly project: string;
  readonly method: MethodInfo;
  readonly initial: Draft['settings'];
  readonly contents: ProjectContents;
  readonly onClose: () => void;
  readonly onDone: (run: string) => void;
}

export function RunForm({ project, method, initial, contents, onClose, onDone }: RunFormProps): ReactNode {
  const [settings, setSettings] = useState(initial);
  const [name, setName] = useState('');
  const [isRunning, setRunning] = useState(false);
  const [isForCluster, setForCluster] = useState(false);
  const [failure, setFailure] = useState<string | null>(null);
  const { attempt } = useNotices();
  const request = { project, method: method.name, name: name.trim() || undefined, settings };
  const estimate = useEstimate(request, !isRunning);
  // The form comes last in the page, many stops of Tab from the button that opens it.
  const title = useRef<HTMLHeadingElement>(null);
  useEffect(() => title.current!.focus(), []);
  const fields = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (failure) revealFault(fields.current!);
  }, [failure]);

  const start = async (): Promise<void> => {
    setRunning(true);
    setFailure(null);
    await attempt(async () => {
      const { state, message, result } = await runJob({ kind: 'run', ...request });
      if (state === 'failed') setFailure(message);
      if (result?.run) onDone(result.run);
    });
    setRunning(false);
  };

  return (
    <Stack
      component="form"
      aria-label={method.title}
      sx={{ flex: 1, minHeight: 0 }}
      onSubmit={(event) => {
        event.preventDefault();
        void start();
      }}
    >
      <Stack
        direction="row"
        sx={{ alignItems: 'center', justifyContent: 'space-between', pl: 2, pr: 1, py: 1 }}
      >
        <Typography variant="h6" component="h2" ref={title} tabIndex={-1} sx={{ outlineOffset: 2 }}>
          {method.title}
        </Typography>
        <IconButton aria-label="Close the form" onClick={onClose}>
          <Close fontSize="small" />
        </IconButton>
      </Stack>
      <Box ref={fields} sx={{ flex: 1, overflowY: 'auto' }}>
        <SettingGroups
          method={method.name}
          fields={method.fields}
          settings={settings}
          chosen={estimate.data?.chosen}
          fault={failure ?? estimate.error?.message}
          contents={contents}
          onChange={(change) => {
            setFailure(null);
            setSettings((old) => ({ ...old, ...change }));
          }}
        >
          <TextField
            label="Name of the run"
            placeholder={`${method.name} and a number`}
            value={name}
            onChange={(event) => setName(event.target.value)}
            slotProps={{ inputLabel: { shrink: true } }}
          />
        </SettingGroups>
      </Box>
      <Stack spacing={1} sx={{ p: 1.5, borderTop: 1, borderColor: 'divider' }}>
        <Stack
          spacing={1}
          tabIndex={0}
          sx={{ maxHeight: 170, overflowY: 'auto', '& > *': { flexShrink: 0 } }}
        >
          <EstimateView method={method.name} estimate={estimate} />
        </Stack>
        <Button
          type="submit"
          size="medium"
          variant="contained"
          startIcon={<PlayArrow />}
          loading={isRunning}
          loadingPosition="start"
        >
          Run
        </Button>
        {method.hasArcs && (
          <Button disabled={isRunning} onClick={() => setForCluster(true)}>
            Write a Slurm job…
          </Button>
        )}
        {isForCluster && <ClusterDialog request={request} onClose={() => setForCluster(false)} />}
      </Stack>
    </Stack>
  );
}
