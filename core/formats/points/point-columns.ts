import { POINT_KINDS, UNITS, type ObservedKind, type PointKind } from '../../field/field-points.ts';
import { ABOVE_ELLIPSOID, ABOVE_SEA, ANY_HEIGHT } from '../tables/heights.ts';
import { PLANE_COLUMNS } from '../tables/plane-columns.ts';
import { POSITION_COLUMNS } from '../tables/positions.ts';
import { SIGMA_NAMES } from '../tables/station-table.ts';
import { firstIdentifier, simplify, type Names, type Vocabulary } from '../tables/vocabulary.ts';
import { DEGREES, FIELD_MEASURES, METRES } from '../units.ts';

const VALUE_NAMES: Readonly<Record<ObservedKind, readonly string[]>> = {
  gravity: [
    'gravity',
    'g',
    'grav',
    'g obs',
    'obs g',
    'observed gravity',
    'absolute gravity',
    'measured gravity',
    'schwere',
    'gravedad',
    'gravidade',
    'gravità',
    'pesanteur',
    'gvalue',
  ],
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
  'geoid-height': [
    'geoid height',
    'geoid',
    'n',
    'undulation',
    'geoid undulation',
    'geoid ht',
    'geoid separation',
  ],
};

/**
 * Several heights, none of them called ellipsoidal. Geodesists write h for the ellipsoid's beside H for the sea's.
 * A height that is said to count from sea level goes before one that is not, and a usual name before a rare one.
 */
function settleHeights(stems: readonly string[]): Names {
  const isSeaLevel = stems.map((stem) => ABOVE_SEA.test(simplify(stem)));
  const isUsual = stems.map(
    (stem) => stem !== 'h' && /^(?:h|height|elev(?:ation)?|alt(?:itude)?)$/i.test(stem),
  );
  return stems.map((stem, place) => {
    if (stem === 'h' && stems.some((other) => other !== 'h')) return 'ellipsoidal-height';
    if (isSeaLevel[place]) return 'height';
    if (!isSeaLevel.includes(true)) return isUsual[place] || !isUsual.includes(true) ? 'height' : null;
    // Headings are often put in capitals, H_ORTHO beside H.
    return stem === 'H' ? 'ellipsoidal-height' : null;
  });
}

/** A column that the methods can do without. Where two are alike, neither is read. */
const REMARK: Vocabulary[string] = { isText: true, settle: (stems) => stems.map(() => null) };

/** The kind that a cell of the column `quantity` names. */
export const statedKind = (cell: string): PointKind | undefined => POINT_KINDS.find((kind) => kind === cell);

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
        'identifier',
        'pid',
        'benchmark',
        'punkt',
        'punto',
        'ponto',
        'estación',
        'estacion',
        'estação',
        'stazione',
      ],
      isText: true,
      settle: firstIdentifier,
    },
    ...POSITION_COLUMNS,
    height: {
      pattern: new RegExp(`${ANY_HEIGHT.source}|${ABOVE_SEA.source}`),
      settle: settleHeights,
      label: 'height (sea level)',
      unit: METRES,
    },
    'ellipsoidal-height': { pattern: ABOVE_ELLIPSOID, label: 'height (ellipsoid)', unit: METRES },
    value: { also: ['val', 'observation', 'obs', ...(kind === 'points' ? [] : VALUE_NAMES[kind])], unit },
    ...(kind === 'deflection' && { xi: { also: ['ξ', 'ksi'], unit }, eta: { also: ['η'], unit } }),
    sigma: { also: SIGMA_NAMES, unit },
    size: { also: ['block size'], unit: DEGREES },
    use: { also: ['used'] },
    line: { also: ['flight line', 'line no', 'line number', 'line id', 'line name'], ...REMARK },
    time: { also: ['utc', 'utc time', 'gps time', 'ftime'], ...REMARK },
    date: REMARK,
    quantity: REMARK,
    ...PLANE_COLUMNS,
  };
}
