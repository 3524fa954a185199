import Close from '@mui/icons-material/Close';
import ExpandMore from '@mui/icons-material/ExpandMore';
import PlayArrow from '@mui/icons-material/PlayArrow';
import {
  Accordion,
  AccordionDetails,
  AccordionSummary,
  Alert,
  Box,
  Button,
  IconButton,
  Stack,
  TextField,
  Typography,
} from '@mui/material';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import { formatEstimate } from '../../presentation/estimate.ts';
import type { Field } from '../../project/methods/settings.ts';
import { api, type Contents, type MethodInfo } from '../api.ts';
import { runJob } from '../shell/jobs.tsx';
import { useNotices } from '../shell/notices.tsx';
import { SettingField, type SettingValue } from './setting-field.tsx';

/** A run that is about to be set up. */
export interface Draft {
  readonly method: string;
  readonly settings: Readonly<Record<string, SettingValue>>;
}

interface RunFormProps {
  readonly project: string;
  readonly method: MethodInfo;
  readonly initial: Draft['settings'];
  readonly contents: Contents;
  readonly onClose: () => void;
  readonly onDone: (run: string) => void;
}

const TYPING_MILLISECONDS = 400;

function useSettled<Value>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

export function RunForm({ project, method, initial, contents, onClose, onDone }: RunFormProps): ReactNode {
  const [settings, setSettings] = useState(initial);
  const [name, setName] = useState('');
  const [isRunning, setRunning] = useState(false);
  const { attempt } = useNotices();
  const request = useMemo(
    () => ({ project, method: method.name, name: name.trim() || undefined, settings }),
    [project, method.name, name, settings],
  );
  const settled = useSettled(request);
  const estimate = useQuery({
    queryKey: ['estimate', settled],
    queryFn: () => api.run.estimate.query(settled),
    placeholderData: keepPreviousData,
    enabled: !isRunning,
  });

  const start = async (): Promise<void> => {
    setRunning(true);
    await attempt(async () => {
      const { result } = await runJob({ kind: 'run', ...request });
      if (result?.run) onDone(result.run);
    });
    setRunning(false);
  };
  const control = (field: Field): ReactNode => {
    const offers = [
      ...(field.suggestions ?? []),
      ...contents.datasets.filter(({ kind }) => field.source?.includes(kind)).map((dataset) => dataset.name),
    ];
    return (
      <SettingField
        key={field.name}
        field={field}
        value={settings[field.name]}
        chosen={estimate.data?.chosen[field.name]}
        offers={offers}
        onChange={(value) => setSettings((old) => ({ ...old, [field.name]: value }))}
      />
    );
  };
  const groups = Map.groupBy(method.fields, ({ group }) => group);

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
        <Typography variant="h6" component="h2">
          {method.title}
        </Typography>
        <IconButton aria-label="Close the form" onClick={onClose}>
          <Close fontSize="small" />
        </IconButton>
      </Stack>
      <Box sx={{ flex: 1, overflowY: 'auto', '& .MuiFormHelperText-root': { mx: 0.5, lineHeight: 1.3 } }}>
        <Stack spacing={1.75} sx={{ px: 2, pt: 1, pb: 2 }}>
          {groups.get(undefined)?.map(control)}
          <TextField
            label="Name of the run"
            placeholder={`${method.name} and a number`}
            value={name}
            onChange={(event) => setName(event.target.value)}
            slotProps={{ inputLabel: { shrink: true } }}
          />
        </Stack>
        {[...groups].map(
          ([group, fields]) =>
            group && (
              <Accordion
                key={group}
                disableGutters
                square
                elevation={0}
                slotProps={{ transition: { unmountOnExit: true } }}
                sx={{ borderTop: 1, borderColor: 'divider', '&::before': { display: 'none' } }}
              >
                <AccordionSummary
                  expandIcon={<ExpandMore fontSize="small" />}
                  sx={{ minHeight: 36, '& .MuiAccordionSummary-content': { my: 0 } }}
                >
                  <Typography variant="subtitle2" component="span">
                    {group}
                  </Typography>
                </AccordionSummary>
                <AccordionDetails>
                  <Stack spacing={1.75}>{fields.map(control)}</Stack>
                </AccordionDetails>
              </Accordion>
            ),
        )}
      </Box>
      <Stack spacing={1} sx={{ p: 1.5, borderTop: 1, borderColor: 'divider' }}>
        <Stack spacing={1} sx={{ maxHeight: 170, overflowY: 'auto', '& > *': { flexShrink: 0 } }}>
          {estimate.error && <Alert severity="error">{estimate.error.message}</Alert>}
          {!estimate.error && (
            <Typography variant="body2" sx={{ color: 'text.secondary' }}>
              {estimate.data
                ? `${estimate.data.size} ${formatEstimate(estimate.data)}`
                : 'Checking the data…'}
            </Typography>
          )}
          {!estimate.error &&
            estimate.data?.warnings.map((warning) => (
              <Alert key={warning} severity="warning" icon={false} sx={{ py: 0 }}>
                {warning}
              </Alert>
            ))}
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
      </Stack>
    </Stack>
  );
}
