import { Alert, Button, Stack } from '@mui/material';
import { useQueries, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Parts, WorldMap } from '../../presentation/figures.ts';
import type { DatasetView } from '../../project/api/router.ts';
import { datasetQuery, type Contents, type DatasetInfo, type OpenProject } from '../api.ts';
import { MapView } from '../figures/map-view.tsx';
import { Screen } from '../shell/screen.tsx';

function combineMaps(results: UseQueryResult<DatasetView>[]): { map: WorldMap; parts: Parts } {
  const drawn = results.flatMap(({ data }) => data?.map ?? []);
  return {
    map: {
      kind: 'map',
      title: 'Stations, ground tracks and blocks',
      layers: drawn.map(({ layer }, index) => ({ ...layer, table: String(index) })),
    },
    parts: new Map(drawn.map(({ table }, index) => [String(index), table])),
  };
}

interface OverviewProps {
  readonly project: OpenProject;
  readonly contents: Contents;
  readonly onImport: () => void;
  readonly onRun: (method: string) => void;
}

function NextStep({ contents, onImport, onRun }: OverviewProps): ReactNode {
  const has = (kind: DatasetInfo['kind']): boolean =>
    contents.datasets.some((dataset) => dataset.kind === kind && dataset.runId === null);
  const importing: [string, () => void] = ['Import files', onImport];
  let [text, buttons]: [string, [string, () => void][]] = [
    'The project is ready for an adjustment.',
    [
      ['Adjust orbits', () => onRun('orbit')],
      ['Adjust a layer', () => onRun('layer')],
    ],
  ];
  if (!has('doppler') && !has('orbit'))
    [text, buttons] = [
      'Start by importing Doppler passes or an SP3 orbit, or by simulating some passes.',
      [importing, ['Simulate', () => onRun('simulate')]],
    ];
  else if (has('doppler') && !has('stations'))
    [text, buttons] = ['The passes need their stations: import a SINEX file or a table.', [importing]];
  else if (!has('orbit') && !has('elements'))
    [text, buttons] = [
      'The passes need a starting orbit: import two-line elements or an SP3 file.',
      [importing],
    ];
  return (
    <Alert
      severity="info"
      sx={{ alignItems: 'center' }}
      action={
        <Stack direction="row" spacing={1}>
          {buttons.map(([label, act]) => (
            <Button key={label} variant="outlined" onClick={act}>
              {label}
            </Button>
          ))}
        </Stack>
      }
    >
      {text}
    </Alert>
  );
}

export function OverviewScreen(props: OverviewProps): ReactNode {
  const { project, contents } = props;
  const own = contents.datasets.filter(({ runId }) => runId === null);
  const drawn = [
    ...own.filter(({ kind }) => kind === 'blocks').slice(-1),
    ...own.filter(({ kind }) => kind === 'stations' || kind === 'orbit'),
  ];
  const drawing = useQueries({
    queries: drawn.map(({ id }) => datasetQuery(project.path, id)),
    combine: combineMaps,
  });
  return (
    <Screen title="Overview" subtitle={project.path}>
      <NextStep {...props} />
      <MapView {...drawing} maxHeight={590} />
    </Screen>
  );
}
