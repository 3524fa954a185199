import { UNITS, type ObservedKind, type PointKind } from '../../field/field-points.ts';
import { InputError } from '../../input-error.ts';
import { numbersInAngle } from '../tables/split-values.ts';
import { POSITION_COLUMNS, SIGMA_NAMES } from '../tables/station-table.ts';
import { toNumber, type Note } from '../text.ts';
import { DEGREES, FIELD_MEASURES, METRES } from '../units.ts';
import type { Vocabulary } from '../tables/vocabulary.ts';

const VALUE_NAMES: Readonly<Record<ObservedKind, readonly string[]>> = {
  gravity: ['gravity', 'g', 'grav', 'g obs', 'obs g', 'observed gravity', 'absolute gravity'],
  anomaly: [
    'anomaly',
    'gravity anomaly',
    'dg',
    'δg',
    'delta g',
    'fa',
    'faa',
    'free air',
    'free air anomaly',
    'free air gravity anomaly',
  ],
  disturbance: ['disturbance', 'gravity disturbance', 'dg', 'δg', 'delta g'],
  gradient: ['gradient', 'gravity gradient', 'vertical gradient', 'tzz', 'trr'],
  deflection: [],
  'height-anomaly': ['height anomaly', 'zeta', 'ζ', 'quasigeoid', 'quasigeoid height'],
  'geoid-height': ['geoid height', 'geoid', 'n', 'undulation', 'geoid undulation'],
};

export const HEIGHT_NAMES: readonly string[] = [
  'h',
  'elevation',
  'elev',
  'altitude',
  'alt',
  'orthometric height',
  'normal height',
  'h over geoid',
];

export function pointVocabulary(kind: PointKind): Vocabulary {
  const unit = kind === 'points' ? undefined : FIELD_MEASURES[UNITS[kind].symbol];
  return {
    id: {
      also: [
        'name',
        'code',
        'station',
        'site',
        'point',
        'station id',
        'station no',
        'point id',
        'number',
        'no',
        'nr',
      ],
    },
    ...POSITION_COLUMNS,
    height: { also: HEIGHT_NAMES, unit: METRES },
    value: { also: ['val', 'observation', 'obs', ...(kind === 'points' ? [] : VALUE_NAMES[kind])], unit },
    ...(kind === 'deflection' && { xi: { also: ['ξ', 'ksi'], unit }, eta: { also: ['η'], unit } }),
    sigma: { also: SIGMA_NAMES, unit },
    size: { also: ['block size'], unit: DEGREES },
    use: { also: ['used'] },
  };
}

/** The columns of a table without a header, if its first `rows` have GRAVSOFT's layout. */
export function gravsoftColumns(kind: PointKind, rows: readonly (readonly string[])[], note: Note): string[] {
  const values = kind === 'points' ? [] : kind === 'deflection' ? ['xi', 'eta'] : ['value'];
  const names = ['id', 'lat', 'lon', 'height', ...values];
  const width = rows[0].length;
  const opensWithCoordinate = rows.some(
    ([id]) => /[.,]/.test(id) && Number.isFinite(toNumber(id.replace(',', '.'))),
  );
  if (width < names.length || opensWithCoordinate) {
    const example = names.slice(1).filter((name) => name !== 'height' || width > names.length - 2);
    throw new InputError(
      `it has no header, and its ${width} columns are not GRAVSOFT's (${names.join(', ')}), so their meaning is unknown. List them on import, for example --columns ${example.join(',')}${width === 3 && values.length === 1 ? ', or lon,lat,value if it is an XYZ grid' : ''}, with skip for any to leave out.`,
    );
  }
  if (
    width >= names.length + 4 &&
    numbersInAngle(rows, [...names, ...(width > names.length + 4 ? [null] : [])]) === 3
  )
    throw new InputError(
      `it has no header, and its positions may be in degrees, minutes and seconds. If so, list the columns on import as --columns ${names.join(',')}. If not, add a skip for each further column.`,
    );
  const spare = width - names.length;
  note(
    `There is no header, so the columns were taken as GRAVSOFT's: ${names.join(', ')}.${spare > 0 ? ` The ${spare} after them ${spare === 1 ? 'was' : 'were'} not read.` : ''}`,
  );
  return [...names, ...Array<string>(spare).fill('skip')];
}
