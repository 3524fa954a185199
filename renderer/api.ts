import { QueryClient, skipToken, useQueries, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { createTRPCClient, httpBatchStreamLink, httpLink, splitLink, type TRPCClient } from '@trpc/client';
import type { inferRouterOutputs } from '@trpc/server';
import type { Parts } from '../presentation/figures.ts';
import { labelsOf, withLabels } from '../presentation/mentions.ts';
import type { Grid, Table, TableSource } from '../presentation/table.ts';
import type { Api } from '../project/api/router.ts';
import type { DatasetView } from '../project/views/dataset-view.ts';

type Outputs = inferRouterOutputs<Api>;
export type About = Outputs['about'];
export type MethodInfo = About['methods'][number];
export type OpenProject = Outputs['project']['open'];
export type ProjectContents = Outputs['project']['contents'];
export type DatasetInfo = ProjectContents['datasets'][number];
export type RunEstimate = Outputs['run']['estimate'];
export type RunInfo = Outputs['run']['get'];

/** The browser host puts its token in the address. It moves to this tab's storage, out of sight and out of the history. */
function takeToken(): string {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (token) {
    sessionStorage.setItem('token', token);
    history.replaceState(null, '', '/');
  }
  return sessionStorage.getItem('token') ?? '';
}

export const NO_ANSWER: string = window.plumbline
  ? 'Plumbline does not answer. Start it again: all that you had done before is saved.'
  : 'Plumbline does not answer. Start it again, and open the address that it prints.';

/** The browser reports a lost connection as a TypeError, in words of its own. */
async function fetchOrExplain(address: RequestInfo | URL, options?: object): Promise<Response> {
  try {
    return await fetch(address, options);
  } catch (error) {
    throw error instanceof TypeError ? new Error(NO_ANSWER) : error;
  }
}

const link = { url: '/api', headers: { authorization: `Bearer ${takeToken()}` }, fetch: fetchOrExplain };

export const api: TRPCClient<Api> = createTRPCClient<Api>({
  links: [
    splitLink({
      condition: ({ path }) => path === 'jobs.watch',
      true: httpBatchStreamLink(link),
      false: httpLink({ ...link, methodOverride: 'POST' }),
    }),
  ],
});

// The API is on this machine, so being offline is no reason to wait.
export const queries: QueryClient = new QueryClient({
  defaultOptions: { queries: { retry: false, networkMode: 'always', staleTime: Infinity } },
});

/** Fetches again all that an edit or a job can change. A run's parts never change. */
export function refresh(): Promise<void> {
  return queries.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'run' });
}

/** The command line may have changed the project while another window had the focus. */
export async function catchUp(project: string): Promise<void> {
  const queryKey = ['contents', project];
  const before = queries.getQueryData(queryKey);
  await queries.refetchQueries({ queryKey });
  // An equal answer keeps the object that was there.
  if (queries.getQueryData(queryKey) !== before) await refresh();
}

export function useAbout(): UseQueryResult<About> {
  return useQuery({ queryKey: ['about'], queryFn: () => api.about.query() });
}

/** For the screens of an open project, by when the methods are known. */
export function useFields(method: string): MethodInfo['fields'] {
  return useAbout().data!.methods.find(({ name }) => name === method)!.fields;
}

/** Gives a message the labels of the settings that it mentions. `method` is the one that it comes from. */
export function useWording(method?: string): (message: string) => string {
  const labels = labelsOf(useAbout().data?.methods ?? [], method);
  return (message) => withLabels(message, labels);
}

export function useContents(project: string): UseQueryResult<ProjectContents> {
  return useQuery({
    queryKey: ['contents', project],
    queryFn: () => api.project.contents.query({ project }),
  });
}

export function datasetQuery(
  project: string,
  dataset: number,
): { queryKey: unknown[]; queryFn: () => Promise<DatasetView> } {
  return {
    queryKey: ['dataset', project, dataset],
    queryFn: () => api.dataset.view.query({ project, dataset }),
  };
}

/** The start of the key of a query about a table, which decides whether `refresh` fetches it again. */
export function keyOf(source: TableSource): unknown[] {
  return 'dataset' in source
    ? ['dataset', source.project, source.dataset]
    : ['run', source.project, source.runId, source.name];
}

export function useRun(project: string, entry?: { id: number; name: string }): UseQueryResult<RunInfo> {
  return useQuery({
    queryKey: ['run-record', project, entry?.id, entry?.name],
    queryFn: entry ? () => api.run.get.query({ project, run: entry.name }) : skipToken,
  });
}

/** Null until all of them have arrived. */
export function useParts(
  project: string,
  runId: number,
  names: readonly string[],
): { parts: Parts | null; error: Error | null } {
  return useQueries({
    queries: [...new Set(names)].map((name) => ({
      queryKey: ['run', project, runId, name],
      queryFn: () => api.run.part.query({ project, runId, name }) as Promise<Table | Grid>,
    })),
    combine: combineParts,
  });
}

function combineParts(results: UseQueryResult<Table | Grid>[]): { parts: Parts | null; error: Error | null } {
  return {
    parts: results.every(({ data }) => data) ? new Map(results.map(({ data }) => [data!.name, data!])) : null,
    error: results.find(({ error }) => error)?.error ?? null,
  };
}
