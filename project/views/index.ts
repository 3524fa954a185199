import { range } from 'd3-array';
import { DEGREE } from '../../core/earth/constants.ts';
import { stampOf } from '../../core/earth/time.ts';
import { harmonicIndex, type GravityModel } from '../../core/field/harmonics.ts';
import { forPointKinds, type DataKind, type Records } from '../../core/formats/contents.ts';
import { staticModel } from '../../core/formats/models/icgem.ts';
import { inUnit } from '../../core/formats/text.ts';
import { earthFixed } from '../../core/orbit/celestial-ephemeris.ts';
import type { Ephemeris } from '../../core/orbit/ephemeris.ts';
import { knownSatellite, plainNumber } from '../../core/orbit/satellites.ts';
import { DAILY_REVOLUTION, meanElementsOf, type ElementSet } from '../../core/orbit/two-line.ts';
import { instant, quantity, tabulate, text, whole, type ColumnSource } from '../../presentation/table.ts';
import { orientationTable } from '../reference-data.ts';
import { blockView } from './blocks.ts';
import { manoeuvreView, orientationView, tideView, weatherView } from './earth.ts';
import { gridView, terrainView } from './grids.ts';
import { normalsView } from './normals.ts';
import { passView } from './passes.ts';
import { pointView } from './points.ts';
import { stationView, tieView } from './stations.ts';
import { trackTable } from './tracks.ts';
import type { View } from './view.ts';

const orbitView: View<Ephemeris> = {
  noun: 'satellite',
  table: (orbits) =>
    tabulate('satellites', 'Satellites', orbits, [
      text('satellite', 'Satellite', ({ satellite }) => satellite),
      instant('first', 'First position', ({ start, times }) => stampOf(start) + times[0]),
      instant('last', 'Last position', ({ start, times }) => stampOf(start) + times[times.length - 1]),
      whole('positions', 'Positions', ({ times }) => times.length),
      text('frame', 'Frame', ({ frame }) => frame ?? 'Earth-fixed'),
      text('use', 'Use', ({ approximate }) =>
        approximate ? 'starting orbit only' : 'observation or starting orbit',
      ),
    ]),
  fullTable(orbits) {
    const rows = orbits.flatMap((orbit) => Array.from(orbit.times, (time, row) => ({ orbit, time, row })));
    return tabulate('positions', 'Positions', rows, [
      text('satellite', 'Satellite', ({ orbit }) => orbit.satellite),
      instant('time', 'Time', ({ orbit, time }) => stampOf(orbit.start) + time),
      ...['x', 'y', 'z'].map((axis, index) =>
        quantity<(typeof rows)[number]>(
          axis,
          axis,
          'm',
          ({ orbit, row }) => orbit.positions[3 * row + index],
        ),
      ),
      ...(orbits.some(({ frame }) => frame)
        ? [text<(typeof rows)[number]>('frame', 'Frame', ({ orbit }) => orbit.frame ?? 'Earth-fixed')]
        : []),
    ]);
  },
  // A map cannot show the 400 m that missing Earth orientation may cost.
  mapTable: (orbits) =>
    trackTable(
      orbits.map((orbit) =>
        earthFixed(orbit, (origin, duration) => orientationTable().span(origin, duration, true)),
      ),
    ),
  map: { kind: 'tracks', table: 'tracks' },
};

const elementView: View<ElementSet> = {
  noun: 'element set',
  table: (sets) =>
    tabulate('elements', 'Two-line elements', sets, [
      text(
        'satellite',
        'Satellite',
        ({ name, catalogueNumber }) => name || (knownSatellite(catalogueNumber)?.name ?? ''),
      ),
      text('number', 'Catalogue number', ({ catalogueNumber }) => plainNumber(catalogueNumber)),
      text('designator', 'Designator', ({ designator }) => designator),
      instant('time', 'Epoch', ({ epoch }) => stampOf(epoch)),
      quantity('inclination', 'Inclination', '°', (set) => inUnit(meanElementsOf(set).inclination, DEGREE), {
        decimals: 4,
      }),
      quantity('eccentricity', 'Eccentricity', '', (set) => meanElementsOf(set).eccentricity, {
        decimals: 7,
      }),
      quantity(
        'motion',
        'Mean motion',
        'rev/day',
        (set) => inUnit(meanElementsOf(set).meanMotion, DAILY_REVOLUTION),
        {
          decimals: 8,
        },
      ),
    ]),
};

/** A model's constants stand once, in the first row of its coefficients. */
export function constantColumns({ gm, radius, tideSystem }: GravityModel): ColumnSource<unknown>[] {
  return [
    quantity('gm', 'GM', 'm³/s²', (_, row) => (row === 0 ? gm : null)),
    quantity('radius', 'Radius', 'm', (_, row) => (row === 0 ? radius : null)),
    text('tide', 'Tide system', (_, row) => (row === 0 ? tideSystem : '')),
  ];
}

const modelView: View<GravityModel> = {
  noun: 'model',
  table: (models) =>
    tabulate('model', 'Gravity model', models, [
      text('name', 'Name in the file', ({ name }) => name),
      whole('degree', 'Degree', ({ degree }) => degree),
      quantity('gm', 'GM', 'm³/s²', ({ gm }) => gm, {
        display: { unit: 'km³/s²', factor: 1e-9 },
        decimals: 4,
      }),
      quantity('radius', 'Radius', 'm', ({ radius }) => radius, { decimals: 3 }),
      text('tide', 'Tide system', ({ tideSystem }) => tideSystem.replace('_', ' ')),
      whole('variable', 'Time-variable terms', ({ variable }) => variable.length),
    ]),
  fullTable([stored]) {
    const { degree, cosine, sine, errors } = staticModel(stored);
    const pairs = range(degree + 1).flatMap((n) => range(n + 1).map((m) => [n, m]));
    return tabulate('coefficients', 'Harmonic coefficients', pairs, [
      whole('degree', 'Degree', ([n]) => n),
      whole('order', 'Order', ([, m]) => m),
      quantity('c', 'C', '', ([n, m]) => cosine[harmonicIndex(n, m)]),
      quantity('s', 'S', '', ([n, m]) => sine[harmonicIndex(n, m)]),
      ...(errors
        ? [
            quantity<number[]>('sigma-c', 'σ of C', '', ([n, m]) => errors.cosine[harmonicIndex(n, m)]),
            quantity<number[]>('sigma-s', 'σ of S', '', ([n, m]) => errors.sine[harmonicIndex(n, m)]),
          ]
        : []),
      ...constantColumns(stored),
    ]);
  },
};

export const VIEWS: { readonly [Kind in DataKind]: View<Records[Kind]> } = {
  stations: stationView,
  ties: tieView,
  doppler: passView,
  blocks: blockView,
  orbit: orbitView,
  elements: elementView,
  model: modelView,
  orientation: orientationView,
  weather: weatherView,
  tides: tideView,
  manoeuvres: manoeuvreView,
  normals: normalsView,
  ...forPointKinds(pointView),
  terrain: terrainView,
  grid: gridView,
};
