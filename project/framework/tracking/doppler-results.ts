import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import type { GroupResult } from '../../../core/adjustment/arc-results.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { counted, listSome } from '../../../core/input-error.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { Section } from '../../../presentation/figures.ts';
import {
  formatNumber,
  instant,
  quantity,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type Table,
} from '../../../presentation/table.ts';
import type { AdjustmentPlan } from './plan.ts';
import { passName, type StoredPass } from './repeated-passes.ts';

/** How one type of observation fitted, with its tables and figures. */
export interface Fit {
  readonly rms: number;
  readonly shownRms: string;
  readonly used: number;
  readonly rejected: number;
  readonly tables: readonly Table[];
  readonly sections: readonly Section[];
}

interface PassOutcome {
  readonly pass: StoredPass;
  readonly status: string;
  readonly result?: GroupResult;
}

export const STATUS_WORDS: Readonly<Record<GroupResult['status'], string>> = {
  used: 'used',
  rejected: 'rejected',
  masked: 'below mask',
  sparse: 'too short',
};

function outcomesOf(plan: AdjustmentPlan, { arcs, skipped }: Adjustment): PassOutcome[] {
  const fitted = arcs.flatMap(({ arc, result }) =>
    arc.groups.flatMap((group, index) =>
      group.kind === 'doppler'
        ? [
            {
              pass: { ...group.pass, id: group.id },
              status: STATUS_WORDS[result.groups[index].status],
              result: result.groups[index],
            },
          ]
        : [],
    ),
  );
  const lost = skipped.flatMap(({ arc }) =>
    arc.groups.flatMap((group) =>
      group.kind === 'doppler' ? [{ pass: { ...group.pass, id: group.id }, status: 'arc skipped' }] : [],
    ),
  );
  return [...fitted, ...lost, ...plan.skipped.map(({ pass, reason }) => ({ pass, status: reason }))].sort(
    (a, b) => stampOf(a.pass.start) - stampOf(b.pass.start),
  );
}

function passTable(outcomes: readonly PassOutcome[], speed: Partial<ColumnSource<PassOutcome>>): Table {
  const count =
    (verdict: string) =>
    ({ result }: PassOutcome): number =>
      result?.verdicts.filter((own) => own === verdict).length ?? 0;
  const parameter = (
    name: string,
    label: string,
    unit: string,
    extras: Partial<ColumnSource<PassOutcome>>,
  ): ColumnSource<PassOutcome>[] =>
    outcomes.some(({ result }) => result?.local[name])
      ? [
          quantity(name, label, unit, ({ result }) => result?.local[name].value, extras),
          quantity(`${name}-sigma`, `σ ${name}`, unit, ({ result }) => result?.local[name].sigma, extras),
        ]
      : [];
  const table = tabulate('passes', 'Passes', outcomes, [
    whole('pass', 'Pass', ({ pass }) => pass.id),
    text('station', 'Station', ({ pass }) => pass.station),
    text('satellite', 'Satellite', ({ pass }) => pass.satellite),
    instant('time', 'Start', ({ pass }) => stampOf(pass.start)),
    text('status', 'Status', ({ status }) => status),
    whole('used', 'Used', count('used')),
    whole('rejected', 'Rejected', count('rejected')),
    quantity(
      'rms',
      'RMS',
      'm/s',
      ({ result }) =>
        result && rootMeanSquare(result.residuals.filter((_, row) => result.verdicts[row] === result.status)),
      speed,
    ),
    ...parameter('bias', 'Bias', 'm/s', { decimals: 4 }),
    ...parameter('drift', 'Drift', 'm/s²', { detail: true }),
    ...parameter('zenith', 'Zenith delay', 'm', { decimals: 3, detail: true }),
  ]);
  return { ...table, rankBy: 'rms' };
}

export function dopplerFit(plan: AdjustmentPlan, adjustment: Adjustment): Fit | null {
  const outcomes = outcomesOf(plan, adjustment);
  const rows = outcomes.flatMap(({ pass, result }) =>
    (result?.verdicts ?? []).flatMap((status, row) =>
      status === 'masked' || result!.status === 'sparse'
        ? []
        : [{ pass, row, status, residual: result!.residuals[row], details: result!.details }],
    ),
  );
  const used = rows.filter(({ status }) => status === 'used');
  if (used.length === 0) return null;
  const rms = rootMeanSquare(used.map(({ residual }) => residual));
  const display = rms < 0.1 ? { unit: 'mm/s', factor: 1000 } : { unit: 'm/s', factor: 1 };
  const speed = { display, decimals: 3 };

  const complaints = {
    rejected: 'most of whose observations are outliers',
    'too short': 'with too few observations above the mask',
  };
  for (const [status, complaint] of Object.entries(complaints)) {
    const names = outcomes.filter((outcome) => outcome.status === status).map(({ pass }) => passName(pass));
    if (names.length > 0)
      plan.inputs.warn(`Skipped ${counted(names.length, 'pass')} ${complaint}: ${listSome(names, 4)}.`);
  }

  const residuals = tabulate('residuals', 'Doppler residuals', rows, [
    instant('time', 'Time', ({ pass, row }) => stampOf(pass.start) + pass.times[row]),
    text('satellite', 'Satellite', ({ pass }) => pass.satellite),
    text('station', 'Station', ({ pass }) => pass.station),
    whole('pass', 'Pass', ({ pass }) => pass.id),
    quantity(
      'elevation',
      'Elevation',
      '°',
      ({ details, row }) => Number((details.elevation[row] / DEGREE).toFixed(3)),
      { decimals: 1 },
    ),
    quantity(
      'azimuth',
      'Azimuth',
      '°',
      ({ details, row }) => Number((details.azimuth[row] / DEGREE).toFixed(3)),
      { decimals: 1 },
    ),
    quantity('residual', 'Residual', 'm/s', ({ residual }) => residual, speed),
    quantity('sigma', 'Stated σ', 'm/s', ({ pass, row }) => pass.sigmas[row], speed),
    text('status', 'Status', ({ status }) => status),
  ]);
  const unused = outcomes.filter(({ status }) => status !== 'used');
  const against = (x: string, title: string): Section['figures'][number] => ({
    kind: 'scatter',
    title,
    table: 'residuals',
    x,
    y: ['residual'],
  });
  const skippedTable = { ...passTable(unused, speed), name: 'skipped', title: 'Passes not used' };
  return {
    rms,
    shownRms: `${formatNumber(rms * display.factor, 3)} ${display.unit}`,
    used: used.length,
    rejected: rows.length - used.length,
    tables: [
      residuals,
      passTable(outcomes, speed),
      { ...skippedTable, columns: skippedTable.columns.slice(0, 5), rankBy: undefined },
    ],
    sections: [
      {
        title: 'Residuals',
        text: 'Observed minus computed range rate, after the parameters of each pass.',
        figures: [
          against('time', 'Residuals by time'),
          against('elevation', 'Residuals by elevation'),
          against('station', 'Residuals by station'),
          { kind: 'scatter', title: 'RMS by pass', table: 'passes', x: 'pass', y: ['rms'] },
          { kind: 'histogram', title: 'Histogram', table: 'residuals', x: 'residual' },
          { kind: 'sky', title: 'Sky plot', table: 'residuals', value: 'residual' },
        ],
        tables: [],
        longTables: ['residuals'],
      },
      {
        title: 'Passes',
        text: `${(outcomes.length - unused.length).toLocaleString('en-US')} of ${counted(outcomes.length, 'pass')} were used. A bias is -c times the transmitter's relative frequency error.`,
        figures: [],
        tables: unused.length > 0 ? ['passes', 'skipped'] : ['passes'],
      },
    ],
  };
}
