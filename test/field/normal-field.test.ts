import { describe, expect, it } from 'vitest';
import { ARCSECOND, DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { toCartesian, toGeodetic } from '../../core/earth/ellipsoid.ts';
import { zeroDerivatives } from '../../core/field/derivatives.ts';
import { applyFunctional, derivativeOrder, FUNCTIONALS } from '../../core/field/functionals.ts';
import { atmosphericCorrection, plumbLineCurvature } from '../../core/field/gravity-corrections.ts';
import { HarmonicField } from '../../core/field/harmonic-field.ts';
import { harmonicCount, harmonicIndex } from '../../core/field/harmonics.ts';
import {
  disturbingHarmonics,
  formFactor,
  levelEllipsoid,
  NORMAL_FIELDS,
  normalGravity,
  normalPotential,
} from '../../core/field/normal-field.ts';
import { synthesisePoints } from '../../core/field/synthesis.ts';
import { InputError } from '../../core/input-error.ts';
import { norm } from '../../core/numeric/vector.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { sitesOf, whiteHarmonics } from '../support/fields.ts';
import { difference, expectRelative, expectWithin, fc, nudge } from '../support/numbers.ts';

const { GRS80, WGS84, GRS67, International } = NORMAL_FIELDS;
const POLE = Math.PI / 2;
const latitudes = fc.double({ min: -POLE, max: POLE, noNaN: true });
const inverseFlattening = (field) => 1 / (1 - Math.sqrt(1 - field.eccentricitySquared));
const emptyModel = (degree) => ({
  gm: 3.986004415e14,
  radius: 6378136.3,
  degree,
  cosine: new Float64Array(harmonicCount(degree)),
  sine: new Float64Array(harmonicCount(degree)),
});
// So flat that the closed forms take over from the series, which they do at a height of about 2000 km.
const FLAT = levelEllipsoid('flat', { semimajorAxis: 6e6, gm: 4e14, rotationRate: 4e-4, flattening: 0.2 });

describe('normal fields', () => {
  it('gives the derived constants of GRS80 (Moritz 1980)', () => {
    expectWithin(inverseFlattening(GRS80), 298.257222101, 1e-9);
    expectWithin(
      [0, POLE].map((at) => normalGravity(GRS80, at, 0)),
      [9.7803267715, 9.8321863685],
      1e-10,
    );
    expectWithin(normalPotential(GRS80, 0.3, 0), 62636860.85, 1e-3);
    const model = { ...emptyModel(8), gm: GRS80.gm, radius: GRS80.semimajorAxis };
    const { cosine } = disturbingHarmonics(model, GRS80, { lowestDegree: 2, degree: 8 });
    expectWithin(
      [2, 4, 6, 8].map((n) => cosine[harmonicIndex(n, 0)] * Math.sqrt(2 * n + 1)),
      [0.00108263, -0.00000237091222, 0.00000000608347, -0.00000000001427],
      1e-14,
    );
  });

  it('gives those of WGS84 (NIMA TR8350.2)', () => {
    expectWithin(
      [0, POLE].map((at) => normalGravity(WGS84, at, 0)),
      [9.7803253359, 9.8321849378],
      1e-10,
    );
    expectWithin(normalPotential(WGS84, 1, 0), 62636851.7146, 1e-4);
    expectWithin(formFactor(WGS84) / Math.sqrt(5), 0.484166774985e-3, 1e-15);
  });

  it('gives those of GRS67 (IAG 1971) and of 1930 (Heiskanen and Moritz 1967, §2-11)', () => {
    expectWithin(inverseFlattening(GRS67), 298.247167427, 1e-9);
    expectWithin(
      [0, POLE].map((at) => normalGravity(GRS67, at, 0)),
      [9.7803184558, 9.8321772792],
      1e-9,
    );
    expectWithin(International.gm, 3.986329e14, 1e8);
    expectWithin(formFactor(International), 0.001092, 1e-7);
    for (const at of [0, 0.5, 0.8, POLE]) {
      const formula = 9.78049 * (1 + 0.0052884 * Math.sin(at) ** 2 - 0.0000059 * Math.sin(2 * at) ** 2);
      expectWithin(normalGravity(International, at, 0), formula, at === 0 ? 1e-14 : 0.1 * MILLIGAL);
    }
  });

  it.each([GRS80, International, FLAT])(
    "is level on $name, where Somigliana's formula holds",
    async (field) => {
      const ratio = Math.sqrt(1 - field.eccentricitySquared);
      const [equator, pole] = [0, POLE].map((at) => normalGravity(field, at, 0));
      await fc.assert(
        fc.property(latitudes, (at) => {
          const [c, s] = [Math.cos(at), Math.sin(at)];
          const somigliana = (equator * c * c + ratio * pole * s * s) / Math.hypot(c, ratio * s);
          expectRelative(normalGravity(field, at, 0), somigliana, 1e-14);
          expectRelative(normalPotential(field, at, 0), normalPotential(field, 0, 0), 1e-14);
        }),
      );
    },
  );

  it.each([GRS80, FLAT])('has gravity that matches differences of the potential of $name', async (field) => {
    await fc.assert(
      fc.property(latitudes, fc.constantFrom(-11000, 0, 3000, 4e5, 5e6), (latitude, height) => {
        const point = toCartesian({ latitude, longitude: 0, height }, field);
        const potential = (axis) => (step) => {
          const moved = toGeodetic(nudge(point, axis, step), field);
          return [normalPotential(field, moved.latitude, moved.height)];
        };
        const gradient = [0, 2].map((axis) => difference(potential(axis), 50)[0]);
        // On the flat one, the conversion to geodetic coordinates sets the limit.
        expectRelative(
          normalGravity(field, latitude, height),
          Math.hypot(...gradient),
          field === FLAT ? 1e-5 : 2e-9,
        );
      }),
    );
  });

  it('equals its harmonic series to the last digits, below the ellipsoid and far above', async () => {
    const series = new HarmonicField(
      disturbingHarmonics(emptyModel(30), GRS67, { lowestDegree: 0, degree: 30 }),
    );
    await fc.assert(
      fc.property(latitudes, fc.constantFrom(-11000, 10, 8e5, 2e7, 4e8), (latitude, height) => {
        const point = toCartesian({ latitude, longitude: 0, height }, GRS67);
        const { potential, acceleration } = series.at(point);
        const centrifugal = GRS67.rotationRate ** 2 * point[0];
        expectRelative(
          normalPotential(GRS67, latitude, height),
          (centrifugal * point[0]) / 2 - potential,
          1e-14,
        );
        expectRelative(
          normalGravity(GRS67, latitude, height),
          norm(nudge(acceleration, 0, -centrifugal)),
          1e-14,
        );
      }),
    );
  });

  it('takes a sphere, and refuses constants that define no field', () => {
    const base = { semimajorAxis: 6e6, gm: 4e14, rotationRate: 0 };
    expectRelative(normalGravity(levelEllipsoid('ball', { ...base, j2: 0 }), 1, 1e6), 4e14 / 49e12, 1e-15);
    for (const fault of [
      { flattening: 298.257 },
      { flattening: NaN },
      { j2: -1e-3 },
      { j2: 108263 },
      { j2: 1e-3, gm: 0 },
      { j2: 1e-3, rotationRate: 7.29 },
    ])
      expect(() => levelEllipsoid('mine', { ...base, ...fault })).toThrow(InputError);
  });

  it('keeps only the band that is asked for, on shared memory', () => {
    const model = whiteHarmonics(12);
    const band = disturbingHarmonics(model, GRS80, { lowestDegree: 3, degree: 5 });
    const changed = [...band.cosine.keys()].filter((index) => band.cosine[index] !== model.cosine[index]);
    expect(changed).toEqual([0, 1, 2, 3, 4, 5, harmonicIndex(4, 0)]);
    expect([...band.cosine.subarray(0, 6), ...band.sine.subarray(0, 6)]).toEqual(Array(12).fill(0));
    expect(band.sine.subarray(6)).toEqual(model.sine.subarray(6, 21));
    expect(band.cosine.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect(() => disturbingHarmonics(model, GRS80, { lowestDegree: 0, degree: 13 })).toThrow(
      /ends at degree 12/,
    );
  });
});

describe('corrections', () => {
  it("follows the IAG's table of the atmospheric correction (Moritz 1980)", () => {
    expectWithin(
      [-0.4, 0, 1, 2, 3, 5, 8, 10, 15, 20, 30, 400].map((km) => atmosphericCorrection(1000 * km) / MILLIGAL),
      [0.87, 0.87, 0.77, 0.68, 0.6, 0.47, 0.31, 0.23, 0.1, 0.05, 0.01, 0],
      0.007,
    );
  });

  it('bends the plumb line by 0.17″ sin 2φ a kilometre (Heiskanen and Moritz 1967, (5-34))', () => {
    for (const at of [-0.7, 0, 0.3, Math.PI / 4, POLE])
      expectWithin(plumbLineCurvature(GRS80, at, 2000) / ARCSECOND, 2 * 0.17 * Math.sin(2 * at), 0.004);
  });
});

describe('functionals', () => {
  it('gives the closed forms for a surplus of mass at the centre', () => {
    const harmonics = { ...emptyModel(0), gm: 1e9, cosine: Float64Array.of(1) };
    const sites = sitesOf([[40, 10, 700]]);
    const [x, , z] = toCartesian({ latitude: 40 * DEGREE, longitude: 0, height: 700 }, GRS80);
    const [r, gravity] = [Math.hypot(x, z), normalGravity(GRS80, 40 * DEGREE, 700)];
    const value = (functional, frame) => {
      const order = derivativeOrder(functional);
      const derivatives = synthesisePoints(new Workspace(), {
        harmonics,
        ellipsoid: GRS80,
        sites,
        order,
        frame,
      });
      return applyFunctional(functional, derivatives, sites, GRS80, frame)[0];
    };
    const expected = [1e9 / r, 1e9 / r / gravity, -1e9 / r ** 2, 1e9 / r ** 2, 2e9 / r ** 3];
    expected.forEach((closed, index) =>
      expectRelative(value(FUNCTIONALS[index], 'geocentric'), closed, 1e-14),
    );
    // The centre lies north of the normal's foot, so its pull turns the zenith south.
    expectRelative(
      value('xi', 'geodetic'),
      (-1e9 / r ** 2 / gravity) * Math.sin(40 * DEGREE - Math.atan2(z, x)),
      1e-12,
    );
  });

  it("takes the gradient of normal gravity from Bruns's formula, and counts η against the eastward pull", () => {
    const derivatives = { ...zeroDerivatives(1, 1), potential: Float64Array.of(1), east: Float64Array.of(1) };
    const value = (functional) =>
      applyFunctional(functional, derivatives, sitesOf([[0, 0]]), GRS80, 'geodetic')[0];
    // Heiskanen and Moritz 1967, (2-79), with the two curvatures at the equator.
    const curvatures = (1 + 1 / (1 - GRS80.eccentricitySquared)) / GRS80.semimajorAxis;
    expectRelative(value('anomaly'), -curvatures - (2 * GRS80.rotationRate ** 2) / 9.7803267715, 1e-9);
    expectRelative(value('eta'), -1 / 9.7803267715, 1e-10);
  });
});
