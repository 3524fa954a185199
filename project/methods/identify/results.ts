import { DAY } from '../../../core/earth/constants.ts';
import { secondsBetween, stampOf } from '../../../core/earth/time.ts';
import { counted, InputError, listSome } from '../../../core/input-error.ts';
import { spread } from '../../../core/numeric/spread.ts';
import { max, mean, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { nearestElements } from '../../../core/orbit/two-line.ts';
import {
  frequencyScatter,
  matchResiduals,
  receivedFrequency,
  type Match,
  type Ranking,
} from '../../../core/tracking/identification.ts';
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
import { hertz } from '../../framework/results/columns.ts';
import { fact, type Findings, type Perhaps } from '../../framework/results/findings.ts';
import type { ListedCandidate } from '../../framework/tracking/candidates.ts';
import { passColumns } from '../../framework/tracking/pass-results.ts';
import type { Signal } from '../../framework/tracking/signals.ts';
import { curveFigures, megahertz } from './curve-figures.ts';

type RankedSignal = Signal & Ranking<ListedCandidate>;

const DRAWN_CURVES = 8;
// Both limits are heuristics.
/** A rival whose RMS is within this factor of the best is not ruled out. */
const CLOSE_RIVAL = 1.2;
/** A true match leaves less than this share of the scatter of the received frequencies. */
const POOR_SHARE = 0.25;

const labelOf = ({ candidate }: Match<ListedCandidate>): string => candidate.label;
const inHertz = (value: number): string => `${formatNumber(value, 3)} Hz`;
const rivalOf = ({ matches }: RankedSignal): Match<ListedCandidate> | undefined =>
  matches.find((match) => labelOf(match) !== labelOf(matches[0]));

function warnOfDoubts(inputs: Inputs, signal: RankedSignal): void {
  const [best] = signal.matches;
  const rival = rivalOf(signal);
  if (best.rms > POOR_SHARE * frequencyScatter(signal.recordings))
    inputs.warn(
      `Even the best candidate for ${signal.band}, ${labelOf(best)}, leaves ${inHertz(best.rms)}. The satellite may not be among the candidates, its elements may be too old, or its transmitter unstable.`,
    );
  else if (rival && rival.rms < CLOSE_RIVAL * best.rms)
    inputs.warn(
      `The curves at ${signal.band} barely separate ${labelOf(best)} (${inHertz(best.rms)}) from ${labelOf(rival)} (${inHertz(rival.rms)}). Record more passes.`,
    );
}

function matchTable(signals: readonly RankedSignal[]): Table {
  const rows = signals.flatMap((signal) =>
    signal.matches.map((match, place) => ({ ...match, signal, place })),
  );
  const ageOf = ({ candidate, signal }: (typeof rows)[number]): number =>
    max(signal.recordings, ({ pass: { start } }) =>
      Math.abs(secondsBetween(nearestElements(candidate.sets, start)!.epoch, start) / DAY),
    );
  return tabulate('matches', 'Matches', rows, [
    text('satellite', 'Satellite', labelOf),
    hertz('rms', 'RMS', ({ rms }) => rms),
    megahertz('frequency', 'Frequency', ({ frequency }) => frequency),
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
    recordings.map((own) => ({ band, pass: own.pass, best, residuals: matchResiduals(own, best) })),
  );
  const points = curves.flatMap(({ pass, residuals }) =>
    residuals.map((residual, row) => ({ pass, row, residual })),
  );
  return [
    tabulate('passes', 'Curves against the best match', curves, [
      ...passColumns('pass', 'station', 'start'),
      text('signal', 'Signal', ({ band }) => band),
      text('satellite', 'Satellite', ({ best }) => labelOf(best)),
      whole('used', 'Points', ({ residuals }) => residuals.length),
      hertz('mean', 'Mean', ({ residuals }) => mean(residuals)),
      hertz('rms', 'RMS', ({ residuals }) => rootMeanSquare(residuals)),
    ]),
    tabulate('residuals', 'Residuals of the best match', points, [
      instant('time', 'Time', ({ pass, row }) => stampOf(pass.start) + pass.times[row]),
      ...passColumns('station', 'pass'),
      hertz('received', 'Received', ({ pass, row }) => receivedFrequency(pass, row)),
      hertz('residual', 'Residual', ({ residual }) => residual),
    ]),
  ];
}

function headlineOf(signals: readonly RankedSignal[]): Perhaps<Fact>[] {
  const [first] = signals;
  const [best] = first.matches;
  const rival = rivalOf(first);
  const withRms = (match: Match<ListedCandidate>): string => `${labelOf(match)}, ${inHertz(match.rms)}`;
  if (signals.length > 1)
    return signals.slice(0, 6).map(({ band, matches }) => fact(`Best at ${band}`, withRms(matches[0])));
  return [
    fact('Best match', labelOf(best)),
    fact('RMS', inHertz(best.rms)),
    fact('Transmitter', `${(best.frequency / 1e6).toFixed(6)} MHz`),
    rival && fact('Next best', withRms(rival)),
  ];
}

export function identificationFindings(
  inputs: Inputs,
  all: readonly RankedSignal[],
  candidates: number,
): Findings {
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
    curveFigures(recording, matches),
  );
  const [passes, residuals] = residualTables(signals);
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
      fact(
        'Candidates in view',
        `${inView.toLocaleString('en-US')} of ${candidates.toLocaleString('en-US')}`,
      ),
    ],
    conventions: {
      Doppler:
        'f = f₀ (1 − range rate / c), by SGP4, with no light time or refraction. All points weigh the same, and none is edited.',
      'Earth orientation':
        'From the loaded tables, and zero outside them, which moves a station by 420 m at most.',
    },
    sections: [
      {
        title: 'Matches',
        text: 'Each candidate has one frequency for all the curves of a transmitter. One that was more than 10° below the horizon during most curves is not listed. The age is the longest time between a curve and the nearest element set.',
        tables: [matchTable(signals), passes],
        longTables: [residuals],
      },
      {
        title: 'Curves',
        text: `The received frequencies with the best candidates, for ${drawn.length} of ${counted(curves.length, 'curve')}. A hump in the residuals means that the satellite is early or late.`,
        figures: drawn.flat(),
      },
    ],
  };
}
