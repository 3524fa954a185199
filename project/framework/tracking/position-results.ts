import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { listSome } from '../../../core/input-error.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { norm, vectorAt } from '../../../core/numeric/vector.ts';
import { formatNumber, instant, quantity, tabulate, text } from '../../../presentation/table.ts';
import type { Fit } from './doppler-results.ts';
import type { AdjustmentPlan } from './plan.ts';

/** `name` is that of the residual table: plain `residuals` unless Doppler has taken it. */
export function positionFit(plan: AdjustmentPlan, adjustment: Adjustment, name: string): Fit | null {
  const groups = adjustment.arcs.flatMap(({ arc, result }) =>
    arc.groups.flatMap((group, index) =>
      group.kind === 'positions' ? [{ arc, group, result: result.groups[index] }] : [],
    ),
  );
  const rows = groups.flatMap(({ arc, group, result }) =>
    result.verdicts.map((status, index) => ({
      satellite: arc.satellite,
      time: stampOf(arc.orientation.origin) + group.observed.times[index],
      status,
      residual: vectorAt(result.residuals, 3 * index),
    })),
  );
  const used = rows.filter(({ status }) => status === 'used');
  if (used.length === 0) return null;
  const dropped = groups.filter(({ result }) => result.status === 'rejected').map(({ arc }) => arc.name);
  if (dropped.length > 0)
    plan.inputs.warn(
      `Skipped arcs most of whose positions are outliers, perhaps after a manoeuvre: ${listSome(dropped, 4)}.`,
    );

  const rms = rootMeanSquare(used.map(({ residual }) => norm(residual)));
  const metres = { decimals: 3 };
  const table = tabulate(name, 'Position residuals', rows, [
    instant('time', 'Time', ({ time }) => time),
    text('satellite', 'Satellite', ({ satellite }) => satellite),
    quantity('radial', 'Radial', 'm', ({ residual }) => residual[0], metres),
    quantity('along', 'Along track', 'm', ({ residual }) => residual[1], metres),
    quantity('across', 'Across track', 'm', ({ residual }) => residual[2], metres),
    quantity('residual', 'Distance', 'm', ({ residual }) => norm(residual), metres),
    text('status', 'Status', ({ status }) => status),
  ]);
  // Satellites may lie years apart, so each is drawn from its own first position.
  const firsts = new Map(rows.toReversed().map(({ satellite, time }) => [satellite, time]));
  const [elapsed] = tabulate('', '', rows, [
    quantity(
      'hours',
      'Time from first position',
      'h',
      ({ satellite, time }) => (time - firsts.get(satellite)!) / 3600,
      { decimals: 2 },
    ),
  ]).columns;
  return {
    rms,
    shownRms: `${formatNumber(rms, 3)} m`,
    used: used.length,
    rejected: rows.length - used.length,
    tables: [{ ...table, columns: [...table.columns, elapsed] }],
    sections: [
      {
        title: name === 'residuals' ? 'Residuals' : 'Position residuals',
        text: 'Observed minus computed position.',
        figures: [
          {
            kind: 'scatter',
            title: 'Position residuals by time',
            table: name,
            x: firsts.size > 1 ? 'hours' : 'time',
            y: ['radial', 'along', 'across'],
            yLabel: 'Residual',
          },
          { kind: 'histogram', title: 'Histogram', table: name, x: 'residual' },
          ...(firsts.size > 1
            ? [
                {
                  kind: 'scatter',
                  title: 'Position residuals by satellite',
                  table: name,
                  x: 'satellite',
                  y: ['residual'],
                } as const,
              ]
            : []),
        ],
        tables: [],
        longTables: [name],
      },
    ],
  };
}
