import { beforeAll, describe, expect, it } from 'vitest';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { dayOfDate } from '../../core/earth/time.ts';
import { writeSinex } from '../../core/formats/stations/sinex-writing.ts';
import { readSinex } from '../../core/formats/stations/sinex.ts';
import { sum } from '../../core/numeric/statistics.ts';
import { add, cross, dot, norm, subtract } from '../../core/numeric/vector.ts';
import { projectIn } from '../support/in-process.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';
import { sandbox } from '../support/projects.ts';

// The expected values are the truth of a seeded simulation, or follow from the definition of a datum.
const box = sandbox();
const START = dayOfDate(2020, 1, 1);
const JUMP = [3, -2, 1];
const QUICK = { preset: 'quick', degree: 2, outlierThreshold: 0 };

const sites = Array.from({ length: 10 }, (_, index) => ({
  code: `S${index}`,
  name: 'Simulated',
  position: toCartesian({ latitude: Math.asin((index - 4.5) / 5), longitude: 2.4 * index, height: 0 }),
  velocity: [0, 0, 0],
  referenceDay: START,
  firstDay: null,
  lastDay: null,
  status: 'fixed',
  sigma: null,
  antennaHeight: 0,
}));
const sinexOf = (stations) =>
  writeSinex(stations, { output: '', software: '', created: new Date() }, () => {});
const positionOf = (row, suffix = '') => ['x', 'y', 'z'].map((axis) => row[axis + suffix]);
const shiftOf = (row) => subtract(positionOf(row), positionOf(row, '-start'));
const isShifted = ({ east }) => east !== null;

// S9 jumps at noon, S0 creeps by 2 m a day, and the antenna of S8 stands 5 m from its mark.
const listed = [
  { ...sites[0], velocity: [0, 730.5, 0] },
  ...sites.slice(1, 8),
  { ...sites[8], eccentricities: [{ firstDay: null, lastDay: null, offset: [3, 0, 4] }] },
  { ...sites[9], lastDay: START + 0.5 },
  { ...sites[9], firstDay: START + 0.5 },
];
const project = projectIn(box, 'network');

beforeAll(async () => {
  const truth = listed.with(-1, { ...listed.at(-1), position: add(sites[9].position, JUMP) });
  const simulation = projectIn(box, 'simulation');
  await simulation.add('truth.snx', sinexOf(truth));
  await simulation.run('simulate', {
    preset: 'quick',
    degree: 2,
    name: 'made',
    orbits: '1500/85',
    interval: 90,
    displacement: 0,
    noise: 1e-4,
  });
  await project.add('passes.csv', await simulation.exported('made-passes', 'passes.csv'), { as: 'doppler' });
  await project.add('orbit.sp3', await simulation.exported('made', 'orbit.sp3'));
  await project.add('listed.snx', sinexOf(listed));
});

it('gives each pass the solution, position and eccentricity of its date', async () => {
  await project.run('orbit', { ...QUICK, orbits: 'hold', stations: 'free' });
  const rows = await project.rows('last', 'stations');
  expect(rows.slice(-3).map(({ id, solution }) => [id, solution])).toEqual([
    ['S8', null],
    ['S9', 1],
    ['S9', 2],
  ]);
  rows.forEach((row, index) => {
    const error = subtract(shiftOf(row), index === 10 ? JUMP : [0, 0, 0]);
    expect(norm(error)).toBeLessThan(Math.min(0.5, 3 * norm(positionOf(row, '-sigma'))));
  });
});

it('warns of a held position that is years old and has no velocity', async () => {
  const other = projectIn(box, 'old');
  await other.importPath(box.path('passes.csv'), { as: 'doppler' });
  await other.importPath(box.path('orbit.sp3'));
  const old = (site) => ({ ...site, referenceDay: START - 800 });
  await other.add(
    'old.snx',
    sinexOf([{ ...old(sites[0]), velocity: [0.01, 0, 0] }, old(sites[1]), sites[2]]),
  );
  const { warnings } = await other.run('orbit', { ...QUICK, orbits: 'hold' });
  expect(warnings).toContainEqual(expect.stringMatching(/^The positions of S1 are more than a year/));
});

describe('minimum constraints', () => {
  const turnOf = (rows) => sum(rows.map((row) => cross(positionOf(row), shiftOf(row))[2])) / 6.37e6;
  const traceOf = (rows) => sum(rows.map((row) => norm(positionOf(row, '-sigma')) ** 2));
  let minimum;

  beforeAll(async () => {
    minimum = await project.run('orbit', { ...QUICK, name: 'minimum', datum: 'minimum' });
  });

  it('differ from a held longitude by a turn alone, and have the smaller errors', async () => {
    const held = await project.run('orbit', { ...QUICK, name: 'held', stations: 'free' });
    expectRelative(minimum.summary.rms, held.summary.rms, 1e-3);
    const [free, anchored] = [
      await project.rows('minimum', 'stations'),
      await project.rows('held', 'stations'),
    ];
    expectWithin(turnOf(free), 0, 1e-4);
    expect(Math.abs(turnOf(anchored))).toBeGreaterThan(0.1);
    expect(traceOf(free)).toBeLessThan(traceOf(anchored));
    const { summary } = await project.run('helmert', { from: 'minimum', to: 'held', parameters: 'rz' });
    expect(summary.rms).toBeLessThan(1e-3);
  });

  it('hold seven parameters over named stations, less one that is never seen', async () => {
    const away = { ...sites[0], code: 'AWAY', position: sites[1].position.map((value) => -value) };
    const hidden = (await project.exported('passes', 'all.csv')).replaceAll('S1,', 'AWAY,');
    await project.add('away.snx', sinexOf([away]));
    await project.add('hidden.csv', hidden, { as: 'doppler' });
    const datumStations = 'away,s2,S4,S5,S7';
    const datumParameters = 'translation,rotation,scale';
    await project.run('orbit', { ...QUICK, data: 'hidden', datumStations, datumParameters });
    const rows = (await project.rows('last', 'stations')).filter(isShifted);
    const core = rows.filter(({ id }) => datumStations.toUpperCase().includes(id));
    expect(core).toHaveLength(4);
    const net = (read) => core.map(read).reduce(add);
    expectWithin(net(shiftOf), [0, 0, 0], 1e-4);
    expectWithin(
      net((row) => cross(positionOf(row), shiftOf(row))),
      [0, 0, 0],
      1e-4 * 6.37e6,
    );
    expectWithin(sum(core.map((row) => dot(positionOf(row), shiftOf(row)))), 0, 1e-4 * 6.37e6);
  });

  it('are exported with a covariance that has their defect, and gives the ellipses', async () => {
    const lines = (await project.exported('minimum', 'minimum.snx')).split('\n');
    const rows = await project.rows('minimum', 'stations');
    expectWithin(
      readSinex(lines, (note) => expect(note).toMatch(/covariance matrix was not read/)).flatMap(
        ({ position }) => position,
      ),
      rows.flatMap((row) => positionOf(row)),
      1e-7,
    );
    // With velocities, each station has six estimates.
    const matrix = Array.from({ length: 66 }, () => Array(66).fill(0));
    for (const line of lines.slice(lines.indexOf('+SOLUTION/MATRIX_ESTIMATE L COVA') + 2, -3)) {
      const [row, first, ...values] = line.trim().split(/ +/).map(Number);
      values.forEach(
        (value, step) => (matrix[row - 1][first - 1 + step] = matrix[first - 1 + step][row - 1] = value),
      );
    }
    const sigmaOf = (factors) =>
      Math.sqrt(sum(matrix.flatMap((row, i) => row.map((value, j) => factors[i] * value * factors[j]))));
    const motion = (read) => rows.flatMap((row, index) => [...read(row, index), 0, 0, 0]);
    const turn = sigmaOf(motion(({ x, y }) => [-y / 6.37e6, x / 6.37e6, 0]));
    expect(turn).toBeLessThan(1e-3 * sigmaOf(motion(() => [0, 0, 1])));
    const { lat, lon, azimuth, major, minor } = rows[3];
    const [[sinLat, cosLat], [sinLon, cosLon]] = [lat, lon].map((angle) =>
      [Math.sin, Math.cos].map((wave) => wave((angle * Math.PI) / 180)),
    );
    const along = (degrees) => {
      const [east, north] = [Math.sin, Math.cos].map((wave) => wave((degrees * Math.PI) / 180));
      const direction = [
        -east * sinLon - north * sinLat * cosLon,
        east * cosLon - north * sinLat * sinLon,
        north * cosLat,
      ];
      return sigmaOf(motion((_, index) => (index === 3 ? direction : [0, 0, 0])));
    };
    expectRelative([along(azimuth), along(azimuth + 90)], [major, minor], 1e-5);
  });

  it.each([
    [{ datum: 'minimum', stations: 'fixed' }, /cannot be fixed/],
    [{ datum: 'minimum', fixLongitude: 'S1' }, /take the place of a held longitude/],
    [{ datum: 'stations', datumStations: 'S1' }, /belong to minimum constraints/],
    [{ datumStations: 'S1,NONE' }, /cannot rest on NONE/],
    [{ datumStations: 'S1,S2', datumParameters: 'translation,rotation' }, /2 stations cannot hold/],
  ])('refuse %j', (settings, message) =>
    expect(project.run('orbit', { ...QUICK, data: 'passes', ...settings })).rejects.toThrow(message),
  );
});
