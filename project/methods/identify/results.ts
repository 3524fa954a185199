import { DAY } from '../../../core/earth/constants.ts';
import { secondsBetween, stampOf } from '../../../core/earth/time.ts';
import { counted, InputError, listSome } from '../../../core/input-error.ts';
import { spread } from '../../../core/numeric/spread.ts';
import { deviation, max, mean, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { nearestElements } from '../../../core/orbit/two-line.ts';
import { receivedFrequency, type Match, type Ranking } from '../../../core/tracking/identification.ts';
import { middleTime } from '../../../core/tracking/pass.ts';
import type { Fact } from '../../../presentation/figures.ts';
import {
  formatNumber,
  instant,
  quantity,
  tabulate,
  text,
  whole,
  type Table,
} from '../../../presentation/table.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { MethodResult } from '../../framework/method.ts';
import type { ListedCandidate } from '../../framework/tracking/candidates.ts';
import { curveFigures, predictedFrequencies } from './curve-figures.ts';
import type { Signal } from '../../framework/tracking/signals.ts';

type RankedSignal = Signal & Ranking<ListedCandidate>;

const DRAWN_CURVES = 8;
/** A rival whose RMS is within this factor of the best is not ruled out. */
const CLOSE_RIVAL = 1.2;
/** Of the scatter of the received frequencies. A true match explains nearly all of it. */
const POOR_SHARE = 0.25;

const labelOf = ({ candidate }: Match<ListedCandidate>): string => candidate.label;
const hertz = (value: number): string => `${formatNumber(value, 3)} Hz`;
const rivalOf = ({ matches }: RankedSignal): Match<ListedCandidate> | undefined =>
  matches.find((match) => labelOf(match) !== labelOf(matches[0]));

function scatterOf({ recordings }: Signal): number {
  const received = recordings.flatMap(({ pass }) =>
    Array.from(pass.times, (_, row) => receivedFrequency(pass, row)),
  );
  return received.length > 1 ? deviation(received) : 0;
}

function warnOfDoubts(inputs: Inputs, signal: RankedSignal): void {
  const [best] = signal.matches;
  const rival = rivalOf(signal);
  if (best.rms > POOR_SHARE * scatterOf(signal))
    inputs.warn(
      `Even the best candidate for ${signal.band}, ${labelOf(best)}, leaves ${hertz(best.rms)}. The satellite may not be among the candidates, its elements may be too old, or its transmitter unstable.`,
    );
  else if (rival && rival.rms < CLOSE_RIVAL * best.rms)
    inputs.warn(
      `The curves at ${signal.band} barely separate ${labelOf(best)} (${hertz(best.rms)}) from ${labelOf(rival)} (${hertz(rival.rms)}). Record more passes.`,
    );
}

function matchTable(signals: readonly RankedSignal[]): Table {
  const rows = signals.flatMap((signal) =>
    signal.matches.map((match, place) => ({ ...match, signal, place })),
  );
  const ageOf = ({ candidate, signal }: (typeof rows)[number]): number | undefined =>
    max(signal.recordings, ({ pass: { start } }) =>
      Math.abs(secondsBetween(nearestElements(candidate.sets, start)!.epoch, start) / DAY),
    );
  return tabulate('matches', 'Matches', rows, [
    text('satellite', 'Satellite', labelOf),
    quantity('rms', 'RMS', 'Hz', ({ rms }) => rms, { decimals: 1 }),
    quantity('frequency', 'Frequency', 'Hz', ({ frequency }) => frequency, {
      display: { unit: 'MHz', factor: 1e-6 },
      decimals: 6,
    }),
    whole('rank', 'Rank', ({ place }) => place + 1),
    text('signal', 'Signal', ({ signal }) => signal.band),
    text('name', 'Name', ({ candidate }) => candidate.sets[0].name),
    text('designator', 'Designator', ({ candidate }) => candidate.sets[0].designator, { detail: true }),
    quantity('age', 'Age', 'days', ageOf, { decimals: 1 }),
    text('source', 'Data set', ({ candidate }) => candidate.dataset),
  ]);
}

function residualTables(signals: readonly RankedSignal[]): Table[] {
  const curves = signals.flatMap(({ band, recordings, matches: [best] }) =>
    recordings.map((recording) => {
      const { pass } = recording;
      const times = Array.from(pass.times, (_, row) => middleTime(pass, row));
      const residuals = predictedFrequencies(recording, best, times).map(
        (predicted, row) => receivedFrequency(pass, row) - predicted,
      );
      return { band, pass, best, residuals };
    }),
  );
  const points = curves.flatMap(({ pass, residuals }) =>
    residuals.map((residual, row) => ({ pass, row, residual })),
  );
  return [
    tabulate('passes', 'Curves against the best match', curves, [
      whole('pass', 'Pass', ({ pass }) => pass.id),
      text('station', 'Station', ({ pass }) => pass.station),
      instant('time', 'Start', ({ pass }) => stampOf(pass.start)),
      text('signal', 'Signal', ({ band }) => band),
      text('satellite', 'Satellite', ({ best }) => labelOf(best)),
      whole('used', 'Points', ({ residuals }) => residuals.length),
      quantity('mean', 'Mean', 'Hz', ({ residuals }) => mean(residuals), { decimals: 1 }),
      quantity('rms', 'RMS', 'Hz', ({ residuals }) => rootMeanSquare(residuals), { decimals: 1 }),
    ]),
    tabulate('residuals', 'Residuals of the best match', points, [
      instant('time', 'Time', ({ pass, row }) => stampOf(pass.start) + pass.times[row]),
      text('station', 'Station', ({ pass }) => pass.station),
      whole('pass', 'Pass', ({ pass }) => pass.id),
      quantity('received', 'Received', 'Hz', ({ pass, row }) => receivedFrequency(pass, row), {
        decimals: 1,
      }),
      quantity('residual', 'Residual', 'Hz', ({ residual }) => residual, { decimals: 1 }),
    ]),
  ];
}

function headlineOf(signals: readonly RankedSignal[]): Fact[] {
  const [first] = signals;
  const [best] = first.matches;
  const rival = rivalOf(first);
  const withRms = (match: Match<ListedCandidate>): string => `${labelOf(match)}, ${hertz(match.rms)}`;
  if (signals.length > 1)
    return signals
      .slice(0, 6)
      .map(({ band, matches }) => ({ label: `Best at ${band}`, value: withRms(matches[0]) }));
  return [
    { label: 'Best match', value: labelOf(best) },
    { label: 'RMS', value: hertz(best.rms) },
    { label: 'Transmitter', value: `${(best.frequency / 1e6).toFixed(6)} MHz` },
    ...(rival ? [{ label: 'Next best', value: withRms(rival) }] : []),
  ];
}

export function identificationResult(
  inputs: Inputs,
  all: readonly RankedSignal[],
  candidates: number,
): MethodResult {
  const signals = all.filter(({ matches }) => matches.length > 0);
  const unmatched = all.filter(({ matches }) => matches.length === 0).map(({ band }) => band);
  const complaint = `No candidate was in view during the curves at ${listSome(unmatched)}. Check the stations, that the times are UTC, and that the elements are of those days.`;
  if (signals.length === 0) throw new InputError(complaint);
  if (unmatched.length > 0) inputs.warn(complaint);
  if (all.length > 1)
    inputs.warn(
      `The curves come from ${all.length} transmitters, so each has its own ranking: ${listSome(all.map(({ band }) => band))}.`,
    );
  for (const signal of signals) warnOfDoubts(inputs, signal);

  const curves = signals.flatMap(({ recordings, matches }) =>
    recordings.map((recording) => ({ recording, matches })),
  );
  const drawn = spread(curves, DRAWN_CURVES).map(({ recording, matches }) =>
    curveFigures(`curve-${recording.pass.id}`, recording, matches),
  );
  const [best] = signals[0].matches;
  const inView = max(signals, (signal) => signal.inView);
  return {
    summary: {
      satellite: labelOf(best),
      rms: best.rms,
      frequency: best.frequency,
      candidates,
      inView,
      curves: curves.length,
      signals: all.length,
    },
    headline: [
      ...headlineOf(signals),
      {
        label: 'Candidates in view',
        value: `${inView.toLocaleString('en-US')} of ${candidates.toLocaleString('en-US')}`,
      },
    ],
    conventions: [
      {
        label: 'Doppler',
        value:
          'f = f₀ (1 − range rate / c), by SGP4, with no light time or refraction. All points weigh the same, and none is edited.',
      },
      {
        label: 'Earth orientation',
        value: 'From the loaded tables, and zero outside them, which moves a station by 420 m at most.',
      },
    ],
    sections: [
      {
        title: 'Matches',
        text: 'Each candidate has one frequency for all the curves of a transmitter. One that was more than 10° below the horizon during most curves is not listed. The age is the longest time between a curve and the nearest element set.',
        figures: [],
        tables: ['matches', 'passes'],
        longTables: ['residuals'],
      },
      {
        title: 'Curves',
        text: `The received frequencies with the best candidates, for ${drawn.length} of ${counted(curves.length, 'curve')}. A hump in the residuals means that the satellite is early or late.`,
        figures: drawn.flatMap(({ figures }) => figures),
        tables: [],
      },
    ],
    parts: [matchTable(signals), ...residualTables(signals), ...drawn.map(({ table }) => table)],
    products: [],
  };
}
