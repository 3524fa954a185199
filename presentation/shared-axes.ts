import { nice } from 'd3-array';
import type { EChartsOption } from 'echarts';
import { extent, withoutGaps } from '../core/numeric/statistics.ts';
import type { Limits } from './chart-style.ts';

// Two charts side by side can be compared by eye only if their axes agree.

interface Axis {
  readonly type: 'value' | 'log' | 'time' | 'category';
  readonly name: string;
  readonly min?: number;
  readonly max?: number;
  /** Unless this is set, an axis of values includes zero. */
  readonly scale?: boolean;
}

const AXES = ['xAxis', 'yAxis'] as const;

function spanOf(option: EChartsOption, dimension: number): readonly number[] {
  const { type, min, max, scale } = option[AXES[dimension]] as Axis;
  if (min !== undefined && max !== undefined) return [min, max];
  const values = (option.series as { data: number[][] }[]).flatMap(({ data }) =>
    data.map((point) => point[dimension]),
  );
  return extent(withoutGaps(type === 'value' && !scale ? [0, ...values] : values));
}

/** For each axis that shows the same in both, the limits that hold both. Different days or stretches keep their own. */
export function sharedLimits(options: readonly [EChartsOption, EChartsOption]): Limits {
  const entries = AXES.flatMap((key, dimension) => {
    const [first, second] = options.map((option) => option[key] as Axis | undefined);
    if (!first || first.type !== second?.type || first.type === 'category') return [];
    if (first.type !== 'time' && first.name !== second.name) return [];
    const [[a, b], [c, d]] = options.map((option) => spanOf(option, dimension));
    const [low, high] = [Math.min(a, c), Math.max(b, d)];
    if (!(low < high) || (key === 'xAxis' && (b < c || d < a))) return [];
    const [min, max] =
      first.type === 'time'
        ? [low, high]
        : first.type === 'log'
          ? [10 ** Math.floor(Math.log10(low)), 10 ** Math.ceil(Math.log10(high))]
          : nice(low, high, 5);
    return [[key, { min, max }]];
  });
  return Object.fromEntries(entries) as Limits;
}
