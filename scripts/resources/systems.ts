// Writes resources/systems from Debian's proj-data and proj-bin. Run it from the project's root.
import Database from 'better-sqlite3';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { ARCSECOND, DEGREE } from '../../core/earth/constants.ts';
import { cross, norm, type Vector3 } from '../../core/numeric/vector.ts';
import { datumWord, isEarthEllipsoid } from '../../core/systems/definition.ts';
import type {
  Area,
  DatumRecord,
  ShiftRecord,
  Spheroid,
  SystemRecord,
  SystemRecords,
} from '../../core/systems/records.ts';

/** The columns of names hold text. */
type Row = Record<string, number>;

const [WGS84, ETRS89] = [6326, 6258];
const SEXAGESIMAL = 9110;
/** In metres. A datum on GRS80 with a greater translation is a local one. */
const GEOCENTRIC = 5;
const PROJ_DATUMS: Partial<Record<number, string>> = {
  6121: 'GGRS87',
  6223: 'carthage',
  6267: 'NAD27',
  6269: 'NAD83',
  6272: 'nzgd49',
  6277: 'OSGB36',
  6299: 'ire65',
  6312: 'hermannskogel',
  6314: 'potsdam',
  6326: 'WGS84',
};

const database = new Database('/usr/share/proj/proj.db', { readonly: true });
const select = (query: string): Row[] => database.prepare(query).all() as Row[];
const epsg = (table: string): Row[] => select(`SELECT * FROM ${table} WHERE auth_name = 'EPSG'`);
const byCode = <Entry>(rows: Row[], entryOf: (row: Row) => Entry): Record<string, Entry> =>
  Object.fromEntries(rows.map((row) => [row.code, entryOf(row)]));
const rounded = (value: number): number => Number(value.toPrecision(14));

const unitRows = epsg('unit_of_measure');
// Angles without a factor are ways of writing degrees.
const units = byCode(unitRows, ({ type, conv_factor: size }) =>
  String(type) === 'angle' ? rounded(size ? size / DEGREE : 1) : size,
);

function measured(value: number | null, unit: number): number {
  if (!value) return 0;
  if (Number(unit) !== SEXAGESIMAL) return rounded(value * units[unit]);
  const [, degrees, minutes, seconds] = /(\d+)\.(\d\d)(\d+)/.exec(value.toFixed(12))!.map(Number);
  return rounded(Math.sign(value) * (degrees + minutes / 60 + seconds / 3600e8));
}

const areas: Area[] = [];
const extents = byCode(epsg('extent'), (row): Area => {
  const name = String(row.name);
  return [name, row.south_lat ?? -90, row.north_lat ?? 90, row.west_lon ?? -180, row.east_lon ?? 180];
});
const usages = Map.groupBy(
  select("SELECT * FROM usage WHERE object_auth_name = 'EPSG' AND extent_auth_name = 'EPSG'"),
  (row) => `${row.object_table_name} ${row.object_code}`,
);
const sizeOf = ([, south, north, west, east]: Area): number =>
  (north - south) * (east - west + (east < west ? 360 : 0));

/** The widest, where there are several. */
function areaOf(table: string, { code }: Row): number {
  const own = usages.get(`${table} ${code}`)!.map((row) => extents[row.extent_code]);
  const [area] = own.sort((first, second) => sizeOf(second) - sizeOf(first));
  return areas.includes(area) ? areas.indexOf(area) : areas.push(area) - 1;
}

const spheroid = (semimajorAxis: number, inverseFlattening: number, semiminorAxis: number): Spheroid => ({
  semimajorAxis,
  inverseFlattening:
    inverseFlattening ||
    (semiminorAxis < semimajorAxis ? semimajorAxis / (semimajorAxis - semiminorAxis) : 0),
});
const ellipsoids = byCode(epsg('ellipsoid'), (row) =>
  spheroid(
    measured(row.semi_major_axis, row.uom_code),
    row.inv_flattening,
    measured(row.semi_minor_axis, row.uom_code),
  ),
);
for (const [, name, axis, key, value] of execFileSync('proj', ['-le'], { encoding: 'utf8' }).matchAll(
  /(\S+) a=(\S+)\s+(rf|b)=(\S+)/g,
))
  ellipsoids[name] = spheroid(Number(axis), key === 'rf' ? Number(value) : 0, Number(value));

const meridians = byCode(epsg('prime_meridian'), (row) => measured(row.longitude, row.uom_code));
for (const { code, name } of epsg('prime_meridian')) meridians[String(name).toLowerCase()] = meridians[code];
for (const { code, proj_short_name: name } of unitRows) if (name) units[name] = units[code];

const geodetic = byCode(epsg('geodetic_crs'), (row) => row);
const datumOf = (system: number): number => geodetic[system]?.datum_code;
const superseded = new Set(
  select(
    "SELECT * FROM supersession WHERE same_source_target_crs AND replacement_table_name LIKE 'helmert%'",
  ).map((row) => row.superseded_code),
);
const current = (table: string): Row[] => epsg(table).filter((row) => !row.deprecated);

/** As PROJ's `towgs84`: about the centre, and with the rotations of the position vector. */
function helmertOf(row: Row): number[] {
  const vector = (prefix: string, unit: number): Vector3 => {
    const [x, y, z] = [...'xyz'].map((axis) => measured(row[prefix + axis], unit));
    return [x, y, z];
  };
  const sign = /Coordinate Frame|\(CF/.test(String(row.method_name)) ? -1 : 1;
  const [x, y, z] = vector('r', row.rotation_uom_code).map((angle) => sign * angle * DEGREE);
  const scale = measured(row.scale_difference, row.scale_difference_uom_code);
  const pivot = vector('p', row.pivot_uom_code);
  const turned = cross([x, y, z], pivot);
  const translation = vector('t', row.translation_uom_code).map(
    (length, axis) => length - scale * pivot[axis] - (1 + scale) * turned[axis],
  );
  return [...translation, x / ARCSECOND, y / ARCSECOND, z / ARCSECOND, 1e6 * scale].map((value) =>
    Number(value.toFixed(8)),
  );
}

const helmerts = current('helmert_transformation')
  .filter((row) => !superseded.has(row.code) && row.epoch === null)
  .flatMap((row) => {
    const [from, to] = [row.source_crs_code, row.target_crs_code].map(datumOf);
    const parameters = helmertOf(row);
    return [
      { row, from, to, parameters },
      { row, from: to, to: from, parameters: parameters.map((value) => -value) },
    ];
  });
const datumRows = epsg('geodetic_datum');
const isGeocentric = byCode(
  datumRows,
  ({ code, ellipsoid_code: ellipsoid }) =>
    [WGS84, ETRS89].includes(code) ||
    (isEarthEllipsoid(ellipsoids[ellipsoid]) &&
      !helmerts.some(
        ({ from, to, parameters: [x, y, z] }) =>
          from === code && [WGS84, ETRS89].includes(to) && norm([x, y, z]) > GEOCENTRIC,
      )),
);

const aliases = Map.groupBy(
  select("SELECT * FROM alias_name WHERE table_name = 'geodetic_datum' AND auth_name = 'EPSG'"),
  (row) => row.code,
);
const systemNames = new Map(
  current('geodetic_crs').map((row) => [datumWord(String(row.name)), row.datum_code]),
);

/** NAD83 is also an alias of its later realisations, but it is the name of only one system. */
function aliasesOf(code: number): string[] {
  const others = (aliases.get(code) ?? []).map((row) => String(row.alt_name));
  return [...others, PROJ_DATUMS[code] ?? []]
    .flat()
    .filter((name) => name.startsWith('D_') || (systemNames.get(datumWord(name)) ?? code) === code);
}

const gridFiles = new Map(
  select('SELECT * FROM grid_alternatives').map((row) => [row.original_grid_name, row.proj_grid_name]),
);
const meridianOf = byCode(datumRows, (row) => meridians[row.prime_meridian_code]);
// A datum that counts from Paris or Ferro has the shifts of its twin that counts from Greenwich.
const twinnings = current('other_transformation').filter((row) => {
  const offsets = [1, 2].map((place) => measured(row[`param${place}_value`], row[`param${place}_uom_code`]));
  const [from, to] = [row.source_crs_code, row.target_crs_code].map((system) => meridianOf[datumOf(system)]);
  const isOffset = /^(?:Longitude rotation|Geographic2D offsets)$/.test(`${row.method_name}`);
  return isOffset && Math.abs(offsets[0] - from + to) < 1e-6 && offsets[1] === 0;
});
const grids = current('grid_transformation').filter((row) =>
  /NTv|NADCON|Geocentric/.test(`${row.method_name}`),
);

/** PROJ's own files come first, since they are the easiest to fetch. Those of translations are not read. */
const rankOfGrid = ({ name, accuracy = 49 }: ShiftRecord): number =>
  accuracy + (name.includes('gr3d') ? 100 : name.endsWith('.tif') ? 0 : /\.gsb$/i.test(name) ? 50 : 100);

function datumRecord({ code, name, ellipsoid_code, prime_meridian_code }: Row): DatumRecord {
  const twins = twinnings.filter((row) => datumOf(row.source_crs_code) === code);
  const leadsOut = (from: number, to: number): boolean =>
    !isGeocentric[code] &&
    isGeocentric[to] &&
    (from === code || twins.some((row) => datumOf(row.target_crs_code) === from));
  const ranked = helmerts
    .filter(({ from, to }) => leadsOut(from, to))
    .map(({ row, to, parameters }) => {
      const area = areaOf('helmert_transformation', row);
      const isOffshore = areas[area][0].includes('- offshore');
      return {
        rank: [+(to !== WGS84), +isOffshore, row.accuracy ?? 999, -sizeOf(areas[area]), -row.code],
        shift: {
          name: `${row.name}, EPSG:${row.code}`,
          accuracy: row.accuracy ?? undefined,
          area,
          parameters,
        },
      };
    })
    .sort((first, second) => first.rank.map((key, place) => key - second.rank[place]).find(Boolean) ?? 0);
  return {
    name: String(name),
    aliases: aliasesOf(code),
    ...ellipsoids[ellipsoid_code],
    meridian: meridians[prime_meridian_code],
    isGeocentric: isGeocentric[code],
    helmerts: ranked.map(({ shift }) => shift),
    grids: grids
      .filter((row) => leadsOut(datumOf(row.source_crs_code), datumOf(row.target_crs_code)))
      .map((row) => ({
        name: String(gridFiles.get(row.grid_name) ?? row.grid_name),
        accuracy: row.accuracy ?? undefined,
        area: areaOf('grid_transformation', row),
      }))
      .sort((first, second) => rankOfGrid(first) - rankOfGrid(second)),
  };
}

const axes = Map.groupBy(
  select("SELECT * FROM axis WHERE auth_name = 'EPSG' ORDER BY coordinate_system_order"),
  (row) => row.coordinate_system_code,
);
const axesOf = (row: Row): Row[] => axes.get(row.coordinate_system_code)!;
const named = (table: string, row: Row): SystemRecord => ({
  name: String(row.name),
  area: areaOf(table, row),
  isDeprecated: row.deprecated ? true : undefined,
});

function projectedRecord(row: Row): SystemRecord {
  const own = axesOf(row).slice(0, 2);
  // Near a pole the directions are meridians, and only the names say which is which.
  const directions = own.map(({ name }) => String(name)[0].toLowerCase()).join('');
  return {
    ...named('projected_crs', row),
    datum: datumOf(row.geodetic_crs_code),
    conversion: row.conversion_code,
    unit: units[own[0].uom_code],
    directions: directions === 'en' ? undefined : directions,
    isXNorth: own.some(({ name, abbrev }) => /^x [ns]/i.test(`${abbrev} ${name}`)) || undefined,
  };
}

const verticals = byCode(epsg('vertical_crs'), (row) => {
  const [{ uom_code: unit, orientation }] = axesOf(row);
  return {
    ...named('vertical_crs', row),
    vertical: { unit: units[unit], isDepth: `${orientation}` === 'down' },
  };
});
const projected = epsg('projected_crs');
const usedConversions = new Set(projected.map((row) => row.conversion_code));

const records: SystemRecords = {
  version: String(select("SELECT value FROM metadata WHERE key = 'EPSG.VERSION'")[0].value),
  areas,
  systems: {
    ...byCode(projected, projectedRecord),
    ...byCode(
      epsg('geodetic_crs').filter(({ type }) => String(type).startsWith('geographic')),
      (row) => ({
        ...named('geodetic_crs', row),
        datum: row.datum_code,
        unit: units[axesOf(row)[0].uom_code],
        isThreeDimensional: axesOf(row).length === 3 || undefined,
      }),
    ),
    ...verticals,
    ...byCode(epsg('compound_crs'), (row) => ({
      ...named('compound_crs', row),
      horizontal: row.horiz_crs_code,
      vertical: verticals[row.vertical_crs_code].vertical,
    })),
  },
  datums: byCode(datumRows, datumRecord),
  conversions: byCode(
    epsg('conversion').filter(({ code }) => usedConversions.has(code)),
    (row) => ({
      method: String(row.method_name),
      parameters: Object.fromEntries(
        [1, 2, 3, 4, 5, 6, 7]
          .map((place) => `param${place}`)
          .filter((key) => row[`${key}_name`])
          .map((key) => [row[`${key}_name`], measured(row[`${key}_value`], row[`${key}_uom_code`])]),
      ),
    }),
  ),
  ellipsoids,
  meridians,
  units,
};
writeFileSync('resources/systems/epsg.json.gz', gzipSync(JSON.stringify(records), { level: 9 }));
