import type { GeoTIFFImage } from 'geotiff';
import { InputError } from '../../input-error.ts';
import type { BinaryFormat, ReadOptions } from '../format.ts';
import { quote, type Note } from '../text.ts';
import { METRES, unitSpelt } from '../units.ts';
import { chooseBand, type Band } from './bands.ts';
import { opensWith, unlessDamaged } from './binary.ts';
import { systemOfKeys } from './geotiff-keys.ts';
import { isEllipsoidal, readAxes, readVertical } from './geotiff-system.ts';
import { writeGeotiff } from './geotiff-writing.ts';
import {
  checkNodeCount,
  checkTotalNodes,
  layoutOfAxes,
  MAXIMUM_GRID_NODES,
  MAXIMUM_TERRAIN_NODES,
  type GridFile,
  type StoredGrid,
} from './grid-file.ts';
import { ownStatement, statementOf } from './quantity-names.ts';
import { readBand } from './tiff-blocks.ts';

// The library is slow to load, so only the commands that meet a GeoTIFF load it.

/** The bits of NewSubfileType. */
const [OVERVIEW, MASK] = [0b001, 0b100];
/** The values of ExtraSamples for the two kinds of alpha. */
const ALPHAS = [1, 2];
/** The values of PhotometricInterpretation for RGB, CMYK and YCbCr. */
const COLOURS = [2, 5, 6];

/** GDAL's metadata, of a band or of the whole image. */
type Items = Partial<Record<string, string>>;

interface Page {
  readonly image: GeoTIFFImage;
  mask?: GeoTIFFImage;
}

interface TiffBand extends Band {
  readonly index: number;
  readonly items: Items;
}

async function itemsOf(image: GeoTIFFImage, band: number | null): Promise<Items> {
  return ((await image.getGDALMetadata(band)) ?? {}) as Items;
}

/** GDAL's own item, or the one that rioxarray and others carry over from NetCDF. */
const unitIn = (items: Items): string | undefined => items.UNITTYPE ?? items.units ?? items.UNITS;

/** The images that hold grids, each with the mask that follows it. */
async function readPages(bytes: Uint8Array, limit: number): Promise<Page[]> {
  const { fromArrayBuffer } = await import('./tiff-tags.ts');
  const file = await fromArrayBuffer(
    (bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer,
  );
  // Long tags that the library loads later are taken for little-endian in every file.
  file.parser.eager = true;
  const pages: Page[] = [];
  for (let index = 0, count = await file.getImageCount(); index < count; index++) {
    const image = await file.getImage(index);
    const type = Number((await image.getFileDirectory().loadValue('NewSubfileType')) ?? 0);
    if (type & OVERVIEW) continue;
    checkNodeCount(image.getHeight(), image.getWidth(), limit);
    if (type & MASK) pages[pages.length - 1].mask = image;
    else pages.push({ image });
  }
  checkTotalNodes(
    pages.map(({ image }) => image.getHeight() * image.getWidth()),
    limit,
  );
  return pages;
}

/** The index of the band of opacity, or -1. */
async function alphaOf(image: GeoTIFFImage): Promise<number> {
  const extras = Array.from((await image.getFileDirectory().loadValue('ExtraSamples')) ?? []);
  const place = extras.findIndex((meaning) => ALPHAS.includes(meaning));
  return place < 0 ? -1 : image.getSamplesPerPixel() - extras.length + place;
}

async function listBands(image: GeoTIFFImage): Promise<TiffBand[]> {
  const colours = Number(await image.getFileDirectory().loadValue('PhotometricInterpretation'));
  if (COLOURS.includes(colours) && image.getBitsPerSample(0) === 8)
    throw new InputError('this TIFF is a colour picture, and holds no values. Fetch the grid that it shows.');
  // PROJ has the same name for the offset between two height systems as for a geoid.
  const isDatumShift = (await itemsOf(image, null)).TYPE === 'VERTICAL_OFFSET_VERTICAL_TO_VERTICAL';
  const alpha = await alphaOf(image);
  const bands: TiffBand[] = [];
  for (let index = 0; index < image.getSamplesPerPixel(); index++) {
    const items = await itemsOf(image, index);
    const name = items.DESCRIPTION ?? '';
    const label = items.QUANTITY ?? (isDatumShift && name === 'vertical_offset' ? name : undefined);
    const statement = label ? ownStatement(label) : statementOf(items.standard_name ?? name);
    if (index !== alpha) bands.push({ index, items, name, statement });
  }
  return bands;
}

/** A band and a vertical system may each state one. The two kinds of feet are often confused, and differ by 2 ppm. */
function agreedUnit(ofBand: string | undefined, ofSystem: string | undefined): string | undefined {
  const [band, system] = [ofBand, ofSystem].map((unit) => unitSpelt(METRES, unit ?? '')?.size ?? NaN);
  if (Math.abs(band / system - 1) > 1e-5)
    throw new InputError(
      `its band is in ${quote(ofBand!)}, but its vertical system is in ${quote(ofSystem!)}. Correct one of them, for example with gdal_edit.`,
    );
  // Programs state a system in metres even for grids that are no heights.
  if (ofSystem === 'm' || (ofBand && Number.isNaN(band))) return ofBand;
  return ofSystem ?? ofBand;
}

async function readPage(
  bytes: Uint8Array,
  { image, mask }: Page,
  band: TiffBand,
): Promise<{ grid: StoredGrid; unit?: string; isDepth: boolean }> {
  const [latitudes, longitudes] = await readAxes(image);
  const vertical = await readVertical(image);
  const items = await itemsOf(image, band.index);
  const stated = image.getGDALNoData();
  const isSingle = image.getSampleFormat(band.index) === 3 && image.getBitsPerSample(band.index) === 32;
  const gap = isSingle && stated !== null ? Math.fround(stated) : stated;
  const order = { gap: null, isUpwards: latitudes.step < 0 };
  const layout = layoutOfAxes(latitudes, longitudes);
  const values = await readBand(bytes, image, band.index, { ...order, gap });
  const alpha = await alphaOf(image);
  const opacity = mask
    ? await readBand(bytes, mask, 0, order)
    : alpha < 0
      ? null
      : await readBand(bytes, image, alpha, order);
  for (let node = 0; opacity && node < values.length; node++) if (opacity[node] === 0) values[node] = NaN;
  for (let start = 0; longitudes.step < 0 && start < values.length; start += longitudes.count)
    values.subarray(start, start + longitudes.count).reverse();
  const [scale, offset] = [items.SCALE ?? vertical.scale, items.OFFSET ?? vertical.offset].map(Number);
  return {
    grid: { ...layout, values, scale, offset },
    isDepth: vertical.isDepth || items.positive === 'down',
    // In PROJ's files, a subgrid need not repeat what the first says.
    unit: agreedUnit(
      unitIn(items) ?? unitIn(band.items) ?? unitIn(await itemsOf(image, null)),
      vertical.unit,
    ),
  };
}

async function readGeotiff(bytes: Uint8Array, options: ReadOptions, note: Note): Promise<GridFile> {
  const pages = await readPages(bytes, options.as === 'terrain' ? MAXIMUM_TERRAIN_NODES : MAXIMUM_GRID_NODES);
  const band = chooseBand(await listBands(pages[0].image), options, note);
  const read = [];
  for (const page of pages) read.push(await readPage(bytes, page, band));
  const [{ unit, isDepth }] = read;
  if (read.some((page) => page.unit && page.unit !== unit))
    throw new InputError('its images are in different units. Save each as a file of its own.');
  return {
    grids: read.map(({ grid }) => grid),
    statement: band.statement,
    unit,
    isDownwards: isDepth || undefined,
    isEllipsoidal: isEllipsoidal(pages[0].image),
    system: systemOfKeys(pages[0].image.getGeoKeys() ?? {}),
  };
}

export const geotiff: BinaryFormat = {
  name: 'GeoTIFF',
  subject: 'Grids',
  extensions: ['tif', 'tiff'],
  takes: ['band'],
  isBinary: true,
  writer: { kind: 'grid', projection: 'stated', write: ([grid]) => writeGeotiff(grid) },
  // TIFF or BigTIFF, in either byte order.
  recognises: ({ bytes }) => ['II*\0', 'II+\0', 'MM\0*', 'MM\0+'].some((start) => opensWith(bytes, start)),
  read: ({ bytes }, options, note) => unlessDamaged('GeoTIFF', () => readGeotiff(bytes, options, note)),
};
