import { Alert, Button, Stack } from '@mui/material';
import { useQueries, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { counted, listSome } from '../../core/input-error.ts';
import type { Parts, WorldMap } from '../../presentation/figures.ts';
import { holdsHeights, treatSets } from '../../presentation/geoid-guide.ts';
import { GRAVITY_GROUP, SATELLITE_GROUP } from '../../presentation/tasks.ts';
import type { DatasetView } from '../../project/views/dataset-view.ts';
import { datasetQuery, type ProjectContents, type DatasetInfo, type OpenProject } from '../api.ts';
import { MapView } from '../figures/map-view.tsx';
import { GUIDE_TITLES, type GuideName } from '../guide/titles.ts';
import { RerunButton } from '../results/rerun-button.tsx';
import { Screen } from '../shell/screen.tsx';
import { ObservationMap } from './observation-map.tsx';
import { TaskList } from './task-list.tsx';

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
  readonly contents: ProjectContents;
  readonly onImport: () => void;
  readonly onGuide: (name: GuideName) => void;
  readonly onRun: (method: string) => void;
}

type Action = [label: string, act: () => void];
type Advice = [text: string, buttons: Action[]];

const TRACKING_KINDS = ['doppler', 'orbit', 'elements', 'stations', 'ties', 'blocks'];

function trackingAdvice(own: readonly DatasetInfo[], { onImport, onGuide, onRun }: OverviewProps): Advice {
  const has = (kind: DatasetInfo['kind']): boolean => own.some((dataset) => dataset.kind === kind);
  const importing: Action = ['Import files', onImport];
  if (!has('doppler') && !has('orbit') && has('elements'))
    return ['Predict from the elements, or import Doppler passes to fit an orbit.', [importing]];
  if (!has('doppler') && !has('orbit'))
    return [
      'Start by importing Doppler passes or an SP3 orbit, or by simulating some passes.',
      [importing, ['Simulate', () => onRun('simulate')]],
    ];
  if (has('doppler') && !has('stations'))
    return [
      'The passes need their stations: import a SINEX file or a table, or find them from known orbits.',
      [importing],
    ];
  if (!has('orbit') && !has('elements'))
    return ['The passes need a starting orbit: import two-line elements or an SP3 file.', [importing]];
  return [
    'The project is ready for an adjustment.',
    has('doppler') ? [[GUIDE_TITLES.doppler, () => onGuide('doppler')]] : [],
  ];
}

function geoidAdvice(
  own: readonly DatasetInfo[],
  hasObservations: boolean,
  { onGuide, onRun }: OverviewProps,
): Advice {
  const guiding: Action = [GUIDE_TITLES.geoid, () => onGuide('geoid')];
  if (!hasObservations)
    return [
      'For a geoid, start from gravity, deflections or GNSS/levelling, or from a simulated survey.',
      [guiding, ['Simulate a survey', () => onRun('survey')]],
    ];
  const lacking = [
    ...(own.some(({ kind, simulated }) => kind === 'model' || simulated) ? [] : ['a global gravity model']),
    ...(own.some(({ kind }) => kind === 'terrain') ? [] : ['a terrain model']),
  ];
  return [
    `The project is ready for a geoid.${lacking.length > 0 ? ` It will be better if you import ${lacking.join(' and ')}.` : ''}`,
    [guiding],
  ];
}

function NextStep({ advice: [text, buttons] }: { advice: Advice }): ReactNode {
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
  const [observed, ...others] = treatSets(own, {});
  const hasTracking = own.some(({ kind }) => TRACKING_KINDS.includes(kind));
  // Each half of the program has its say, unless the project holds only the other's data.
  const isTracking = hasTracking || !observed;
  const isGravity = observed !== undefined || !hasTracking;
  const due = contents.runs.filter(({ isDue }) => isDue).map(({ name }) => name);
  return (
    <Screen title="Overview" subtitle={project.path}>
      {due.length > 0 && (
        <Alert
          severity="warning"
          sx={{ alignItems: 'center' }}
          action={<RerunButton project={project.path} />}
        >
          {counted(due.length, 'run')} {due.length > 1 ? 'are' : 'is'} out of date: {listSome(due)}.
        </Alert>
      )}
      {isTracking && <NextStep advice={trackingAdvice(own, props)} />}
      {isGravity && <NextStep advice={geoidAdvice(own, observed !== undefined, props)} />}
      <TaskList
        groups={[...(isGravity ? [GRAVITY_GROUP] : []), ...(isTracking ? [SATELLITE_GROUP] : [])]}
        contents={contents}
        onRun={props.onRun}
      />
      {observed && (
        <ObservationMap project={project.path} shown={observed} marked={others.filter(holdsHeights)} />
      )}
      {isTracking && <MapView {...drawing} maxHeight={590} />}
    </Screen>
  );
}
