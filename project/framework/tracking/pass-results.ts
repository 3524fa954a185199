import type { GroupResult } from '../../../core/adjustment/arc-results.ts';
import type { Verdict } from '../../../core/adjustment/editing.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { counted, listSome } from '../../../core/input-error.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { Pass } from '../../../core/tracking/pass.ts';
import {
  formatNumber,
  instant,
  tabulate,
  text,
  whole,
  type ColumnSource,
} from '../../../presentation/table.ts';
import type { Inputs } from '../inputs.ts';
import { textColumns, unitColumn, type UnitColumn } from '../results/columns.ts';
import { histogram, scatterChart } from '../results/figures.ts';
import { fact, present, type Findings } from '../results/findings.ts';
import { passName, type StoredPass } from './repeated-passes.ts';

/** A pass has the result of its fit, or else a reason why it has none. */
export interface PassOutcome {
  readonly pass: StoredPass;
  readonly result?: Pick<GroupResult, 'status' | 'verdicts' | 'residuals' | 'details' | 'local'>;
  readonly reason?: string;
}

type WithPass = { readonly pass: Pass & { readonly id?: number } };

const STATUS_WORDS: Readonly<Record<GroupResult['status'], string>> = {
  used: 'used',
  rejected: 'rejected',
  masked: 'below mask',
  sparse: 'too short',
};
const COMPLAINTS = {
  rejected: 'most of whose observations are outliers',
  sparse: 'with too few observations above the mask',
};

const PASS_COLUMNS = {
  pass: whole<WithPass>('pass', 'Pass', ({ pass }) => pass.id ?? null),
  station: text<WithPass>('station', 'Station', ({ pass }) => pass.station),
  satellite: text<WithPass>('satellite', 'Satellite', ({ pass }) => pass.satellite),
  start: instant<WithPass>('time', 'Start', ({ pass }) => stampOf(pass.start)),
};

/** The columns that say which pass a row belongs to. */
export function passColumns(...names: (keyof typeof PASS_COLUMNS)[]): ColumnSource<WithPass>[] {
  return names.map((name) => PASS_COLUMNS[name]);
}

const NAME_COLUMNS: readonly ColumnSource<PassOutcome>[] = [
  ...passColumns('pass', 'station', 'satellite', 'start'),
  text('status', 'Status', ({ result, reason }) => (result ? STATUS_WORDS[result.status] : reason!)),
];

function fitColumns(outcomes: readonly PassOutcome[], speed: UnitColumn): ColumnSource<PassOutcome>[] {
  const count = (label: string, verdict: Verdict): ColumnSource<PassOutcome> =>
    whole(verdict, label, ({ result }) => result?.verdicts.filter((own) => own === verdict).length ?? 0);
  const parameter = (name: string, label: string, column: UnitColumn): ColumnSource<PassOutcome>[] =>
    present([
      outcomes.some(({ result }) => result?.local[name]) &&
        column(name, label, ({ result }) => result?.local[name].value),
      outcomes.some(({ result }) => result?.local[name]?.sigma) &&
        column(`${name}-sigma`, `σ ${name}`, ({ result }) => result?.local[name].sigma),
    ]);
  const rmsOf = ({ result }: PassOutcome): number | undefined =>
    result && rootMeanSquare(result.residuals.filter((_, row) => result.verdicts[row] === result.status));
  return [
    count('Used', 'used'),
    count('Rejected', 'rejected'),
    speed('rms', 'RMS', rmsOf),
    ...parameter('bias', 'Bias', unitColumn('m/s', { decimals: 4 })),
    ...parameter('drift', 'Drift', unitColumn('m/s²', { detail: true })),
    ...parameter('zenith', 'Zenith delay', unitColumn('m', { decimals: 3, detail: true })),
  ];
}

/** Three decimals are enough, and keep the stored table small. */
const shortDegrees = (angle: number): number => Number((angle / DEGREE).toFixed(3));

/** The residuals and the passes of a Doppler fit. `extraColumns` join the table of passes. */
export function passFindings<Outcome extends PassOutcome>(
  inputs: Inputs,
  unsorted: readonly Outcome[],
  ...extraColumns: ColumnSource<Outcome>[]
): Findings {
  const outcomes = unsorted.toSorted((a, b) => stampOf(a.pass.start) - stampOf(b.pass.start));
  for (const [status, complaint] of Object.entries(COMPLAINTS)) {
    const names = outcomes
      .filter(({ result }) => result?.status === status)
      .map(({ pass }) => passName(pass));
    if (names.length > 0)
      inputs.warn(`Skipped ${counted(names.length, 'pass')} ${complaint}: ${listSome(names, 4)}.`);
  }
  const rows = outcomes.flatMap(({ pass, result }) =>
    !result || result.status === 'sparse'
      ? []
      : result.verdicts.flatMap((status, row) => (status === 'masked' ? [] : { pass, result, row, status })),
  );
  const used = rows.filter(({ status }) => status === 'used');
  const rms = rootMeanSquare(used, ({ result, row }) => result.residuals[row]);
  const display = rms < 0.1 ? { unit: 'mm/s', factor: 1000 } : { unit: 'm/s', factor: 1 };
  const speed = unitColumn('m/s', { display, decimals: 3 });
  const angle = unitColumn('°', { decimals: 1 });

  const residuals = tabulate('residuals', 'Doppler residuals', rows, [
    instant('time', 'Time', ({ pass, row }) => stampOf(pass.start) + pass.times[row]),
    ...passColumns('satellite', 'station', 'pass'),
    angle('elevation', 'Elevation', ({ result, row }) => shortDegrees(result.details.elevation[row])),
    angle('azimuth', 'Azimuth', ({ result, row }) => shortDegrees(result.details.azimuth[row])),
    speed('residual', 'Residual', ({ result, row }) => result.residuals[row]),
    speed('sigma', 'Stated σ', ({ pass, row }) => pass.sigmas[row]),
    ...textColumns('status'),
  ]);
  const columns = [...NAME_COLUMNS, ...fitColumns(outcomes, speed), ...extraColumns];
  const passes = { ...tabulate('passes', 'Passes', outcomes, columns), rankBy: 'rms' };
  const unused = outcomes.filter(({ result }) => result?.status !== 'used');
  const skipped = tabulate('skipped', 'Passes not used', unused, NAME_COLUMNS);
  return {
    summary: { rms, used: used.length, rejected: rows.length - used.length },
    headline: [fact('Doppler RMS', `${formatNumber(rms * display.factor, 3)} ${display.unit}`)],
    parts: [residuals, passes, skipped],
    sections: [
      {
        title: 'Residuals',
        text: 'Observed minus computed range rate, after the parameters of each pass.',
        figures: [
          ...['time', 'elevation', 'station'].map((x) =>
            scatterChart(`Residuals by ${x}`, residuals, x, ['residual']),
          ),
          scatterChart('RMS by pass', passes, 'pass', ['rms']),
          histogram('Histogram', residuals, 'residual'),
          { kind: 'sky', title: 'Sky plot', table: residuals, value: 'residual' },
        ],
        longTables: [residuals],
      },
      {
        title: 'Passes',
        text: `${(outcomes.length - unused.length).toLocaleString('en-US')} of ${counted(outcomes.length, 'pass')} were used. A bias is -c times the transmitter's relative frequency error.`,
        tables: [passes, unused.length > 0 && skipped],
      },
    ],
  };
}
