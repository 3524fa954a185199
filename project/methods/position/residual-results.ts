import type { EditedGroup } from '../../../core/adjustment/editing.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { counted } from '../../../core/input-error.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { formatNumber, instant, quantity, tabulate, text, whole } from '../../../presentation/table.ts';
import { STATUS_WORDS, type Fit } from '../../framework/tracking/doppler-results.ts';
import type { SkippedPass, StoredPass } from '../../framework/tracking/repeated-passes.ts';
import type { ChosenPass } from './passes.ts';
import type { FoundStation } from './station-results.ts';

interface PassOutcome {
  readonly pass: StoredPass;
  readonly status: string;
  readonly orbit?: string;
  readonly edited?: EditedGroup;
  readonly bias?: number;
}

function orbitName({ orbit }: ChosenPass): string {
  if (!orbit) return 'own states';
  return 'elements' in orbit.given ? 'elements' : 'ephemeris';
}

export function residualResults(found: readonly FoundStation[], skipped: readonly SkippedPass[]): Fit {
  const fitted = found.flatMap(({ passes, fix }) =>
    passes.map((chosen, place) => {
      const edited = fix.groups[place];
      const bias = fix.sharesBias ? fix.values[3] : edited.localValues[0];
      return {
        pass: chosen.pass,
        orbit: orbitName(chosen),
        status: STATUS_WORDS[edited.status],
        edited,
        bias,
      };
    }),
  );
  const rows = found.flatMap(({ passes, fix }) =>
    fix.groups.flatMap(({ status, verdicts, residuals }, place) =>
      verdicts.flatMap((verdict, row) =>
        verdict === 'masked' || status === 'sparse'
          ? []
          : { pass: passes[place].pass, row, verdict, residual: residuals[row], details: fix.details[place] },
      ),
    ),
  );
  const used = rows.filter(({ verdict }) => verdict === 'used');
  const rms = rootMeanSquare(used.map(({ residual }) => residual));
  const speed = {
    display: rms < 0.1 ? { unit: 'mm/s', factor: 1000 } : { unit: 'm/s', factor: 1 },
    decimals: 3,
  };
  const outcomes: PassOutcome[] = [
    ...fitted,
    ...skipped.map(({ pass, reason }) => ({ pass, status: reason })),
  ];
  outcomes.sort((a, b) => stampOf(a.pass.start) - stampOf(b.pass.start));
  return {
    rms,
    shownRms: `${formatNumber(rms * speed.display.factor, 3)} ${speed.display.unit}`,
    used: used.length,
    rejected: rows.length - used.length,
    tables: [
      tabulate('residuals', 'Doppler residuals', rows, [
        whole('pass', 'Pass', ({ pass }) => pass.id),
        text('station', 'Station', ({ pass }) => pass.station),
        text('satellite', 'Satellite', ({ pass }) => pass.satellite),
        instant('time', 'Time', ({ pass, row }) => stampOf(pass.start) + pass.times[row]),
        ...['Elevation', 'Azimuth'].map((label) =>
          quantity<(typeof rows)[number]>(
            label.toLowerCase(),
            label,
            '°',
            ({ details, row }) => details[label.toLowerCase()][row] / DEGREE,
            { decimals: 1 },
          ),
        ),
        quantity('residual', 'Residual', 'm/s', ({ residual }) => residual, speed),
        text('status', 'Status', ({ verdict }) => verdict),
      ]),
      tabulate('passes', 'Passes', outcomes, [
        whole('pass', 'Pass', ({ pass }) => pass.id),
        text('station', 'Station', ({ pass }) => pass.station),
        text('satellite', 'Satellite', ({ pass }) => pass.satellite),
        text('orbit', 'Orbit', ({ orbit }) => orbit ?? null),
        instant('time', 'Start', ({ pass }) => stampOf(pass.start)),
        text('status', 'Status', ({ status }) => status),
        whole('used', 'Used', ({ edited }) => edited?.rows.length ?? 0),
        quantity(
          'rms',
          'RMS',
          'm/s',
          ({ edited }) => edited && rootMeanSquare(edited.rows.map((row) => edited.residuals[row])),
          speed,
        ),
        quantity('bias', 'Bias', 'm/s', ({ bias }) => bias, { decimals: 4 }),
      ]),
    ],
    sections: [
      {
        title: 'Residuals',
        text: `Observed minus computed range rate, in ${counted(fitted.filter(({ status }) => status === 'used').length, 'pass')}. A bias is -c times the relative frequency error.`,
        figures: [
          { kind: 'scatter', title: 'Residuals by time', table: 'residuals', x: 'time', y: ['residual'] },
          { kind: 'sky', title: 'Sky plot', table: 'residuals', value: 'residual' },
        ],
        tables: ['passes'],
        longTables: ['residuals'],
      },
    ],
  };
}
