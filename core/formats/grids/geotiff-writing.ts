import { range } from 'd3-array';
import { InputError } from '../../input-error.ts';
import { geoKeyTags } from './geotiff-key-tags.ts';
import { MODEL_GEOGRAPHIC, PIXEL_IS_POINT } from './geotiff-system.ts';
import { epsgCodeIn, nodeAxes, plainLine, type GridToWrite } from './grid-writing.ts';

// GeoTIFF as PROJ's profile of Geodetic TIFF Grids describes it.

const WGS84 = 4326;
/** The library writes the width and height in 16 bits. */
const LONGEST_SIDE = 65535;
const FLOATING_POINT = 3;
/** An extra sample of this kind is no opacity. */
const UNSPECIFIED = 0;
/** The bytes of an entry in a TIFF's directory: its tag (2), type (2), count (4) and offset (4). */
const ENTRY_BYTES = 12;

/** GDAL takes these items of a band for its own properties. */
const ROLES: Partial<Record<string, string>> = { DESCRIPTION: 'description', UNITTYPE: 'unittype' };

type Items = Readonly<Record<string, string | false | undefined>>;

function itemsInXml(items: Items, band?: number): string[] {
  return Object.entries(items).flatMap(([name, value]) => {
    if (!value) return [];
    const sample = band === undefined ? '' : ` sample="${band}"`;
    const role = ROLES[name] ? ` role="${ROLES[name]}"` : '';
    return `<Item name="${name}"${sample}${role}>${value.replace(/[<>&]/g, '')}</Item>`;
  });
}

function metadataOf(source: GridToWrite): string {
  const { holds, errors } = source;
  const isGeoid = holds === 'geoid-height' || holds === 'height-anomaly';
  const unit = source.unit.replace('″', 'arcsec');
  // PROJ finds a geoid's band by this name. It refuses other names, so a lone band of anything else has none.
  const description = isGeoid ? 'geoid_undulation' : errors && holds;
  const whole = {
    TYPE: isGeoid && !source.keys && 'VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL',
    target_crs_epsg_code: isGeoid && epsgCodeIn(source.verticalDatum),
    REFERENCE_MODEL: source.model,
    REFERENCE_ELLIPSOID: source.ellipsoid,
    REFERENCE_FRAME: source.referenceFrame ?? 'not stated',
    VERTICAL_DATUM: source.verticalDatum,
    TIDE_SYSTEM: source.tideSystem,
    ZERO_LEVEL: plainLine(source.zeroLevel ?? ''),
  };
  const errorName = isGeoid ? 'geoid_undulation_accuracy' : 'standard_error';
  const items = [
    ...itemsInXml(whole),
    ...itemsInXml({ DESCRIPTION: description, UNITTYPE: unit, QUANTITY: holds }, 0),
    ...(errors ? itemsInXml({ DESCRIPTION: errorName, UNITTYPE: unit, QUANTITY: 'Standard error' }, 1) : []),
  ];
  return `<GDALMetadata>${items.join('')}</GDALMetadata>`;
}

/** The library has 1000 bytes for all tags. So a long text follows the image, and its tag is pointed there. */
function withText(tiff: Uint8Array, tag: number, text: string): Uint8Array {
  // A text of up to four bytes would have to stand in the entry itself.
  const encoded = new TextEncoder().encode(`${text.padEnd(4)}\0`);
  const start = tiff.length + (tiff.length % 2);
  const bytes = new Uint8Array(start + encoded.length);
  bytes.set(tiff);
  bytes.set(encoded, start);
  const view = new DataView(bytes.buffer);
  const directory = view.getUint32(4);
  const entry = range(view.getUint16(directory))
    .map((index) => directory + 2 + index * ENTRY_BYTES)
    .find((offset) => view.getUint16(offset) === tag)!;
  view.setUint32(entry + 4, encoded.length);
  view.setUint32(entry + 8, start);
  return bytes;
}

/** Doubles at points, with NaN for a gap and any errors as a second band. */
export async function writeGeotiff(source: GridToWrite): Promise<Uint8Array> {
  const { globals, writeArrayBuffer } = await import('geotiff');
  const [descriptionTag, metadataTag] = [
    globals.resolveTag('ImageDescription'),
    globals.resolveTag('GDAL_METADATA'),
  ];
  // The library reads GDAL's metadata, but its writer lacks the type of that tag.
  Object.assign(globals.fieldTagTypes, { [metadataTag]: 'ASCII' });
  const { grid, errors } = source;
  const { latitudeOf, longitudeOf, latitudeStep, longitudeStep } = nodeAxes(grid);
  const { rows, columns } = grid;
  if (Math.max(rows, columns) > LONGEST_SIDE)
    throw new InputError(
      `A GeoTIFF is written with at most ${LONGEST_SIDE} rows and columns. Export the grid as .gtx.`,
    );
  const bands = errors ? [grid.values, errors] : [grid.values];
  const samples = new Float64Array(bands.length * grid.values.length);
  bands.forEach((values, band) =>
    values.forEach((value, node) => {
      const pixel = (rows - 1 - Math.floor(node / columns)) * columns + (node % columns);
      samples[pixel * bands.length + band] = value;
    }),
  );
  const keys = source.keys ?? {
    GTModelTypeGeoKey: MODEL_GEOGRAPHIC,
    GeographicTypeGeoKey: Number(epsgCodeIn(source.referenceFrame) ?? WGS84),
  };
  const tags = {
    width: columns,
    height: rows,
    SampleFormat: bands.map(() => FLOATING_POINT),
    ...(errors && { ExtraSamples: [UNSPECIFIED] }),
    ...geoKeyTags({ ...keys, GTRasterTypeGeoKey: PIXEL_IS_POINT }),
    // Without this the library moves the image to the north pole.
    GeographicTypeGeoKey: WGS84,
    ModelPixelScale: [longitudeStep, latitudeStep, 0],
    ModelTiepoint: [0, 0, 0, longitudeOf(0), latitudeOf(rows - 1), 0],
    GDAL_NODATA: 'nan',
    ImageDescription: ' ',
    GDAL_METADATA: ' ',
  };
  const tiff = new Uint8Array(writeArrayBuffer(samples, tags));
  return withText(withText(tiff, descriptionTag, source.credit), metadataTag, metadataOf(source));
}
