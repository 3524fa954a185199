import { Stack } from '@mui/material';
import type { ReactNode } from 'react';
import type { Fact } from '../../../presentation/figures.ts';
import { nameList, stepsOf } from '../../../presentation/geoid-guide.ts';
import type { SettingValues } from '../../../project/store/runs.ts';
import { Panel } from '../../figures/panel.tsx';
import { Facts } from '../../results/facts.tsx';
import { EstimateView } from '../../run-form/estimate-view.tsx';
import { useEstimate } from '../../run-form/use-estimate.ts';
import { Columns, Failure, StartButton } from '../step-parts.tsx';
import { GeoidSettings, StaleFit } from './geoid-parts.tsx';
import { TargetsField } from './targets-field.tsx';
import type { GeoidGuide } from './use-geoid-guide.ts';

const RECAPPED = ['control', 'hybrid', 'model', 'degree', 'terrain', 'steps', 'bias', 'tilt', 'shift'];

/** What the earlier steps have settled. */
function recap({ fields, sets, tuning, result }: GeoidGuide, chosen: SettingValues | undefined): Fact[] {
  const values = { ...result.request.settings, ...chosen };
  const facts = (names: readonly string[]): Fact[] =>
    names
      .filter((name) => values[name] !== undefined)
      .map((name) => {
        const { label, unit = '' } = fields.find((field) => field.name === name)!;
        return { label, value: `${String(values[name]).replaceAll(',', ', ')} ${unit}` };
      });
  const isMoved = Object.keys(tuning).length > 0;
  return [
    ...stepsOf(sets).map((step, index) => ({ label: `Step ${index + 1}`, value: nameList(step, ', ')! })),
    ...facts(RECAPPED),
    {
      label: 'Covariance',
      value: values.covariance
        ? `That of ${values.covariance}${isMoved ? ', but for:' : ''}`
        : 'Fitted in this run',
    },
    ...facts(Object.keys(tuning)),
  ];
}

export function PredictionStep({ guide }: { guide: GeoidGuide }): ReactNode {
  const { result } = guide;
  const estimate = useEstimate(result.request, !result.isRunning);
  const chosen = estimate.data?.chosen;
  return (
    <Columns
      side={
        <GeoidSettings fault={result.failure ?? estimate.error?.message} guide={guide} chosen={chosen}>
          <TargetsField
            guide={guide}
            usualGrid={chosen?.grid as string | undefined}
            isAwaited={estimate.isLoading}
          />
        </GeoidSettings>
      }
    >
      <Panel title="The run">
        <Facts facts={recap(guide, chosen)} />
        <Stack spacing={1} sx={{ p: 1.5, borderTop: 1, borderColor: 'divider' }}>
          <StaleFit guide={guide} />
          {result.failure ? (
            <Failure stage={result} />
          ) : (
            <EstimateView method={result.request.method} estimate={estimate} />
          )}
          <StartButton stage={result}>Run</StartButton>
        </Stack>
      </Panel>
    </Columns>
  );
}
