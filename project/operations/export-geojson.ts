import { range } from 'd3-array';
import { cellTexts } from '../../core/formats/text.ts';
import { InputError } from '../../core/input-error.ts';
import { findColumn, rowCount, type Table } from '../../presentation/table.ts';
import { exportedCells } from './export-table.ts';

/** Into [-180, 180). A longitude that is there already keeps its digits. */
const wrapped = (longitude: number): number => longitude - 360 * Math.floor((longitude + 180) / 360);
/** To 0.1 mm, so that an edge at 180° does not leave a sliver beyond it. */
const rounded = (degrees: number): number => Math.round(degrees * 1e9) / 1e9;

function point([latitude, longitude]: readonly number[]): object {
  return { type: 'Point', coordinates: [rounded(wrapped(longitude)), rounded(latitude)] };
}

/** Anticlockwise, and cut at the antimeridian (RFC 7946, 3.1.6 and 3.1.9). */
function block(edges: readonly number[]): object {
  const [south, north, west, east] = edges.map(rounded);
  const polygon = (left: number, right: number): number[][][] => [
    [
      [left, south],
      [right, south],
      [right, north],
      [left, north],
      [left, south],
    ],
  ];
  const left = rounded(wrapped(west));
  const right = rounded(left + east - west + (east > west ? 0 : 360));
  return right > 180
    ? { type: 'MultiPolygon', coordinates: [polygon(left, 180), polygon(-180, rounded(right - 360))] }
    : { type: 'Polygon', coordinates: polygon(left, right) };
}

const SHAPES = [
  { names: ['south', 'north', 'west', 'east'], geometry: block },
  { names: ['lat', 'lon'], geometry: point },
];

export function shapeOf(table: Table): (typeof SHAPES)[number] | undefined {
  return SHAPES.find(({ names }) => names.every((name) => findColumn(table, name)));
}

function featuresOf(table: Table, { names, geometry }: (typeof SHAPES)[number]): string {
  const places = names.map((name) => findColumn(table, name)!.values);
  const keys = table.columns.map(({ name }, column) => `${column > 0 ? ',' : ''}${JSON.stringify(name)}:`);
  const columns = table.columns.map((column) => cellTexts(exportedCells(column), 'null', JSON.stringify));
  return range(rowCount(table))
    .map((row) => {
      const place = places.map((cells) => cells[row]);
      const shape = place.every((cell) => typeof cell === 'number') ? geometry(place) : null;
      const properties = columns.reduce((text, cells, column) => text + keys[column] + cells[row], '');
      return `{"type":"Feature","geometry":${JSON.stringify(shape)},"properties":{${properties}}}`;
    })
    .join(',\n');
}

/** Heights stay among the properties: a third coordinate would have to be ellipsoidal, and most are not. */
export function* geojsonOf(pages: Iterable<Table>, credit: string): Generator<string> {
  let isFirst = true;
  for (const table of pages) {
    const shape = shapeOf(table);
    if (!shape)
      throw new InputError(
        `The table ${table.name} has no positions, so it cannot be exported as .geojson. Use .csv.`,
      );
    const units = Object.fromEntries(table.columns.map(({ name, unit }) => [name, unit || undefined]));
    const head = `{"type":"FeatureCollection","description":${JSON.stringify(credit)},"units":${JSON.stringify(units)},"features":[`;
    yield `${isFirst ? head : ','}\n${featuresOf(table, shape)}`;
    isFirst = false;
  }
  yield '\n]}\n';
}
