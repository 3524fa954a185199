import type { Crossover } from '../../../core/collocation/lines/crossovers.ts';
import type { Estimates } from '../../../core/collocation/lines/levelling.ts';
import { lengthOf } from '../../../core/collocation/lines/tracks.ts';
import { MILLIGAL } from '../../../core/earth/constants.ts';
import { counted, listSome } from '../../../core/input-error.ts';
import { rootMeanSquare, sum } from '../../../core/numeric/statistics.ts';
import { placeColumns } from '../../../presentation/place-columns.ts';
import { formatNumber, tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import type { Series } from '../field/observations.ts';
import { kilometres, metres, milligals, unitColumn } from '../results/columns.ts';
import { pointMap } from '../results/figures.ts';
import { fact, type Findings } from '../results/findings.ts';
import { FEW_CROSSOVERS } from './line-sets.ts';
import type { LinesPlan, PlannedSurvey } from './plan.ts';

interface Levelled extends Crossover {
  readonly after: number;
  readonly isWild: boolean;
}

/** A report lists the crossovers that differ most, and the window all. */
const MOST_REPORTED = 30;

const inMilligals = (value: number): string => `${formatNumber(value / MILLIGAL, 2)} mGal`;
const namesIn = ({ sets }: PlannedSurvey): string => listSome(sets.map(({ places }) => places.name));
const isAssumed = ({ crossovers }: PlannedSurvey): boolean => crossovers < FEW_CROSSOVERS;

function sourceOf(survey: PlannedSurvey): string {
  if (survey.isNoiseGiven) return 'given';
  return survey.crossovers === 0 ? 'assumed' : isAssumed(survey) ? 'partly assumed' : 'crossovers';
}

function crossoverTable({ lines }: LinesPlan, name: string, title: string, rows: readonly Levelled[]): Table {
  const sides = ['first', 'second'].flatMap((side, place) => {
    const lineOf = ({ passages }: Levelled): LinesPlan['lines'][number] => lines[passages[place].line];
    const label = place === 0 ? 'First' : 'Second';
    return [
      text<Levelled>(`${side}-set`, `${label} data set`, (row) => lineOf(row).set.places.name, {
        detail: true,
      }),
      text<Levelled>(side, `${label} line`, (row) => lineOf(row).name),
    ];
  });
  return tabulate(name, title, rows, [
    ...sides,
    ...placeColumns<Levelled>(({ passages }) => passages[0].point),
    text('kind', 'Kind', ({ isRepeat }) => (isRepeat ? 'repeat' : 'crossing')),
    metres(
      'rise',
      'Height difference',
      ({ passages: [first, second] }) => first.point.height! - second.point.height!,
      0,
    ),
    milligals('before', 'Before levelling', ({ difference }) => difference),
    milligals('after', 'After levelling', ({ after }) => after),
    text('status', 'Status', ({ isWild }) => (isWild ? 'rejected' : 'used')),
  ]);
}

function lineTable(
  plan: LinesPlan,
  levels: Estimates,
  crossovers: readonly Levelled[],
  series: readonly Series[],
): Table {
  const used = plan.surveys.flatMap(({ sets }) => sets);
  const countByLine = (points: Series['places']['points']): Map<string | undefined, unknown[]> =>
    Map.groupBy(points, ({ line }) => line);
  const given = new Map(used.map((set) => [set, countByLine(set.places.points)]));
  const kept = new Map(series.map(({ places }) => [places.name, countByLine(places.points)]));
  const passing = Map.groupBy(
    crossovers.flatMap((crossover) =>
      crossover.isWild ? [] : crossover.passages.map(({ line }) => ({ ...crossover, line })),
    ),
    ({ line }) => line,
  );
  const rows = plan.lines
    .map((line, place) => ({ ...line, place, own: passing.get(place) ?? [] }))
    .filter(({ set }) => used.includes(set))
    .map((line) => ({ ...line, samples: given.get(line.set)!.get(line.name)!.length }));
  return tabulate('lines', 'Lines', rows, [
    text('set', 'Data set', ({ set }) => set.places.name),
    text('line', 'Line', ({ name }) => name),
    kilometres('length', 'Length', ({ stretches }) => sum(stretches, lengthOf)),
    whole('samples', 'Samples', ({ samples }) => samples),
    whole(
      'spikes',
      'Spikes',
      ({ samples, stretches }) => samples - sum(stretches, ({ values }) => values.length),
    ),
    whole('values', 'Values', ({ set, name }) => kept.get(set.places.name)?.get(name)?.length ?? 0),
    whole('crossovers', 'Crossovers', ({ own }) => own.length),
    milligals('offset', 'Offset', ({ place }) => levels.offsets[place]),
    milligals('sigma', 'Its error', ({ place }) => Math.sqrt(levels.covarianceOf(place, place))),
    milligals('before', 'RMS before', ({ own }) => rootMeanSquare(own, ({ difference }) => difference)),
    milligals('after', 'RMS after', ({ own }) => rootMeanSquare(own, ({ after }) => after)),
  ]);
}

/** `factor` was fitted to the offsets that had been assumed. */
function noiseTable({ surveys }: LinesPlan, factor: number): Table {
  return tabulate('line-noise', 'Noise along the lines', surveys, [
    text('sets', 'Data sets', namesIn),
    milligals('noise', 'Noise', ({ noise }) => noise),
    text('source', 'From', sourceOf),
    unitColumn('s', { decimals: 0 })('time', 'Correlation time', ({ length, speed }) => length / speed),
    kilometres('length', 'Correlation length', ({ length }) => length, 2),
    milligals('spread', 'Spread of offsets', (survey) => survey.spread * (isAssumed(survey) ? factor : 1)),
    kilometres('step', 'Step', ({ step }) => step, 2),
    milligals('sigma', 'Error of a value', ({ sigma }) => sigma),
  ]);
}

function remarksOn(survey: PlannedSurvey): string[] {
  const { witnesses, noise, isNoiseGiven } = survey;
  if (witnesses.length > 0)
    return [
      `Crossovers with ${listSome(witnesses)} helped to find the noise of ${namesIn(survey)}, but not the offsets.`,
    ];
  return isAssumed(survey) && !isNoiseGiven
    ? [
        `The lines of ${namesIn(survey)} meet too seldom to show their noise, so ${inMilligals(noise)} is assumed, from their sigmas or else their roughness.`,
      ]
    : [];
}

export function lineFindings(
  plan: LinesPlan,
  levels: Estimates,
  factor: number,
  series: readonly Series[],
): Findings {
  const { surveys } = plan;
  const crossovers = plan.crossovers.map((crossover) => {
    const [first, second] = crossover.passages.map(({ line }) => levels.offsets[line]);
    const isWild = surveys.some(({ wild }) => wild.has(crossover));
    return { ...crossover, after: crossover.difference - first + second, isWild };
  });
  const sound = crossovers.filter(({ isWild }) => !isWild);
  const [before, after] = (['difference', 'after'] as const).map((key) =>
    rootMeanSquare(sound, (row) => row[key]),
  );
  const worst = crossovers
    .toSorted((one, other) => Math.abs(other.after) - Math.abs(one.after))
    .slice(0, MOST_REPORTED);
  const all = crossoverTable(plan, 'crossovers', 'Crossovers', crossovers);
  const [count, hasAny] = [
    sum(surveys, ({ sets }) => sum(sets, ({ lines }) => lines.length)),
    sound.length > 0,
  ];
  const hasOffsets = surveys.some(({ nets }) => nets.length > 0);
  const eachOf = (describe: (survey: PlannedSurvey) => string): string =>
    surveys.map((survey) => (surveys.length > 1 ? `${namesIn(survey)}: ` : '') + describe(survey)).join('; ');
  const noises = eachOf(
    (survey) => `${inMilligals(survey.noise)}${sourceOf(survey).endsWith('assumed') ? ', assumed' : ''}`,
  );
  return {
    summary: {
      lines: count,
      crossovers: crossovers.length,
      crossoverRmsBefore: before / MILLIGAL,
      crossoverRmsAfter: after / MILLIGAL,
      lineNoise: surveys[0].noise / MILLIGAL,
    },
    headline: [
      fact(`Noise along ${counted(count, 'line')}`, noises),
      hasAny &&
        fact(
          `RMS at ${counted(sound.length, 'crossover')}`,
          `${inMilligals(before)}, levelled ${inMilligals(after)}`,
        ),
    ],
    sections: [
      {
        title: 'Lines',
        text: [
          hasOffsets &&
            "Each line's offset is removed, and what stays uncertain of it is in the standard errors.",
          'Neighbouring samples share their noise, so values a step apart stand for each line. They are the observations of the other tables.',
          ...surveys.flatMap(remarksOn),
          hasAny &&
            'A crossover is the first line less the second. Passes along one track are compared at intervals.',
        ],
        figures: [
          hasAny && pointMap('Crossovers before levelling', all, 'before'),
          hasAny && hasOffsets && pointMap('Crossovers after levelling', all, 'after'),
        ],
        tables: [
          noiseTable(plan, factor),
          lineTable(plan, levels, crossovers, series),
          hasAny && crossoverTable(plan, 'worst-crossovers', 'Crossovers that differ most', worst),
        ],
        longTables: [all],
      },
    ],
    described: {
      lineOffsets: 'yes',
      noiseTime: eachOf(({ length, speed }) => (speed ? `${formatNumber(length / speed, 2)} s` : 'no times')),
      noiseLength: eachOf(({ length }) => `${formatNumber(length / 1000, 2)} km`),
    },
  };
}
