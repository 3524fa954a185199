import { InputError } from '../input-error.ts';

// EPSG, WKT, ESRI, GeoTIFF, CF and PROJ name the same projections and parameters in their own ways. The patterns
// here are for those names in lower case, with only their letters and digits.

/** Only those on which the library agrees with PROJ: test/validation/systems.test.ts compares them. */
const METHODS = {
  transverseMercator: ['tmerc', /^(?:transversemercator(?:southorien(?:ta)?ted)?|gausskruger|e?tmerc)$/],
  lambertConic: ['lcc', /^(?:lambert(?:conicconformal|conformalconic)(?:[12]sp|2spmichigan)?|lcc)$/],
  albers: ['aea', /^(?:albers(?:conic|conical)?(?:equalarea)?|aea)$/],
  equidistantConic: ['eqdc', /^(?:equidistantconic|eqdc)$/],
  lambertAzimuthal: ['laea', /^(?:lambertazimuthalequalarea|laea)$/],
  lambertCylindrical: ['cea', /^(?:(?:lambert)?cylindricalequalarea|cea)$/],
  cassini: ['cass', /^cass(?:ini|inisoldner)?$/],
  polyconic: ['poly', /^(?:american)?poly(?:conic)?$/],
  obliqueStereographic: ['sterea', /^(?:(?:oblique|double)stereographic|sterea)$/],
  stereographic: ['stere', /^(?:(?:polar)?stereographic(?:variant[ab]|northpole|southpole)?|stere)$/],
  hotine: [
    'omerc +no_uoff',
    /^(?:hotineobliquemercator(?:varianta|azimuthnaturalorigin)?|rectifiedskeworthomorphicnaturalorigin)$/,
  ],
  hotineFromCentre: [
    'omerc',
    /^(?:hotineobliquemercator(?:variantb|azimuthcenter)|rectifiedskeworthomorphiccenter|obliquemercator|s?omerc)$/,
  ],
  mercator: ['merc', /^merc(?:ator(?:variant[ab]|[12]sp)?)?$/],
  webMercator: ['merc', /^(?:popularvisualisationpseudomercator|mercatorauxiliarysphere|webmerc)$/],
  krovak: ['krovak', /^krovak(?:northorientated)?$/],
  newZealand: ['nzmg', /^(?:newzealandmapgrid|nzmg)$/],
  colombiaUrban: ['col_urban', /^(?:colombiaurban|igacplanocartesiano|colurban)$/],
  laborde: ['labrd', /^(?:labordeobliquemercator|labrd)$/],
  sinusoidal: ['sinu', /^sinu(?:soidal)?$/],
} as const;

/** Each with its kind, its key in a PROJ string, and its names. */
const PARAMETERS = {
  latitude: ['angle', 'lat_0', /^(?:latitudeof(?:natural|false|projection)?(?:origin|cent(?:er|re))|lat0)$/],
  longitude: [
    'angle',
    'lon_0',
    /^(?:longitudeof(?:natural|false|projection)?(?:origin|cent(?:er|re))|(?:longitudeof)?centralmeridian|straightverticallongitudefrompole|lon[0c])$/,
  ],
  parallel: ['angle', 'lat_1', /^(?:standardparallel1?|latitudeof(?:1st)?standardparallel|lat1|latts)$/],
  secondParallel: ['angle', 'lat_2', /^(?:standardparallel2|latitudeof2ndstandardparallel|lat2)$/],
  azimuth: ['angle', 'alpha', /^(?:azimuth.*|colatitudeofconeaxis|alpha|azi)$/],
  skew: ['angle', 'gamma', /^(?:anglefromrectifiedtoskewgrid|rectifiedgridangle|xyplanerotation|gamma)$/],
  scale: ['ratio', 'k_0', /^(?:scalefactor.*|ellipsoidscalingfactor|k0?)$/],
  easting: ['length', 'x_0', /^(?:falseeasting|eastingat.*|x0)$/],
  northing: ['length', 'y_0', /^(?:falsenorthing|northingat.*|y0)$/],
  height: ['length', 'h_0', /^(?:projectionplaneoriginheight|height|h0)$/],
} as const;

/** These have only one value in use. */
const CONSTANTS = /^(?:latitudeof)?pseudostandardparallel|^[xy]scale$|^auxiliaryspheretype$/;

export type ProjectionMethod = keyof typeof METHODS;
export type ProjectionParameter = keyof typeof PARAMETERS;

/** In degrees from the datum's own meridian, and in metres. */
export type Projection = { readonly method: ProjectionMethod } & Partial<Record<ProjectionParameter, number>>;

export const plainWord = (name: string): string =>
  name
    .normalize('NFD')
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '');

function keyOf<Key extends string>(table: Record<Key, readonly unknown[]>, name: string): Key | undefined {
  return (Object.keys(table) as Key[]).find((key) => (table[key].at(-1) as RegExp).test(plainWord(name)));
}

export const isParameter = (name: string): boolean => keyOf(PARAMETERS, name) !== undefined;

/** Fills in what the formats leave out, each in its way. */
function completed(stated: Projection, name: string): Projection {
  const { method, latitude, parallel, azimuth, skew } = stated;
  if (method === 'lambertConic' || method === 'albers' || method === 'equidistantConic') {
    const first = parallel ?? latitude;
    const origin = latitude ?? (method === 'lambertConic' && stated.secondParallel === undefined ? first : 0);
    return { ...stated, latitude: origin, parallel: first, secondParallel: stated.secondParallel ?? first };
  }
  if (method === 'stereographic' && /pol/i.test(name)) {
    // WKT and GeoTIFF give the parallel of true scale as the origin.
    const trueAt = parallel ?? latitude ?? 90;
    return {
      ...stated,
      latitude: 90 * Math.sign(trueAt),
      parallel: Math.abs(trueAt) < 90 ? trueAt : undefined,
    };
  }
  if (/variant A/.test(name) && method === 'mercator' && latitude)
    throw new InputError('its projection is Mercator (variant A), whose origin must be on the equator.');
  // GeoTIFF and older WKT do so for Mercator's too.
  if (method === 'mercator') return { ...stated, latitude: 0, parallel: parallel ?? (latitude || undefined) };
  if (method.startsWith('hotine')) {
    const swiss = name === 'somerc' ? 90 : undefined;
    return { ...stated, azimuth: azimuth ?? skew ?? swiss, skew: skew ?? azimuth ?? swiss };
  }
  return stated;
}

/** `sizes` are those of the parameters' units, in degrees and metres. */
export function projectionOf(
  name: string,
  parameters: Readonly<Record<string, number>>,
  sizes: { readonly angle?: number; readonly length?: number } = {},
): Projection {
  const method = keyOf(METHODS, name);
  if (!method) throw new InputError(`its projection, ${name}, is not one that Plumbline converts.`);
  const values = Object.entries(parameters).flatMap(([parameter, value]) => {
    if (CONSTANTS.test(plainWord(parameter))) return [];
    const key = keyOf(PARAMETERS, parameter);
    if (!key) throw new InputError(`its parameter ${parameter} is not one that Plumbline reads.`);
    if (!Number.isFinite(value)) throw new InputError(`its parameter ${parameter} is not a number.`);
    return [[key, value * ({ ratio: 1, ...sizes }[PARAMETERS[key][0]] ?? 1)] as const];
  });
  return completed({ method, ...Object.fromEntries(values) }, name);
}

export function utmZone(zone: number, isSouth: boolean): Projection {
  if (!(Number.isInteger(zone) && zone >= 1 && zone <= 60))
    throw new InputError(`its zone is ${zone}, and UTM has the zones 1 to 60.`);
  const northing = isSouth ? 1e7 : 0;
  return { method: 'transverseMercator', longitude: 6 * zone - 183, scale: 0.9996, easting: 5e5, northing };
}

/** For the library, without the ellipsoid and the false origin, which some of its projections pass over. */
export function projString(projection: Projection): string {
  const { method, azimuth, skew } = projection;
  const isConic = projection.secondParallel !== undefined;
  const keys: Partial<Record<string, string>> = {
    ...(!isConic && { parallel: 'lat_ts' }),
    ...(method.startsWith('hotine') && { longitude: 'lonc' }),
    ...(method === 'laborde' && { azimuth: 'azi' }),
  };
  const terms = Object.entries(PARAMETERS).flatMap(([name, [, key]]) => {
    const value = projection[name as ProjectionParameter];
    if (value === undefined || name === 'easting' || name === 'northing') return [];
    // The library takes a cone's parallel of 0° for one that is not given.
    return `+${keys[name] ?? key}=${isConic && /arallel/.test(name) ? value || 1e-11 : value}`;
  });
  const isSwiss = method === 'hotineFromCentre' && azimuth === 90 && skew === 90;
  const name = isSwiss ? `somerc +lon_0=${projection.longitude ?? 0}` : METHODS[method][0];
  return `+proj=${name} ${terms.join(' ')}`;
}

/** Whether two differ by no more than the rounding of their parameters. */
export function isSameProjection(first?: Projection, second?: Projection): boolean {
  if (!first || !second || first.method !== second.method) return first === second;
  return Object.entries(PARAMETERS).every(([name, [kind]]) => {
    const [one, other] = [first, second].map(
      (projection) => projection[name as ProjectionParameter] ?? (kind === 'ratio' ? 1 : 0),
    );
    return Math.abs(one - other) < (kind === 'length' ? 2e-3 : 1e-8);
  });
}
