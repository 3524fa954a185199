import { addSeconds, formatEpoch, stampOf } from '../../core/earth/time.ts';
import { STATE_NAMES } from '../../core/formats/tracking/satellite-states.ts';
import { InputError } from '../../core/input-error.ts';
import { mean } from '../../core/numeric/statistics.ts';
import type { Pass } from '../../core/tracking/pass.ts';
import {
  instant,
  quantity,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type Table,
} from '../../presentation/table.ts';
import { aHeight, aNumber, choice, editable, someText } from './editing.ts';
import type { View } from './view.ts';

type StoredPass = Pass & { readonly id: number };

const ANSWERS = ['no', 'yes'] as const;
const ANTENNAS = [
  ['station-antenna', 'Station antenna', 'stationAntenna'],
  ['satellite-antenna', 'Satellite antenna', 'satelliteAntenna'],
] as const;

function withMeanSigma(wanted: number, { sigmas }: Pass): Partial<Pass> {
  if (!(wanted > 0)) throw new InputError('sigma must be greater than zero.');
  const present = mean(sigmas);
  return { sigmas: sigmas.map((sigma) => (sigma / present) * wanted) };
}

const PASS_COLUMNS: readonly ColumnSource<Pass>[] = [
  choice(
    'excluded',
    'Excluded',
    ANSWERS,
    ({ excluded }: Pass) => ANSWERS[Number(excluded)],
    (answer) => ({ excluded: answer === 'yes' }),
  ),
  editable(
    text<Pass>('station', 'Station', ({ station }) => station),
    someText,
    (station) => ({ station }),
  ),
  editable(
    text<Pass>('satellite', 'Satellite', ({ satellite }) => satellite),
    someText,
    (satellite) => ({ satellite, designator: '' }),
  ),
  instant('time', 'Start', ({ start }) => stampOf(start)),
  quantity('minutes', 'Length', 'min', ({ times }) => times[times.length - 1] / 60, { decimals: 1 }),
  whole('samples', 'Samples', ({ times }) => times.length),
  text('observable', 'Observable', ({ intervals }) => (intervals[0] > 0 ? 'count' : 'frequency')),
  choice(
    'link',
    'Link',
    ['up', 'down'],
    ({ link }: Pass) => link,
    (link) => ({ link }),
  ),
  editable(
    // The rounding hides the noise of the sum.
    quantity<Pass>('sigma', 'σ', 'm/s', ({ sigmas }) => Number(mean(sigmas).toPrecision(10))),
    aNumber,
    withMeanSigma,
  ),
  quantity('nominal', 'Nominal frequency', 'Hz', ({ nominalFrequency }) => nominalFrequency, {
    display: { unit: 'MHz', factor: 1e-6 },
    decimals: 3,
  }),
  ...ANTENNAS.map(([name, label, property]) =>
    editable(
      quantity<Pass>(name, label, 'm', (pass) => pass[property], { decimals: 3 }),
      aHeight,
      (height) => ({ [property]: height }),
    ),
  ),
];

/** One row a sample, in the columns that the importer reads. */
function observationTable(passes: readonly StoredPass[]): Table {
  const rows = passes.flatMap((pass) => Array.from(pass.times, (time, row) => ({ pass, row, time })));
  return tabulate('observations', 'Observations', rows, [
    whole('pass', 'Pass', ({ pass }) => pass.id),
    text('station', 'Station', ({ pass }) => pass.station),
    text('satellite', 'Satellite', ({ pass }) => pass.satellite),
    text('time', 'Time', ({ pass, time }) => formatEpoch(addSeconds(pass.start, time), 9)),
    quantity('range-rate', 'Range rate', 'm/s', ({ pass, row }) => pass.rangeRates[row]),
    quantity('interval', 'Interval', 's', ({ pass, row }) => pass.intervals[row]),
    quantity('ionosphere', 'Ionosphere', 'm/s', ({ pass, row }) => pass.ionosphere[row]),
    quantity('sigma', 'σ', 'm/s', ({ pass, row }) => pass.sigmas[row]),
    text('link', 'Link', ({ pass }) => pass.link),
    quantity('nominal', 'Nominal frequency', 'Hz', ({ pass }) => pass.nominalFrequency),
    quantity('pressure', 'Pressure', 'hPa', ({ pass }) => pass.pressure && pass.pressure / 100),
    quantity('station-antenna', 'Station antenna', 'm', ({ pass }) => pass.stationAntenna),
    quantity('satellite-antenna', 'Satellite antenna', 'm', ({ pass }) => pass.satelliteAntenna),
    text('excluded', 'Excluded', ({ pass }) => ANSWERS[Number(pass.excluded)]),
    ...(passes.some(({ isReduced }) => isReduced)
      ? [
          text<(typeof rows)[number]>('reduced', 'Reduced to the mark', ({ pass }) =>
            pass.isReduced ? 'yes' : 'no',
          ),
        ]
      : []),
    ...(passes.some(({ states }) => states) ? STATE_NAMES : []).map((name, part) =>
      quantity<(typeof rows)[number]>(
        name,
        name,
        part < 3 ? 'm' : 'm/s',
        ({ pass, row }) => pass.states?.[6 * row + part],
      ),
    ),
  ]);
}

export const passView: View<Pass> = {
  noun: 'pass',
  table: (passes) =>
    tabulate<StoredPass>('passes', 'Passes', passes, [
      whole('pass', 'Pass', ({ id }) => id),
      ...PASS_COLUMNS,
    ]),
  fullTable: observationTable,
  editing: { columns: PASS_COLUMNS },
};
