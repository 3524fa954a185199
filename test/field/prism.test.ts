import { describe, expect, test } from 'vitest';
import { gaussLegendre } from '../../core/numeric/quadrature.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { difference, expectRelative, expectWithin, fc, nudge } from '../support/numbers.ts';
import { addPrism, zeroField } from '../support/prism.ts';

const gradient = (sum) => [sum.east, sum.north, sum.up];
const tensor = (sum) => [
  ...[sum.eastEast, sum.northEast, sum.eastUp],
  ...[sum.northEast, sum.northNorth, sum.northUp],
  ...[sum.eastUp, sum.northUp, sum.upUp],
];
const trace = (sum) => sum.eastEast + sum.northNorth + sum.upUp;

/** A prism of 2 by 4 by 6 about the origin. */
function prismAt([x, y, z], sum = zeroField()) {
  addPrism(sum, { west: -1 - x, east: 1 - x, south: -2 - y, north: 2 - y, bottom: -3 - z, top: 3 - z }, 1);
  return sum;
}

/** Newton's law for masses [mass, x, y, z] at offsets from the site. */
function expectPointMasses(sum, masses, share) {
  const total = (term) =>
    masses.reduce((all, [mass, ...offset]) => all + mass * term(offset, Math.hypot(...offset)), 0);
  const axes = [0, 1, 2];
  expectRelative(
    sum.potential,
    total((_, r) => 1 / r),
    share,
  );
  expectRelative(
    gradient(sum),
    axes.map((i) => total((d, r) => d[i] / r ** 3)),
    share,
  );
  const second = (i, j) => total((d, r) => (3 * d[i] * d[j]) / r ** 5 - Number(i === j) / r ** 3);
  expectRelative(
    tensor(sum),
    axes.flatMap((i) => axes.map((j) => second(i, j))),
    share,
  );
}

const { nodes, weights } = gaussLegendre(24);
const rule = nodes.map((node, index) => [node, weights[index]]);

describe('a prism', () => {
  test.for([[[4, 1, 2]], [[-3, -5, 7]], [[0, 0, -6]], [[1, 2, 7]], [[1, 6, 3]]])(
    'matches quadrature at %j',
    ([site]) => {
      const masses = rule.flatMap(([x, a]) =>
        rule.flatMap(([y, b]) =>
          rule.map(([z, c]) => [6 * a * b * c, x - site[0], 2 * y - site[1], 3 * z - site[2]]),
        ),
      );
      expectPointMasses(prismAt(site), masses, 1e-10);
    },
  );

  test('is the sum of its parts, also from just beside a face or an edge, and negative if upside down', async () => {
    const offset = fc.constantFrom(-3, -1e-6, 1e-6, 0.5, 40);
    await fc.assert(
      fc.property(offset, offset, offset, fc.constantFrom(0.1, 0.7), (west, south, bottom, cut) => {
        const prism = { west, east: west + 4, south, north: south + 5, bottom, top: bottom + 6 };
        const [whole, parts] = [zeroField(), zeroField()];
        addPrism(whole, prism, 1);
        addPrism(parts, { ...prism, east: west + cut }, 1);
        addPrism(parts, { ...prism, west: west + cut, bottom: prism.top, top: bottom }, -1);
        const all = (sum) => [sum.potential, ...gradient(sum), ...tensor(sum)];
        expectWithin(all(parts), all(whole), 1e-10);
        expectWithin(trace(whole), Math.max(west, south, bottom) < 0 ? -4 * Math.PI : 0, 1e-9);
      }),
    );
  });

  test('is a point mass from afar', () => {
    expectPointMasses(prismAt([300, -400, 500]), [[48, -300, 400, -500]], 1e-4);
  });

  test("obeys Laplace outside and Poisson inside, and its derivatives are its potential's", async () => {
    const coordinate = fc.integer({ min: -20, max: 20 }).map((step) => step / 5 + 0.07);
    await fc.assert(
      fc.property(fc.tuple(coordinate, coordinate, coordinate), (site) => {
        const sum = prismAt(site);
        const isInside = site.every((value, axis) => Math.abs(value) < axis + 1);
        expectWithin(trace(sum), isInside ? -4 * Math.PI : 0, 1e-12);
        const rates = (read) =>
          [0, 1, 2].flatMap((axis) => difference((step) => read(prismAt(nudge(site, axis, step))), 1e-5));
        expectWithin(
          gradient(sum),
          rates(({ potential }) => [potential]),
          1e-7,
        );
        expectWithin(tensor(sum), rates(gradient), 1e-6);
      }),
    );
  });

  test('is finite on faces, edges and corners, with continuous potential and attraction', () => {
    for (const x of [-1, 0, 1])
      for (const y of [-2, 0, 2])
        for (const z of [-3, 0, 3]) {
          const [on, beside] = [prismAt([x, y, z]), prismAt([x + 1e-9, y + 1e-9, z + 1e-9])];
          expect(tensor(on).every(Number.isFinite)).toBe(true);
          expectWithin([on.potential, ...gradient(on)], [beside.potential, ...gradient(beside)], 1e-6);
        }
  });

  test('gives the gradients just above a level face', () => {
    for (const z of [-3, 3])
      expectWithin(tensor(prismAt([0.3, 1, z])), tensor(prismAt([0.3, 1, z + 1e-9])), 1e-7);
  });
});

test('the kernel gives what the plain formulas give, inside and outside, and on a level face', async () => {
  const workspace = new Workspace();
  const offset = fc.constantFrom(-3000, -7, -2, 0.01, 0.5, 40);
  const prisms = fc
    .tuple(offset, offset, fc.constantFrom(-3000, -7, 0, 0.01, 40), fc.constantFrom(-6, 0.001, 7, 900))
    .map(([west, south, bottom, thickness]) => [
      west,
      west + 4,
      south,
      south + 5,
      bottom,
      bottom + thickness,
    ]);
  await fc.assert(
    fc.property(prisms, prisms, (one, other) => {
      const pair = [one, other];
      const expected = zeroField();
      pair.forEach(([west, east, south, north, bottom, top], index) =>
        addPrism(expected, { west, east, south, north, bottom, top }, 1 + index),
      );
      const [field, records] = [workspace.vector(10), workspace.copy([...pair[0], 1, ...pair[1], 2])];
      workspace.kernels.addPrisms(field.byteOffset, records.byteOffset, 1);
      // The kernel moves a face through the site by a micrometre, which an edge 1 cm away turns into 1e-4 radians.
      expectWithin(field, Object.values(expected), pair.some((sides) => sides.includes(0)) ? 2e-3 : 1e-6);
    }),
  );
});
