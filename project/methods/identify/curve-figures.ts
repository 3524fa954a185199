import { range } from 'd3-array';
import { formatEpoch, stampOf } from '../../../core/earth/time.ts';
import { spreadIndices } from '../../../core/numeric/spread.ts';
import { motionOf, nearestElements } from '../../../core/orbit/two-line.ts';
import { dopplerFactor, receivedFrequency, type Match } from '../../../core/tracking/identification.ts';
import { middleTime } from '../../../core/tracking/pass.ts';
import { looksFrom, vantageAt, type Recording } from '../../../core/tracking/vantage.ts';
import type { Figure } from '../../../presentation/figures.ts';
import { instant, quantity, tabulate, type Table } from '../../../presentation/table.ts';
import type { ListedCandidate } from '../../framework/tracking/candidates.ts';

const DRAWN_CANDIDATES = 3;
const DRAWN_POINTS = 400;
/** The candidates' lines stay smooth between few points. */
const LINE_STEPS = 60;

/** The frequencies that a match predicts at these seconds from the start of a recording. */
export function predictedFrequencies(
  recording: Recording,
  { candidate, frequency }: Match,
  times: readonly number[],
): number[] {
  const motion = motionOf(nearestElements(candidate.sets, recording.pass.start)!);
  const looks = looksFrom(vantageAt(recording, times), motion);
  return times.map((_, index) => frequency * dopplerFactor(looks?.[index].rangeRate ?? NaN));
}

/** One curve with the best candidates, and their residuals. `name` is that of their table. */
export function curveFigures(
  name: string,
  recording: Recording,
  matches: readonly Match<ListedCandidate>[],
): { table: Table; figures: Figure[] } {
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
  const megahertz = { display: { unit: 'MHz', factor: 1e-6 }, decimals: 6 };
  type Row = (typeof rows)[number];
  const table = tabulate(name, title, rows, [
    instant('time', 'Time', ({ time }) => stampOf(pass.start) + time),
    quantity('received', 'Received', 'Hz', ({ received }) => received, megahertz),
    ...drawn.flatMap(({ rank, label, predicted }) => [
      quantity<Row>(`predicted-${rank}`, label, 'Hz', (_, row) => predicted[row], megahertz),
      quantity<Row>(`residual-${rank}`, label, 'Hz', ({ received }, row) => received - predicted[row]),
    ]),
  ]);
  const columns = (stem: string): string[] => drawn.map(({ rank }) => `${stem}-${rank}`);
  const common = { table: name, x: 'time' };
  return {
    table,
    figures: [
      {
        ...common,
        kind: 'line',
        title,
        y: [...columns('predicted'), 'received'],
        dots: 'received',
        yLabel: 'Frequency',
      },
      {
        ...common,
        kind: 'scatter',
        title: `Residuals at ${title}`,
        y: columns('residual'),
        yLabel: 'Residual',
      },
    ],
  };
}
