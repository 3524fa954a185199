import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useState } from 'react';
import { messageOf } from '../../core/input-error.ts';
import { api, queries, type OpenProject, type ProjectContents } from '../api.ts';
import type { GuideName } from './titles.ts';

/** All that the user has chosen in a guide, as plain JSON. */
export type GuideState = Readonly<Record<string, unknown>>;

export interface GuideSetting {
  readonly name: GuideName;
  readonly project: OpenProject;
  readonly contents: ProjectContents;
  readonly onImport: () => void;
  readonly onOpen: (run: string) => void;
}

/** What all guides have. */
export interface Guide extends GuideSetting {
  /** A part of the state, and the way to change it. The project stores it. */
  readonly part: <Value>(key: string, initial: Value) => [Value, (change: (old: Value) => Value) => void];
  readonly step: string;
  readonly goTo: (step: string) => void;
  /** Why the last change could not be stored. It then lasts as long as the page shows the project. */
  readonly unsaved: string | null;
}

const keyOf = (project: string, name: GuideName): string[] => ['guide', project, name];

/** Each write waits for the one before, so that the newest state stays. */
let lastWrite: Promise<string | null> = Promise.resolve(null);

/** Resolves to the reason if it fails. */
function store(project: string, name: GuideName, state: GuideState): Promise<string | null> {
  lastWrite = lastWrite
    .then(() => api.keeping.keepGuide.mutate({ project, name, state }))
    .then(() => null, messageOf);
  return lastWrite;
}

/** It is read once. From then on the window's copy leads. */
export function useStoredState(project: string, name: GuideName): UseQueryResult<GuideState> {
  return useQuery({
    queryKey: keyOf(project, name),
    queryFn: () => lastWrite.then(() => api.keeping.guide.query({ project, name })),
    staleTime: 'static',
    gcTime: Infinity,
  });
}

export function useGuide(setting: GuideSetting, stored: GuideState): Guide {
  const { name, project } = setting;
  // The cache tells of a change too late for a field that is being typed in.
  const [state, setState] = useState(stored);
  const [unsaved, setUnsaved] = useState<string | null>(null);
  const keep = (change: (old: GuideState) => GuideState): void => {
    const next = queries.setQueryData<GuideState>(keyOf(project.path, name), (old) => change(old!))!;
    setState(next);
    void store(project.path, name, next).then(setUnsaved);
  };
  const part: Guide['part'] = (key, initial) => {
    const valueIn = (whole: GuideState): typeof initial => (whole[key] ?? initial) as typeof initial;
    return [valueIn(state), (change) => keep((old) => ({ ...old, [key]: change(valueIn(old)) }))];
  };
  const [step, changeStep] = part('step', '');
  return { ...setting, part, step, goTo: (next) => changeStep(() => next), unsaved };
}
