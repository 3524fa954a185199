import { addSeconds, secondsBetween, stampOf } from '../../../core/earth/time.ts';
import { listSome } from '../../../core/input-error.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { norm, vectorAt } from '../../../core/numeric/vector.ts';
import { slicePositions } from '../../../core/orbit/ephemeris.ts';
import { ORBIT_AXES } from '../../../core/orbit/trajectory.ts';
import type { PositionGroup } from '../../../core/tracking/positions.ts';
import { formatNumber, instant, tabulate } from '../../../presentation/table.ts';
import { hours, metres, textColumns } from '../results/columns.ts';
import { histogram, scatterChart } from '../results/figures.ts';
import { fact, type Findings } from '../results/findings.ts';
import type { ObservationWiring, TypeOutcome } from './observation-wirings.ts';
import type { AdjustmentPlan } from './plan.ts';

function positionFindings(
  { inputs }: AdjustmentPlan,
  { fitted, isFirst }: TypeOutcome<PositionGroup>,
): Findings {
  const dropped = fitted.filter(({ result }) => result.status === 'rejected').map(({ arc }) => arc.name);
  if (dropped.length > 0)
    inputs.warn(
      `Skipped arcs most of whose positions are outliers, perhaps after a manoeuvre: ${listSome(dropped, 4)}.`,
    );

  const rows = fitted.flatMap(({ arc: { satellite }, group: { observed }, result }) =>
    result.verdicts.map((status, index) => ({
      satellite,
      time: stampOf(observed.start) + observed.times[index],
      status,
      residual: vectorAt(result.residuals, 3 * index),
    })),
  );
  const distances = rows.filter(({ status }) => status === 'used').map(({ residual }) => norm(residual));
  const [rms, used, rejected] = [rootMeanSquare(distances), distances.length, rows.length - distances.length];
  // Satellites may lie years apart, so each is drawn from its own first position.
  const firsts = new Map(rows.toReversed().map(({ satellite, time }) => [satellite, time]));
  const table = tabulate(isFirst ? 'residuals' : 'position-residuals', 'Position residuals', rows, [
    instant('time', 'Time', ({ time }) => time),
    ...textColumns('satellite'),
    metres('radial', 'Radial', ({ residual }) => residual[0]),
    metres('along', 'Along track', ({ residual }) => residual[1]),
    metres('across', 'Across track', ({ residual }) => residual[2]),
    metres('residual', 'Distance', ({ residual }) => norm(residual)),
    ...textColumns('status'),
    hours('hours', 'Time from first position', ({ satellite, time }) => time - firsts.get(satellite)!),
  ]);
  const isSeveral = firsts.size > 1;
  const section = {
    title: isFirst ? 'Residuals' : table.title,
    text: 'Observed minus computed position.',
    figures: [
      scatterChart('Position residuals by time', table, isSeveral ? 'hours' : 'time', ORBIT_AXES, 'Residual'),
      histogram('Histogram', table, 'residual'),
      isSeveral && scatterChart('Position residuals by satellite', table, 'satellite', ['residual']),
    ],
    longTables: [table],
  };
  return {
    summary: isFirst
      ? { rms, used, rejected }
      : { positionRms: rms, positionsUsed: used, positionsRejected: rejected },
    headline: [fact('Position RMS, 3D', `${formatNumber(rms, 3)} m`)],
    sections: [section],
  };
}

export const POSITION_WIRING: ObservationWiring<PositionGroup> = {
  noun: 'position',
  // A row takes about 135 characters, with a short name for its satellite.
  mostResiduals: { safe: 3e6, possible: 4.2e6 },
  layerArcHours: 3,
  isIn: ({ positions }) => positions !== null,

  items: ({ positions }) =>
    Array.from(positions!.times, (time, index) => {
      const epoch = addSeconds(positions!.start, time);
      return { kind: 'positions', index, first: stampOf(epoch), last: stampOf(epoch), epoch };
    }),

  groups({ tracked, items, orientation: { origin } }, { settings }) {
    const times = Float64Array.from(items, ({ epoch }) => secondsBetween(origin, epoch));
    const { positions } = slicePositions(tracked.positions!, items[0].index, items[0].index + items.length);
    return [
      { kind: 'positions', observed: { start: origin, times, positions }, sigma: settings.positionSigma },
    ];
  },

  findings: positionFindings,
};
