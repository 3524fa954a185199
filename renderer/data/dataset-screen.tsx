import { Alert, Box, Button, Stack } from '@mui/material';
import type { GridRowSelectionModel } from '@mui/x-data-grid';
import { useQuery } from '@tanstack/react-query';
import { useMemo, useState, type ReactNode } from 'react';
import { counted } from '../../core/input-error.ts';
import { withLabels } from '../../presentation/mentions.ts';
import type { TypedCell } from '../../project/operations/edit.ts';
import type { DatasetView } from '../../project/views/dataset-view.ts';
import { api, datasetQuery, type DatasetInfo, type OpenProject } from '../api.ts';
import { MapView } from '../figures/map-view.tsx';
import { Panel } from '../figures/panel.tsx';
import { TableView } from '../figures/table-view.tsx';
import { IN_SYSTEM, SystemExport } from '../files/system-export.tsx';
import { useExport } from '../files/use-export.ts';
import {
  PLACE_FORMATS,
  POINT_FORMATS,
  TABLE_FORMATS,
  useOwnFormats,
  type NamedFormat,
} from '../results/export-formats.ts';
import { Figures } from '../results/section-view.tsx';
import { EntryActions } from '../shell/entry-actions.tsx';
import { MenuButton } from '../shell/menu-button.tsx';
import { useNotices } from '../shell/notices.tsx';
import { Pending, Screen } from '../shell/screen.tsx';
import { RoleMenu } from './role-menu.tsx';

const NONE_TICKED: GridRowSelectionModel = { type: 'include', ids: new Set() };

/** The table has the whole height, and the notes and maps scroll beside it. */
const SIDE_BY_SIDE = {
  display: 'grid',
  gap: 1.5,
  flex: '1 0 0',
  minHeight: 0,
  gridTemplate: 'minmax(0, 1fr) / minmax(0, 3fr) minmax(400px, 2fr)',
  '& > .beside': { gridArea: '1 / 2' },
} as const;
const STACKED = { display: 'flex', flexDirection: 'column', gap: 1.5, flex: '1 0 auto' } as const;

function formatsOf(
  { kind, noun }: DatasetInfo,
  ownFormats: (kind: string) => NamedFormat[],
): readonly NamedFormat[] {
  if (noun === 'grid') return [...ownFormats('grid'), ...TABLE_FORMATS];
  if (noun === 'point') return POINT_FORMATS;
  return [...(kind === 'stations' || kind === 'blocks' ? PLACE_FORMATS : TABLE_FORMATS), ...ownFormats(kind)];
}

function remarkOn({ canEdit, lacks }: DatasetView): string {
  const drafts = Object.keys(lacks).length;
  if (drafts > 0)
    return `Runs and exports leave out ${counted(drafts, 'new row')} until the needed cells are filled in.`;
  return canEdit ? 'Type into a cell. Changes are saved at once.' : '';
}

function Records({
  project,
  dataset,
  view,
}: {
  project: string;
  dataset: DatasetInfo;
  view: DatasetView;
}): ReactNode {
  const { attempt, confirm, inform } = useNotices();
  const [ticked, setTicked] = useState(NONE_TICKED);
  const [added, setAdded] = useState<number>();
  const target = { project, dataset: dataset.id };
  const records = [...ticked.ids].map(Number);
  const save = async (cells: TypedCell[]): Promise<void> => {
    const notes = await api.dataset.edit.mutate({ ...target, cells });
    if (notes.length > 0) inform(`Saved. ${notes[0]}`);
  };
  const deleteTicked = async (): Promise<void> => {
    if (
      !(await confirm({
        title: `Delete ${counted(records.length, dataset.noun)}?`,
        text: 'Finished runs keep their results. You can undo this.',
        action: 'Delete',
      }))
    )
      return;
    setTicked(NONE_TICKED);
    await attempt(() => api.dataset.deleteRows.mutate({ ...target, records }));
  };
  const actions = (
    <>
      {view.canAdd && (
        <Button onClick={() => void attempt(async () => setAdded(await api.dataset.addRow.mutate(target)))}>
          Add row
        </Button>
      )}
      {view.canEdit && (
        <Button disabled={records.length === 0} onClick={() => void deleteTicked()}>
          Delete rows
        </Button>
      )}
    </>
  );
  return (
    <Panel
      title={view.table.title}
      remark={remarkOn(view)}
      actions={actions}
      sx={{ flex: '1 0 0', minHeight: view.canEdit ? 340 : 240 }}
    >
      <TableView
        table={view.table}
        ids={view.ids}
        checkboxSelection={view.canEdit}
        disableRowSelectionExcludeModel
        rowSelectionModel={ticked}
        onRowSelectionModelChange={setTicked}
        localeText={{ noRowsLabel: view.canAdd ? 'No rows yet. Choose Add row.' : 'No rows.' }}
        editing={view.canEdit ? { lacks: view.lacks, added, save } : undefined}
      />
    </Panel>
  );
}

export function DatasetScreen({
  project,
  dataset,
}: {
  project: OpenProject;
  dataset: DatasetInfo;
}): ReactNode {
  const { id, name, kind, count, noun, source, format, notes, simulated } = dataset;
  const { data: view, error } = useQuery(datasetQuery(project.path, id));
  const formats = formatsOf(dataset, useOwnFormats());
  const hasPlaces = noun === 'grid' || noun === 'point' || kind === 'stations';
  const [isProjecting, setProjecting] = useState(false);
  const save = useExport(project, name);
  const drawing = useMemo(
    () =>
      view?.map && {
        map: {
          kind: 'map',
          title: kind === 'orbit' ? view.map.table.title : 'Map',
          layers: [view.map.layer],
        } as const,
        parts: new Map([[view.map.table.name, view.map.table]]),
      },
    [view, kind],
  );
  const regionParts = useMemo(
    () => view && new Map([view.table, ...view.regions.parts].map((part) => [part.name, part])),
    [view],
  );
  const isBeside =
    noun !== 'grid' && (Boolean(drawing) || Boolean(view?.regions.maps.length) || notes.length > 1);
  const actions = (
    <>
      <MenuButton
        entries={[
          ...formats.map(([label, format]) => ({ label: `${label}…`, act: () => save(format) })),
          ...(hasPlaces ? [{ label: `${IN_SYSTEM}…`, act: () => setProjecting(true) }] : []),
        ]}
      >
        Export
      </MenuButton>
      {isProjecting && (
        <SystemExport
          formats={formats}
          onExport={(format, system) => save(format, undefined, system)}
          onClose={() => setProjecting(false)}
        />
      )}
      <RoleMenu project={project.path} dataset={dataset} />
      <EntryActions
        project={project.path}
        name={name}
        verb="Remove"
        effect="Its data leave the project. Finished runs keep their results."
      />
    </>
  );
  return (
    <Screen
      title={name}
      subtitle={`${counted(count, noun)} · ${source} · ${format}`}
      isSimulated={simulated}
      actions={actions}
    >
      <Box sx={isBeside ? SIDE_BY_SIDE : STACKED}>
        <Stack
          className="beside"
          spacing={1.5}
          tabIndex={isBeside ? 0 : undefined}
          sx={{ overflowY: 'auto', '&:empty': { display: 'none' }, '& > *': { flexShrink: 0 } }}
        >
          {notes.length > 0 && (
            <Alert severity="info">
              {notes.map((note) => (
                <div key={note}>{withLabels(note)}</div>
              ))}
            </Alert>
          )}
          {drawing && <MapView {...drawing} maxHeight={330} />}
          {regionParts && view && view.regions.maps.length > 0 && (
            <Figures
              figures={view.regions.maps}
              parts={regionParts}
              regionHeight={noun === 'grid' ? 480 : 420}
            />
          )}
        </Stack>
        {view ? <Records project={project.path} dataset={dataset} view={view} /> : <Pending error={error} />}
      </Box>
    </Screen>
  );
}
