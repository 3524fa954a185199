import * as fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { formatLine, parseLine } from '../../presentation/profile.ts';
import { regionOf } from '../../presentation/region/region.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox, toCsv } from '../support/projects.ts';

// Planes in latitude and longitude, which bilinear interpolation reproduces exactly, so every difference is known.
const box = sandbox();
const upper = (lat, lon) => 40 + 0.5 * lat + 0.2 * lon;
const lower = (lat, lon) => 39 + 0.5 * lat + 0.1 * lon;
const apart = (lat, lon) => upper(lat, lon) - lower(lat, lon);
const signed = (lon) => ((lon + 540) % 360) - 180;
const KILOMETRES = (6371 * Math.PI) / 180;

/** A GRAVSOFT grid. 9999 is a gap. */
function grid([south, north, west, east, step, across = step], valueAt) {
  const rows = [];
  for (let row = Math.round((north - south) / step); row >= 0; row--)
    rows.push(
      Array.from(
        { length: Math.round((east - west) / across) + 1 },
        (_, column) => valueAt(south + row * step, signed(west + column * across)) ?? 9999,
      ).join(' '),
    );
  return `${south} ${north} ${west} ${east} ${step} ${across}\n${rows.join('\n')}\n`;
}

const PLACES = [
  [41, -2],
  [41.3, 1.1],
  [42.2, -0.7],
  [43.1, 1.9],
  [43.6, -1.4],
  [42.7, 0.4],
  [41.8, 2.2],
  [42.9, -2.1],
];
const NOISE = [0.01, -0.02, 0.015, 0, -0.01, 0.02, -0.005, -0.01];
const heights = { as: 'geoid-height' };
let project;

beforeAll(async () => {
  project = projectIn(box, 'surfaces');
  await project.add('world.gri', grid([30, 50, 0, 360, 1], lower), heights);
  await project.add(
    'masked.gri',
    grid([40, 45, -3, 3, 0.25, 0.5], (lat, lon) => (lat > 44 ? null : upper(lat, lon))),
    heights,
  );
  await project.add('fine.gri', grid([40, 45, -3, 3, 0.25, 0.5], upper), heights);
  await project.add('far.gri', grid([0, 2, 0, 2, 1], upper), { as: 'height-anomaly' });
  await project.add('gravity.gri', grid([40, 45, -3, 3, 1], upper), { as: 'anomaly' });
  const rows = PLACES.map(([lat, lon], row) => ({
    id: `P${row}`,
    lat,
    lon,
    height: 0,
    value: upper(lat, lon) + 0.3 + NOISE[row],
  }));
  await project.add(
    'levelling.csv',
    toCsv([...rows, { id: 'away', lat: 10, lon: 10, height: 0, value: 45 }]),
    heights,
  );
});

describe('the difference', () => {
  it('lies on the coarser nodes, across the seam of a grid that counts from 0° to 360°', async () => {
    const { summary, settings } = await project.run('compare', { first: 'fine', second: 'world' });
    expect(settings.nodes).toBe('second');
    const rows = await project.rows('last');
    expect(rows).toHaveLength(6 * 7);
    expect(rows[0]).toMatchObject({ lat: 40, lon: -3 });
    for (const { lat, lon, value } of rows) expect(value).toBeCloseTo(apart(lat, lon), 9);
    // 1 + 0.1 lon for lon from -3 to 3 has the mean 1 and the variance 0.04.
    expect(summary).toMatchObject({
      points: 42,
      mean: expect.closeTo(1, 9),
      rms: expect.closeTo(Math.sqrt(1.04), 9),
      min: expect.closeTo(0.7, 9),
    });
  });

  it('keeps a masked edge blank, up to the last node with a value, and through an export', async () => {
    const { summary } = await project.run('compare', {
      name: 'edge',
      first: 'masked',
      second: 'world',
      nodes: 'first',
    });
    expect(summary.points).toBe(17 * 13);
    for (const { lat, lon, value } of await project.rows('edge'))
      expect(value).toEqual(lat > 44 ? null : expect.closeTo(apart(lat, lon), 9));
    for (const format of ['gri', 'isg', 'gtx', 'tif']) {
      await project.exported('edge', `edge-${format}.${format}`);
      await project.importPath(box.path(`edge-${format}.${format}`), { as: 'height-anomaly' });
      const back = await project.run('compare', { first: 'edge', second: `edge-${format}`, control: 'none' });
      expect([format, back.summary.points, back.summary.rms]).toEqual([
        format,
        17 * 13,
        expect.closeTo(0, 4),
      ]);
    }
  });

  it('draws a node beside a gap out to the edge of its cell', () => {
    const values = [null, null, null, null, 5, null, null, null, null];
    const parts = new Map([
      ['g', { name: 'g', title: 'G', unit: 'm', south: 0, west: 0, step: 1, columns: 3, values }],
    ]);
    const { valueAt } = regionOf(
      { kind: 'region', title: '', layers: [{ kind: 'grid', grid: 'g' }] },
      parts,
    ).surface;
    expect([valueAt([1.4, 1]), valueAt([1.6, 1])]).toEqual([expect.closeTo(5, 12), NaN]);
  });

  it('takes the last two runs at the same points, and any of their columns', async () => {
    const settings = { at: 'levelling', quantity: 'deflection' };
    await project.run('synthesis', { ...settings, name: 'low', degree: 4 });
    await project.run('synthesis', { ...settings, name: 'high', degree: 8 });
    await project.run('synthesis', { ...settings, name: 'band', degree: 8, minDegree: 5 });
    const band = await project.rows('band');
    await project.run('compare', { first: 'high:eta', second: 'low:eta' });
    expect((await project.rows('last')).map(({ value }) => value)).toEqual(
      band.map(({ eta }) => expect.closeTo(eta, 3)),
    );
    const usual = await project.run('compare');
    expect(usual.settings).toMatchObject({ first: 'band', second: 'high', control: 'none' });
    expect(usual.inputs.map(({ name }) => name)).toEqual(['band', 'high']);
  });

  it('sets a grid against points, and names those that it misses', async () => {
    const { summary, warnings } = await project.run('compare', { first: 'levelling', second: 'fine' });
    expect(summary).toMatchObject({
      points: 8,
      mean: expect.closeTo(0.3, 9),
      secondBias: expect.closeTo(0.3, 9),
    });
    expect(warnings).toEqual(['fine has no value at 1 of the 9 points of levelling.']);
  });

  it.each([
    [{ first: 'fine', second: 'gravity' }, /geoid height \(m\), but gravity holds gravity anomaly \(mGal\)/],
    [{ first: 'fine', second: 'far' }, /no place in common.*fine covers 40° to 45° north/],
    [{ first: 'fine', second: 'fine' }, /both the first and the second/],
    [{ first: 'nothing' }, /named nothing\. It has: .*fine/],
    [{ first: 'fine:2' }, /has no grid 2/],
    [{ first: 'gravity', second: 'none', control: 'levelling' }, /cannot be subtracted/],
    [{ first: 'fine', second: 'none', weights: 'stated' }, /an error above zero/],
    [{ first: 'fine', second: 'levelling', profile: '41,0,42,0' }, /needs grids/],
    [{ first: 'fine', second: 'none', profile: '0,41,0,42' }, /wholly outside/],
    [{ first: 'fine', second: 'none', profile: '41,0,42' }, /two or more corners/],
    [
      { first: 'fine', second: 'none', profile: '-106,33,-105,34' },
      /latitude of corner A, which comes first, is "-106"/,
    ],
  ])('refuses %j', (settings, message) => expect(project.run('compare', settings)).rejects.toThrow(message));

  it('warns that a geoid is not a quasigeoid', async () => {
    await project.add('quasi.gri', grid([40, 45, -3, 3, 1], upper), { as: 'height-anomaly' });
    const { warnings } = await project.run('compare', { first: 'fine', second: 'quasi', control: 'none' });
    expect(warnings).toEqual([expect.stringMatching(/separation of geoid and quasigeoid/)]);
  });
});

describe('the profile', () => {
  it('follows great circles through its corners, and is blank in the mask', async () => {
    const { warnings } = await project.run('compare', {
      first: 'masked',
      second: 'world',
      control: 'none',
      profile: '41,-2,41,2,45,2',
    });
    const rows = await project.rows('last', 'profile');
    const [, turn, end] = rows.filter(({ corner }) => corner);
    const [cosine, sine] = [Math.cos, Math.sin].map((of) => of((41 * Math.PI) / 180));
    // The spherical law of cosines.
    expect(turn.distance).toBeCloseTo(
      6371 * Math.acos(sine ** 2 + cosine ** 2 * Math.cos((4 * Math.PI) / 180)),
      6,
    );
    expect(end.distance - turn.distance).toBeCloseTo(4 * KILOMETRES, 6);
    for (const { lat, lon, value } of rows)
      expect(value).toEqual(lat > 44 ? null : expect.closeTo(apart(lat, lon), 9));
    expect(warnings).toEqual([expect.stringMatching(/1\d % of the profile/)]);
  });

  it('reads a line as it writes it', async () => {
    const corner = fc
      .tuple(fc.integer({ min: 1, max: 17e6 }), fc.integer({ min: 1, max: 8e6 }))
      .map((pair) => pair.map((value) => value / 1e5));
    await fc.assert(
      fc.property(fc.array(corner, { minLength: 1, maxLength: 25 }), (rest) => {
        const line = [[-1, -1], ...rest];
        expect(parseLine(formatLine(line))).toEqual(line);
      }),
      { seed: 1 },
    );
  });
});

describe('the fits', () => {
  it('tell a surface that needs only a bias from one that is tilted', async () => {
    const { summary, settings, warnings } = await project.run('compare', { first: 'fine', second: 'world' });
    const rms = Math.sqrt(NOISE.reduce((sum, value) => sum + value ** 2, 0) / 8);
    expect(settings.control).toBe('levelling');
    expect(summary).toMatchObject({
      controlCount: 8,
      firstBias: expect.closeTo(0.3, 9),
      firstBiasRms: expect.closeTo(rms, 9),
      firstBiasLeftOut: expect.closeTo((rms * 8) / 7, 9),
    });
    expect(summary.secondBiasRms).toBeGreaterThan(0.1);
    expect(summary.secondTiltRms).toBeLessThan(rms + 0.002);
    const slopes = (await project.rows('last', 'fit-parameters')).filter(
      ({ parameter }) => parameter === 'Slope to the east',
    );
    // 0.1 m in a degree of longitude at 42.3°, in mm/km.
    expect(slopes[1].value - slopes[0].value).toBeCloseTo(
      100 / (KILOMETRES * Math.cos((42.3 * Math.PI) / 180)),
      1,
    );
    expect(warnings).toEqual([expect.stringMatching(/leave out 1 point of levelling \(away\)/)]);
  });

  it('flag a gross error, and leave out what too few points cannot fix', async () => {
    const rows = PLACES.map(([lat, lon], row) => ({
      id: `P${row}`,
      lat,
      lon,
      height: 0,
      value: upper(lat, lon) + NOISE[row] + Number(row === 5),
    }));
    await project.add('blunder.csv', toCsv(rows), heights);
    await project.add('few.csv', toCsv(rows.slice(0, 4)), heights);
    const alone = { first: 'fine', second: 'none' };
    await project.run('compare', { ...alone, control: 'blunder' });
    expect(
      (await project.rows('last', 'control')).filter(({ status }) => status === 'flagged'),
    ).toMatchObject([{ id: 'P5' }]);
    const { warnings } = await project.run('compare', { ...alone, control: 'few' });
    expect(warnings).toContain('The fit of four parameters is left out: it needs 5 points, and few has 4.');
  });
});
