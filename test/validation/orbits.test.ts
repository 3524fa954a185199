import { copyFileSync } from 'node:fs';
import { range } from 'd3-array';
import { beforeAll, expect, it } from 'vitest';
import { ARCSECOND, DAY, DEGREE } from '../../core/earth/constants.ts';
import { subdailyRotation } from '../../core/earth/subdaily.ts';
import { parseEpoch } from '../../core/formats/dates.ts';
import { expectFrozen } from '../support/numbers.ts';
import { rms, sandbox } from '../support/projects.ts';
import { data, further, linesOf, recordsOf } from './data.ts';

// Precise orbits and manoeuvres: CNES, the International DORIS Service and the ILRS analysis centres.
// EGM2008: NGA. FES2004: LEGOS and CNES. Space weather: CelesTrak.
const { path, plumbline, run, table } = sandbox();
const ORBITS = {
  'Jason-1': 'ssaja102.b03007.e03017.DGS',
  'LAGEOS-2': 'ilrsa.orb.lageos2.160319.v35',
  'Jason-3': 'ssaja320.b19330.e19340.DG_',
  TOPEX: 'grgtop03.b97344.e97348.D_S',
  'Jason-2': 'grgja203.b08243.e08247.D_S',
  'SPOT-5': 'ssasp501.b10170.e10181.D__',
  Ajisai: 'nsgf.orb.ajisai.211220.v00',
  Stella: 'nsgf.orb.stella.v00',
  'Etalon-2': 'asi.orb.etalon2.171209.v70',
};

beforeAll(() => {
  plumbline('new', 'bare.plumb');
  plumbline(
    'import',
    'bare.plumb',
    ['gravity/models/EGM2008_90.gfc.gz', 'orbit/earth/finals2000A.all.gz'].map(data),
    Object.values(ORBITS).map((name) => data(`orbit/sp3/${name}.sp3.gz`)),
  );
  copyFileSync(path('bare.plumb'), path('full.plumb'));
  plumbline(
    'import',
    'full.plumb',
    ['SW-All.csv.gz', 'fes2004_Cnm-Snm.dat.gz'].map((name) => data(`orbit/earth/${name}`)),
  );
});

it.each([
  ['Jason-1', 24, 0.0554, 0.0206],
  ['LAGEOS-2', 72, 0.0133, 0.0094],
  ['Jason-3', 72, 0.0508, 0.02],
  ['TOPEX', 72, 0.0675, 0.0156],
  ['Jason-2', 72, 0.0691, 0.0093],
  ['SPOT-5', 72, 0.0546, 0.0116],
  ['Ajisai', 72, 0.0701, 0.0412],
  ['Stella', 72, 0.0568, 0.0543],
  ['Etalon-2', 72, 0.0325, 0.0323],
])(
  'fits %s over %i hours to %f m, and to %f m with tides and space weather',
  (satellite, hours, without, withAll) => {
    const [bare, full] = ['bare.plumb', 'full.plumb'].map((project) =>
      run(project, `orbit --model EGM2008_90 --degree 70 --hours ${hours} --satellites ${satellite}`),
    );
    const parameters = table('full.plumb', 'last', 'arcs').map((arc) => arc.parameters);
    console.log(
      `${satellite}: ${bare.summary.rms.toFixed(4)} m, and ${full.summary.rms.toFixed(4)} m with all data; parameters ${parameters}`,
    );
    expectFrozen(bare.summary.rms, without);
    expectFrozen(full.summary.rms, withAll);
    expect(Math.max(...parameters)).toBeLessThanOrEqual(30);
    expect([bare.summary.rejected, full.summary.rejected, full.summary.manoeuvres]).toEqual([0, 0, 0]);
    expect(bare.warnings.at(-1)).toMatch(/^No ocean tide model is loaded/);
    expect(full.warnings).toEqual([]);
  },
);

it.each(further(['Jason-2', 24, 1], ['Etalon-2', 72, -1]))(
  'shows whether the file of %s has the sub-daily rotation',
  (satellite, hours, sign) => {
    const [on, off] = ['yes', 'no'].map(
      (choice) =>
        run('full.plumb', `orbit --hours ${hours} --satellites ${satellite} --subdaily ${choice}`).summary
          .rms,
    );
    console.log(`${satellite}: ${on.toFixed(4)} m with the sub-daily rotation, ${off.toFixed(4)} m without`);
    expect((off / on) ** sign).toBeGreaterThan(1.3);
  },
);

// The times are those of the IDS lists, which these runs do not see. The size is the jump of the velocities in the
// SP3 file, which they do not use either; the list gives 4.81 mm/s.
it.each([
  ['Jason-3', '2019-12-03T15:26:37Z', '2019-12-03T15:26:37Z', 4.33e-3],
  ...further(['SPOT-5', '2010-06-28T18:08:24Z', '2010-06-28T18:59:10Z', null]),
])('finds the manoeuvre of %s, and no other in the whole file', (satellite, first, last, size) => {
  const { summary } = run('full.plumb', `orbit --satellites ${satellite}`);
  const found = table('full.plumb', 'last', 'manoeuvres');
  console.log(`${satellite}: ${JSON.stringify(found)}; ${JSON.stringify(summary)}`);
  expect(found).toHaveLength(1);
  const [{ start, end, along }] = found;
  for (const slack of [new Date(first) - new Date(start), new Date(end) - new Date(last)]) {
    expect(slack).toBeGreaterThan(0);
    expect(slack).toBeLessThan(300e3);
  }
  if (size) expect(Math.abs(along / size - 1)).toBeLessThan(0.03);
  expect(summary.rejected).toBe(0);
});

it("reads the same space weather from both of CelesTrak's forms", () => {
  const [csv, text] = ['SW-All.csv.gz', 'SpaceWeather-All-v1.2.txt.gz'].map((name) =>
    recordsOf(`orbit/earth/${name}`).slice(0, 24000),
  );
  expect(csv.map(({ day, ap }) => [day, ...ap].join())).toEqual(
    text.map(({ day, ap }) => [day, ...ap].join()),
  );
  // The two issues differ in rounding, and on the days of radio bursts.
  for (const name of ['flux', 'meanFlux'])
    expect(csv.filter((record, index) => record[name] === text[index][name]).length).toBeGreaterThan(
      0.9 * 24000,
    );
  expect(csv[0]).toMatchObject({ day: 36112, flux: 269.3, meanFlux: 266.6 });
});

it('keeps the sub-daily rotation within 20 µas (0.6 mm) of the whole IERS tables', () => {
  // By the tables' own Delaunay multipliers, where the product goes by Doodson's numbers.
  const termsOf = (name) =>
    linesOf(`orbit/earth/iers2010/${name}.txt`)
      .map((line) => !line.startsWith('#') && /((?:\s+-?\d){6})\s+\d{3}\.\d{3}\s+[\d.]+(.*)/.exec(line))
      .filter(Boolean)
      .map((match) => match.slice(1).map((fields) => fields.trim().split(/\s+/).map(Number)));
  const [pole, spin] = [[...termsOf('tab8.2ab'), ...termsOf('tab5.1a')], termsOf('tab8.3ab')];
  expect([pole.length, spin.length]).toEqual([81, 71]);
  const origin = parseEpoch('2016-03-13');
  const errors = range(0, 60 * DAY, 7000).map((time) => {
    const days = origin.day - 51544.5 + time / DAY;
    const angles = [
      [280.46061837 + 180, 360.98564736629],
      [134.96340251, 13.06499295],
      [357.52910918, 0.98560028],
      [93.27209062, 13.22935024],
      [297.85019547, 12.19074912],
      [125.04455501, -0.05295376],
    ].map(([start, rate]) => (start + rate * days) * DEGREE);
    const total = (terms, column) =>
      terms.reduce((sum, [multiples, amplitudes]) => {
        const phase = multiples.reduce((own, multiple, index) => own + multiple * angles[index], 0);
        return sum + amplitudes[column] * Math.sin(phase) + amplitudes[column + 1] * Math.cos(phase);
      }, 0);
    const [x, y, seconds] = subdailyRotation(origin, time).map((value) => 1e6 * value);
    return [
      x / ARCSECOND - total(pole, 0),
      y / ARCSECOND - total(pole, 2),
      15.04 * (seconds - total(spin, 0)),
    ];
  });
  const sizes = [0, 1, 2].map((part) => rms(errors.map((error) => error[part])));
  console.log(`Sub-daily rotation, RMS of the omitted waves: ${sizes.map((size) => size.toFixed(1))} µas`);
  expect(Math.max(...sizes)).toBeLessThan(20);
});
