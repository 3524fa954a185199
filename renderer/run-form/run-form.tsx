import Close from '@mui/icons-material/Close';
import PlayArrow from '@mui/icons-material/PlayArrow';
import WarningAmber from '@mui/icons-material/WarningAmber';
import { Box, Button, IconButton, ListItemText, MenuItem, Stack, TextField, Typography } from '@mui/material';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { counted } from '../../core/input-error.ts';
import { kindsAtHand, sharedSettings, withLeading } from '../../presentation/form-fields.ts';
import { taskOf } from '../../presentation/tasks.ts';
import type { SettingValues } from '../../project/store/runs.ts';
import type { ProjectContents } from '../api.ts';
import { runJob } from '../shell/jobs.tsx';
import { useNotices } from '../shell/notices.tsx';
import { ClusterDialog } from './cluster-dialog.tsx';
import { EstimateLine, EstimateWarnings } from './estimate-view.tsx';
import { revealFault, SettingGroups } from './setting-groups.tsx';
import { useMethodsOf } from './task-menu.tsx';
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
  readonly draft: Draft;
  readonly contents: ProjectContents;
  readonly onClose: () => void;
  readonly onDone: (run: string) => void;
}

export function RunForm({ project, draft, contents, onClose, onDone }: RunFormProps): ReactNode {
  const task = taskOf(draft.method);
  const methods = useMethodsOf()(task);
  const [method, setMethod] = useState(methods.find(({ name }) => name === draft.method)!);
  // Each method's own settings are still there when the user comes back to it.
  const [byMethod, setByMethod] = useState({ [draft.method]: draft.settings });
  const settings = byMethod[method.name];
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

  const change = (of: string, values: SettingValues): void => {
    setFailure(null);
    setByMethod((old) => ({ ...old, [of]: { ...old[of], ...values } }));
  };
  const chooseMethod = (wanted: string): void => {
    const next = methods.find((other) => other.name === wanted)!;
    change(wanted, sharedSettings(method.fields, next.fields, settings));
    setMethod(next);
  };
  const warnings = useRef<HTMLDivElement>(null);
  const warningCount = estimate.data?.warnings.length ?? 0;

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
          {task.title}
        </Typography>
        <IconButton aria-label="Close the form" onClick={onClose}>
          <Close fontSize="small" />
        </IconButton>
      </Stack>
      <Box ref={fields} sx={{ flex: 1, overflowY: 'auto' }}>
        {methods.length > 1 && (
          <Box sx={{ px: 2, py: 1 }}>
            <TextField
              select
              fullWidth
              label="Method"
              value={method.name}
              disabled={isRunning}
              onChange={(event) => chooseMethod(event.target.value)}
              slotProps={{ select: { renderValue: () => method.title } }}
            >
              {methods.map((other) => (
                <MenuItem key={other.name} value={other.name} sx={{ maxWidth: 420, whiteSpace: 'normal' }}>
                  <ListItemText primary={other.title} secondary={other.description} />
                </MenuItem>
              ))}
            </TextField>
          </Box>
        )}
        <SettingGroups
          key={method.name}
          isCompact
          project={project}
          method={method.name}
          fields={withLeading(method.fields, kindsAtHand(contents.datasets, settings), draft.shown)}
          settings={settings}
          chosen={estimate.data?.chosen}
          fault={failure ?? estimate.error?.message}
          contents={contents}
          onChange={(values) => change(method.name, values)}
        >
          <TextField
            label="Name of the run"
            placeholder={`${method.name} and a number`}
            value={name}
            onChange={(event) => setName(event.target.value)}
            slotProps={{ inputLabel: { shrink: true } }}
          />
        </SettingGroups>
        {warningCount > 0 && (
          <Stack ref={warnings} spacing={1} sx={{ p: 1.5, borderTop: 1, borderColor: 'divider' }}>
            <EstimateWarnings method={method.name} estimate={estimate} />
          </Stack>
        )}
      </Box>
      <Stack spacing={1} sx={{ p: 1.5, borderTop: 1, borderColor: 'divider' }}>
        <EstimateLine method={method.name} estimate={estimate} />
        {warningCount > 0 && (
          <Button
            color="inherit"
            startIcon={<WarningAmber color="warning" />}
            onClick={() => warnings.current!.scrollIntoView()}
          >
            Read {counted(warningCount, 'warning')}
          </Button>
        )}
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
