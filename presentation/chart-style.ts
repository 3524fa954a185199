import type { EChartsOption } from 'echarts';
import type { Palette } from './figures.ts';

export interface ChartStyle {
  readonly palette: Palette;
  readonly font: string;
  /** More rows than this are thinned evenly, but the largest values stay. */
  readonly mostPoints: number;
  readonly isSelected?: (row: number) => boolean;
}

export interface DrawnChart {
  /** Each point's third value is its row in the table. */
  readonly option: EChartsOption;
  /** What the reader must know about how it was drawn. */
  readonly remark: string;
}
