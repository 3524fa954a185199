import { describe, expect, it } from 'vitest';
import { DEGREE, GRAVITATIONAL_CONSTANT } from '../../core/earth/constants.ts';
import { geocentricLatitude, GRS80, surfaceRadius, zoneArea } from '../../core/earth/ellipsoid.ts';
import { blockArea, cellsOf, equalAreaBlocks, standardBlocks } from '../../core/field/blocks.ts';
import { HarmonicField } from '../../core/field/harmonic-field.ts';
import { harmonicCount } from '../../core/field/harmonics.ts';
import { blockHarmonics } from '../../core/field/layer-harmonics.ts';
import { gaussAttractions, visitCubature } from '../../core/field/layer.ts';
import { morrisonAttractions, patchesOf, patchField } from '../../core/field/morrison.ts';
import { innerProduct } from '../../core/numeric/dense.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { addScaled, norm, scale, subtract, ZERO } from '../../core/numeric/vector.ts';
import { rowOf, Workspace } from '../../core/numeric/workspace.ts';
import { difference, expectRelative, expectWithin, fc, nudge } from '../support/numbers.ts';
import { plainWorkspace } from '../support/plain-kernels.ts';

const SPHERE = { semimajorAxis: 1, eccentricitySquared: 0 };
const SPHEROID = { semimajorAxis: 1, eccentricitySquared: 0.006694605 };
const pointAt = (radius, latitude, longitude) =>
  scale(
    [
      Math.cos(latitude * DEGREE) * Math.cos(longitude * DEGREE),
      Math.cos(latitude * DEGREE) * Math.sin(longitude * DEGREE),
      Math.sin(latitude * DEGREE),
    ],
    radius,
  );
const northernEdges = (blocks) =>
  [...new Set(blocks.map(({ north }) => north))].filter((edge) => edge > 1e-9 && edge < 1.57).toReversed();

function attraction(workspace, attractions, densities, point) {
  return workspace.scope(() => {
    const target = workspace.matrix(3, densities.length);
    attractions(point, target);
    return [0, 1, 2].map((axis) => innerProduct(densities, rowOf(target, axis)));
  });
}

describe("Morrison's tables of zone edges, to 5e-9°", () => {
  // Morrison 1977, tables 1 to 4, column PHI-2.
  const tables = [
    [
      1,
      410,
      SPHERE,
      [
        10.114144088, 19.966058297, 29.838766211, 40.083433915, 49.982997154, 60.26084034, 70.298788126,
        80.185857012,
      ],
    ],
    [
      2,
      410,
      SPHEROID,
      [
        10.158613279, 20.048575322, 29.949659806, 40.209905973, 50.109306146, 60.371219506, 70.380067424,
        80.228851341,
      ],
    ],
    [
      3,
      1640,
      SPHERE,
      [
        5.03733585, 10.114144088, 14.983246004, 19.966058297, 24.803794163, 29.838766211, 34.801265705,
        40.083433915, 45.017042172, 50.419641072, 55.035992386, 60.26084034, 64.480541509, 69.48579994,
        73.940639486, 78.662967149, 84.338423235,
      ],
    ],
    [
      4,
      1640,
      SPHEROID,
      [
        5.059836888, 10.158613279, 15.047475056, 20.048575322, 24.901674946, 29.949659806, 34.921630212,
        40.209905973, 45.145343214, 50.545592266, 55.156394527, 60.371219506, 64.580143945, 69.569857941,
        74.008705762, 78.712308656, 84.363550821,
      ],
    ],
  ];
  it.each(tables)('table %i', (_, count, ellipsoid, edges) => {
    expectWithin(
      northernEdges(standardBlocks(count, ellipsoid)).map((edge) => edge / DEGREE),
      edges,
      5e-9,
    );
  });

  it('with their geocentric latitudes, their area and their sub-blocks', () => {
    const edges = northernEdges(standardBlocks(410, SPHEROID)).map(
      (edge) => geocentricLatitude(edge, SPHEROID) / DEGREE,
    );
    expectWithin(
      edges,
      [
        10.092007853, 19.924951454, 29.783459904, 40.020265946, 49.919815831, 60.205546609, 70.258024753,
        80.164278502,
      ],
      1e-8,
    );
    expectWithin(2 * zoneArea(Math.PI / 2, SPHEROID), 12.53829066, 1e-8);
    expect(cellsOf(standardBlocks(1640, SPHEROID), SPHEROID).length).toBe(2552);
  });
});

it('cuts the Earth into blocks of equal area at any size', async () => {
  const expectEqualAreas = (blocks) =>
    expectRelative(
      blocks.map((block) => blockArea(block)),
      blocks.map(() => (2 * zoneArea(Math.PI / 2, GRS80)) / blocks.length),
      1e-11,
    );
  await fc.assert(
    fc.property(fc.double({ min: 2.5, max: 60, noNaN: true }), (size) =>
      expectEqualAreas(equalAreaBlocks(size * DEGREE)),
    ),
    { numRuns: 15 },
  );
  expect(standardBlocks(104).length).toBe(104);
  expectEqualAreas(standardBlocks(104));
  expect(() => equalAreaBlocks(DEGREE)).toThrow(/between 2.5° and 60°/);
});

describe("Morrison's closing printout", () => {
  const blocks = standardBlocks(1640, SPHEROID);
  const cells = cellsOf(blocks, SPHEROID);
  const densityOf = ({ south, north }) =>
    1 / (4 * Math.PI * surfaceRadius((south + north) / 2, SPHEROID) ** 2);
  // The printed values, and the converged ones from an independent 10 by 10 Gauss cubature.
  const rows = [
    {
      radius: 1.157,
      latitude: 5,
      printed: [0.8644664093, 0.7476572064],
      tolerances: [3e-6, 3e-5],
      converged: [0.8645882463, 0.7477571005],
    },
    {
      radius: 1.157,
      latitude: 0,
      printed: [0.8644713549, 0.7476678558],
      tolerances: [3e-6, 3e-5],
      converged: [0.8645948746, 0.747774371],
    },
    {
      radius: 1000,
      latitude: 65,
      printed: [1.000004413e-3, 1.000004412e-6],
      tolerances: [2e-9, 2e-9],
      converged: [1.0000014023e-3, 1.000001401e-6],
    },
  ];

  it.each(rows)(
    'comes from his three-zone scheme at radius $radius, latitude $latitude',
    ({ radius, latitude, printed, tolerances }) => {
      const fields = patchesOf(blocks, SPHEROID).map((patch) =>
        patchField(patch, pointAt(radius, latitude, 282), 1),
      );
      expectRelative(
        fields.reduce((sum, { potential }, cell) => sum + densityOf(cells[cell]) * potential, 0),
        printed[0],
        tolerances[0],
      );
      expectRelative(
        norm(
          fields.reduce((sum, field, cell) => addScaled(sum, field.attraction, densityOf(cells[cell])), ZERO),
        ),
        printed[1],
        tolerances[1],
      );
    },
  );

  it.each(rows)(
    'converges under Gauss cubature at radius $radius, latitude $latitude',
    ({ radius, latitude, converged }) => {
      let [potential, pull] = [0, ZERO];
      for (const cell of cells) {
        visitCubature(cell, 10, SPHEROID, (point, area) => {
          const offset = subtract(point, pointAt(radius, latitude, 282));
          potential += (densityOf(cell) * area) / norm(offset);
          pull = addScaled(pull, offset, (densityOf(cell) * area) / norm(offset) ** 3);
        });
      }
      expectRelative(potential, converged[0], 1e-9);
      expectRelative(norm(pull), converged[1], 1e-9);
    },
  );

  it('has attractions that are the differences of its potentials in all three zones', () => {
    const point = pointAt(1.05, 70, 33);
    for (const patch of patchesOf(blocks, SPHEROID).filter((_, index) => index % 7 === 0)) {
      const expected = [0, 1, 2].map(
        (axis) => difference((step) => [patchField(patch, nudge(point, axis, step), 1).potential], 1e-6)[0],
      );
      expectRelative(patchField(patch, point, 1).attraction, expected, 1e-7);
    }
  });
});

describe('block attractions', () => {
  const workspace = new Workspace();

  it.each([104, 410, 1640])('of a raised uniform shell of %i blocks are those of a point mass', (count) => {
    const blocks = standardBlocks(count, SPHERE).map((block) => ({ ...block, height: 0.001 }));
    const schemes = [
      [gaussAttractions(workspace, blocks, SPHERE), 5e-6],
      [morrisonAttractions(blocks, SPHERE), 1e-3],
    ];
    for (const point of [pointAt(1.048, 3, 7), pointAt(1.048, 90, 0), pointAt(1.157, -52, 200)]) {
      const expected = scale(point, (-GRAVITATIONAL_CONSTANT * 4 * Math.PI * 1.001 ** 2) / norm(point) ** 3);
      for (const [attractions, tolerance] of schemes)
        expectRelative(
          attraction(
            workspace,
            attractions,
            blocks.map(() => 1),
            point,
          ),
          expected,
          tolerance,
        );
    }
  });

  const random = seededRandom(5);
  const blocks = standardBlocks(104).map((block) => ({ ...block, height: 3000 * random.uniform() }));
  const densities = blocks.map(() => 3e5 * random.normal());

  it('are the same from the SIMD kernel and its plain twin', () => {
    const [fast, slow] = [workspace, plainWorkspace()].map((own) =>
      attraction(own, gaussAttractions(own, blocks, GRS80), densities, pointAt(7e6, 20, 30)),
    );
    expectRelative(fast, slow, 1e-13);
  });

  it("equal the attraction of the layer's harmonic coefficients", () => {
    const [degree, constants] = [50, { gm: 3.986e14, radius: 6378137 }];
    const perBlock = blockHarmonics(blocks, degree, constants);
    const values = Float64Array.from({ length: 2 * harmonicCount(degree) }, (_, row) =>
      innerProduct(densities, perBlock.subarray(104 * row)),
    );
    const field = new HarmonicField({
      ...constants,
      degree,
      cosine: values.slice(0, harmonicCount(degree)),
      sine: values.slice(harmonicCount(degree)),
    });
    const point = pointAt(8.4e6, -35, 140);
    expectRelative(
      attraction(workspace, gaussAttractions(workspace, blocks, GRS80), densities, point),
      field.at(point).acceleration,
      2e-5,
    );
  });
});
