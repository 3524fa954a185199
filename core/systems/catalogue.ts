import { InputError, listSome } from '../input-error.ts';
import { CoordinateSystem } from './coordinate-system.ts';
import type { Datum, DatumGrid, Library, UsableShift } from './datum-shift.ts';
import { datumWord, isEarthEllipsoid, type StatedDatum, type SystemDefinition } from './definition.ts';
import { readArcInfo, readProjString } from './proj-string.ts';
import { isSameProjection, plainWord, projectionOf } from './projection.ts';
import type { Area, DatumRecord, Directions, SystemRecords, Vertical } from './records.ts';
import { searchSystems } from './search.ts';
import { readWkt } from './wkt.ts';

/** A code, a name, WKT or a PROJ string; or what the keys of a file make of the records. */
export type StatedSystem = string | ((catalogue: Catalogue) => SystemDefinition);

const CODES =
  /^(?:(?:\+init=|urn:ogc:def:crs:)?EPSG[: ]*(?:[\d.]*:)?)?(\d{4,6})(?: ?\+ ?(?:EPSG:)?(\d{4,5}))?$/i;
const WORLD: Area = ['the world', -90, 90, -180, 180];

/** The datum has the stated ellipsoid and meridian, as far as they are stated. */
function agrees(record: DatumRecord, stated: StatedDatum): boolean {
  const { semimajorAxis, inverseFlattening, meridian } = { ...record, ...stated };
  return (
    Math.abs(semimajorAxis - record.semimajorAxis) < 0.5 &&
    Math.abs(inverseFlattening - record.inverseFlattening) < 1e-3 &&
    Math.abs(meridian - record.meridian) < 1e-5
  );
}

/** EPSG's systems, and the way to any other. */
export class Catalogue {
  readonly records: SystemRecords;
  readonly #library: Library;
  readonly #grid: DatumGrid | undefined;

  constructor(records: SystemRecords, library: Library, grid?: DatumGrid) {
    this.records = records;
    this.#library = library;
    this.#grid = grid;
  }

  verticalOf(code: number): Vertical | undefined {
    return this.records.systems[code]?.vertical;
  }

  definitionOf(code: number): SystemDefinition {
    const { systems, conversions, areas, version } = this.records;
    const record = systems[code];
    if (!record)
      throw new InputError(
        `it is no projected or geographic system in EPSG ${version}. Give a newer system as WKT or as a PROJ string.`,
      );
    const { name, horizontal, vertical, datum, unit = 1, directions = 'en', isXNorth } = record;
    if (horizontal) return { ...this.definitionOf(horizontal), vertical };
    if (!datum) throw new InputError(`${name} is a system of heights, with no latitude and longitude.`);
    if (record.isThreeDimensional && !this.records.datums[datum]!.isGeocentric)
      throw new InputError(
        "its heights count from an old datum's ellipsoid. Give its two-dimensional system.",
      );
    const conversion = conversions[record.conversion ?? 0];
    const projection = conversion && projectionOf(conversion.method, conversion.parameters);
    const area = areas[record.area];
    return {
      name,
      code,
      datum: { code: datum },
      projection,
      unit,
      directions: directions as Directions,
      isXNorth,
      area,
    };
  }

  #read(text: string): SystemDefinition {
    const [, code, height] = CODES.exec(text) ?? [];
    if (code) {
      const vertical = height ? this.verticalOf(Number(height)) : undefined;
      if (height && !vertical) throw new InputError(`EPSG:${height} is no system of heights.`);
      return { ...this.definitionOf(Number(code)), ...(vertical && { vertical }) };
    }
    if (/^\w+\s*\[/.test(text)) return readWkt(text, this.records);
    if (/(?:^|\+)proj=/.test(text)) return readProjString(text, this.records);
    if (/^Projection\s/i.test(text)) return readArcInfo(text);
    const found = searchSystems(this.records, text);
    if (plainWord(found[0]?.name ?? '?') === plainWord(text)) return this.definitionOf(found[0].code);
    const likely = found.map((system) => `EPSG:${system.code} (${system.name})`);
    throw new InputError(
      `it is no EPSG code, WKT or PROJ string.${likely.length > 0 ? ` Perhaps one of these is meant: ${listSome(likely, 5)}.` : ''}`,
    );
  }

  #datumCode(stated: StatedDatum): number | undefined {
    const { datums } = this.records;
    const word = datumWord(stated.name ?? '');
    const named = (isName: (record: DatumRecord) => boolean): string[] =>
      word ? Object.keys(datums).filter((code) => isName(datums[Number(code)]!)) : [];
    const namesakes = [
      ...named(({ name }) => datumWord(name) === word),
      ...named(({ aliases }) => aliases.some((alias) => datumWord(alias) === word)),
    ];
    // ESRI has one name for a datum and its twin that counts from another meridian.
    const twins = namesakes.flatMap((code) =>
      named(({ name }) => name.startsWith(`${datums[Number(code)]!.name} (`)),
    );
    return [stated.code ?? 0, ...namesakes, ...twins]
      .map(Number)
      .find((code) => datums[code] && agrees(datums[code], stated));
  }

  #datumOf(stated: StatedDatum): Datum {
    const { datums, areas } = this.records;
    const code = this.#datumCode(stated);
    const record = datums[code ?? 0];
    const { semimajorAxis = NaN, inverseFlattening = NaN, meridian = 0, toWgs84 } = { ...stated, ...record };
    if (!(semimajorAxis > 6e6 && semimajorAxis < 7e6 && inverseFlattening >= 0))
      throw new InputError(
        `its datum or its ellipsoid is not known${stated.name ? ` (${stated.name})` : ''}.`,
      );
    if (toWgs84 && !([3, 7].includes(toWgs84.length) && toWgs84.every(Number.isFinite)))
      throw new InputError('its shift to WGS 84 must have three or seven numbers.');
    const figure = { semimajorAxis, inverseFlattening };
    const isCentred = record?.isGeocentric ?? (isEarthEllipsoid(figure) || inverseFlattening === 0);
    // Programs write zeros for a shift that they do not know.
    const own = toWgs84?.some(Boolean) || (toWgs84 && !record && !isCentred) ? toWgs84 : undefined;
    const shifts: UsableShift[] = own
      ? [{ name: `the system's own parameters`, area: WORLD, terms: `+towgs84=${own.join(',')}` }]
      : (record?.helmerts ?? []).map(({ area, parameters, ...helmert }) => ({
          ...helmert,
          area: areas[area],
          terms: `+towgs84=${parameters.join(',')}`,
        }));
    return {
      name: record?.name ?? (stated.name || 'without a name'),
      code,
      ...figure,
      meridian,
      isGeocentric: isCentred && !own,
      toWgs84: own,
      shifts,
      grids: (record?.grids ?? []).map((grid) => ({ ...grid, area: areas[grid.area] })),
    };
  }

  /** EPSG's system with this datum, projection and unit, which knows its area. A code that the text states is tried first. */
  #identify(definition: SystemDefinition, datum: number | undefined): SystemDefinition | undefined {
    const { systems } = this.records;
    const order = ({ directions = 'en' }: SystemDefinition): string => directions.replace('ne', 'en');
    const isSame = (code: number): boolean => {
      const { datum: own, unit = 1, isThreeDimensional } = systems[code] ?? {};
      if (!datum || own !== datum || isThreeDimensional || Math.abs(unit / definition.unit - 1) > 1e-9)
        return false;
      try {
        const candidate = this.definitionOf(code);
        return (
          isSameProjection(candidate.projection, definition.projection) &&
          order(candidate) === order(definition)
        );
      } catch (error) {
        if (error instanceof InputError) return false;
        throw error;
      }
    };
    const current = Object.keys(systems)
      .map(Number)
      .filter((code) => !systems[code]!.isDeprecated);
    // Several may differ only in their areas.
    const codes = isSame(definition.code ?? 0) ? [definition.code!] : current.filter(isSame);
    if (codes.length === 0) return undefined;
    const areas = new Set(codes.map((code) => systems[code]!.area));
    // Or only in the order of their axes.
    const found = this.definitionOf(
      codes.find((code) => systems[code]!.directions === undefined) ?? codes[0],
    );
    return areas.size === 1 ? found : { ...found, name: definition.name, code: undefined, area: undefined };
  }

  #withGrid(datum: Datum): Datum {
    if (!this.#grid || datum.isGeocentric) return datum;
    const { name, semimajorAxis = datum.semimajorAxis, shifts } = this.#grid;
    if (Math.abs(semimajorAxis - datum.semimajorAxis) > 1)
      throw new InputError(
        `the datum grid ${name} starts from another ellipsoid than that of ${datum.name}.`,
      );
    return { ...datum, shifts };
  }

  open(stated: StatedSystem): CoordinateSystem {
    const read = typeof stated === 'string' ? this.#read(stated.trim()) : stated(this);
    if (!(read.unit > 0)) throw new InputError('its unit is not known.');
    // Latitudes of no stated datum, or of one that is newer than the catalogue, are geocentric ones.
    const isUnsaid = !read.projection && !read.datum.semimajorAxis && !this.#datumCode(read.datum);
    const datum = this.#datumOf(isUnsaid ? { ...this.records.ellipsoids.GRS80, ...read.datum } : read.datum);
    const known = read.area && read.code ? read : this.#identify(read, datum.code);
    const definition = known ? { ...known, vertical: read.vertical } : { ...read, code: undefined };
    return new CoordinateSystem(definition, this.#withGrid(datum), this.#library);
  }
}
