import { InputError } from '../input-error.ts';
import { spheroidOfAxes, type StatedDatum, type SystemDefinition } from './definition.ts';
import { projectionOf, utmZone, type Projection } from './projection.ts';
import type { Directions, SystemRecords } from './records.ts';

// A PROJ string. The library's own reading takes an unknown ellipsoid or datum for WGS 84.

type Terms = Partial<Record<string, string>>;

const NO_PARAMETERS =
  /^(?:proj|zone|south|ellps|datum|a|b|rf|f|R|pm|towgs84|nadgrids|geoidgrids|geoid_crs|v?units|v?to_meter|axis|no_uoff|no_off|czech|no_defs|wktext|type|title|over)$/;

function named<Entry>(table: Partial<Record<string, Entry>>, key: string, name: string): Entry {
  const entry = Object.hasOwn(table, name) ? table[name] : undefined;
  if (entry === undefined) throw new InputError(`its +${key}=${name} is not known.`);
  return entry;
}

function datumOf(terms: Terms, { datums, ellipsoids, meridians }: SystemRecords): StatedDatum {
  const { datum, ellps, R, a = R, b = a, f, rf = f && 1 / Number(f), pm, towgs84 } = terms;
  if (!(datum ?? ellps ?? a)) throw new InputError('it needs a +datum, or an +ellps.');
  if (datum && !Object.values(datums).some((record) => record!.aliases.includes(datum)))
    throw new InputError(`its +datum=${datum} is not known.`);
  return {
    name: datum,
    ...(ellps && named(ellipsoids, 'ellps', ellps)),
    ...(a && spheroidOfAxes(Number(a), Number(b))),
    ...(rf && { inverseFlattening: Number(rf) }),
    ...(pm && { meridian: Number.isFinite(Number(pm)) ? Number(pm) : named(meridians, 'pm', pm) }),
    toWgs84: towgs84?.split(',').map(Number),
  };
}

function projectionIn(terms: Terms): Projection {
  const { proj = '', zone, nadgrids } = terms;
  if (proj === 'utm') return utmZone(Number(zone), 'south' in terms);
  const parameters = Object.entries(terms).filter(([key]) => !NO_PARAMETERS.test(key));
  const isFromNode = proj === 'omerc' && ('no_uoff' in terms || 'no_off' in terms);
  const isWeb = proj === 'merc' && nadgrids === '@null' && Number(terms.b ?? terms.R) === 6378137;
  return projectionOf(
    isFromNode ? 'Hotine Oblique Mercator' : isWeb ? 'webmerc' : proj,
    Object.fromEntries(parameters.map(([key, value]) => [key, value ? Number(value) : NaN])),
  );
}

export function readProjString(text: string, records: SystemRecords): SystemDefinition {
  const words = text.trim().split(/\s+/);
  const terms = Object.fromEntries(words.map((word) => word.replace(/^\+/, '').split('='))) as Terms;
  const { proj = '', units, vunits, axis = 'czech' in terms ? 'wsu' : 'enu' } = terms;
  const sizeOf = (key: string, name: string | undefined, size: string = '1'): number =>
    name ? named(records.units, key, name) : Number(size);
  const common = {
    name: words.join(' '),
    datum: datumOf(terms, records),
    ...((vunits ?? terms.vto_meter) && {
      vertical: { unit: sizeOf('vunits', vunits, terms.vto_meter), isDepth: axis[2] === 'd' },
    }),
  };
  if (/^(?:long?lat|latlong?)$/.test(proj)) return { ...common, unit: 1 };
  if (!/^(?:en|ne|ws|sw)[ud]$/.test(axis)) throw new InputError(`its +axis=${axis} is not read.`);
  const directions = axis.slice(0, 2) as Directions;
  const projection = projectionIn(terms);
  return {
    ...common,
    ...(projection.method === 'webMercator' && { datum: { name: 'WGS84' } }),
    projection,
    unit: sizeOf('units', units, terms.to_meter),
    directions,
    isXNorth: directions !== 'en',
  };
}

/** The projection file of ArcInfo, in UTM or in latitude and longitude: a key and a value on each line. */
export function readArcInfo(text: string): SystemDefinition {
  const valueOf = (key: string): string => new RegExp(`^${key}\\s+(\\S+)`, 'im').exec(text)?.[1] ?? '';
  const [kind, units, datum] = ['Projection', 'Units', 'Datum'].map((key) => valueOf(key).toUpperCase());
  const stated = { name: datum || valueOf('Spheroid') };
  if (kind === 'GEOGRAPHIC' && units === 'DD') return { name: stated.name, datum: stated, unit: 1 };
  if (kind !== 'UTM' || units !== 'METERS')
    throw new InputError(`ArcInfo's ${kind} in ${units} is not read, but only its UTM in metres.`);
  const zone = Number(valueOf('Zone'));
  const utm = utmZone(Math.abs(zone), zone < 0);
  const [easting, northing] = [
    utm.easting! + Number(valueOf('Xshift')),
    utm.northing! + Number(valueOf('Yshift')),
  ];
  return {
    name: `${stated.name} / UTM zone ${zone}`,
    datum: stated,
    projection: { ...utm, easting, northing },
    unit: 1,
  };
}
