import { range } from 'd3-array';
import { formatEpoch, stampOf } from '../../../core/earth/time.ts';
import { spreadIndices } from '../../../core/numeric/spread.ts';
import {
  predictedFrequencies,
  receivedFrequency,
  type Match,
} from '../../../core/tracking/identification.ts';
import { middleTime } from '../../../core/tracking/pass.ts';
import { instant, tabulate } from '../../../presentation/table.ts';
import { hertz, unitColumn, type UnitColumn } from '../../framework/results/columns.ts';
import { lineChart, scatterChart } from '../../framework/results/figures.ts';
import type { Drawing } from '../../framework/results/findings.ts';
import type { ListedCandidate } from '../../framework/tracking/candidates.ts';
import type { Signal } from '../../framework/tracking/signals.ts';

const DRAWN_CANDIDATES = 3;
const DRAWN_POINTS = 400;
/** The candidates' lines stay smooth between few points. */
const LINE_STEPS = 60;

export const megahertz: UnitColumn = unitColumn('Hz', {
  display: { unit: 'MHz', factor: 1e-6 },
  decimals: 6,
});

/** One curve with the best candidates, and their residuals. */
export function curveFigures(
  recording: Signal['recordings'][number],
  matches: readonly Match<ListedCandidate>[],
): Drawing[] {
  const { pass } = recording;
  const last = middleTime(pass, pass.times.length - 1);
  const rows = [
    ...spreadIndices(pass.times.length, DRAWN_POINTS).map((row) => ({
      time: middleTime(pass, row),
      received: receivedFrequency(pass, row),
    })),
    ...range(1, LINE_STEPS).map((step) => ({ time: (last * step) / LINE_STEPS, received: NaN })),
  ].sort((a, b) => a.time - b.time);
  const times = rows.map(({ time }) => time);
  const drawn = matches.slice(0, DRAWN_CANDIDATES).map((match, place) => ({
    rank: place + 1,
    label: `${place + 1}. ${match.candidate.label}`,
    predicted: predictedFrequencies(recording, match, times),
  }));
  const title = `${pass.station}, ${formatEpoch(pass.start)}`;
  type Row = (typeof rows)[number];
  const table = tabulate(`curve-${pass.id}`, title, rows, [
    instant('time', 'Time', ({ time }) => stampOf(pass.start) + time),
    megahertz('received', 'Received', ({ received }) => received),
    ...drawn.flatMap(({ rank, label, predicted }) => [
      megahertz<Row>(`predicted-${rank}`, label, (_, row) => predicted[row]),
      hertz<Row>(`residual-${rank}`, label, ({ received }, row) => received - predicted[row]),
    ]),
  ]);
  const columns = (stem: string): string[] => drawn.map(({ rank }) => `${stem}-${rank}`);
  const style = { dots: 'received', yLabel: 'Frequency' };
  return [
    lineChart(title, table, 'time', [...columns('predicted'), 'received'], style),
    scatterChart(`Residuals at ${title}`, table, 'time', columns('residual'), 'Residual'),
  ];
}
