import { gunzipSync } from 'node:zlib';
import type { FieldPoint } from '../../core/field/field-points.ts';
import type { CompactGrid, GridLayout } from '../../core/field/geographic-grid.ts';
import type { ValueRange } from '../../core/field/raster/tiled-grid.ts';
import { forPointKinds, type DataKind, type Records } from '../../core/formats/contents.ts';
import type { Eccentricity, PostSeismicTerm } from '../../core/tracking/station.ts';
import { InputError } from '../../core/input-error.ts';
import type { OrbitFrame } from '../../core/orbit/ephemeris.ts';
import type { Burn } from '../../core/orbit/manoeuvres.ts';
import type { MeanElements } from '../../core/orbit/two-line.ts';
import { packValues, unpackValues } from './packed-values.ts';
import { DAMAGED, pack } from './packing.ts';

// How each kind of record lies in its SQL table.

export type SqlRow = Record<string, string | number | Uint8Array | null>;

/** A record's property and the columns that hold it. */
interface Field<Value> {
  write(value: Value): SqlRow;
  read(row: SqlRow): Value;
  /** Set if one column holds the value as it is, but for `storedCell`. `read` undoes that. */
  readonly cell?: { readonly column: string; read?(cell: SqlRow[string]): Value };
}

export function storedCell(value: unknown): SqlRow[string] {
  return typeof value === 'boolean' ? Number(value) : ((value as SqlRow[string] | undefined) ?? null);
}

export interface Codec<Item> {
  readonly table: string;
  readonly fields: { readonly [Name in keyof Required<Item>]: Field<Item[Name]> };
}

function plain<Value extends string | number | null>(column: string): Field<Value> {
  return { write: (value) => ({ [column]: value }), read: (row) => row[column] as Value, cell: { column } };
}

function flag(column: string): Field<boolean> {
  return {
    write: (value) => ({ [column]: Number(value) }),
    read: (row) => row[column] === 1,
    cell: { column, read: (cell) => cell === 1 },
  };
}

function doubles(column: string): Field<Float64Array> {
  return {
    write: (values) => ({ [column]: new Uint8Array(values.buffer, values.byteOffset, values.byteLength) }),
    read(row) {
      const bytes = row[column] as Uint8Array;
      // Bytes that share their buffer are copied, which also aligns them.
      return new Float64Array(
        (bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes)).buffer,
      );
    },
  };
}

function singles(column: string): Field<Float32Array> {
  return {
    write: (values) => ({ [column]: new Uint8Array(values.buffer, values.byteOffset, values.byteLength) }),
    read: (row) => new Float32Array(new Uint8Array(row[column] as Uint8Array).buffer),
  };
}

function packed<Value>(column: string): Field<Value> {
  return {
    write: (value) => ({ [column]: pack(value) }),
    read(row) {
      try {
        return JSON.parse(gunzipSync(row[column] as Uint8Array).toString()) as Value;
      } catch {
        throw new InputError(`The project ${DAMAGED}.`);
      }
    },
  };
}

function optional<Value>(columns: readonly string[], field: Field<Value>): Field<Value | null> {
  return {
    write: (value) =>
      value === null ? Object.fromEntries(columns.map((column) => [column, null])) : field.write(value),
    read: (row) => (row[columns[0]] === null ? null : field.read(row)),
  };
}

/** For a property that most records lack. */
function rare<Value>(column: string, field: (column: string) => Field<Value>): Field<Value | undefined> {
  const usual = field(column);
  const nullable = optional([column], usual);
  return {
    write: (value) => nullable.write(value ?? null),
    read: (row) => nullable.read(row) ?? undefined,
    cell: usual.cell && {
      column,
      read: (cell) => (cell === null ? undefined : usual.read({ [column]: cell })),
    },
  };
}

function json<Value>(column: string): Field<Value> {
  return {
    write: (value) => ({ [column]: JSON.stringify(value) }),
    read: (row) => JSON.parse(row[column] as string) as Value,
  };
}

function vector(prefix: string): Field<readonly [number, number, number]> {
  const [x, y, z] = ['x', 'y', 'z'].map((axis) => prefix + axis);
  return {
    write: (value) => ({ [x]: value[0], [y]: value[1], [z]: value[2] }),
    read: (row) => [row[x] as number, row[y] as number, row[z] as number],
  };
}

/** An object whose properties are fields. */
export function compound<Item>(fields: Codec<Item>['fields']): Field<Item> {
  const names = Object.keys(fields) as (keyof Item)[];
  return {
    write: (item) =>
      names.reduce<SqlRow>((row, name) => Object.assign(row, fields[name].write(item[name])), {}),
    read(row) {
      const item = {} as Item;
      for (const name of names) item[name] = fields[name].read(row);
      return item;
    },
  };
}

function epoch(prefix: string): Field<{ day: number; seconds: number }> {
  return compound({ day: plain(`${prefix}_day`), seconds: plain(`${prefix}_seconds`) });
}

const POINT_CODEC: Codec<FieldPoint> = {
  table: 'field_points',
  fields: {
    name: plain('name'),
    latitude: plain('latitude'),
    longitude: plain('longitude'),
    height: plain('height'),
    ellipsoidalHeight: rare('ellipsoidal_height', plain<number>),
    value: plain('value'),
    eta: plain('eta'),
    sigma: plain('sigma'),
    blockSize: plain('block_size'),
    excluded: flag('excluded'),
    line: rare('survey_line', plain<string>),
    time: rare('measured_at', plain<number>),
  },
};

/** A smaller grid is stored as it is, and so has the checksum that it had in format 5. */
const FEWEST_PACKED_NODES = 100_000;
const NO_VALUES = new Float64Array(0);

const asDoubles = (values: CompactGrid['values']): Float64Array =>
  values instanceof Float64Array ? values : new Float64Array(values);

const GRID_VALUES: Field<Float64Array> = {
  write(values) {
    const isPacked = values.length >= FEWEST_PACKED_NODES;
    return {
      ...doubles('node_values').write(isPacked ? NO_VALUES : values),
      packed_values: isPacked ? packValues(values) : null,
    };
  },
  read: (row) =>
    row.packed_values
      ? asDoubles(
          unpackValues(row.packed_values as Uint8Array, Number(row.row_count) * Number(row.column_count)),
        )
      : doubles('node_values').read(row),
};

const LAYOUT_FIELDS: Codec<GridLayout>['fields'] = {
  south: plain('south'),
  west: plain('west'),
  latitudeStep: plain('latitude_step'),
  longitudeStep: plain('longitude_step'),
  rows: plain('row_count'),
  columns: plain('column_count'),
};

/** A grid of terrain has either its values, or tiles and their range. */
const TERRAIN_FIELDS: Codec<Pick<Records['terrain'], keyof Records['terrain']>>['fields'] = {
  ...LAYOUT_FIELDS,
  values: {
    write: (values) => GRID_VALUES.write(asDoubles(values ?? NO_VALUES)),
    read: (row) => (row.tile_key ? undefined : GRID_VALUES.read(row)),
  },
  tileKey: rare('tile_key', plain<string>),
  range: rare('value_range', json<ValueRange>),
};

/** All that a grid says of itself, without its values. */
export type GridHead = GridLayout & Pick<Records['grid'], 'quantity' | 'label' | 'unit'>;

export const GRID_HEAD_FIELDS: Codec<GridHead>['fields'] = {
  ...LAYOUT_FIELDS,
  quantity: plain('quantity'),
  label: rare('label', plain<string>),
  unit: rare('unit', plain<string>),
};

export const CODECS: { readonly [Kind in DataKind]: Codec<Records[Kind]> } = {
  stations: {
    table: 'stations',
    fields: {
      code: plain('code'),
      name: plain('name'),
      position: vector(''),
      velocity: vector('v'),
      referenceDay: plain('reference_day'),
      firstDay: plain('first_day'),
      lastDay: plain('last_day'),
      status: plain('status'),
      sigma: plain('sigma'),
      antennaHeight: plain('antenna_height'),
      eccentricities: rare('eccentricities', json<readonly Eccentricity[]>),
      postSeismic: rare('post_seismic', json<readonly PostSeismicTerm[]>),
      covariance: rare('covariance', doubles),
    },
  },
  ties: {
    table: 'ties',
    fields: {
      from: plain('from_station'),
      to: plain('to_station'),
      vector: vector('d'),
      sigma: plain('sigma'),
    },
  },
  doppler: {
    table: 'passes',
    fields: {
      station: plain('station'),
      satellite: plain('satellite'),
      designator: plain('designator'),
      link: plain('link'),
      nominalFrequency: plain('nominal_frequency'),
      stationAntenna: plain('station_antenna'),
      satelliteAntenna: plain('satellite_antenna'),
      isReduced: rare('reduced', flag),
      pressure: plain('pressure'),
      excluded: flag('excluded'),
      start: epoch('start'),
      times: doubles('times'),
      intervals: doubles('intervals'),
      rangeRates: doubles('range_rates'),
      ionosphere: doubles('ionosphere'),
      sigmas: doubles('sigmas'),
      states: rare('satellite_states', doubles),
    },
  },
  blocks: {
    table: 'blocks',
    fields: {
      south: plain('south'),
      north: plain('north'),
      west: plain('west'),
      east: plain('east'),
      height: plain('height'),
      density: plain('density'),
    },
  },
  orbit: {
    table: 'ephemerides',
    fields: {
      satellite: plain('satellite'),
      approximate: flag('approximate'),
      start: epoch('start'),
      times: doubles('times'),
      positions: doubles('positions'),
      velocities: optional(['velocities'], doubles('velocities')),
      frame: rare('inertial_frame', plain<OrbitFrame>),
      identifier: rare('identifier', plain<string>),
      manoeuvres: rare('manoeuvres', json<readonly Burn[]>),
    },
  },
  elements: {
    table: 'element_sets',
    fields: {
      name: plain('name'),
      catalogueNumber: plain('catalogue_number'),
      designator: plain('designator'),
      epoch: epoch('epoch'),
      firstLine: plain('first_line'),
      secondLine: plain('second_line'),
      mean: rare('mean_elements', json<MeanElements>),
    },
  },
  model: {
    table: 'models',
    fields: {
      name: plain('name'),
      gm: plain('gm'),
      radius: plain('radius'),
      degree: plain('degree'),
      tideSystem: plain('tide_system'),
      cosine: doubles('cosine'),
      sine: doubles('sine'),
      errors: optional(
        ['cosine_errors', 'sine_errors'],
        compound({ cosine: doubles('cosine_errors'), sine: doubles('sine_errors') }),
      ),
      variable: json('variable_terms'),
    },
  },
  orientation: {
    table: 'orientation_days',
    fields: {
      day: plain('day'),
      poleX: plain('pole_x'),
      poleY: plain('pole_y'),
      ut1MinusUtc: plain('ut1_minus_utc'),
      offsetX: plain('offset_x'),
      offsetY: plain('offset_y'),
      predicted: flag('predicted'),
    },
  },
  weather: {
    table: 'weather_days',
    fields: {
      day: plain('day'),
      flux: plain('flux'),
      meanFlux: plain('mean_flux'),
      ap: doubles('ap'),
      predicted: flag('predicted'),
    },
  },
  tides: {
    table: 'tide_waves',
    fields: {
      name: plain('name'),
      doodson: plain('doodson'),
      degree: plain('degree'),
      coefficients: doubles('coefficients'),
    },
  },
  manoeuvres: {
    table: 'manoeuvres',
    fields: { satellite: plain('satellite'), start: epoch('start'), end: epoch('end') },
  },
  normals: {
    table: 'arc_normals',
    fields: {
      satellite: plain('satellite'),
      start: epoch('start'),
      duration: plain('duration'),
      unknowns: packed('unknowns'),
      sums: packed('sums'),
      root: singles('root'),
    },
  },
  ...forPointKinds(() => POINT_CODEC),
  terrain: { table: 'grids', fields: TERRAIN_FIELDS } as Codec<Records['terrain']>,
  grid: {
    table: 'grids',
    fields: {
      ...GRID_HEAD_FIELDS,
      values: GRID_VALUES,
      heights: rare('node_heights', doubles),
      ellipsoidalHeight: rare('ellipsoidal_height', plain<number>),
    },
  },
};
