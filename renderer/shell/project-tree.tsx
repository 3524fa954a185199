import AssessmentOutlined from '@mui/icons-material/AssessmentOutlined';
import BlurOnOutlined from '@mui/icons-material/BlurOnOutlined';
import GridOnOutlined from '@mui/icons-material/GridOnOutlined';
import HistoryOutlined from '@mui/icons-material/HistoryOutlined';
import LinkOutlined from '@mui/icons-material/LinkOutlined';
import PlaceOutlined from '@mui/icons-material/PlaceOutlined';
import PublicOutlined from '@mui/icons-material/PublicOutlined';
import RocketLaunchOutlined from '@mui/icons-material/RocketLaunchOutlined';
import RouteOutlined from '@mui/icons-material/RouteOutlined';
import SatelliteAltOutlined from '@mui/icons-material/SatelliteAltOutlined';
import SensorsOutlined from '@mui/icons-material/SensorsOutlined';
import TerrainOutlined from '@mui/icons-material/TerrainOutlined';
import ThreeSixtyOutlined from '@mui/icons-material/ThreeSixtyOutlined';
import WavesOutlined from '@mui/icons-material/WavesOutlined';
import WbSunnyOutlined from '@mui/icons-material/WbSunnyOutlined';
import { List, ListItemButton, ListItemIcon, ListItemText, Typography, type SvgIcon } from '@mui/material';
import type { ReactNode } from 'react';
import { counted } from '../../core/input-error.ts';
import { describeStanding } from '../../presentation/staleness.ts';
import type { ProjectContents, DatasetInfo } from '../api.ts';
import { GUIDE_TITLES, type GuideName } from '../guide/titles.ts';

/** What the middle of the window shows. */
export type ProjectPlace =
  | { readonly kind: 'overview' }
  | { readonly kind: 'guide'; readonly name: GuideName }
  | { readonly kind: 'dataset'; readonly id: number }
  | { readonly kind: 'run'; readonly id: number };

const ICONS: Partial<Record<DatasetInfo['kind'], typeof SvgIcon>> = {
  stations: PlaceOutlined,
  ties: LinkOutlined,
  doppler: SensorsOutlined,
  blocks: GridOnOutlined,
  orbit: SatelliteAltOutlined,
  elements: SatelliteAltOutlined,
  terrain: TerrainOutlined,
  grid: GridOnOutlined,
  model: BlurOnOutlined,
  orientation: ThreeSixtyOutlined,
  weather: WbSunnyOutlined,
  tides: WavesOutlined,
  manoeuvres: RocketLaunchOutlined,
};

const reveal = (entry: HTMLElement | null): void => void entry?.scrollIntoView({ block: 'nearest' });

export function ProjectTree({
  contents,
  place,
  onPlace,
}: {
  contents: ProjectContents;
  place: ProjectPlace;
  onPlace: (place: ProjectPlace) => void;
}): ReactNode {
  const isShown = (target: ProjectPlace): boolean => JSON.stringify(target) === JSON.stringify(place);
  const entry = (
    target: ProjectPlace,
    Icon: typeof SvgIcon,
    name: string,
    detail?: string,
    warning?: string,
  ): ReactNode => (
    <ListItemButton
      key={JSON.stringify(target)}
      selected={isShown(target)}
      aria-current={isShown(target)}
      ref={isShown(target) ? reveal : undefined}
      onClick={() => onPlace(target)}
      title={warning ? `${name}. ${warning}` : name}
      sx={{ py: 0.25 }}
    >
      <ListItemIcon>
        <Icon fontSize="small" color={warning ? 'warning' : undefined} />
      </ListItemIcon>
      <ListItemText
        primary={name}
        secondary={warning || detail}
        sx={{ my: 0.25 }}
        slotProps={{ primary: { noWrap: true }, secondary: { noWrap: true, sx: { fontSize: 11 } } }}
      />
    </ListItemButton>
  );
  const heading = (title: string, isEmpty: boolean): ReactNode => (
    <Typography variant="overline" component="h2" sx={{ color: 'text.secondary', px: 2, pt: 1 }}>
      {title}
      {isEmpty && ': none yet'}
    </Typography>
  );
  const datasets = contents.datasets.filter(({ runId }) => runId === null);
  return (
    <List component="div" sx={{ overflowY: 'auto' }}>
      {entry({ kind: 'overview' }, PublicOutlined, 'Overview')}
      {(['geoid', 'doppler'] as const).map((name) =>
        entry({ kind: 'guide', name }, RouteOutlined, GUIDE_TITLES[name]),
      )}
      {heading('Data', datasets.length === 0)}
      {datasets.map(({ id, kind, name, count, noun }) =>
        entry(
          { kind: 'dataset', id },
          ICONS[kind] ?? PlaceOutlined,
          name,
          kind === 'model' ? 'Gravity model' : counted(count, noun),
        ),
      )}
      {heading('Runs', contents.runs.length === 0)}
      {contents.runs.map(({ id, name, lead, stale, replacedBy }) =>
        entry(
          { kind: 'run', id },
          stale.length > 0 || replacedBy ? HistoryOutlined : AssessmentOutlined,
          name,
          replacedBy ? `Replaced by ${replacedBy}` : `${lead.label} ${lead.value}`,
          replacedBy ? undefined : describeStanding({ stale, replacedBy }),
        ),
      )}
    </List>
  );
}
