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
import { useEffect, useEffectEvent, useMemo, useRef, type ReactNode } from 'react';
import { drawChart } from '../../presentation/chart-options.ts';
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

const MOST_POINTS = 8000;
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
}: {
  chart: Chart;
  table: Table;
  height?: number;
}): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const canvas = useRef<EChartsType>(null);
  const palette = usePalette();
  const [selection, select] = useSelection();
  const table = useWithSelectedPass(given, selection);
  const { option, remark } = useMemo(
    () =>
      drawChart(chart, table, {
        palette,
        font: FONT,
        mostPoints: MOST_POINTS,
        isSelected: selectedRows(table, selection),
      }),
    [chart, table, palette, selection],
  );

  const onClick = useEffectEvent((x: number, y: number) => {
    const row = nearestRow(canvas.current!, option.series as { data: number[][] }[], x, y);
    if (row !== undefined) select(selectionOfRow(table, row));
  });
  useEffect(() => {
    const instance = (canvas.current = init(element.current));
    instance.getZr().on('click', ({ offsetX, offsetY }) => onClick(offsetX, offsetY));
    const observer = new ResizeObserver(() => instance.resize());
    observer.observe(element.current!);
    return () => {
      observer.disconnect();
      instance.dispose();
    };
  }, []);
  useEffect(() => {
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
    // A task for each chart, so that a screen full of them does not hold up the page.
    const timer = setTimeout(() =>
      canvas.current!.setOption(
        {
          ...option,
          legend: { ...option.legend, type: 'scroll' },
          tooltip,
          ...(chart.kind === 'scatter' && { toolbox }),
        },
        { replaceMerge: ['series'] },
      ),
    );
    return () => clearTimeout(timer);
  }, [option, table, chart, palette]);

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
