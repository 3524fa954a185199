import type { GeoTIFFImage } from 'geotiff';
import { OBSERVED_KINDS } from '../../field/field-points.ts';
import type { GeographicGrid } from '../../field/geographic-grid.ts';
import { InputError, messageOf } from '../../input-error.ts';
import { buildGrid, checkNodeCount, checkTotalNodes, type Axis, type GridFile } from './grid-file.ts';
import { nodeAxes, rowOf, type GridToWrite } from './grid-writing.ts';
import type { Note } from '../text.ts';
import type { BinaryFormat } from '../format.ts';

// The library is slow to load, so only the commands that meet a GeoTIFF load it.

// Codes of OGC GeoTIFF 1.1 and of EPSG.
const MODEL_GEOGRAPHIC = 2;
const PIXEL_IS_POINT = 2;
const DEGREE_CODES = [9102, 9122];
const GREENWICH = 8901;
const WGS84 = 4326;
/** The bits of NewSubfileType for an overview and a mask. */
const NOT_DATA = 0b101;
/** The library writes the width and height in 16 bits. */
const LONGEST_SIDE = 65535;

/** TIFF or BigTIFF, in either byte order. */
function isTiff([first, second, third, fourth]: Uint8Array): boolean {
  const version = first === 0x49 ? third + 256 * fourth : fourth + 256 * third;
  return first === second && (first === 0x49 || first === 0x4d) && (version === 42 || version === 43);
}

function checkSystem(image: GeoTIFFImage): void {
  const keys: Record<string, string | number | undefined> = image.getGeoKeys() ?? {};
  const { GTModelTypeGeoKey: model, ProjectedCSTypeGeoKey: code, GeogAngularUnitsGeoKey: unit } = keys;
  if (code !== undefined || (model !== undefined && model !== MODEL_GEOGRAPHIC)) {
    const name = keys.GTCitationGeoKey ?? keys.PCSCitationGeoKey ?? (code ? `EPSG:${code}` : 'not named');
    throw new InputError(
      `this GeoTIFF is in a map projection (${name}). Convert it to latitude and longitude, for example with gdalwarp -t_srs EPSG:4326.`,
    );
  }
  if (
    !DEGREE_CODES.includes(Number(unit ?? DEGREE_CODES[0])) ||
    (keys.GeogPrimeMeridianGeoKey ?? GREENWICH) !== GREENWICH ||
    keys.GeogPrimeMeridianLongGeoKey
  )
    throw new InputError('the coordinates of this GeoTIFF are not in degrees from Greenwich.');
}

async function readAxes(image: GeoTIFFImage): Promise<[latitudes: Axis, longitudes: Axis]> {
  const directory = image.getFileDirectory();
  const tie = await directory.loadValue('ModelTiepoint');
  const scale = await directory.loadValue('ModelPixelScale');
  const matrix = await directory.loadValue('ModelTransformation');
  if (matrix && (matrix[1] !== 0 || matrix[4] !== 0)) throw new InputError('this GeoTIFF is rotated.');
  const placement =
    tie && scale
      ? [tie[3] - tie[0] * scale[0], scale[0], tie[4] + tie[1] * scale[1], -scale[1]]
      : matrix && [matrix[3], matrix[0], matrix[7], matrix[5]];
  if (!placement) throw new InputError('this TIFF has no coordinates, so it is no GeoTIFF.');
  const [west, across, north, down] = placement;
  const inset = image.getGeoKeys()?.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : 0.5;
  return [
    { first: north + inset * down, step: down, count: image.getHeight() },
    { first: west + inset * across, step: across, count: image.getWidth() },
  ];
}

/** The library would decode what there is of a last block without complaint. */
async function checkComplete(image: GeoTIFFImage, length: number): Promise<void> {
  const directory = image.getFileDirectory();
  const offsets = await directory.loadValue(image.isTiled ? 'TileOffsets' : 'StripOffsets');
  const sizes = await directory.loadValue(image.isTiled ? 'TileByteCounts' : 'StripByteCounts');
  if (Array.from(offsets ?? []).some((offset, block) => Number(offset) + Number(sizes?.[block]) > length))
    throw new InputError('this GeoTIFF is cut short. Fetch the file again.');
}

async function readImage(image: GeoTIFFImage): Promise<GeographicGrid> {
  checkSystem(image);
  const [latitudes, longitudes] = await readAxes(image);
  const band = (await image.getGDALMetadata(0)) ?? {};
  const [scale, offset] = [Number(band.SCALE ?? 1), Number(band.OFFSET ?? 0)];
  const [samples] = await image.readRasters({ samples: [0] });
  const stated = image.getGDALNoData() ?? NaN;
  const gap = samples instanceof Float32Array ? Math.fround(stated) : stated;
  return buildGrid(latitudes, longitudes, (row, column) => {
    const value = samples[row * longitudes.count + column];
    return value === gap ? NaN : value * scale + offset;
  });
}

async function readImages(bytes: Uint8Array, note: Note): Promise<GridFile> {
  const { fromArrayBuffer } = await import('geotiff');
  const file = await fromArrayBuffer(new Uint8Array(bytes).buffer);
  const images: GeoTIFFImage[] = [];
  for (let index = 0, count = await file.getImageCount(); index < count; index++) {
    const image = await file.getImage(index);
    if (Number((await image.getFileDirectory().loadValue('NewSubfileType')) ?? 0) & NOT_DATA) continue;
    checkNodeCount(image.getHeight(), image.getWidth());
    await checkComplete(image, bytes.length);
    images.push(image);
  }
  checkTotalNodes(images.map((image) => image.getHeight() * image.getWidth()));
  const grids: GeographicGrid[] = [];
  for (const image of images) grids.push(await readImage(image));
  const [first] = images;
  if (first.getSamplesPerPixel() > 1)
    note(`Only the first of its ${first.getSamplesPerPixel()} bands was read.`);
  const band = (await first.getGDALMetadata(0)) ?? {};
  // PROJ calls the heights of a quasigeoid undulations too, so our own item comes first.
  const holds = [...OBSERVED_KINDS, 'terrain' as const].find((kind) => kind === band.QUANTITY);
  return {
    grids,
    holds: holds ?? (band.DESCRIPTION === 'geoid_undulation' ? 'geoid-height' : undefined),
    unit: typeof band.UNITTYPE === 'string' ? band.UNITTYPE : undefined,
  };
}

export async function readGeotiff(bytes: Uint8Array, note: Note): Promise<GridFile> {
  try {
    return await readImages(bytes, note);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`this TIFF is damaged, or packed in a way that is not read (${messageOf(error)}).`);
  }
}

/** Doubles at points, labelled WGS 84, with NaN for a gap. */
export async function writeGeotiff({ grid, unit, holds, credit }: GridToWrite): Promise<Uint8Array> {
  const { globals, writeArrayBuffer } = await import('geotiff');
  // The library reads GDAL's metadata, but its writer lacks the type of that tag.
  Object.assign(globals.fieldTagTypes, { [globals.resolveTag('GDAL_METADATA')]: 'ASCII' });
  const { latitudeOf, longitudeOf, latitudeStep, longitudeStep } = nodeAxes(grid);
  const { rows, columns } = grid;
  if (Math.max(rows, columns) > LONGEST_SIDE)
    throw new InputError(
      `A GeoTIFF is written with at most ${LONGEST_SIDE} rows and columns. Export the grid as .gtx.`,
    );
  const values = new Float64Array(grid.values.length);
  for (let row = 0; row < rows; row++) values.set(rowOf(grid, rows - 1 - row), row * columns);
  const ascii = (text: string): string =>
    text
      .replace('″', 'arcsec')
      .normalize('NFKD')
      .replace(/[^ -~]|[<>&]/g, '')
      .slice(0, 200);
  const items = [
    unit && `<Item name="UNITTYPE" sample="0" role="unittype">${ascii(unit)}</Item>`,
    holds && `<Item name="QUANTITY" sample="0">${holds}</Item>`,
  ];
  const metadata = {
    width: columns,
    height: rows,
    ImageDescription: ascii(credit),
    GTModelTypeGeoKey: MODEL_GEOGRAPHIC,
    GTRasterTypeGeoKey: PIXEL_IS_POINT,
    GeographicTypeGeoKey: WGS84,
    ModelPixelScale: [longitudeStep, latitudeStep, 0],
    ModelTiepoint: [0, 0, 0, longitudeOf(0), latitudeOf(rows - 1), 0],
    GDAL_METADATA: `<GDALMetadata>${items.join('')}</GDALMetadata>`,
    GDAL_NODATA: 'nan',
  };
  return new Uint8Array(writeArrayBuffer(values, metadata));
}

export const geotiff: BinaryFormat = {
  name: 'GeoTIFF',
  subject: 'Grids',
  extensions: ['tif', 'tiff'],
  isBinary: true,
  writer: { kind: 'grid', write: ([grid]) => writeGeotiff(grid) },
  recognises: ({ bytes }) => isTiff(bytes),
  read: ({ bytes }, _, note) => readGeotiff(bytes, note),
};
