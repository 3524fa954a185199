import type { GeoTIFFImage } from 'geotiff';
import { InputError } from '../../input-error.ts';
import type { Axis } from './grid-file.ts';

// The reference system of a GeoTIFF, by the codes of OGC GeoTIFF 1.1 and of EPSG.

export const MODEL_GEOGRAPHIC: number = 2;
export const PIXEL_IS_POINT: number = 2;
const REMEDY = 'Resample it, for example with gdalwarp.';

const HEIGHT_UNITS: Readonly<Record<number, string>> = {
  9001: 'm',
  9002: 'ft',
  9003: 'ftUS',
  9036: 'km',
  1025: 'mm',
  1033: 'cm',
  9014: 'fathom',
};

// A file often gives only the code of a vertical system. All others in EPSG 10 have metres, and count upwards.
const IN_FEET = [5614, 5754, 6130, 6131, 6132, 8050, 8051, 8228, 8897];
const IN_US_FEET = [5702, 6358, 6359, 6360, 8052, 8053];
const DEPTHS = [
  5336, 5612, 5614, 5706, 5715, 5734, 5739, 5789, 5831, 5861, 5862, 5863, 5864, 5865, 5866, 5867, 5873, 6357,
  6358, 6359, 7976, 8051, 8053, 8358, 8378, 8897, 9287, 9288, 9672,
];

type Keys = Record<string, string | number | undefined>;

const keysOf = (image: GeoTIFFImage): Keys => image.getGeoKeys() ?? {};

/** In the unit of the file's system. */
export async function readAxes(image: GeoTIFFImage): Promise<[latitudes: Axis, longitudes: Axis]> {
  const keys = keysOf(image);
  const directory = image.getFileDirectory();
  const tie = await directory.loadValue('ModelTiepoint');
  const scale = await directory.loadValue('ModelPixelScale');
  const matrix = await directory.loadValue('ModelTransformation');
  // Programs that compute the matrix leave rounding errors in place of zeros.
  if (matrix && Math.abs(matrix[1] / matrix[0]) + Math.abs(matrix[4] / matrix[5]) > 1e-9)
    throw new InputError(`this GeoTIFF is rotated or sheared. ${REMEDY}`);
  const placement =
    tie && scale
      ? [tie[3] - tie[0] * scale[0], scale[0], tie[4] + tie[1] * scale[1], -scale[1]]
      : matrix && [matrix[3], matrix[0], matrix[7], matrix[5]];
  if (!placement)
    throw new InputError(
      `${tie ? 'this GeoTIFF is placed only by control points' : 'this TIFF holds no coordinates, and a world file beside it is not read'}. ${REMEDY}`,
    );
  const [west, across, north, down] = placement;
  const inset = keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : 0.5;
  return [
    { first: north + inset * down, step: down, count: image.getHeight() },
    { first: west + inset * across, step: across, count: image.getWidth() },
  ];
}

/** WGS 84, ETRS89 and NAD83(2011) in three dimensions, or one of the codes that GeoTIFF 1.0 has for ellipsoids. */
export function isEllipsoidal(image: GeoTIFFImage): boolean {
  const { VerticalCSTypeGeoKey: vertical, GeographicTypeGeoKey: geographic } = keysOf(image);
  const code = Number(vertical ?? geographic);
  return [4979, 4937, 6319].includes(code) || (vertical !== undefined && code > 5000 && code < 5100);
}

/** How the stored numbers become heights, as far as the file's vertical system says. */
export interface Vertical {
  readonly unit?: string;
  readonly isDepth: boolean;
  readonly scale: number;
  readonly offset: number;
}

export async function readVertical(image: GeoTIFFImage): Promise<Vertical> {
  const keys = keysOf(image);
  const { VerticalCSTypeGeoKey: system, VerticalUnitsGeoKey: code } = keys;
  if (!(system ?? code)) return { isDepth: false, scale: 1, offset: 0 };
  // Newer systems than those listed say it in their names.
  const name = `${keys.GTCitationGeoKey} ${keys.VerticalCitationGeoKey}`;
  const implied = IN_FEET.includes(Number(system))
    ? 'ft'
    : IN_US_FEET.includes(Number(system))
      ? 'ftUS'
      : /\((ft|ftUS)\)/.exec(name)?.[1];
  const directory = image.getFileDirectory();
  const [, , stored = 0, , , height = 0] = (await directory.loadValue('ModelTiepoint')) ?? [];
  const scale = (await directory.loadValue('ModelPixelScale'))?.[2] || 1;
  return {
    unit: code ? (HEIGHT_UNITS[Number(code)] ?? `EPSG's unit ${code}`) : implied,
    isDepth: DEPTHS.includes(Number(system)) || /\bdepth\b/.test(name),
    scale,
    offset: height - stored * scale,
  };
}
