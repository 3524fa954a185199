import AddOutlined from '@mui/icons-material/AddOutlined';
import FileUploadOutlined from '@mui/icons-material/FileUploadOutlined';
import FolderOutlined from '@mui/icons-material/FolderOutlined';
import RouteOutlined from '@mui/icons-material/RouteOutlined';
import { Button, Stack } from '@mui/material';
import { useEffect, useState, type ReactNode } from 'react';
import {
  api,
  catchUp,
  queries,
  useContents,
  type ProjectContents,
  type MethodInfo,
  type OpenProject,
} from '../api.ts';
import { BlocksDialog } from '../data/blocks-dialog.tsx';
import { DatasetScreen } from '../data/dataset-screen.tsx';
import { OverviewScreen } from '../data/overview-screen.tsx';
import { ProfileContext } from '../figures/profile-view.tsx';
import { DataManager } from '../files/data-manager.tsx';
import { useFilePicker } from '../files/file-picker.tsx';
import { ImportDialog } from '../files/import-dialog.tsx';
import { GuideScreen } from '../guide/guide-screen.tsx';
import { GUIDE_TITLES, type GuideName } from '../guide/titles.ts';
import { RunScreen } from '../results/run-screen.tsx';
import { SelectionPanel } from '../results/selection-panel.tsx';
import { RunForm, type Draft } from '../run-form/run-form.tsx';
import { TaskMenu } from '../run-form/task-menu.tsx';
import type { ProjectActions } from '../welcome/welcome-screen.tsx';
import { useCommands } from './commands.ts';
import { HistoryButtons } from './history-buttons.tsx';
import { runJob } from './jobs.tsx';
import { useKeptState } from './kept-state.ts';
import { MenuButton } from './menu-button.tsx';
import { useNotices } from './notices.tsx';
import { ProjectTree, type ProjectPlace } from './project-tree.tsx';
import { ResizablePanel } from './resizable-panel.tsx';
import { Pending } from './screen.tsx';
import { SelectionContext, type Selection } from './selection.ts';
import { TopBar } from './top-bar.tsx';
import { useDrop } from './use-drop.ts';

interface WorkbenchProps {
  readonly project: OpenProject;
  readonly methods: readonly MethodInfo[];
  readonly actions: ProjectActions;
}

function Loaded({
  project,
  methods,
  actions,
  contents,
}: WorkbenchProps & { contents: ProjectContents }): ReactNode {
  const lastRun = contents.runs.at(-1);
  const [place, setPlace] = useKeptState<ProjectPlace>(
    'place',
    lastRun ? { kind: 'run', id: lastRun.id } : { kind: 'overview' },
  );
  const [draft, setDraft] = useState<(Draft & { key: number }) | null>(null);
  const [importing, setImporting] = useState<string[]>([]);
  const [isChoosingBlocks, setChoosingBlocks] = useState(false);
  const selection = useState<Selection>({});
  const { attempt } = useNotices();
  const chooseFiles = useFilePicker();

  const openForm = (next: Draft): void => setDraft((old) => ({ ...next, key: (old?.key ?? 0) + 1 }));
  const openGuide = (name: GuideName): void => {
    setDraft(null);
    setPlace({ kind: 'guide', name });
  };
  const startImport = (): void =>
    void chooseFiles({ title: 'Import', mode: 'open-many', folder: project.folder, extensions: [] }).then(
      setImporting,
    );
  const create = (kind: 'stations' | 'ties' | 'blocks', layout?: string): void =>
    void attempt(async () =>
      setPlace({
        kind: 'dataset',
        id: await api.dataset.create.mutate({ project: project.path, kind, layout }),
      }),
    );
  const saveCopy = (): void =>
    void attempt(async () => {
      const [output] = await chooseFiles({
        title: 'Save a copy',
        mode: 'save',
        folder: project.folder,
        name: `${project.name.replace(/\.plumb$/i, '')}-copy.plumb`,
        extensions: ['plumb'],
      });
      if (output) await runJob({ kind: 'copy', project: project.path, output });
    });
  const showRun = (name: string): void => {
    // A run that has just ended is not among the contents of the render that started it.
    const found = queries
      .getQueryData<ProjectContents>(['contents', project.path])
      ?.runs.find((entry) => entry.name === name);
    if (found) setPlace({ kind: 'run', id: found.id });
  };
  useCommands({ import: startImport, 'save-copy': saveCopy });
  useDrop(actions.open, setImporting);

  const dataset = place.kind === 'dataset' ? contents.datasets.find(({ id }) => id === place.id) : undefined;
  const run = place.kind === 'run' ? contents.runs.find(({ id }) => id === place.id) : undefined;
  const isGuided = place.kind === 'guide';
  const isOverview = !run && !dataset && !isGuided;
  const [{ pass, station }] = selection;
  const showsSelection = run && (pass !== undefined || station !== undefined);

  return (
    <SelectionContext value={selection}>
      <TopBar>
        <MenuButton
          color="inherit"
          startIcon={<FolderOutlined />}
          title={project.path}
          entries={[
            { label: 'New project…', act: actions.create },
            { label: 'Open…', act: () => actions.open() },
            { label: 'Save a copy…', detail: 'One compact file, to keep or to send.', act: saveCopy },
            { label: 'Close', detail: 'Every change is already saved.', act: actions.close },
          ]}
        >
          {project.name}
        </MenuButton>
        <Button color="inherit" startIcon={<FileUploadOutlined />} onClick={startImport}>
          Import
        </Button>
        <MenuButton
          color="inherit"
          startIcon={<AddOutlined />}
          entries={[
            {
              label: 'Gravity blocks…',
              detail: 'An equal-area layout for the simple layer.',
              act: () => setChoosingBlocks(true),
            },
            { label: 'Stations', detail: 'An empty table to type into.', act: () => create('stations') },
            {
              label: 'Station ties',
              detail: 'Surveyed vectors between stations.',
              act: () => create('ties'),
            },
          ]}
        >
          Add
        </MenuButton>
        <DataManager project={project.path} onImport={startImport} />
        <Button color="inherit" startIcon={<RouteOutlined />} onClick={() => openGuide('geoid')}>
          {GUIDE_TITLES.geoid}
        </Button>
        <TaskMenu contents={contents} onRun={(method) => openForm({ method, settings: {} })} />
        <HistoryButtons project={project.path} history={contents.history} />
      </TopBar>
      <Stack direction="row" sx={{ flex: 1, minHeight: 0 }}>
        <ResizablePanel panel="tree">
          <ProjectTree
            contents={contents}
            place={isOverview ? { kind: 'overview' } : place}
            onPlace={(next) => (next.kind === 'guide' ? openGuide(next.name) : setPlace(next))}
          />
        </ResizablePanel>
        <Stack component="main" sx={{ flex: 1, minWidth: 0 }}>
          {run && (
            <RunScreen
              project={project}
              entry={run}
              methods={methods}
              contents={contents}
              onRepeat={openForm}
              onOpen={showRun}
            />
          )}
          {dataset && (
            <ProfileContext
              value={(_, profile) =>
                openForm({ method: 'compare', settings: { first: dataset.name, second: 'none', profile } })
              }
            >
              <DatasetScreen key={dataset.id} project={project} dataset={dataset} />
            </ProfileContext>
          )}
          {isGuided && (
            <GuideScreen
              name={place.name}
              project={project}
              contents={contents}
              onImport={startImport}
              onOpen={showRun}
            />
          )}
          {isOverview && (
            <OverviewScreen
              project={project}
              contents={contents}
              onImport={startImport}
              onGuide={openGuide}
              onRun={(method) => openForm({ method, settings: {} })}
            />
          )}
        </Stack>
        {(draft || showsSelection) && (
          <ResizablePanel panel="side">
            {showsSelection && (
              <SelectionPanel
                project={project.path}
                entry={run}
                excluded={contents.excludedPasses}
                isBrief={draft !== null}
                onRepeat={openForm}
              />
            )}
            {draft && (
              <RunForm
                key={draft.key}
                project={project.path}
                draft={draft}
                contents={contents}
                onClose={() => setDraft(null)}
                onDone={(name) => {
                  showRun(name);
                  setDraft((current) => (current?.key === draft.key ? null : current));
                }}
              />
            )}
          </ResizablePanel>
        )}
      </Stack>
      {importing.length > 0 && (
        <ImportDialog
          key={importing.join()}
          project={project.path}
          paths={importing}
          onClose={() => setImporting([])}
          onDone={(id) => isGuided || setPlace({ kind: 'dataset', id })}
        />
      )}
      {isChoosingBlocks && (
        <BlocksDialog
          onClose={() => setChoosingBlocks(false)}
          onChoose={(layout) => create('blocks', layout)}
        />
      )}
    </SelectionContext>
  );
}

export function Workbench(props: WorkbenchProps): ReactNode {
  const { data: contents, error } = useContents(props.project.path);
  useEffect(() => {
    const onFocus = (): void => void catchUp(props.project.path);
    addEventListener('focus', onFocus);
    return () => removeEventListener('focus', onFocus);
  }, [props.project.path]);
  if (contents) return <Loaded {...props} contents={contents} />;
  return (
    <Stack sx={{ flex: 1 }}>
      <TopBar>
        <Button onClick={props.actions.close}>Close project</Button>
      </TopBar>
      <Pending error={error} />
    </Stack>
  );
}
