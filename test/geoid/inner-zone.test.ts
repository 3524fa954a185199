import { range } from 'd3-array';
import { describe, it } from 'vitest';
import { ARCSECOND, DEGREE } from '../../core/earth/constants.ts';
import { convolveRows } from '../../core/geoid/convolution.ts';
import { stokesKernel, tabulateStokes } from '../../core/geoid/stokes-kernel.ts';
import { gaussLegendre } from '../../core/numeric/quadrature.ts';
import { sum } from '../../core/numeric/statistics.ts';
import { workspace } from '../support/collocation.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';

// Merry and Vaníček 1974 integrate a plane of anomalies over the block around a point in closed form. That shares
// nothing with the weights of the grid's integral, so it checks their size and their signs. Units: km and mGal.
const [GRAVITY, RADIUS] = [981000, 6371];
const BLOCK = { x: [-12, 25], y: [-9, 17] };
const PLANE = { value: 20, north: 0.5, east: -0.3 };

/** f₁, f₂, f₃, g₁, g₂ and g₃ of (3.10), each from its antiderivative at the four corners. */
function innerForms({ x: [x1, x2], y: [y1, y2] }) {
  const { asinh, atan, abs, hypot, log } = Math;
  return [
    (x, y) => -asinh(y / abs(x)),
    (x, y) => y * asinh(x / abs(y)),
    (x, y) => -hypot(x, y),
    (x, y) => y * log(hypot(x, y)) + x * atan(y / x),
    (x, y) => x * y - y * y * atan(x / y) + x * x * atan(y / x),
    (x, y) => (x * x + y * y) * log(x * x + y * y),
  ].map((form) => form(x2, y2) - form(x1, y2) - form(x2, y1) + form(x1, y1));
}

/** ξ₃ of (3.9), in arcseconds. With the axes exchanged it is η₃. */
function innerDeflection(block, { value, north, east }) {
  const [f1, f2, f3, g1, g2, g3] = innerForms(block);
  const near = (value * f1 + north * f2 + east * f3) / (2 * Math.PI * GRAVITY);
  const curved = (3 * (value * g1 + (north * g2) / 2 + (east * g3) / 4)) / (4 * Math.PI * GRAVITY * RADIUS);
  return -(near + curved) / ARCSECOND;
}

describe('the inner zone of Merry and Vaníček', () => {
  it('has the forms that quadrature gives', () => {
    // In polar coordinates the radial integrals are elementary. The logarithm's singularity cancels around the point.
    const corners = [
      [25, -9],
      [25, 17],
      [-12, 17],
      [-12, -9],
      [25, -9],
    ];
    const { nodes, weights } = gaussLegendre(40);
    const rays = range(4).flatMap((side) => {
      const [[x1, y1], [x2, y2]] = corners.slice(side);
      return nodes.map((node, index) => {
        const [x, y] = [x1 + ((x2 - x1) * (node + 1)) / 2, y1 + ((y2 - y1) * (node + 1)) / 2];
        const r = Math.hypot(x, y);
        return { r, c: x / r, s: y / r, angle: (weights[index] * (x1 * y2 - x2 * y1)) / 2 / r ** 2 };
      });
    });
    const integrals = [
      ({ r, c }) => c * Math.log(r),
      ({ r, c }) => c * c * r,
      ({ r, c, s }) => c * s * r,
      ({ r, c }) => c * r,
      ({ r, c }) => (c * r) ** 2,
      ({ r, c, s }) => 2 * c * s * r * r,
    ].map((radial) => sum(rays, (ray) => ray.angle * radial(ray)));
    expectWithin(innerForms(BLOCK), integrals, 1e-9);
    // Computed apart from this code, by quadrature.
    expectWithin(innerForms(BLOCK), [0.851928, 56.807936, 2.14688, 15.868798, 1148.18592, 190.401939], 5e-6);
    expectWithin(innerDeflection(BLOCK, PLANE), -1.50378, 1e-4);
  });

  it('gives Table 3.1 within 5 %, for a block due north at latitude 46°', () => {
    const [side, halfWidth] = [1 / 3, Math.cos(46 * DEGREE) / 6].map((degrees) => degrees * DEGREE * RADIUS);
    for (const [edge, printed] of [
      [0.17, 1.32],
      [0.1, 2.38],
      [0.07, 3.3],
    ]) {
      const south = edge * DEGREE * RADIUS;
      const block = { x: [south, south + side], y: [-halfWidth, halfWidth] };
      expectRelative(-innerDeflection(block, { value: 50, north: 0, east: 0 }), printed, 0.05);
    }
  });

  it('agrees with the grid’s Vening Meinesz integral over the same block', () => {
    // Cells of 500 m on the equator. The block's edges pass through nodes, which count half.
    const [step, side] = [0.5, 60];
    const cell = step / RADIUS;
    const layout = {
      south: -side * cell,
      west: -side * cell,
      latitudeStep: cell,
      longitudeStep: cell,
      rows: 2 * side + 1,
      columns: 2 * side + 1,
    };
    const share = (place, [low, high]) => (Math.sign(place - low) + Math.sign(high - place)) / 2;
    const places = range(-side, side + 1).map((node) => node * step);
    const values = Float64Array.from(
      places.flatMap((x) =>
        places.map(
          (y) => share(x, BLOCK.x) * share(y, BLOCK.y) * (PLANE.value + PLANE.north * x + PLANE.east * y),
        ),
      ),
    );
    const kernel = stokesKernel(
      workspace,
      { base: 'stokes', modification: 'none', degree: 0, cap: 40 / RADIUS },
      cell,
    );
    const deflections = ['north', 'east'].map((direction) => {
      const request = {
        layout,
        kernel: tabulateStokes(kernel, direction),
        integrands: [{ values, weighting: 'plain' }],
        firstRow: side,
        endRow: side + 1,
      };
      return convolveRows(null, request)[0][side] / (4 * Math.PI * GRAVITY) / ARCSECOND;
    });
    const exchanged = [
      { x: BLOCK.y, y: BLOCK.x },
      { ...PLANE, north: PLANE.east, east: PLANE.north },
    ];
    expectWithin(deflections, [innerDeflection(BLOCK, PLANE), innerDeflection(...exchanged)], 0.001);
  });
});
