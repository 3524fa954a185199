import parse, { type WktNode } from 'wkt-parser/parser.js';
import { DEGREE } from '../earth/constants.ts';
import { InputError } from '../input-error.ts';
import type { StatedDatum, SystemDefinition } from './definition.ts';
import { plainWord, projectionOf } from './projection.ts';
import { readProjString } from './proj-string.ts';
import type { Directions, SystemRecords, Vertical } from './records.ts';

// Well-known text: OGC's versions 1 and 2, and ESRI's. The library's own reading passes over what it does not know.

const PROJECTED = /^PROJ(?:CS|CRS|ECTEDCRS)$/i;
const GEOGRAPHIC = /^(?:BASE)?GEO(?:GCS|GCRS|DCRS|GRAPHICCRS|DETICCRS)$/i;
const UNIT = /^(?:ANGLE|LENGTH|SCALE)?UNIT$/i;

function childrenOf(node: WktNode | undefined, keyword: RegExp): WktNode[] {
  return [...(node ?? [])].filter((item): item is WktNode => Array.isArray(item) && keyword.test(item[0]));
}

const childOf = (node: WktNode | undefined, keyword: RegExp): WktNode | undefined =>
  childrenOf(node, keyword)[0];

/** The node itself or the first below it, as in a compound or a bound system. */
function find(node: WktNode, keyword: RegExp): WktNode | undefined {
  if (keyword.test(node[0])) return node;
  return childrenOf(node, /^(?!TARGETCRS)/i)
    .map((child) => find(child, keyword))
    .find(Boolean);
}

const nameOf = (node: WktNode | undefined): string => (typeof node?.[1] === 'string' ? node[1] : '');

function codeOf(node: WktNode | undefined): number | undefined {
  const id = childrenOf(node, /^(?:AUTHORITY|ID)$/i).find((child) => /^epsg$/i.test(nameOf(child)));
  return id && Number(id[2]);
}

/** In degrees or metres, or as a ratio. */
function unitOf(node: WktNode | undefined, isAngle: boolean): number | undefined {
  const unit = childOf(node, UNIT) ?? childOf(childOf(node, /^AXIS$/i), UNIT);
  if (!unit) return undefined;
  return isAngle ? Number((Number(unit[2]) / DEGREE).toPrecision(12)) : Number(unit[2]);
}

/** Version 2 gives each its unit, and those of version 1 have none. */
function parametersOf(node: WktNode | undefined): Record<string, number> {
  return Object.fromEntries(
    childrenOf(node, /^PARAMETER$/i).map((parameter) => {
      const isAngle = /itude|azimuth|angle/i.test(nameOf(parameter));
      return [nameOf(parameter), Number(parameter[2]) * (unitOf(parameter, isAngle) ?? 1)];
    }),
  );
}

/** That of a bound system in version 2, whose parameters have fixed units. */
function boundShift(root: WktNode): number[] | undefined {
  const shift = find(root, /^ABRIDGEDTRANSFORMATION$/i);
  const method = nameOf(childOf(shift, /^METHOD$/i));
  if (!/^(?:Geocentric translations|Position Vector|Coordinate Frame)/i.test(method)) return undefined;
  const sign = /^Coordinate/i.test(method) ? -1 : 1;
  return childrenOf(shift, /^PARAMETER$/i)
    .map((parameter) => Number(parameter[2]))
    .map((value, place) => (place < 3 ? value : place < 6 ? sign * value : (value - 1) * 1e6));
}

function datumOf(geographic: WktNode | undefined, root: WktNode): StatedDatum {
  const datum = childOf(geographic, /^(?:DATUM|ENSEMBLE|GEODETICDATUM|TRF)$/i);
  const ellipsoid = childOf(datum, /^(?:SPHEROID|ELLIPSOID)$/i);
  const meridian = childOf(geographic, /^PRIMEM/i);
  const longitude = Number(meridian?.[2] ?? 0);
  // In version 1, GDAL and ESRI give degrees whatever the unit, and others give Paris in grads.
  const unit = unitOf(meridian, true) ?? (Math.abs(longitude - 2.5969) < 1e-3 ? 0.9 : 1);
  return {
    name: nameOf(datum ?? geographic),
    code: codeOf(datum),
    ...(ellipsoid && {
      semimajorAxis: Number(ellipsoid[2]) * (unitOf(ellipsoid, false) ?? 1),
      inverseFlattening: Number(ellipsoid[3]),
    }),
    meridian: longitude * unit,
    toWgs84:
      childOf(datum, /^TOWGS84$/i)
        ?.slice(1)
        .map(Number) ?? boundShift(root),
  };
}

function verticalOf(root: WktNode): Vertical | undefined {
  const system = find(root, /^VERT(?:_CS|CS|CRS|ICALCRS)$/i);
  if (!system) return undefined;
  const isDown = /^down$/i.test(String(childOf(system, /^AXIS$/i)?.[2]));
  return { unit: unitOf(system, false) ?? 1, isDepth: isDown || parametersOf(system).Direction === -1 };
}

function directionsOf(system: WktNode, method: string, parameters: Record<string, number>): Directions {
  const axes = childrenOf(system, /^AXIS$/i).slice(0, 2);
  const letters = axes.map((axis) => String(axis[2])[0].toLowerCase()).join('');
  // Near a pole both axes point north, or both south.
  if (['en', 'ne', 'ws', 'sw'].includes(letters)) return letters as Directions;
  if (/^(?:[ns]w|w[ns]|se|es)$/.test(letters)) throw new InputError('only one of its axes is reversed.');
  if (/south.orient/i.test(method)) return 'ws';
  return plainWord(method) === 'krovak' && parameters.X_Scale !== -1 ? 'sw' : 'en';
}

function projectedOf(
  system: WktNode,
  angle: number,
): Pick<SystemDefinition, 'projection' | 'unit' | 'directions' | 'isXNorth'> {
  const conversion = childOf(system, /^CONVERSION$/i);
  const method = nameOf(childOf(conversion ?? system, /^(?:METHOD|PROJECTION)$/i));
  const parameters = parametersOf(conversion ?? system);
  const unit = unitOf(system, false) ?? 1;
  const projection = projectionOf(method, parameters, conversion ? {} : { angle, length: unit });
  // ESRI turns the axes by a negative scale.
  const { scale = 1 } = projection;
  if (scale < 0) return { projection: { ...projection, scale: -scale }, unit, directions: 'ws' };
  const directions = directionsOf(system, method, parameters);
  return {
    projection: projection.method === 'krovak' ? { ...projection, skew: undefined } : projection,
    unit,
    directions,
    isXNorth: directions !== 'en',
  };
}

function parsed(text: string): WktNode {
  try {
    // ESRI puts a vertical system after the horizontal one.
    return parse(`SYSTEMS[${text}]`);
  } catch {
    throw new InputError('its WKT is cut short or damaged.');
  }
}

export function readWkt(text: string, records: SystemRecords): SystemDefinition {
  const root = parsed(text);
  const projected = find(root, PROJECTED);
  const geographic = find(projected ?? root, GEOGRAPHIC);
  if (!geographic || /^cartesian$/i.test(nameOf(childOf(geographic, /^CS$/i))))
    throw new InputError('it is a local, geocentric or vertical system, with no latitude and longitude.');
  if (find(root, /^DERIVINGCONVERSION$/i))
    throw new InputError('it has a rotated pole or is derived otherwise.');
  const system = projected ?? geographic;
  const common = { name: nameOf(system), code: codeOf(system), vertical: verticalOf(root) };
  // GDAL adds this where version 1 cannot say what is meant, as for the web's Mercator.
  const extension = childrenOf(system, /^EXTENSION$/i).find((node) => nameOf(node) === 'PROJ4');
  if (extension) return { ...readProjString(String(extension[2]), records), ...common };
  const angle = unitOf(geographic, true) ?? 1;
  return {
    ...common,
    datum: datumOf(geographic, root),
    ...(projected ? projectedOf(projected, angle) : { unit: angle }),
  };
}
