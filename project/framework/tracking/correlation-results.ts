import type { Adjustment, GlobalAdjustment } from '../../../core/adjustment/adjust.ts';
import { LISTED_CORRELATIONS } from '../../../core/adjustment/correlations.ts';
import type { GlobalUnknown } from '../../../core/adjustment/problem.ts';
import { HOUR } from '../../../core/earth/constants.ts';
import { describeParameters } from '../../../core/orbit/parameters.ts';
import {
  quantity,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type Table,
} from '../../../presentation/table.ts';
import { usedIn } from './arc-tables.ts';

interface NamedPair {
  readonly first: string;
  readonly second: string;
  readonly value: number;
}

const PAIR_COLUMNS: ColumnSource<NamedPair>[] = [
  text('first', 'Unknown', ({ first }) => first),
  text('second', 'With', ({ second }) => second),
  quantity('correlation', 'Correlation', '', ({ value }) => value, { decimals: 5 }),
];

export function globalCorrelations(
  { correlations }: GlobalAdjustment,
  unknowns: readonly GlobalUnknown[],
): Table[] {
  const pairs = correlations.map(({ first, second, value }) => ({
    first: unknowns[first].name,
    second: unknowns[second].name,
    value,
  }));
  return pairs.length === 0
    ? []
    : [tabulate('correlations', 'Strongest correlations of global unknowns', pairs, PAIR_COLUMNS)];
}

export function arcCorrelations({ arcs }: Adjustment): Table[] {
  const pairs = arcs
    .flatMap((fitted, place) => {
      const { arc, result } = fitted;
      const described = describeParameters(arc.layout);
      const nameOf = (column: number): string => {
        const { name, time } = described[arc.unknowns[column].index];
        return time > 0 ? `${name}, from ${(time / HOUR).toFixed(1)} h` : name;
      };
      return (usedIn(fitted) > 0 ? result.correlations : []).map(({ first, second, value }) => ({
        place,
        satellite: arc.satellite,
        first: nameOf(first),
        second: nameOf(second),
        value,
      }));
    })
    .sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
  // Arcs are much alike, and one pair would otherwise fill the list.
  const distinct = Array.from(
    Map.groupBy(pairs, ({ first, second }) => `${first} ${second}`).values(),
    ([pair]) => pair,
  );
  if (distinct.length === 0) return [];
  return [
    tabulate(
      'arc-correlations',
      'Strongest correlations within an arc',
      distinct.slice(0, LISTED_CORRELATIONS),
      [
        whole('arc', 'Arc', ({ place }) => place + 1),
        text('satellite', 'Satellite', ({ satellite }) => satellite),
        ...PAIR_COLUMNS,
      ],
    ),
  ];
}
