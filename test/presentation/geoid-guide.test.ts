import { expect, it } from 'vitest';
import { settingsOfSets, treatSets } from '../../presentation/geoid-guide.ts';
import { matchingRows, placeOf } from '../../presentation/point-match.ts';

const SETS = [
  { id: 1, name: 'levels', kind: 'geoid-height' },
  { id: 2, name: 'stars', kind: 'deflection' },
  { id: 3, name: 'free-air', kind: 'anomaly' },
  { id: 4, name: 'old-geoid', kind: 'grid' },
  { id: 5, name: 'hills', kind: 'terrain' },
];

it('uses gravity first, withholds heights and leaves out grids', () => {
  expect(settingsOfSets(treatSets(SETS, {}))).toEqual({
    observations: 'free-air,stars',
    control: 'levels',
  });
  expect(settingsOfSets(treatSets([SETS[0]], {}))).toEqual({ observations: 'levels', bias: 'levels' });
});

it('gives parameters only to sets in use, and no bias beside a datum shift', () => {
  const choices = { 1: { role: 'used', shift: true, joins: true }, 3: { role: 'unused', tilt: true } };
  expect(settingsOfSets(treatSets(SETS, choices))).toEqual({
    observations: 'stars+levels',
    bias: 'stars',
    shift: 'levels',
  });
});

it('leaves deflections their mean when nothing else is used', () => {
  expect(settingsOfSets(treatSets(SETS, { 3: { role: 'unused' } })).bias).toBe('none');
});

it('tells points of one name apart by their place, in either convention of longitude', () => {
  const tableOf = (...rows) => ({
    columns: ['id', 'lat', 'lon', 'height'].map((name, index) => ({
      name,
      values: rows.map((row) => row[index]),
    })),
  });
  const points = tableOf(
    ['A', 10, 350, 5],
    ['A', 10.01, 350, 5],
    ['B', 11, 0, 0],
    ['B', 11, 0, 0],
    ['B', 11, 0, 9],
    ['C', 12, 0, null],
  );
  const listed = tableOf(
    ['A', 10.009, -10, 5],
    ['B', 11, 0, 0],
    ['B', 11, 0, 9],
    ['C', 12, 0, 800],
    ['C', 13, 0, 0],
  );
  expect([0, 1, 2, 3, 4].map((row) => matchingRows(points, placeOf(listed, row)))).toEqual([
    [1],
    [2, 3],
    [4],
    [5],
    [],
  ]);
});
