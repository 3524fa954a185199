import FileUploadOutlined from '@mui/icons-material/FileUploadOutlined';
import PlayArrow from '@mui/icons-material/PlayArrow';
import { Alert, Box, Button, Stack, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import type { Field } from '../../project/framework/settings.ts';
import type { SettingValues } from '../../project/store/runs.ts';
import { useWording, type ProjectContents } from '../api.ts';
import { Panel } from '../figures/panel.tsx';
import { SettingGroups } from '../run-form/setting-groups.tsx';
import { Pending } from '../shell/screen.tsx';
import type { Guide } from './use-guide.ts';
import type { GuideSettings } from './use-settings.ts';
import type { Stage } from './use-stage.ts';

interface ColumnsProps {
  readonly side: ReactNode;
  /** In pixels. In a narrower window, the children need its whole width and go below. */
  readonly stackBelow?: number;
  readonly children: ReactNode;
}

/** A narrow column of settings, and what follows from them. */
export function Columns({ side, stackBelow = 0, children }: ColumnsProps): ReactNode {
  return (
    <Box
      sx={{
        display: 'grid',
        gap: 1.5,
        gridTemplateColumns: '300px minmax(0, 1fr)',
        alignItems: 'start',
        [`@media (width < ${stackBelow}px)`]: { gridTemplateColumns: 'minmax(0, 1fr)' },
      }}
    >
      {side}
      <Stack spacing={1.5}>{children}</Stack>
    </Box>
  );
}

export interface StepSettingsProps {
  readonly contents: ProjectContents;
  readonly of: GuideSettings;
  /** Those that this step shows. */
  readonly fields: readonly Field[];
  readonly title?: string;
  readonly chosen?: SettingValues;
  readonly fault?: string;
  readonly children?: ReactNode;
}

export function StepSettings({ of, title = 'Settings', ...others }: StepSettingsProps): ReactNode {
  return (
    <Panel title={title} sx={{ overflow: 'hidden' }}>
      <SettingGroups
        project={of.project.path}
        method={of.method}
        settings={of.settings}
        onChange={of.change}
        {...others}
      />
    </Panel>
  );
}

export function ImportButton({ guide, isUrgent }: { guide: Guide; isUrgent?: boolean }): ReactNode {
  return (
    <Button
      variant={isUrgent ? 'contained' : 'text'}
      startIcon={<FileUploadOutlined />}
      onClick={guide.onImport}
      sx={{ justifySelf: 'start' }}
    >
      Import files
    </Button>
  );
}

export function Remark({ children }: { children: ReactNode }): ReactNode {
  return (
    <Typography variant="body2" sx={{ color: 'text.secondary' }}>
      {children}
    </Typography>
  );
}

export function StartButton({ stage, children }: { stage: Stage; children: string }): ReactNode {
  return (
    <Button
      variant={stage.isCurrent ? 'outlined' : 'contained'}
      startIcon={<PlayArrow />}
      loading={stage.isRunning}
      loadingPosition="start"
      onClick={() => stage.start()}
      sx={{ alignSelf: 'start', flexShrink: 0 }}
    >
      {children}
    </Button>
  );
}

export function Failure({ stage }: { stage: Stage }): ReactNode {
  const inWords = useWording(stage.request.method);
  return stage.failure && <Alert severity="error">{inWords(stage.failure)}</Alert>;
}

/** Stands in for results that are missing or out of date, with the button that makes them. */
export function Missing({ stage, text, action }: { stage: Stage; text?: string; action: string }): ReactNode {
  if (stage.isCurrent) return <Pending error={stage.readingError} />;
  return (
    <>
      <Alert
        severity={stage.staleness ? 'warning' : 'info'}
        action={<StartButton stage={stage}>{action}</StartButton>}
        sx={{ alignItems: 'center', '& .MuiAlert-action': { pt: 0, mr: 0 } }}
      >
        {stage.staleness ?? text}
      </Alert>
      <Failure stage={stage} />
    </>
  );
}
