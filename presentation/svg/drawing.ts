import { BarChart, LineChart, ScatterChart } from 'echarts/charts';
import { GridComponent, LegendComponent, PolarComponent, VisualMapComponent } from 'echarts/components';
import { init, use as register } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import { drawChart } from '../chart-options.ts';
import { legendLabel } from '../colours.ts';
import { LIGHT, type Chart, type Parts, type WorldMap } from '../figures.ts';
import { MAP_HEIGHT, MAP_WIDTH } from '../map-ground.ts';
import { buildScene, type Scene } from '../map-scene.ts';
import type { Stroke } from '../station-marks.ts';
import type { Table } from '../table.ts';

export interface Drawing {
  readonly svg: string;
  readonly remark: string;
}

register([
  BarChart,
  LineChart,
  ScatterChart,
  GridComponent,
  LegendComponent,
  PolarComponent,
  VisualMapComponent,
  SVGRenderer,
]);

/** In pixels. */
const CHART_SIZES = { half: { width: 440, height: 290 }, full: { width: 760, height: 320 } };
/** Enough to show a pattern, and few enough to keep the file small. */
export const MOST_POINTS: number = 2400;
export const FONT: string = 'Roboto, Arial, sans-serif';

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function chartSvg(chart: Chart, parts: Parts, size: keyof typeof CHART_SIZES): Drawing {
  const { option, remark } = drawChart(chart, parts.get(chart.table) as Table, {
    palette: LIGHT,
    font: FONT,
    mostPoints: MOST_POINTS,
  });
  const canvas = init(null, null, { renderer: 'svg', ssr: true, ...CHART_SIZES[size] });
  try {
    canvas.setOption(option);
    // The styles only serve hovering, and would leak into an HTML page.
    return {
      svg: canvas.renderToSVGString().replace(/<style[^]*<\/style>| (?:class|ecmeta_\w+)="[^"]*"/g, ''),
      remark,
    };
  } finally {
    canvas.dispose();
  }
}

function label(x: number, y: number, text: string, size: number, anchor: string = 'start'): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" font-size="${size}" text-anchor="${anchor}" fill="${LIGHT.text}">${escapeMarkup(text)}</text>`;
}

function legend({ colours, keys }: Scene): string[] {
  const top = MAP_HEIGHT + 10;
  if (!colours) {
    const left = (index: number): number => MAP_WIDTH / 2 + 140 * (index - keys.length / 2);
    return keys.map(
      ({ label: name, colour }, index) =>
        `<rect x="${left(index)}" y="${top + 5}" width="22" height="3" fill="${colour}"/>${label(left(index) + 28, top + 12, name, 15)}`,
    );
  }
  const [left, width] = [MAP_WIDTH / 2 - 180, 360];
  const step = width / colours.ramp.length;
  return [
    ...colours.ramp.map(
      (colour, index) =>
        `<rect x="${left + index * step}" y="${top}" width="${step + 0.3}" height="12" fill="${colour}"/>`,
    ),
    ...[0, 0.5, 1].map((share) =>
      label(left + share * width, top + 29, legendLabel(colours, share), 14, 'middle'),
    ),
    label(left + width + 14, top + 11, colours.label, 15),
  ];
}

export function mapSvg(map: WorldMap, parts: Parts): Drawing {
  const scene = buildScene(map, parts, LIGHT);
  const shapes = scene.shapes.map(
    ({ path, fill, stroke, width }) =>
      `<path d="${path}" fill="${fill}" fill-rule="evenodd" stroke="${stroke}" stroke-width="${width}"/>`,
  );
  const drawn = ({ path, colour }: Stroke, x: number, y: number): string =>
    `<path transform="translate(${x},${y})" d="${path}" fill="none" stroke="${colour}" stroke-width="1.6"/>`;
  const rulers = scene.rulers.map((ruler, index) => {
    const y = MAP_HEIGHT - 6 - 15 * index;
    return drawn(ruler, 2, y) + label(41, y + 2, ruler.label, 12);
  });
  const markers = scene.markers.flatMap(({ id, x, y, colour, strokes, hasRoom }) => [
    ...strokes.map((stroke) => drawn(stroke, x, y)),
    `<circle cx="${x}" cy="${y}" r="3.5" fill="${colour}" stroke="${LIGHT.paper}"/>`,
    hasRoom
      ? label(x + (x > MAP_WIDTH - 60 ? -6 : 6), y + 4, id, 13, x > MAP_WIDTH - 60 ? 'end' : 'start')
      : '',
  ]);
  const key = legend(scene);
  const height = MAP_HEIGHT + (key.length > 0 ? 44 : 0);
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${MAP_WIDTH}" height="${height}" viewBox="0 0 ${MAP_WIDTH} ${height}" font-family="${FONT}">${[...shapes, ...markers, ...rulers, ...key].join('')}</svg>`;
  return { svg, remark: scene.remark };
}
