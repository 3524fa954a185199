import { useQueries, type UseQueryResult } from '@tanstack/react-query';
import { useMemo, type ReactNode } from 'react';
import type { Parts, RegionMap } from '../../presentation/figures.ts';
import type { DatasetView } from '../../project/views/dataset-view.ts';
import { datasetQuery, type DatasetInfo } from '../api.ts';
import { RegionView } from '../figures/region-view.tsx';
import { Pending } from '../shell/screen.tsx';

interface ObservationMapProps {
  readonly project: string;
  readonly shown: DatasetInfo;
  readonly marked: readonly DatasetInfo[];
}

function combine(results: UseQueryResult<DatasetView>[]): {
  views: (DatasetView | undefined)[];
  error: Error | null;
} {
  return { views: results.map(({ data }) => data), error: results.find(({ error }) => error)?.error ?? null };
}

function draw(
  names: readonly string[],
  [view, ...others]: readonly DatasetView[],
): { map: RegionMap; parts: Parts } | null {
  const [own] = view.regions.maps;
  if (!own) return null;
  const marks = others.map(({ table }, index) => ({
    ...table,
    name: `marked-${index}`,
    title: names[index + 1],
  }));
  return {
    map: {
      ...own,
      title: own.title === 'Map' ? names[0] : `${names[0]}: ${own.title}`,
      layers: [...own.layers, ...marks.map(({ name: table }) => ({ kind: 'points', table }) as const)],
    },
    parts: new Map([view.table, ...view.regions.parts, ...marks].map((part) => [part.name, part])),
  };
}

/** One data set in colour, with the points of others marked. */
export function ObservationMap({ project, shown, marked }: ObservationMapProps): ReactNode {
  const sets = [shown, ...marked.filter(({ noun }) => noun === 'point')];
  const { views, error } = useQueries({ queries: sets.map(({ id }) => datasetQuery(project, id)), combine });
  // As one string, so that the map is drawn again only when they differ. No name holds a line break.
  const names = sets.map(({ name }) => name).join('\n');
  const drawing = useMemo(
    () => (views.every((view) => view !== undefined) ? draw(names.split('\n'), views) : undefined),
    [names, views],
  );
  if (drawing === undefined) return <Pending error={error} />;
  return drawing && <RegionView key={shown.id} {...drawing} />;
}
