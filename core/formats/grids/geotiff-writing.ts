import { geoKeyTags } from './geotiff-key-tags.ts';
import { MODEL_GEOGRAPHIC, PIXEL_IS_POINT } from './geotiff-system.ts';
import { epsgCodeIn, nodeAxes, plainLine, type GridToWrite } from './grid-writing.ts';
import { writeTiff } from './tiff-writing.ts';

// GeoTIFF as PROJ's profile of Geodetic TIFF Grids describes it.

const WGS84 = 4326;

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

/** Values at points, with NaN for a gap and any errors as a second band. */
export function writeGeotiff(source: GridToWrite): Generator<Uint8Array> {
  const { grid, errors } = source;
  const { latitudeOf, longitudeOf, latitudeStep, longitudeStep } = nodeAxes(grid);
  const { rows, columns } = grid;
  const keys = source.keys ?? {
    GTModelTypeGeoKey: MODEL_GEOGRAPHIC,
    GeographicTypeGeoKey: Number(epsgCodeIn(source.referenceFrame) ?? WGS84),
  };
  const tags = {
    ...geoKeyTags({ ...keys, GTRasterTypeGeoKey: PIXEL_IS_POINT }),
    ModelPixelScale: [longitudeStep, latitudeStep, 0],
    ModelTiepoint: [0, 0, 0, longitudeOf(0), latitudeOf(rows - 1), 0],
    GDAL_NODATA: 'nan',
    ImageDescription: source.credit,
    GDAL_METADATA: metadataOf(source),
  };
  return writeTiff({ rows, columns, bands: errors ? [grid.values, errors] : [grid.values] }, tags);
}
