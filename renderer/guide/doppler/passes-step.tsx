import { Alert } from '@mui/material';
import type { ReactNode } from 'react';
import type { DataKind } from '../../../core/formats/contents.ts';
import { listSome } from '../../../core/input-error.ts';
import { Panel } from '../../figures/panel.tsx';
import { Facts } from '../../results/facts.tsx';
import { EstimateView } from '../../run-form/estimate-view.tsx';
import { useEstimate } from '../../run-form/use-estimate.ts';
import { Columns, ImportButton, StepSettings } from '../step-parts.tsx';
import { ownDatasets } from '../use-settings.ts';
import type { DopplerGuide } from './use-doppler-guide.ts';

const INGREDIENTS: readonly { label: string; kinds: readonly DataKind[]; lacking: string }[] = [
  {
    label: 'Passes',
    kinds: ['doppler'],
    lacking: 'Missing. Import DORIS files, recorded curves or a table of Doppler observations.',
  },
  {
    label: 'Stations',
    kinds: ['stations'],
    lacking: 'Missing. Import a SINEX file, a site list or a table.',
  },
  {
    label: 'Starting orbits',
    kinds: ['orbit', 'elements'],
    lacking: 'Missing. Import two-line elements or an SP3 file for the date.',
  },
  {
    label: 'Gravity model',
    kinds: ['model'],
    lacking: 'The built-in one. A precise orbit needs an imported one.',
  },
  {
    label: 'Earth orientation',
    kinds: ['orientation'],
    lacking: 'The built-in table, as far as it reaches.',
  },
];

export function PassesStep({ guide, hasPasses }: { guide: DopplerGuide; hasPasses: boolean }): ReactNode {
  const { contents, passes, orbits } = guide;
  const estimate = useEstimate(orbits.stage.request, hasPasses);
  const facts = INGREDIENTS.map(({ label, kinds, lacking }) => {
    const names = ownDatasets(contents).flatMap(({ kind, name }) => (kinds.includes(kind) ? name : []));
    return { label, value: names.length > 0 ? listSome(names) : lacking };
  });
  return (
    <Columns
      side={
        <StepSettings
          contents={contents}
          {...passes}
          chosen={estimate.data?.chosen}
          fault={estimate.error?.message}
        />
      }
    >
      <Panel title="What the project has" actions={<ImportButton guide={guide} />}>
        <Facts facts={facts} />
      </Panel>
      {hasPasses ? (
        <EstimateView method={passes.of.method} estimate={estimate} />
      ) : (
        <Alert severity="info">Import passes to go on.</Alert>
      )}
    </Columns>
  );
}
