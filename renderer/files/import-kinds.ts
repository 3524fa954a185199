import type { ReadOptions } from '../../core/formats/format.ts';

export type ImportKind = NonNullable<ReadOptions['as']> | 'recognise';
export type ImportField =
  'crs' | 'dateOrder' | 'sigma' | 'satellite' | 'carrier' | 'gm' | 'radius' | 'tideSystem';

interface Offer {
  readonly label: string;
  readonly help: string;
  /** The options that mean something for it. */
  readonly fields: readonly ImportField[];
  /** Its values and their sigma have this unit. */
  readonly unit?: string;
  readonly isObserved?: boolean;
}

function observed(label: string, unit: string, values: string = 'value'): Offer {
  return {
    label,
    help: `Columns: lat, lon or easting, northing; ${values} (${unit}). Optional: id, height above sea level or the ellipsoid, sigma, size, use. GRAVSOFT points and grid files need no header.`,
    fields: ['crs', 'sigma'],
    unit,
    isObserved: true,
  };
}

export const IMPORT_KINDS: Readonly<Record<ImportKind, Offer>> = {
  recognise: {
    label: 'Recognise the format',
    help: 'The file may be packed.',
    fields: ['crs', 'sigma', 'satellite', 'carrier'],
  },
  stations: {
    label: 'A table of stations',
    help: 'Columns: id, then lat, lon, height or x, y, z. Optional: name, status, sigma, antenna.',
    fields: ['crs', 'sigma', 'dateOrder'],
    unit: 'm',
  },
  doppler: {
    label: 'A table of Doppler observations',
    help: 'Columns: station, satellite, time, and one of: frequency or shift, with nominal; count with interval and nominal; range-rate.',
    fields: ['sigma', 'satellite', 'carrier', 'dateOrder'],
  },
  blocks: {
    label: 'A table of gravity blocks',
    help: 'Columns: south, north, west, east. Optional: height, density.',
    fields: [],
  },
  ties: {
    label: 'A table of station ties',
    help: 'Columns: from, to, dx, dy, dz, sigma.',
    fields: ['sigma'],
    unit: 'm',
  },
  manoeuvres: {
    label: 'A table of manoeuvres',
    help: 'Columns: satellite, start. Optional: end.',
    fields: ['satellite', 'dateOrder'],
  },
  gravity: observed('Measured gravity', 'mGal'),
  anomaly: observed('Gravity anomalies', 'mGal'),
  disturbance: observed('Gravity disturbances', 'mGal'),
  gradient: observed('Vertical gravity gradients', 'E'),
  deflection: observed('Deflections of the vertical', 'arcseconds', 'xi, eta'),
  'height-anomaly': observed('Height anomalies', 'm'),
  'geoid-height': observed('Geoid heights', 'm'),
  points: {
    label: 'Points without values',
    help: 'Columns: lat, lon or easting, northing. Optional: id, height above sea level or the ellipsoid.',
    fields: ['crs'],
  },
  terrain: {
    label: 'A terrain model',
    help: 'A grid file, or a table of lon, lat, height (m).',
    fields: ['crs'],
  },
  grid: {
    label: 'A grid of other values',
    help: 'A grid file, or a table of lon, lat, value.',
    fields: ['crs'],
  },
  model: {
    label: 'A table of harmonic coefficients',
    help: 'Columns: degree, order, C, S, and perhaps their errors. Fully normalised.',
    fields: ['gm', 'radius', 'tideSystem'],
  },
};

export const holdsPoints = (kind: ImportKind): boolean =>
  kind === 'points' || Boolean(IMPORT_KINDS[kind].isObserved);
