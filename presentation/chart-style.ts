import type { EChartsOption } from 'echarts';
import type { Chart, Palette } from './figures.ts';
import type { Table } from './table.ts';

export type Limits = Partial<Record<'xAxis' | 'yAxis', { readonly min: number; readonly max: number }>>;

/** The same chart of another run. */
export interface Counterpart {
  readonly chart: Chart;
  readonly table: Table;
}

export interface ChartStyle {
  readonly palette: Palette;
  readonly font: string;
  /** More rows than this are thinned evenly, but the largest values stay. */
  readonly mostPoints: number;
  readonly isSelected?: (row: number) => boolean;
  /** The axes are to be the same as its. */
  readonly counterpart?: Counterpart;
}

export interface DrawnChart {
  /** Each point's third value is its row in the table. */
  readonly option: EChartsOption;
  /** What the reader must know about how it was drawn. */
  readonly remark: string;
}
