import type { Ring } from '../../../core/collocation/spherical/rings.ts';
import { max, mean, min, rootMeanSquare, sum } from '../../../core/numeric/statistics.ts';
import type { Figure, Section } from '../../../presentation/figures.ts';
import { quantity, tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import type { RingSet } from './data-sets.ts';

export const valueCount = ({ rings }: RingSet): number => sum(rings.map(({ count }) => count));

/** Over all values, in the set's unit. */
function rootMean(set: RingSet, square: (ring: Ring) => number): number {
  const total = sum(set.rings.map((ring) => ring.count * square(ring)));
  return Math.sqrt(total / valueCount(set)) / COMPONENTS[set.component].unit.size;
}

const rmsOf = (set: RingSet): number => rootMean(set, ({ values }) => rootMeanSquare(values!) ** 2);

function parallelTable({ name, component, rings }: RingSet, index: number): Table {
  const { symbol, size } = COMPONENTS[component].unit;
  return tabulate(`parallels-${index + 1}`, `Parallels of ${name}`, rings, [
    quantity('lat', 'Latitude', '°', ({ latitude }) => inDegrees(latitude), { decimals: 3 }),
    quantity('height', 'Height', 'm', ({ height }) => height, { decimals: 1 }),
    whole('count', 'Values', ({ count }) => count),
    quantity('mean', 'Mean residual', symbol, ({ values }) => mean(values!) / size),
    quantity('rms', 'RMS of residuals', symbol, ({ values }) => rootMeanSquare(values!) / size),
    quantity('noise', 'Noise', symbol, ({ noise }) => Math.sqrt(noise) / size),
  ]);
}

/** What was used, and, given `residuals`, what the model leaves of it. */
export function setResults(
  sets: readonly RingSet[],
  residuals: readonly RingSet[] | undefined,
  degree: number,
): { section: Section; parts: Table[] } {
  const table = tabulate('sets', 'Data sets', sets, [
    text('set', 'Data set', ({ name }) => name),
    text(
      'quantity',
      'Quantity',
      ({ component, rings }) => `${component}${rings[0].blockSize > 0 ? ', means' : ''}`,
    ),
    whole('parallels', 'Parallels', ({ rings }) => rings.length),
    whole('count', 'Values', valueCount),
    quantity('south', 'South', '°', ({ rings }) => inDegrees(min(rings, ({ latitude }) => latitude)), {
      decimals: 2,
    }),
    quantity('north', 'North', '°', ({ rings }) => inDegrees(max(rings, ({ latitude }) => latitude)), {
      decimals: 2,
    }),
    quantity('height', 'Mean height', 'm', ({ rings }) => mean(rings, ({ height }) => height), {
      decimals: 0,
    }),
    text('unit', 'Unit', ({ component }) => COMPONENTS[component].unit.symbol),
    quantity('noise', 'Noise', '', (set) => rootMean(set, ({ noise }) => noise)),
    ...(residuals
      ? [
          quantity('rms', 'RMS', '', rmsOf),
          quantity<RingSet>('residual', 'Residual RMS', '', (_, index) => rmsOf(residuals[index])),
        ]
      : []),
  ]);
  const parallels = (residuals ?? []).map(parallelTable);
  return {
    section: {
      title: 'Data',
      text: residuals
        ? `A residual is an observed value less the model's. It holds the noise, and whatever the data have above degree ${degree}.`
        : 'Only the places and the noise of these observations count.',
      figures: parallels.map(({ name }, index): Figure => ({
        kind: 'line',
        title: `Residuals of ${sets[index].name} by latitude`,
        table: name,
        x: 'lat',
        y: ['rms', 'mean', 'noise'],
        yLabel: COMPONENTS[sets[index].component].label,
      })),
      tables: ['sets'],
      longTables: parallels.map(({ name }) => name),
    },
    parts: [table, ...parallels],
  };
}
