import { useQueries, type UseQueryResult } from '@tanstack/react-query';
import type { Field } from '../../project/framework/settings.ts';
import { api } from '../api.ts';

/** Names that a setting takes, each with the words by which a person knows it. */
export type Notes = ReadonlyMap<string, string>;

const NONE: Notes = new Map();

const combine = (results: UseQueryResult<{ name: string; note: string }[]>[]): Notes[] =>
  results.map(({ data = [] }) => new Map(data.map(({ name, note }) => [name, note])));

/** The stations or satellites that the project offers for each of these fields. */
export function useNames(project: string, fields: readonly Field[]): (field: Field) => Notes {
  const lists = [...new Set(fields.flatMap(({ names }) => names ?? []))];
  const notes = useQueries({
    queries: lists.map((list) => ({
      queryKey: ['names', project, list],
      queryFn: () => api.project.names.query({ project, list }),
    })),
    combine,
  });
  return ({ names }) => (names && notes[lists.indexOf(names)]) ?? NONE;
}
