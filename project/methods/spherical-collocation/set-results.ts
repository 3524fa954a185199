import type { Ring } from '../../../core/collocation/spherical/rings.ts';
import { listSome } from '../../../core/input-error.ts';
import { max, mean, min, rootMeanSquare, sum } from '../../../core/numeric/statistics.ts';
import { latitudeColumn } from '../../../presentation/place-columns.ts';
import { formatNumber, tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import { degrees, metres, unitColumn, unitless } from '../../framework/results/columns.ts';
import { lineChart } from '../../framework/results/figures.ts';
import type { Findings } from '../../framework/results/findings.ts';
import { valueCount, type RingSet } from './ring-sets.ts';

const holdsMeans = ({ rings }: RingSet): boolean => rings[0].blockSize > 0;
const heightOf = ({ rings }: RingSet): number => mean(rings, ({ height }) => height);

/** The root of a square's mean over all values, in the set's unit. */
function rootMean({ rings, component }: RingSet, square: (ring: Ring) => number): number {
  const total = sum(rings, (ring) => ring.count * square(ring));
  return Math.sqrt(total / valueCount(rings)) / COMPONENTS[component].unit.size;
}

const noiseOf = (set: RingSet): number => rootMean(set, ({ noise }) => noise);
const rmsOf = (set: RingSet): number => rootMean(set, ({ values }) => rootMeanSquare(values!) ** 2);

function parallelTable({ name, component, rings }: RingSet, index: number): Table {
  const column = unitColumn(COMPONENTS[component].unit);
  return tabulate(`parallels-${index + 1}`, `Parallels of ${name}`, rings, [
    latitudeColumn(({ latitude }) => latitude, 3),
    metres('height', 'Height', ({ height }) => height, 1),
    whole('count', 'Values', ({ count }) => count),
    column('mean', 'Mean residual', ({ values }) => mean(values!)),
    column('rms', 'RMS of residuals', ({ values }) => rootMeanSquare(values!)),
    column('noise', 'Noise', ({ noise }) => Math.sqrt(noise)),
  ]);
}

/** What was used, and, given `residuals`, what the model leaves of it. */
export function setFindings(
  sets: readonly RingSet[],
  residuals: readonly RingSet[] | null,
  degree: number,
): Findings {
  const table = tabulate('sets', 'Data sets', sets, [
    text('set', 'Data set', ({ name }) => name),
    text('quantity', 'Quantity', (set) => `${set.component}${holdsMeans(set) ? ', means' : ''}`),
    whole('parallels', 'Parallels', ({ rings }) => rings.length),
    whole('count', 'Values', ({ rings }) => valueCount(rings)),
    degrees('south', 'South', ({ rings }) => min(rings, ({ latitude }) => latitude)),
    degrees('north', 'North', ({ rings }) => max(rings, ({ latitude }) => latitude)),
    metres('height', 'Mean height', heightOf, 0),
    text('unit', 'Unit', ({ component }) => COMPONENTS[component].unit.symbol),
    unitless('noise', 'Noise', noiseOf),
    residuals && unitless('rms', 'RMS', rmsOf),
    residuals && unitless('residual', 'Residual RMS', (_, index) => rmsOf(residuals[index])),
  ]);
  const longTables = (residuals ?? []).map(parallelTable);
  const figures = longTables.map((parallels, index) => {
    const [title, yLabel] = [
      `Residuals of ${sets[index].name} by latitude`,
      COMPONENTS[sets[index].component].label,
    ];
    return lineChart(title, parallels, 'lat', ['rms', 'mean', 'noise'], { yLabel });
  });
  const note = residuals
    ? `A residual is an observed value less the model's. It holds the noise, and whatever the data have above degree ${degree}.`
    : 'Only the places and the noise of these observations count.';
  const forEach = (words: (set: RingSet) => string): string =>
    sets.map((set) => `${set.name}: ${words(set)}`).join('; ');
  return {
    sections: [{ title: 'Data', text: note, figures, tables: [table], longTables }],
    described: {
      noise: forEach((set) => `${formatNumber(noiseOf(set), 3)} ${COMPONENTS[set.component].unit.symbol}`),
      heights: forEach((set) => `${heightOf(set).toFixed(0)} m`),
      means: listSome(sets.filter(holdsMeans).map(({ name }) => name)) || 'none',
    },
  };
}
