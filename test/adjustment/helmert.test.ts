import { describe, expect, it } from 'vitest';
import { errorEllipse } from '../../core/adjustment/ellipse.ts';
import { fitWithoutOutliers } from '../../core/adjustment/helmert-outliers.ts';
import { fitHelmert, HELMERT_PARAMETERS } from '../../core/adjustment/helmert.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { sum } from '../../core/numeric/statistics.ts';
import { add, scale } from '../../core/numeric/vector.ts';
import { LIGHT } from '../../presentation/figures.ts';
import { stationMarks } from '../../presentation/station-marks.ts';
import { projectIn } from '../support/in-process.ts';
import { expectRelative, expectWithin, fc } from '../support/numbers.ts';
import { sandbox, toCsv } from '../support/projects.ts';

const box = sandbox();
const between = (min, max) => fc.double({ min, max, noNaN: true });
const lattice = (count) =>
  Array.from({ length: count }, (_, index) =>
    toCartesian({ latitude: Math.asin((2 * index + 1) / count - 1), longitude: 2.4 * index, height: 0 }),
  );

/** IERS Conventions 2010, (4.3), written out. */
const transformed = ([x, y, z], [tx, ty, tz, rx, ry, rz, d]) => [
  x + tx + d * x - rz * y + ry * z,
  y + ty + rz * x + d * y - rx * z,
  z + tz - ry * x + rx * y + d * z,
];

it('returns the axes and azimuth that a covariance was built from', async () => {
  await fc.assert(
    fc.property(between(1.1, 50), between(0.01, 3.13), (major, azimuth) => {
      const [east, north] = [Math.sin(azimuth), Math.cos(azimuth)];
      const excess = major ** 2 - 1;
      const ellipse = errorEllipse(1 + excess * east ** 2, 1 + excess * north ** 2, excess * east * north);
      expectWithin([ellipse.major, ellipse.minor, ellipse.azimuth], [major, 1, azimuth], 1e-10);
    }),
  );
});

it('draws an ellipse along its azimuth, to the scale of its bar', () => {
  const cells = { id: ['A', 'B'], major: [0.4, null], minor: [0.1, null], azimuth: [30, null] };
  const table = { columns: Object.entries(cells).map(([name, values]) => ({ name, values })) };
  const { strokes, rulers } = stationMarks(table, LIGHT, false);
  expect(strokes).toMatchObject([[{ path: expect.stringMatching(/^M11.00,-19.05A22.00,5.50 -60.0 /) }], []]);
  expect(rulers).toMatchObject([{ label: '0.2 m error', path: expect.stringContaining('h11.00') }]);
});

describe('a Helmert fit', () => {
  it('returns any seven parameters', async () => {
    await fc.assert(
      fc.property(fc.array(between(-1, 1), { minLength: 7, maxLength: 7 }), (shares) => {
        const sizes = [100, 100, 100, 1e-5, 1e-5, 1e-5, 1e-5];
        const truth = shares.map((share, index) => share * sizes[index]);
        const pairs = lattice(5).map((from, index) => ({
          from,
          to: transformed(from, truth),
          sigma: 1 + index,
        }));
        const { values, redundancies } = fitHelmert(pairs, HELMERT_PARAMETERS);
        expectWithin(
          values.map((value, index) => value / sizes[index]),
          shares,
          1e-9,
        );
        expectWithin(sum(redundancies.flat()), 15 - 7, 1e-10);
      }),
    );
  });

  it('has the errors of the closed form for the corners of an octahedron', () => {
    const radius = 6.37e6;
    const corners = [1, -1].flatMap((sign) => [0, 1, 2].map((axis) => [0, 0, 0].with(axis, sign * radius)));
    const { cofactors } = fitHelmert(
      corners.map((from) => ({ from, to: from, sigma: 1 })),
      HELMERT_PARAMETERS,
    );
    expectRelative(
      cofactors.map((cofactor, index) => cofactor * (index < 3 ? 1 : radius ** 2)),
      [1 / 6, 1 / 6, 1 / 6, 1 / 4, 1 / 4, 1 / 4, 1 / 6],
      1e-12,
    );
  });

  it('raises false alarms at about the stated rate', () => {
    const random = seededRandom(3);
    const alarms = Array.from({ length: 300 }, () => {
      const noise = () => [random.normal(), random.normal(), random.normal()];
      const pairs = lattice(8).map((from) => ({ from, to: add(from, noise()), sigma: 1 }));
      return Number(fitWithoutOutliers(pairs, HELMERT_PARAMETERS, 0.1).used.length < 8);
    });
    // Three standard deviations of the binomial count.
    expectWithin(sum(alarms), 30, 16);
  });
});

it('compares two sets at the epoch of the one without velocities, and flags a moved station', async () => {
  const project = projectIn(box, 'sets');
  const random = seededRandom(5);
  const truth = [0.1, -0.2, 0.3, 2e-8, -1e-8, 3e-8, 5e-9];
  const row = ([x, y, z], index) => ({ id: `P${index}`, x, y, z, sigma: 0.001 });
  const early = lattice(20).map((place, index) => ({
    ...row(place, index),
    vx: 0.01 * index,
    vy: 0,
    vz: 0,
    epoch: 2010,
  }));
  const late = lattice(21).map((_, index) => {
    const place = transformed(add(lattice(20)[index % 20], [0.1 * index, 0, 0]), truth);
    const noise = scale([random.normal(), random.normal(), random.normal()], 0.001 * Math.SQRT2);
    return { ...row(add(add(place, noise), [0, 0, index === 7 ? 0.05 : 0]), index), epoch: 2020 };
  });
  await project.add('early.csv', toCsv(early), { as: 'stations' });
  await expect(project.run('helmert')).rejects.toThrow(/needs two sets/);
  await project.add('late.csv', toCsv(late), { as: 'stations' });

  const { summary, warnings } = await project.run('helmert');
  expect(summary).toMatchObject({ used: 19, rejected: 1 });
  expect(warnings).toEqual([expect.stringMatching(/outlier: P7\.$/)]);
  expectWithin(summary.varianceFactor, 1, 0.5);
  expectWithin(
    HELMERT_PARAMETERS.map((name, index) => (summary[name] - truth[index]) / summary[`${name}Sigma`]),
    Array(7).fill(0),
    3.5,
  );
  expectWithin((await project.rows('last', 'residuals')).find(({ id }) => id === 'P7').length, 0.05, 0.006);

  const fewer = await project.run('helmert', { parameters: 'translation, RZ', epoch: 2015 });
  expect((await project.rows('last')).map(({ parameter }) => parameter)).toEqual(['tx', 'ty', 'tz', 'rz']);
  expect(fewer.warnings[0]).toMatch(/^late has no velocities to take it to 2015-01-01/);
  await expect(project.run('helmert', { parameters: 'shear' })).rejects.toThrow(/cannot hold "shear"/);
  await project.add('two.csv', toCsv(late.slice(0, 2)), { as: 'stations' });
  await expect(project.run('helmert')).rejects.toThrow(/2 stations in common: too few/);
});
