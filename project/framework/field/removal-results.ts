import type { FieldPoint } from '../../../core/field/field-points.ts';
import type { Figure, Section } from '../../../presentation/figures.ts';
import { tabulate, type Table } from '../../../presentation/table.ts';
import { pointColumns, statisticsTable, valueColumn, type StatisticsRow } from './columns.ts';
import type { Series } from './observations.ts';
import { COMPONENTS } from './quantities.ts';

/** A chapter of a run, with the parts that it draws on. */
export interface Chapter {
  readonly section: Section;
  readonly parts: readonly Table[];
}

const MOST_MAPPED = 4;

export function seriesName({ places, component }: Pick<Series, 'places' | 'component'>): string {
  return component === 'xi' ? `${places.name} ξ` : component === 'eta' ? `${places.name} η` : places.name;
}

/** What is left of the observations after each removal. */
export function removalChapter(
  all: readonly Series[],
  { hasModel, hasTerrain, withMaps = true }: { hasModel: boolean; hasTerrain: boolean; withMaps?: boolean },
): Chapter {
  const rows = all.flatMap(({ places, component, observed, model, residual }): StatisticsRow[] => {
    const row = { set: places.name, component };
    return [
      { ...row, stage: 'observed', values: observed },
      ...(hasModel
        ? [{ ...row, stage: 'less the model', values: observed.map((value, index) => value - model[index]) }]
        : []),
      ...(hasTerrain ? [{ ...row, stage: 'less the terrain too', values: residual }] : []),
    ];
  });
  const mapped = all
    .slice(0, withMaps ? MOST_MAPPED : 0)
    .map((series, index) =>
      tabulate(`reduced-${index + 1}`, `Reduced values of ${seriesName(series)}`, series.places.points, [
        ...pointColumns((point: FieldPoint) => point),
        valueColumn('observed', COMPONENTS[series.component].label, series.component, series.observed),
        valueColumn('residual', 'Residual', series.component, series.residual),
      ]),
    );
  const figures = mapped.flatMap(({ name: table }, index): Figure[] => [
    ...(index === 0
      ? [
          {
            kind: 'region',
            title: `${seriesName(all[0])}, as observed`,
            layers: [{ kind: 'points', table, value: 'observed' }],
          } as const,
        ]
      : []),
    {
      kind: 'region',
      title: `${seriesName(all[index])}, after the removal`,
      layers: [{ kind: 'points', table, value: 'residual' }],
    },
  ]);
  return {
    section: {
      title: 'Removal',
      text: 'Each removal should leave the values smaller and smoother. Measured gravity is shown as its free-air anomaly.',
      figures,
      tables: ['removal'],
    },
    parts: [statisticsTable('removal', 'Statistics after each removal', rows), ...mapped],
  };
}
