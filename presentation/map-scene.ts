import { range } from 'd3-array';
import { contours } from 'd3-contour';
import { geoPath } from 'd3-geo';
import { colourScale, type ColourScale } from './colours.ts';
import type { MapLayer, Palette, Parts, WorldMap } from './figures.ts';
import { groundAbout, WORLD, type Ground } from './map-ground.ts';
import type { Pair } from './region/marks.ts';
import { stationMarks, type Ruler, type Stroke } from './station-marks.ts';
import {
  columnOf,
  findColumn,
  formatCell,
  heading,
  rowCount,
  shownUnit,
  type Grid,
  type Table,
} from './table.ts';

export interface Shape {
  readonly path: string;
  readonly fill: string;
  readonly stroke: string;
  readonly width: number;
  readonly tip?: string;
}

export interface Marker {
  readonly id: string;
  readonly x: number;
  readonly y: number;
  readonly colour: string;
  readonly strokes: readonly Stroke[];
  /** False where the label would cover another. */
  readonly hasRoom: boolean;
}

/** A map in the plane of `MAP_WIDTH` by `MAP_HEIGHT`, ready to be drawn as SVG by the window or the report. */
export interface Scene {
  /** Otherwise it shows a local network. */
  readonly isWorld: boolean;
  readonly shapes: Shape[];
  readonly markers: Marker[];
  readonly rulers: Ruler[];
  readonly keys: { readonly label: string; readonly colour: string }[];
  colours: (ColourScale & { readonly label: string }) | null;
  remark: string;
}

const { projection } = WORLD;
const toPath = geoPath(projection).digits(1);

function place(longitude: number, latitude: number): string {
  return projection([Math.max(-180, Math.min(180, longitude)), Math.max(-90, Math.min(90, latitude))])!
    .map((value) => value.toFixed(1))
    .join(',');
}

const wrap = (longitude: number): number => ((((longitude + 180) % 360) + 360) % 360) - 180;
const numbers = (table: Table, name: string): readonly number[] => columnOf(table, name).values as number[];

function boxPath(south: number, north: number, west: number, east: number): string {
  const start = wrap(west + 1e-9);
  const end = start + east - west;
  const steps = Math.ceil((north - south) / 3);
  const latitudes = range(steps + 1).map((step) => south + ((north - south) * step) / steps);
  const box = (left: number, right: number): string =>
    `M${[...latitudes.map((latitude) => place(left, latitude)), ...latitudes.toReversed().map((latitude) => place(right, latitude))].join('L')}Z`;
  return end > 180 + 1e-6 ? box(start, 180) + box(-180, end - 360) : box(start, end);
}

function addBlocks(scene: Scene, table: Table, name: string, palette: Palette): void {
  const column = columnOf(table, name);
  const values = numbers(table, name).map((value) => value * (column.display?.factor ?? 1));
  const scale = colourScale(values);
  const [south, north, west, east] = ['south', 'north', 'west', 'east'].map((edge) => numbers(table, edge));
  scene.colours = scale && { ...scale, label: heading(column) };
  values.forEach((value, row) => {
    const fill = scale?.colour(value) ?? 'transparent';
    const tip = `Block ${row + 1}: ${formatCell(column, column.values[row])} ${shownUnit(column)}`;
    scene.shapes.push({
      path: boxPath(south[row], north[row], west[row], east[row]),
      fill,
      stroke: scale ? fill : palette.series[0],
      width: 0.5,
      tip,
    });
  });
}

function addGrid(scene: Scene, grid: Grid): void {
  const { title, unit, south, west, step, latitudeStep = step, columns } = grid;
  const values = grid.values.map((value) => value ?? NaN);
  const scale = colourScale(values);
  if (!scale) return;
  scene.colours = { ...scale, label: `${title} (${unit})` };
  const width = (scale.high - scale.low) / scale.ramp.length;
  const tracer = contours().size([columns, values.length / columns]);
  scale.ramp.forEach((fill, band) => {
    const floor = scale.low + band * width;
    const rings = tracer.contour(values, band === 0 ? -Number.MAX_VALUE : floor).coordinates.flat();
    const path = rings
      .map(
        (ring) =>
          `M${ring.map(([x, y]) => place(west + (x - 0.5) * step, south + (y - 0.5) * latitudeStep)).join('L')}Z`,
      )
      .join('');
    const tip = `${Number(floor.toPrecision(3))} to ${Number((floor + width).toPrecision(3))} ${unit}`;
    if (path) scene.shapes.push({ path, fill, stroke: 'none', width: 0, tip });
  });
}

function addTracks(scene: Scene, table: Table, palette: Palette): void {
  const [times, latitudes, longitudes] = ['time', 'lat', 'lon'].map((name) => numbers(table, name));
  const satellites = columnOf(table, 'satellite').values;
  [...Map.groupBy(range(rowCount(table)), (row) => String(satellites[row]))].forEach(
    ([label, rows], index) => {
      const steps = rows.slice(1).map((row, before) => times[row] - times[rows[before]]);
      const usual = steps.reduce((shortest, step) => Math.min(shortest, step), Infinity);
      const coordinates: number[][][] = [];
      rows.forEach((row, order) => {
        if (order === 0 || steps[order - 1] > 3 * usual) coordinates.push([]);
        coordinates[coordinates.length - 1].push([longitudes[row], latitudes[row]]);
      });
      const colour = palette.series[index % palette.series.length];
      scene.shapes.push({
        path: toPath({ type: 'MultiLineString', coordinates }) ?? '',
        fill: 'none',
        stroke: colour,
        width: 0.9,
        tip: label,
      });
      if (index < palette.series.length) scene.keys.push({ label, colour });
    },
  );
}

/** A new row has no place yet. */
function positionsOf(table: Table): Pair[] {
  const latitudes = numbers(table, 'lat');
  return numbers(table, 'lon')
    .map((longitude, row): Pair => [longitude, latitudes[row]])
    .filter((position) => position.every((angle) => angle !== null));
}

function addStations(scene: Scene, ground: Ground, table: Table, palette: Palette, showsUp: boolean): void {
  const [latitudes, longitudes] = [numbers(table, 'lat'), numbers(table, 'lon')];
  const statuses = findColumn(table, 'status')?.values ?? [];
  const { strokes, rulers, remark } = stationMarks(table, palette, showsUp);
  scene.rulers.push(...rulers);
  scene.remark = `${remark}${statuses.includes('rejected') ? ' Outliers are red dots.' : ''}`;
  columnOf(table, 'id').values.forEach((id, row) => {
    // A new row has no place yet.
    if (latitudes[row] === null || longitudes[row] === null) return;
    const [x, y] = ground.projection([longitudes[row], latitudes[row]])!;
    const colour = statuses[row] === 'rejected' ? palette.rejected : palette.text;
    const hasRoom = !scene.markers.some(
      (other) => other.hasRoom && Math.abs(other.x - x) < 44 && Math.abs(other.y - y) < 13,
    );
    scene.markers.push({ id: String(id), x, y, colour, strokes: strokes[row], hasRoom });
  });
}

export function buildScene(map: WorldMap, parts: Parts, palette: Palette): Scene {
  const tableOf = (layer: MapLayer & { table: string }): Table => parts.get(layer.table) as Table;
  const networks = map.layers.filter((layer) => layer.kind === 'stations');
  const isNetwork = networks.length === map.layers.length;
  const ground = isNetwork ? groundAbout(networks.map(tableOf).flatMap(positionsOf), palette) : WORLD;
  const { outline, land, graticule, bar } = ground;
  const scene: Scene = {
    isWorld: ground === WORLD,
    shapes: [{ path: outline, fill: palette.sea, stroke: 'none', width: 0 }],
    markers: [],
    rulers: [],
    keys: [],
    colours: null,
    remark: '',
  };
  scene.shapes.push(
    { path: land, fill: palette.land, stroke: 'none', width: 0 },
    { path: graticule, fill: 'none', stroke: palette.line, width: 0.6 },
  );
  for (const layer of map.layers) {
    if (layer.kind === 'blocks') addBlocks(scene, tableOf(layer), layer.value, palette);
    if (layer.kind === 'grid') addGrid(scene, parts.get(layer.grid) as Grid);
  }
  if (scene.colours) scene.shapes.push({ path: land, fill: 'none', stroke: '#222b35', width: 0.7 });
  scene.shapes.push({ path: outline, fill: 'none', stroke: palette.muted, width: 0.8 });
  for (const layer of map.layers) {
    if (layer.kind === 'tracks') addTracks(scene, tableOf(layer), palette);
    if (layer.kind === 'stations')
      addStations(scene, ground, tableOf(layer), palette, layer.showsUp ?? false);
  }
  if (bar) {
    scene.shapes.push({ path: bar.path, fill: 'none', stroke: palette.text, width: 1.2 });
    const length = bar.metres < 1000 ? `${bar.metres} m` : `${bar.metres / 1000} km`;
    scene.remark = `The bar at the right is ${length} long. ${scene.remark}`;
  }
  return scene;
}
