import { Stack, useColorScheme } from '@mui/material';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { api, queries, useAbout, type About, type OpenProject } from '../api.ts';
import { FigureProject } from '../files/figure-menu.tsx';
import { useFilePicker } from '../files/file-picker.tsx';
import { WelcomeScreen, type ProjectActions } from '../welcome/welcome-screen.tsx';
import { undoTyping, useCommands } from './commands.ts';
import { JobsPanel } from './jobs-panel.tsx';
import { runJob } from './jobs.tsx';
import { forgetKeptState } from './kept-state.ts';
import { NoticeBar } from './notice-bar.tsx';
import { useNotices } from './notices.tsx';
import { Pending } from './screen.tsx';
import { TopBar } from './top-bar.tsx';
import { Workbench } from './workbench.tsx';

/** So that reloading the page comes back to the same project. Empty once it has been closed. */
const OPEN_PROJECT = 'project';

function Started({ about }: { about: About }): ReactNode {
  const [project, setProject] = useState<OpenProject | null>(null);
  const { attempt, inform } = useNotices();
  const { setMode } = useColorScheme();
  const chooseFiles = useFilePicker();

  const show = (next: OpenProject | null): void => {
    if (next?.path !== sessionStorage.getItem(OPEN_PROJECT)) forgetKeptState();
    sessionStorage.setItem(OPEN_PROJECT, next?.path ?? '');
    document.title = next ? `${next.name} – Plumbline` : 'Plumbline';
    // Another file may since have taken a path that was open before.
    queries.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'about' });
    setProject(next);
    if (next?.notes.length) inform(next.notes.join(' '));
  };
  const open = async (path: string | undefined): Promise<void> => {
    if (path) show(await api.project.open.mutate({ project: path }));
  };
  const folder = project?.folder ?? about.folder;
  const actions: ProjectActions = {
    open: (path) =>
      void attempt(async () =>
        open(
          path ??
            (await chooseFiles({ title: 'Open a project', mode: 'open', folder, extensions: ['plumb'] }))[0],
        ),
      ),
    create: () =>
      void attempt(async () => {
        const [path] = await chooseFiles({
          title: 'New project',
          mode: 'save',
          folder,
          name: 'project.plumb',
          extensions: ['plumb'],
        });
        if (path) await api.project.create.mutate({ project: path });
        await open(path);
      }),
    example: (name) =>
      void attempt(async () => open((await runJob({ kind: 'example', name })).result?.project)),
    close: () => show(null),
  };

  const start = useEffectEvent(() => {
    if (about.layout.theme) setMode(about.layout.theme);
    const path = sessionStorage.getItem(OPEN_PROJECT) ?? about.startup.project;
    if (path) actions.open(path);
    else if (path === undefined && about.startup.example) actions.example(about.startup.example);
  });
  const onOpenProject = useEffectEvent((path: string) => path !== project?.path && actions.open(path));
  useCommands({ new: actions.create, open: () => actions.open(), close: actions.close });
  useEffect(() => start(), []);
  useEffect(() => window.plumbline?.onOpenProject(onOpenProject), []);
  useEffect(() => window.plumbline?.onMenu(undoTyping), []);

  if (project)
    return (
      <FigureProject value={project}>
        <Workbench key={project.path} project={project} methods={about.methods} actions={actions} />
      </FigureProject>
    );
  return (
    <>
      <TopBar />
      <WelcomeScreen about={about} actions={actions} />
    </>
  );
}

export function App(): ReactNode {
  const { data: about, error } = useAbout();
  return (
    <Stack sx={{ height: '100vh', minWidth: 980 }}>
      {about ? (
        <Started about={about} />
      ) : (
        <Stack sx={{ flex: 1 }}>
          <Pending
            error={
              error &&
              new Error(
                'This page has no access to Plumbline. Open the whole address that it printed when it started.',
              )
            }
          />
        </Stack>
      )}
      <NoticeBar />
      <JobsPanel />
    </Stack>
  );
}
