import { Box } from '@mui/material';
import { BarChart, LineChart, ScatterChart } from 'echarts/charts';
import {
  DataZoomComponent,
  GridComponent,
  LegendComponent,
  PolarComponent,
  ToolboxComponent,
  TooltipComponent,
  VisualMapComponent,
} from 'echarts/components';
import { init, use as register, type EChartsType } from 'echarts/core';
import { CanvasRenderer } from 'echarts/renderers';
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react';
import { drawChart } from '../../presentation/chart-options.ts';
import type { Counterpart } from '../../presentation/chart-style.ts';
import type { Chart } from '../../presentation/figures.ts';
import { formatCell, heading, type Table } from '../../presentation/table.ts';
import { selectedRows, selectionOfRow, useSelection } from '../shell/selection.ts';
import { FONT, usePalette } from '../theme.ts';
import { Panel } from './panel.tsx';
import { useWithSelectedPass } from './use-selected-rows.ts';

register([
  BarChart,
  LineChart,
  ScatterChart,
  DataZoomComponent,
  GridComponent,
  LegendComponent,
  PolarComponent,
  ToolboxComponent,
  TooltipComponent,
  VisualMapComponent,
  CanvasRenderer,
]);

const MOST_POINTS = 5000;
/** In the sky plot of a long table, where each point has its own colour and so is slow to draw. */
const MOST_SKY_POINTS = 3000;
/** In pixels: the points are too small to hit exactly. */
const CLICK_REACH = 14;

function nearestRow(
  canvas: EChartsType,
  series: readonly { data: number[][] }[],
  x: number,
  y: number,
): number | undefined {
  let nearest: { row?: number; distance: number } = { distance: CLICK_REACH };
  series.forEach(({ data }, seriesIndex) => {
    for (const [first, second, row] of data) {
      const [left, top] = canvas.convertToPixel({ seriesIndex }, [first, second]);
      const distance = Math.hypot(left - x, top - y);
      if (distance < nearest.distance) nearest = { row, distance };
    }
  });
  return nearest.row;
}

/** An element, since a string would be taken for HTML, users' names included. */
function tipOf(table: Table, [, count, row]: number[]): HTMLElement {
  const tip = document.createElement('div');
  const lines = table.columns
    .filter(({ detail }) => !detail)
    .map((column) => `${heading(column)}: ${formatCell(column, column.values[row] ?? null)}`);
  tip.style.whiteSpace = 'pre';
  tip.textContent = row === undefined ? `${count} observations` : lines.join('\n');
  return tip;
}

export function ChartView({
  chart,
  table: given,
  height = 250,
  counterpart,
}: {
  chart: Chart;
  table: Table;
  height?: number;
  counterpart?: Counterpart;
}): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const canvas = useRef<EChartsType>(null);
  const palette = usePalette();
  const [selection, select] = useSelection();
  const { table, isComplete } = useWithSelectedPass(given, selection);
  const { chart: otherChart, table: otherTable } = counterpart ?? {};
  const [size, setSize] = useState('');
  const [remark, setRemark] = useState('');
  const drawn = useRef<{ series: { data: number[][] }[]; table: Table }>(null);

  const onClick = useEffectEvent((x: number, y: number) => {
    if (!drawn.current) return;
    const row = nearestRow(canvas.current!, drawn.current.series, x, y);
    if (row !== undefined) select(selectionOfRow(drawn.current.table, row));
  });
  useEffect(() => {
    const instance = (canvas.current = init(element.current));
    instance.getZr().on('click', ({ offsetX, offsetY }) => onClick(offsetX, offsetY));
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize(`${contentRect.width} ${contentRect.height}`),
    );
    observer.observe(element.current!);
    return () => {
      observer.disconnect();
      instance.dispose();
    };
  }, []);
  useEffect(() => {
    if (size === '' || !isComplete) return;
    const tooltip = {
      appendTo: 'body',
      formatter: ({ value }: { value: number[] }) => tipOf(table, value),
      backgroundColor: palette.paper,
      textStyle: { color: palette.text, fontSize: 11, fontFamily: FONT },
    };
    const toolbox = {
      left: 0,
      top: 0,
      padding: 2,
      itemSize: 12,
      iconStyle: { borderColor: palette.muted },
      feature: { dataZoom: { filterMode: 'none', title: { zoom: 'Zoom to a box', back: 'Zoom out' } } },
    };
    const draw = (): void => {
      const isSelected = selectedRows(table, selection);
      const { option, remark } = drawChart(chart, table, {
        palette,
        font: FONT,
        mostPoints: table.sample && chart.kind === 'sky' ? MOST_SKY_POINTS : MOST_POINTS,
        isSelected,
        counterpart: otherChart && otherTable && { chart: otherChart, table: otherTable },
      });
      const series = option.series as { data: number[][] }[];
      // A series as one shape is several times quicker, but has only one colour.
      const large = table.sample !== undefined && chart.kind === 'scatter';
      canvas.current!.setOption(
        {
          ...option,
          series: series.map((one) => (large ? { ...one, large } : one)),
          legend: { ...option.legend, type: 'scroll' },
          tooltip,
          ...(chart.kind === 'scatter' && { toolbox }),
        },
        // Resizing carries out the update, so that a new size and a new selection cost one drawing.
        { replaceMerge: ['series'], lazyUpdate: true },
      );
      canvas.current!.resize();
      canvas.current!.getZr().flush();
      drawn.current = { series, table };
      setRemark(remark);
    };
    // A task for each chart, so that a screen full of them does not hold up the page.
    const timer = setTimeout(draw);
    return () => clearTimeout(timer);
  }, [chart, table, otherChart, otherTable, isComplete, palette, selection, size]);

  return (
    <Panel
      drawn={{ figure: chart, parts: new Map([[chart.table, table]]) }}
      title={chart.title}
      remark={remark}
    >
      <Box sx={{ flex: 1, minHeight: height, mx: 1, mb: 1, position: 'relative' }}>
        <Box role="img" aria-label={chart.title} sx={{ position: 'absolute', inset: 0 }}>
          <div ref={element} style={{ height: '100%' }} />
        </Box>
      </Box>
    </Panel>
  );
}
