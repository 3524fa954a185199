import { HOUR } from '../../../core/earth/constants.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { max, mean, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { norm, type Vector3 } from '../../../core/numeric/vector.ts';
import type { Section } from '../../../presentation/figures.ts';
import { instant, quantity, tabulate, text, type Table } from '../../../presentation/table.ts';
import type { Outcome } from './results.ts';

const COMPONENTS: readonly { name: string; label: string; of: (offset: Vector3) => number }[] = [
  { name: 'radial', label: 'Radial', of: (offset) => offset[0] },
  { name: 'along', label: 'Along track', of: (offset) => offset[1] },
  { name: 'across', label: 'Across track', of: (offset) => offset[2] },
  { name: 'distance', label: 'Distance', of: norm },
];
const metres = { decimals: 3 };

export interface Comparison {
  readonly summary: Record<'rms' | 'largest' | 'radialRms' | 'alongRms' | 'acrossRms' | 'compared', number>;
  readonly section: Section;
  readonly tables: Table[];
}

export function comparisonResults(outcomes: readonly Outcome[], reference: string): Comparison {
  const rows = outcomes.flatMap(({ differences, course: { known, start } }) =>
    differences.map(({ time, offset }) => ({
      satellite: known.name,
      stamp: stampOf(start) + time,
      time,
      offset,
    })),
  );
  const statistics = outcomes.flatMap(({ differences, course }) =>
    COMPONENTS.map(({ label, of }) => ({
      satellite: course.known.name,
      label,
      values: differences.map(({ offset }) => of(offset)),
    })),
  );
  const [radialRms, alongRms, acrossRms, rms] = COMPONENTS.map(({ of }) =>
    rootMeanSquare(rows.map(({ offset }) => of(offset))),
  );
  const largest = max(rows, ({ offset }) => norm(offset));
  const chart = { table: 'differences', y: ['radial', 'along', 'across'], yLabel: 'Difference' };
  return {
    summary: { rms, largest, radialRms, alongRms, acrossRms, compared: rows.length },
    tables: [
      tabulate('differences', 'Differences', rows, [
        text('satellite', 'Satellite', ({ satellite }) => satellite),
        instant('time', 'Time', ({ stamp }) => stamp),
        quantity('hours', 'Time from the start', 'h', ({ time }) => time / HOUR, { decimals: 2 }),
        ...COMPONENTS.map(({ name, label, of }) =>
          quantity<(typeof rows)[number]>(name, label, 'm', ({ offset }) => of(offset), metres),
        ),
      ]),
      tabulate('comparison', 'Statistics of the differences', statistics, [
        text('satellite', 'Satellite', ({ satellite }) => satellite),
        text('component', 'Component', ({ label }) => label),
        quantity('mean', 'Mean', 'm', ({ values }) => mean(values), metres),
        quantity('rms', 'RMS', 'm', ({ values }) => rootMeanSquare(values), metres),
        quantity('largest', 'Largest', 'm', ({ values }) => max(values, Math.abs), metres),
      ]),
    ],
    section: {
      title: 'Comparison',
      text: `This orbit less ${reference}. Radial is outwards, along track is forwards at right angles to it, and across track is to the left.`,
      figures: [
        // Satellites may lie years apart, so several are drawn from their own starts.
        outcomes.length > 1
          ? { kind: 'scatter', title: 'Differences by time', x: 'hours', ...chart }
          : { kind: 'line', title: 'Differences by time', x: 'time', ...chart },
      ],
      tables: ['comparison'],
      longTables: ['differences'],
    },
  };
}
