import { stampOf } from '../../../core/earth/time.ts';
import { max, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { valueStatistics } from '../../../core/numeric/value-statistics.ts';
import { norm, type Vector3 } from '../../../core/numeric/vector.ts';
import { ORBIT_AXES } from '../../../core/orbit/trajectory.ts';
import type { OrbitDifference } from '../../../core/tracking/propagation.ts';
import { formatNumber, instant, tabulate, text } from '../../../presentation/table.ts';
import { hours, metres, statisticsColumns, textColumns } from '../../framework/results/columns.ts';
import { lineChart, scatterChart } from '../../framework/results/figures.ts';
import { fact, type Findings } from '../../framework/results/findings.ts';
import type { OrbitPrediction } from './results.ts';

const OFFSET_PARTS: readonly { name: string; label: string; of: (offset: Vector3) => number }[] = [
  { name: 'radial', label: 'Radial', of: (offset) => offset[0] },
  { name: 'along', label: 'Along track', of: (offset) => offset[1] },
  { name: 'across', label: 'Across track', of: (offset) => offset[2] },
  { name: 'distance', label: 'Distance', of: norm },
];

export function comparisonFindings(predictions: readonly OrbitPrediction[], reference: string): Findings {
  const rows = predictions.flatMap(({ differences, course: { known, start } }) =>
    differences.map((own) => ({ ...own, satellite: known.name, stamp: stampOf(start) + own.time })),
  );
  const statistics = predictions.flatMap(({ differences, course }) =>
    OFFSET_PARTS.map(({ label, of }) => ({
      satellite: course.known.name,
      component: label,
      ...valueStatistics(differences.map(({ offset }) => of(offset))),
    })),
  );
  const [radialRms, alongRms, acrossRms, rms] = OFFSET_PARTS.map(({ of }) =>
    rootMeanSquare(rows, ({ offset }) => of(offset)),
  );
  const largest = max(rows, ({ offset }) => norm(offset));
  const table = tabulate('differences', 'Differences', rows, [
    text('satellite', 'Satellite', ({ satellite }) => satellite),
    instant('time', 'Time', ({ stamp }) => stamp),
    hours('hours', 'Time from the start', ({ time }) => time),
    ...OFFSET_PARTS.map(({ name, label, of }) =>
      metres<OrbitDifference>(name, label, ({ offset }) => of(offset)),
    ),
  ]);
  const comparison = tabulate('comparison', 'Statistics of the differences', statistics, [
    ...textColumns('satellite', 'component'),
    ...statisticsColumns(metres, 'mean', 'rms', 'largest'),
  ]);
  return {
    summary: { rms, largest, radialRms, alongRms, acrossRms, compared: rows.length },
    headline: [
      fact('Difference RMS, 3D', `${formatNumber(rms, 3)} m`),
      fact('Largest difference', `${formatNumber(largest, 3)} m`),
    ],
    sections: [
      {
        title: 'Comparison',
        text: `This orbit less ${reference}. Radial is outwards, along track is forwards at right angles to it, and across track is to the left.`,
        figures: [
          // Satellites may lie years apart, so several are drawn from their own starts.
          predictions.length > 1
            ? scatterChart('Differences by time', table, 'hours', ORBIT_AXES, 'Difference')
            : lineChart('Differences by time', table, 'time', ORBIT_AXES, { yLabel: 'Difference' }),
        ],
        tables: [comparison],
        longTables: [table],
      },
    ],
    parts: [table],
  };
}
