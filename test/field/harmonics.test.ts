import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { HarmonicField } from '../../core/field/harmonic-field.ts';
import { convertModel, harmonicCount, harmonicIndex, toDegree } from '../../core/field/harmonics.ts';
import { legendreFunctions, legendreRecursion } from '../../core/field/legendre.ts';
import { applyFunctional } from '../../core/field/functionals.ts';
import { gridSites, synthesiseGrid } from '../../core/field/grid-synthesis.ts';
import { NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { dot, norm, scale, subtract } from '../../core/numeric/vector.ts';
import { builtInModel } from '../../project/reference-data.ts';
import { difference, expectRelative, expectWithin, nudge } from '../support/numbers.ts';
import { plainWorkspace } from '../support/plain-kernels.ts';

const direction = (latitude, longitude) => [
  Math.cos(latitude * DEGREE) * Math.cos(longitude * DEGREE),
  Math.cos(latitude * DEGREE) * Math.sin(longitude * DEGREE),
  Math.sin(latitude * DEGREE),
];

/** By the addition theorem, this field is the sum of weight(n) Pₙ(cos ψ) / rⁿ⁺¹, with ψ counted from the given direction. */
function fieldAbout(latitude, longitude, degree, weight, workspace = undefined) {
  const legendre = legendreFunctions(legendreRecursion(degree), latitude * DEGREE);
  const [cosine, sine] = [0, 1].map(() => new Float64Array(harmonicCount(degree)));
  for (let n = 0; n <= degree; n++) {
    for (let m = 0; m <= n && weight(n) !== 0; m++) {
      const size = (weight(n) * legendre[harmonicIndex(n, m)]) / (2 * n + 1);
      cosine[harmonicIndex(n, m)] = size * Math.cos(m * longitude * DEGREE);
      sine[harmonicIndex(n, m)] = size * Math.sin(m * longitude * DEGREE);
    }
  }
  return new HarmonicField({ gm: 1, radius: 1, degree, cosine, sine }, workspace);
}

describe('the harmonic field', () => {
  it('is the same by the SIMD kernel and its twin', () => {
    const [fast, slow] = [new Workspace(), plainWorkspace()].map((workspace) =>
      fieldAbout(-20, 75, 25, (n) => 0.9 ** n, workspace).at([0.3, -0.8, 0.7]),
    );
    for (const part of ['potential', 'acceleration', 'gradient'])
      expectRelative([fast[part]].flat(2), [slow[part]].flat(2), 1e-13);
  });

  const offCentre = fieldAbout(35, 130, 60, (n) => 0.5 ** n);
  const places = {
    'mid latitude': scale(direction(40, -20), 1.1),
    equator: [0, 1.05, 0],
    'north pole': [0, 0, 1.1],
    'south pole': [0, 0, -1.1],
    'beside the pole': [1e-9, -1e-9, 1.1],
  };

  it.each(Object.entries(places))('equals the closed form of an off-centre point mass: %s', (_, point) => {
    const offset = subtract(point, scale(direction(35, 130), 0.5));
    const distance = norm(offset);
    const { potential, acceleration, gradient } = offCentre.at(point);
    expectRelative(potential, 1 / distance, 1e-14);
    expectRelative(acceleration, scale(offset, -1 / distance ** 3), 1e-13);
    expectRelative(
      gradient.flat(),
      offset.flatMap((a, i) =>
        offset.map((b, j) => (3 * a * b - (i === j ? distance ** 2 : 0)) / distance ** 5),
      ),
      1e-12,
    );
  });

  it.each([[[4e6, -3e6, 4.6e6]], [[0, 0, 6.7e6]]])(
    'has derivatives that match differences at %j',
    (point) => {
      const disturbing = toDegree(builtInModel(), 70);
      disturbing.cosine.fill(0, 0, harmonicCount(2));
      const field = new HarmonicField(disturbing);
      const { acceleration, gradient } = field.at(point);
      expectRelative(
        acceleration,
        [0, 1, 2].map((axis) => difference((step) => [field.at(nudge(point, axis, step)).potential], 10)[0]),
        1e-7,
      );
      expectRelative(
        gradient.flat(),
        [0, 1, 2].flatMap((axis) =>
          difference((step) => field.at(nudge(point, axis, step)).acceleration, 10),
        ),
        1e-7,
      );
    },
  );

  it('holds the addition theorem at degree 2190, where unscaled recursions underflow', () => {
    const degree = 2190;
    const field = fieldAbout(0, 10, degree, (n) => Number(n === degree));
    for (const latitude of [3, 45, 68, 89.5, 90]) {
      const point = direction(latitude, 77);
      const cosine = dot(point, direction(0, 10));
      let [previous, legendre] = [1, cosine];
      for (let n = 2; n <= degree; n++)
        [previous, legendre] = [legendre, ((2 * n - 1) * cosine * legendre - (n - 1) * previous) / n];
      const slope = (degree * (previous - cosine * legendre)) / (1 - cosine * cosine);
      const { potential, acceleration } = field.at(point);
      expectWithin(potential, legendre, 1e-11);
      expectRelative(
        acceleration,
        point.map(
          (value, axis) =>
            slope * (direction(0, 10)[axis] - cosine * value) - (degree + 1) * legendre * value,
        ),
        1e-9,
      );
    }
  });

  it('describes the same potential after a change of scale constants', () => {
    const model = toDegree(builtInModel(), 20);
    const [before, after] = [
      model,
      convertModel(model, { gm: 4e14, radius: 6.4e6, tideSystem: model.tideSystem }),
    ].map((own) => new HarmonicField(own).at([4e6, 3e6, 5e6]));
    expectRelative(after.acceleration, before.acceleration, 1e-14);
  });

  // EGM2008 is published with C20 = -0.484165143790815e-3 tide free, and -0.484169317366974e-3 in the zero-tide system.
  it('moves C20 between tide systems as the two editions of EGM2008 differ', () => {
    const model = toDegree(builtInModel(), 2);
    expectRelative(
      convertModel(model, { ...model, tideSystem: 'zero_tide' }).cosine[3] - model.cosine[3],
      -4.173576e-9,
      0.01,
    );
  });
});

it('maps geoid heights and anomalies as the point evaluator gives them', () => {
  const disturbing = toDegree(builtInModel(), 30);
  for (const table of [disturbing.cosine, disturbing.sine]) table.fill(0, 0, harmonicCount(7));
  const [latitude, longitude] = [45 * DEGREE, 80 * DEGREE];
  const point = toCartesian({ latitude, longitude, height: 0 });
  const { potential, acceleration } = new HarmonicField(disturbing).at(point);
  const layout = { south: 0, west: longitude, latitudeStep: latitude, longitudeStep: 1, rows: 2, columns: 2 };
  const [ellipsoid, frame] = [NORMAL_FIELDS.GRS80, 'geocentric'];
  const grid = synthesiseGrid(new Workspace(), {
    harmonics: disturbing,
    ellipsoid,
    layout,
    heights: 0,
    order: 1,
    frame,
  });
  const [geoid, anomaly] = ['height-anomaly', 'anomaly'].map((functional) =>
    applyFunctional(functional, grid, gridSites(layout, 0), ellipsoid, frame),
  );
  // Normal gravity at 45° on GRS80 is 9.806199203 m/s² (Moritz 1980).
  expectRelative(geoid[2], potential / 9.806199203, 1e-9);
  expectRelative(anomaly[2], -(dot(acceleration, point) + 2 * potential) / norm(point), 1e-11);
  expect(Math.abs(geoid[2])).toBeGreaterThan(1);
});
