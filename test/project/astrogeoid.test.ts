import { range } from 'd3-array';
import { beforeAll, describe, expect, it } from 'vitest';
import { ARCSECOND, DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { applyFunctional } from '../../core/field/functionals.ts';
import { NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { pointMassField } from '../../core/field/simulated-region.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { deviation, mean } from '../../core/numeric/statistics.ts';
import { scatter, sitesOf } from '../support/collocation.ts';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { rms, sandbox, toCsv } from '../support/projects.ts';

// Simulated: buried point masses, whose field is known in closed form, in a square of 1° across the 180th meridian.
const CENTRE = [-44, 180];
const UNITS = { 'height-anomaly': 1, anomaly: MILLIGAL, xi: ARCSECOND, eta: ARCSECOND };
const NOISE = 0.2;
const random = seededRandom(1974);
const buried = scatter(random, 14, CENTRE, 0.9);
const masses = range(14).map((index) => ({
  position: toCartesian({
    latitude: buried.latitude[index],
    longitude: buried.longitude[index],
    height: -15e3,
  }),
  gm: (index % 2 ? 25 : -25) * MILLIGAL * 15e3 ** 2,
}));

const truth = (functional, sites) =>
  applyFunctional(functional, pointMassField(masses, sites), sites, NORMAL_FIELDS.GRS80, 'geodetic').map(
    (value) => value / UNITS[functional],
  );

function rowsAt(sites, columns, noise = 0) {
  const values = Object.entries(columns).map(([name, functional]) => [name, truth(functional, sites)]);
  return Array.from(sites.latitude, (latitude, index) => ({
    id: `P${index + 1}`,
    lat: latitude / DEGREE,
    lon: sites.longitude[index] / DEGREE - (sites.longitude[index] > Math.PI ? 360 : 0),
    height: 0,
    ...Object.fromEntries(values.map(([name, all]) => [name, all[index] + noise * random.normal()])),
    ...(noise > 0 && { sigma: noise }),
  }));
}

const deflectionsAt = (count) =>
  rowsAt(scatter(random, count, CENTRE, 1, 0), { xi: 'xi', eta: 'eta' }, NOISE);
const heightsAt = (sites) => rowsAt(sites, { value: 'height-anomaly' });
const column = (rows, name) => rows.map((row) => row[name]);

describe('astrogeoid', () => {
  const project = projectIn(sandbox(), 'p');
  const add = (name, kind, rows) => project.add(`${name}.csv`, toCsv(rows), { as: kind });
  // Holding the depth saves most of the time that the covariance takes.
  const run = (settings) => project.run('astrogeoid', { model: 'none', depth: 20000, ...settings });
  const [dense, sparse] = [deflectionsAt(70), deflectionsAt(16)];
  const control = heightsAt(scatter(random, 30, CENTRE, 0.6, 0));
  const [origin] = heightsAt(sitesOf([[...CENTRE, 0]]));

  beforeAll(async () => {
    await add('dense', 'deflection', dense);
    await add('sparse', 'deflection', sparse);
    const shifted = (rows) => rows.map((row) => ({ ...row, xi: row.xi + 3, eta: row.eta - 5 }));
    await add('local', 'deflection', shifted(sparse));
    await add('dense-local', 'deflection', shifted(dense));
    await add('control', 'height-anomaly', [...control, { ...origin, id: 'FAR', lat: -46 }]);
    await add('origin', 'height-anomaly', [origin]);
    await add(
      'gravity',
      'anomaly',
      rowsAt(
        sitesOf(
          range(-24, 25).flatMap((row) =>
            range(-32, 33).map((place) => [CENTRE[0] + row / 20, CENTRE[1] + place / 20, 0]),
          ),
        ),
        { value: 'anomaly' },
        0.1,
      ),
    );
  });

  it('gives a geoid from deflections alone, through a fixed height, and masks what lies outside', async () => {
    const { summary, warnings, settings } = await run({
      observations: 'dense',
      fixed: `-44,180,${origin.value}`,
      control: 'control',
      grid: '-45,-43,179,-179,0.1',
    });
    expect(settings.datum).toBe('deflections');
    expect(warnings.join()).toMatch(/surface is in the datum of the deflections/);
    expect(deviation(column(control, 'value'))).toBeGreaterThan(0.2);
    expect(summary.controlCount).toBe(30);
    expect(summary.controlRms).toBeLessThan(0.03);
    expect(warnings.join()).toMatch(/control \(FAR\) lies outside the area of the deflections/);
    const compared = await project.rows('last', 'control');
    expectWithin(rms(column(compared, 'difference')) / rms(column(compared, 'sigma')), 1, 0.6);

    const nodes = await project.rows('last', 'predictions');
    const middle = nodes[(nodes.length - 1) / 2];
    expectWithin([middle.value, middle.sigma], [origin.value, 0], 1e-4);
    const outer = nodes.filter(({ lat }) => Math.abs(lat + 44) > 0.75);
    expect(new Set(outer.flatMap(({ value, sigma }) => [value, sigma]))).toEqual(new Set([null]));
    expect(summary.masked).toBe(nodes.filter(({ value }) => value === null).length);
  });

  it('is improved by gravity, which also finds the offset of a local datum', async () => {
    const alone = await run({ observations: 'sparse', fixed: 'origin', at: 'control' });
    const { summary, settings } = await run({
      observations: 'local,gravity',
      fixed: 'origin',
      at: 'control',
    });
    expect(settings.datum).toBe('model');
    expectWithin([summary.offsetXi, summary.offsetEta], [3, -5], 0.2);
    expect(summary.controlRms).toBeLessThan(Math.min(0.02, alone.summary.controlRms / 4));
    expect(summary.leftOutRms).toBeLessThan(1.5 * NOISE);
  });

  it('follows the report with biquadratics and no smoothing, and keeps the local datum if asked', async () => {
    const settings = {
      observations: 'dense-local,gravity',
      correction: 'biquadratic',
      smoothing: false,
      polynomial: 12,
      datum: 'deflections',
      at: 'control',
    };
    await run({ ...settings, quantity: 'deflection' });
    const inside = (await project.rows('last', 'predictions')).slice(0, 30);
    const sites = sitesOf(control.map(({ lat, lon }) => [lat, lon, 0]));
    expect(rms(truth('xi', sites).map((xi, row) => inside[row].xi - 3 - xi))).toBeLessThan(NOISE);
    expect(rms(truth('eta', sites).map((eta, row) => inside[row].eta + 5 - eta))).toBeLessThan(NOISE);

    await run(settings);
    // The offsets tilt the surface by 3″ down to the north, and 5″ up to the east.
    const tilt = ({ lat, lon }) =>
      111.2e3 * ARCSECOND * (-3 * (lat + 44) + 5 * (((lon + 360) % 360) - 180) * Math.cos(lat * DEGREE));
    expect(
      deviation(await project.rows('last', 'control'), (row) => row.difference + tilt(row)),
    ).toBeLessThan(0.03);
  });

  it('lets the stations take over where the gravity ends', async () => {
    const nodes = range(-24, 1).flatMap((row) =>
      range(-32, 33).map((place) => [CENTRE[0] + row / 20, CENTRE[1] + place / 20, 0]),
    );
    await add('southern', 'anomaly', rowsAt(sitesOf(nodes), { value: 'anomaly' }, 0.1));
    const { summary } = await run({
      observations: 'dense,southern',
      fixed: 'origin',
      datum: 'deflections',
      at: 'control',
      polynomial: 18,
    });
    expect(summary.controlCount).toBe(30);
    expect(summary.controlRms).toBeLessThan(0.04);
  });

  it('flags a gross error, rejects it if asked, and takes stations with one component', async () => {
    const rows = dense.map((row, index) => ({
      ...row,
      xi: row.xi + (index === 4 ? 12 : 0),
      eta: index % 10 === 9 ? '' : row.eta,
    }));
    await add('spoilt', 'deflection', rows);
    const settings = { observations: 'spoilt', fixed: 'origin', at: 'control', errors: false };
    const flagged = await run({ ...settings, reject: false });
    expect(flagged.warnings.join()).toMatch(/spoilt ξ \(P5.*more than 4 σ/);
    const { summary } = await run({ ...settings, reject: true });
    const [worst] = await project.rows('last', 'flagged');
    expect(worst).toMatchObject({ id: 'P5', quantity: 'xi', status: 'rejected' });
    expectWithin(worst['left-out'], 12, 2);
    expect(summary.used + summary.rejected).toBe(133);
    expect(summary.controlRms).toBeLessThan(Math.min(0.04, flagged.summary.controlRms));
  });

  it('joins data sets in two datums, and warns of a surface without a constant', async () => {
    const { warnings } = await run({
      observations: 'dense,local',
      at: 'control',
      errors: false,
      polynomial: 8,
    });
    expect(warnings.join()).toMatch(/local η is offset by -[345]\./);
    expect(warnings.join()).toMatch(/only differences of the heights/);
    expect(mean(await project.rows('last', 'predictions'), ({ model }) => model)).toBe(0);
  });

  it.each([
    [{ observations: 'gravity' }, /no deflections among the observations/],
    [
      { observations: 'dense,origin' },
      /origin holds neither deflections nor gravity. Name it as the fixed height/,
    ],
    [{ observations: 'dense', control: 'origin', fixed: 'origin' }, /origin is used in the fit/],
    [{ observations: 'dense', control: 'gravity' }, /neither heights nor deflections/],
    [{ observations: 'dense', fixed: '44,180,1' }, /No point of the fixed height lies in the area/],
    [{ observations: 'dense', fixed: '44;180;1' }, /No point of the fixed height lies in the area/],
    [{ observations: 'dense', fixed: '-44,180' }, /‹fixed› cannot be/],
    [{ observations: 'dense', grid: '10,11,10,11,0.5' }, /No point of the grid lies in the area/],
    [{ observations: 'dense', correction: 'biquadratic' }, /no gravity among the observations/],
    [
      { observations: 'sparse', polynomial: 9, smoothing: false },
      /32 values of ξ and η do not determine the 99 terms/,
    ],
  ])('refuses %j', async (settings, message) => {
    await expect(run(settings)).rejects.toThrow(message);
  });

  it('refuses gravity from elsewhere', async () => {
    await add('elsewhere', 'anomaly', rowsAt(scatter(random, 20, [10, 10], 1), { value: 'anomaly' }));
    await expect(run({ observations: 'dense,elsewhere' })).rejects.toThrow(
      /elsewhere cannot densify.*None of its points/,
    );
  });

  it('refuses too few stations', async () => {
    await add('three', 'deflection', dense.slice(0, 3));
    await expect(run({ observations: 'three' })).rejects.toThrow(
      /at 4 stations or more.*only 3 values in three/,
    );
  });
});
