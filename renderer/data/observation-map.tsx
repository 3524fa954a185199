import { useQueries, type UseQueryResult } from '@tanstack/react-query';
import { useMemo, type ReactNode } from 'react';
import type { Parts, RegionMap } from '../../presentation/figures.ts';
import type { DatasetView } from '../../project/api/router.ts';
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
  return { views: results.map(({ data }) => data), error: results[0].error };
}

function draw(
  name: string,
  view: DatasetView,
  others: readonly DatasetView[],
): { map: RegionMap; parts: Parts } | null {
  const [own] = view.regions.maps;
  if (!own) return null;
  const marks = others.map(({ table }, index) => ({ ...table, name: `marked-${index}` }));
  return {
    map: {
      ...own,
      title: own.title === 'Map' ? name : `${name}: ${own.title}`,
      layers: [...own.layers, ...marks.map(({ name: table }) => ({ kind: 'points', table }) as const)],
    },
    parts: new Map([view.table, ...view.regions.parts, ...marks].map((part) => [part.name, part])),
  };
}

/** One data set in colour, with the points of others marked. */
export function ObservationMap({ project, shown, marked }: ObservationMapProps): ReactNode {
  const { views, error } = useQueries({
    queries: [shown, ...marked.filter(({ noun }) => noun === 'point')].map(({ id }) =>
      datasetQuery(project, id),
    ),
    combine,
  });
  const drawing = useMemo(
    () =>
      views[0] &&
      draw(
        shown.name,
        views[0],
        views.slice(1).filter((view) => view !== undefined),
      ),
    [shown.name, views],
  );
  if (drawing === undefined) return <Pending error={error} />;
  return drawing && <RegionView key={shown.id} {...drawing} />;
}
