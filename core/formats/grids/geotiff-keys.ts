import { DEGREE } from '../../earth/constants.ts';
import { InputError } from '../../input-error.ts';
import type { Catalogue, StatedSystem } from '../../systems/catalogue.ts';
import type { CoordinateSystem } from '../../systems/coordinate-system.ts';
import { spheroidOfAxes, type StatedDatum, type SystemDefinition } from '../../systems/definition.ts';
import { projectionOf, type Projection, type ProjectionParameter } from '../../systems/projection.ts';
import { WGS84 } from '../stated-system.ts';

// A coordinate system in the keys of OGC GeoTIFF 1.1, by EPSG's code or spelt out.

export type GeoKeys = Partial<Record<string, string | number | ArrayLike<number>>>;

const [MODEL_PROJECTED, MODEL_GEOCENTRIC] = [1, 3];
const USER_DEFINED = 32767;
const [METRE, EPSG_DEGREE] = [9001, 9102];
/** WGS 84 in two and in three dimensions. */
const PLAIN_SYSTEMS = [4326, 4979];

/** By the values of ProjCoordTransGeoKey. */
const TRANSFORMATIONS: Partial<Record<number, string>> = {
  1: 'Transverse Mercator',
  3: 'Hotine Oblique Mercator',
  4: 'Laborde Oblique Mercator',
  7: 'Mercator',
  8: 'Lambert Conic Conformal 2SP',
  9: 'Lambert Conic Conformal 1SP',
  10: 'Lambert Azimuthal Equal Area',
  11: 'Albers Equal Area',
  13: 'Equidistant Conic',
  14: 'Stereographic',
  15: 'Polar Stereographic',
  16: 'Oblique Stereographic',
  18: 'Cassini-Soldner',
  22: 'Polyconic',
  24: 'Sinusoidal',
  26: 'New Zealand Map Grid',
  27: 'Transverse Mercator South Oriented',
  28: 'Cylindrical Equal Area',
  9815: 'Hotine Oblique Mercator variant B',
};

/** The keys, less Proj and GeoKey, that may hold each parameter, with a name that `projectionOf` knows. */
const PARAMETER_KEYS: Readonly<Record<Exclude<ProjectionParameter, 'height'>, readonly string[]>> = {
  latitude: ['lat_0', 'NatOriginLat', 'FalseOriginLat', 'CenterLat'],
  longitude: ['lon_0', 'NatOriginLong', 'FalseOriginLong', 'CenterLong', 'StraightVertPoleLong'],
  parallel: ['lat_1', 'StdParallel1'],
  secondParallel: ['lat_2', 'StdParallel2'],
  azimuth: ['alpha', 'AzimuthAngle'],
  skew: ['gamma', 'RectifiedGridAngle'],
  scale: ['k_0', 'ScaleAtNatOrigin', 'ScaleAtCenter'],
  easting: ['x_0', 'FalseEasting', 'FalseOriginEasting', 'CenterEasting'],
  northing: ['y_0', 'FalseNorthing', 'FalseOriginNorthing', 'CenterNorthing'],
};

function numberIn(keys: GeoKeys, name: string): number | undefined {
  const value = keys[`${name}GeoKey`];
  return value === undefined ? undefined : Number(value);
}

function codeIn(keys: GeoKeys, name: string): number | undefined {
  const code = numberIn(keys, name);
  return code && code !== USER_DEFINED ? code : undefined;
}

function datumIn(keys: GeoKeys, { records }: Catalogue, angle: number): StatedDatum {
  const [axis, minor, inverseFlattening, meridian] = [
    'SemiMajorAxis',
    'SemiMinorAxis',
    'InvFlattening',
    'PrimeMeridianLong',
  ].map((name) => numberIn(keys, `Geog${name}`));
  const named = records.meridians[codeIn(keys, 'GeogPrimeMeridian') ?? 0];
  const shift = keys.GeogTOWGS84GeoKey;
  return {
    name: /Datum = ([^|]+)/.exec(`${keys.GeogCitationGeoKey as string}`)?.[1],
    code: records.systems[codeIn(keys, 'GeographicType') ?? 0]?.datum ?? codeIn(keys, 'GeogGeodeticDatum'),
    ...records.ellipsoids[codeIn(keys, 'GeogEllipsoid') ?? 0],
    ...(axis && spheroidOfAxes(axis, minor ?? axis)),
    ...(inverseFlattening && { inverseFlattening }),
    ...((named ?? meridian) !== undefined && { meridian: named ?? meridian! * angle }),
    toWgs84: typeof shift === 'object' ? Array.from(shift) : undefined,
  };
}

function projectionIn(keys: GeoKeys, { records }: Catalogue, angle: number, length: number): Projection {
  const conversion = records.conversions[codeIn(keys, 'Projection') ?? 0];
  if (conversion) return projectionOf(conversion.method, conversion.parameters);
  const code = codeIn(keys, 'ProjCoordTrans');
  if (!code) throw new InputError('its keys name no projection that is known.');
  const parameters = Object.values(PARAMETER_KEYS).flatMap(([name, ...own]) => {
    const values = own.flatMap((key) => numberIn(keys, `Proj${key}`) ?? []);
    // Some programs fill the keys that they do not need with zeros.
    return values.length > 0 ? [[name, values.find(Boolean) ?? 0] as const] : [];
  });
  // The standard has these angles in that unit, and GDAL long wrote them in degrees.
  if (angle !== 1) throw new InputError('it leaves open whether its parameters are in degrees.');
  return projectionOf(TRANSFORMATIONS[code] ?? `number ${code}`, Object.fromEntries(parameters), { length });
}

function definitionIn(keys: GeoKeys, catalogue: Catalogue, isProjected: boolean): SystemDefinition {
  const { units, systems } = catalogue.records;
  const code = codeIn(keys, isProjected ? 'ProjectedCSType' : 'GeographicType');
  const known = systems[code ?? 0] && catalogue.definitionOf(code!);
  const sizeOf = (name: string, factor: number): number | undefined =>
    codeIn(keys, `${name}s`)
      ? (units[codeIn(keys, `${name}s`)!] ?? NaN)
      : numberIn(keys, `${name}Size`) && numberIn(keys, `${name}Size`)! * factor;
  const angle = sizeOf('GeogAngularUnit', 1 / DEGREE) ?? (isProjected ? 1 : (known?.unit ?? 1));
  const unit = isProjected ? (sizeOf('ProjLinearUnit', 1) ?? known?.unit ?? 1) : angle;
  // The unit may be another than that of the code.
  if (known) return Math.abs(unit / known.unit - 1) < 1e-9 ? known : { ...known, code: undefined, unit };
  if (code && isProjected && !codeIn(keys, 'ProjCoordTrans')) return catalogue.definitionOf(code);
  const citation = (keys.GTCitationGeoKey ?? keys.PCSCitationGeoKey ?? 'a system without a name') as string;
  return {
    name: citation.replace(/^\w+ Name = |\|.*/gs, ''),
    datum: datumIn(keys, catalogue, angle),
    projection: isProjected ? projectionIn(keys, catalogue, angle, unit) : undefined,
    unit,
    directions: codeIn(keys, 'ProjCoordTrans') === 27 ? 'ws' : undefined,
  };
}

/** Undefined if the keys say nothing. */
export function systemOfKeys(keys: GeoKeys): StatedSystem | undefined {
  const model = codeIn(keys, 'GTModelType');
  if (model === MODEL_GEOCENTRIC)
    throw new InputError('this GeoTIFF is in geocentric coordinates, and is no map.');
  // ArcGIS and GDAL put here what the keys cannot say.
  const wkt = /ESRI PE String = ([^|]+)/.exec(`${keys.PCSCitationGeoKey as string}`)?.[1];
  if (wkt && !codeIn(keys, 'ProjectedCSType')) return wkt;
  const isProjected = model === MODEL_PROJECTED || keys.ProjectedCSTypeGeoKey !== undefined;
  if (!isProjected && !Object.keys(keys).some((name) => name.startsWith('Geog'))) return undefined;
  const isPlain =
    PLAIN_SYSTEMS.includes(codeIn(keys, 'GeographicType') ?? 0) &&
    (numberIn(keys, 'GeogAngularUnits') ?? EPSG_DEGREE) === EPSG_DEGREE;
  return isPlain && !isProjected ? WGS84 : (catalogue) => definitionIn(keys, catalogue, isProjected);
}

function transformationOf({ projection, directions }: SystemDefinition): number | undefined {
  const { method, latitude = 0, parallel, secondParallel, scale = 1 } = projection!;
  if (directions?.includes('w'))
    return method === 'transverseMercator' && directions === 'ws' ? 27 : undefined;
  if (method === 'lambertConic')
    return parallel === latitude && secondParallel === latitude ? 9 : scale === 1 ? 8 : undefined;
  if (method === 'stereographic' && Math.abs(latitude) === 90) return 15;
  return Object.keys(TRANSFORMATIONS)
    .map(Number)
    .find((code) => projectionOf(TRANSFORMATIONS[code]!, {}).method === method);
}

/** The keys of a projected system. */
export function keysOfSystem({ definition, datum, title }: CoordinateSystem): GeoKeys {
  const { code, projection, unit, name } = definition;
  const { toWgs84 } = datum;
  const common = {
    GTModelTypeGeoKey: MODEL_PROJECTED,
    GTCitationGeoKey: name.replace(/[^ -{]/g, '?').slice(0, 80),
  };
  if (code && code < USER_DEFINED && !toWgs84) return { ...common, ProjectedCSTypeGeoKey: code };
  const transformation = transformationOf(definition);
  if (!transformation) throw new InputError(`GeoTIFF has no keys for ${title}. Give an EPSG code.`);
  const stated = { ...projection! };
  if (transformation === 15) stated.latitude = stated.parallel ?? stated.latitude;
  if (transformation === 15 || transformation === 9) stated.parallel = stated.secondParallel = undefined;
  // Readers differ in the key that they look for, so each that can hold a parameter does.
  const parameters = Object.entries(PARAMETER_KEYS).flatMap(([parameter, [, ...keys]]) => {
    const value = stated[parameter as ProjectionParameter];
    const size = parameter.endsWith('ing') ? unit : 1;
    return value === undefined ? [] : keys.map((key) => [`Proj${key}GeoKey`, value / size] as const);
  });
  const { semimajorAxis, inverseFlattening, meridian } = datum;
  return {
    ...common,
    GeographicTypeGeoKey: USER_DEFINED,
    GeogGeodeticDatumGeoKey: datum.code && !toWgs84 ? datum.code : USER_DEFINED,
    GeogAngularUnitsGeoKey: EPSG_DEGREE,
    GeogEllipsoidGeoKey: USER_DEFINED,
    GeogSemiMajorAxisGeoKey: semimajorAxis,
    GeogSemiMinorAxisGeoKey: semimajorAxis * (1 - (inverseFlattening && 1 / inverseFlattening)),
    GeogPrimeMeridianLongGeoKey: meridian,
    ...(toWgs84 && { GeogTOWGS84GeoKey: toWgs84 }),
    ProjectedCSTypeGeoKey: USER_DEFINED,
    ProjectionGeoKey: USER_DEFINED,
    ProjCoordTransGeoKey: transformation,
    ProjLinearUnitsGeoKey: unit === 1 ? METRE : USER_DEFINED,
    ...(unit !== 1 && { ProjLinearUnitSizeGeoKey: unit }),
    ...Object.fromEntries(parameters),
  };
}
