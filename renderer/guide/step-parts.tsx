import PlayArrow from '@mui/icons-material/PlayArrow';
import { Alert, Box, Button, Stack, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import type { Section } from '../../presentation/figures.ts';
import type { SettingValues } from '../../project/store/runs.ts';
import { useFields, useWording, type RunInfo } from '../api.ts';
import { Panel } from '../figures/panel.tsx';
import { SettingGroups } from '../run-form/setting-groups.tsx';
import { fieldsOfStep } from './step-fields.ts';
import type { Guide } from './use-guide.ts';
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

interface StepSettingsProps {
  readonly guide: Guide;
  readonly title?: string;
  readonly chosen?: SettingValues;
  readonly fault?: string;
  readonly children?: ReactNode;
}

export function StepSettings({
  guide,
  title = 'Settings',
  chosen,
  fault,
  children,
}: StepSettingsProps): ReactNode {
  const { step, fields, settings, contents, change, result } = guide;
  return (
    <Panel title={title} sx={{ overflow: 'hidden' }}>
      <SettingGroups
        method={result.request.method}
        fields={fieldsOfStep(step, fields, useFields('covariance'))}
        settings={settings}
        chosen={chosen}
        fault={fault}
        contents={contents}
        onChange={change}
      >
        {children}
      </SettingGroups>
    </Panel>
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
      variant={stage.run && !stage.staleness ? 'outlined' : 'contained'}
      startIcon={<PlayArrow />}
      loading={stage.isRunning}
      loadingPosition="start"
      onClick={() => void stage.start()}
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
export function Missing({ stage, text, action }: { stage: Stage; text: string; action: string }): ReactNode {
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

/** For wherever the prediction can be started. */
export function StaleFit({ guide: { fit, tuning } }: { guide: Guide }): ReactNode {
  return (
    fit.staleness && (
      <Alert severity="warning" icon={false} sx={{ py: 0 }}>
        {fit.staleness} The prediction will fit the covariance anew
        {Object.keys(tuning).length > 0 && ', without the values that you set'}.
      </Alert>
    )
  );
}

export function sectionNamed({ sections }: RunInfo, title: string): Section | undefined {
  return sections.find((section) => section.title === title);
}
