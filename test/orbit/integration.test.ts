import { describe, expect, it } from 'vitest';
import { ArcIntegrator } from '../../core/orbit/arc-integrator.ts';
import { standardBlocks } from '../../core/field/blocks.ts';
import { norm, subtract } from '../../core/numeric/vector.ts';
import { rowOf, Workspace } from '../../core/numeric/workspace.ts';
import { addDensityPartials } from '../../core/orbit/density-partials.ts';
import { interpolateEphemeris, orbitOfEphemeris, sampleOrbit } from '../../core/orbit/ephemeris.ts';
import { automaticStep, orbitAxes, stateOn } from '../../core/orbit/trajectory.ts';
import { difference, expectRelative, expectWithin, nudge } from '../support/numbers.ts';
import { ALL_FORCES, forcesOf, framesOf, kepler, NO_FORCES, spanOf } from '../support/orbits.ts';

const workspace = new Workspace();
const integrate = (forces, span, start = span.start) =>
  workspace.scope(() => new ArcIntegrator(workspace, forces).integrate(span, start).trajectory);
const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

describe.each(['stormer-cowell', 'runge-kutta-gill'])('%s', (integrator) => {
  const forces = forcesOf(0, NO_FORCES, { integrator });

  it.each([
    ['a circle at 1000 km', 1],
    ['an ellipse from 1000 to 7000 km', 1.135],
  ])('keeps %s within 1 cm of the closed form for a day', (name, boost) => {
    const circle = spanOf(1e6, 63, 86400, { drag: 0 });
    const start = circle.start.map((value, index) => (index >= 3 ? boost * value : value));
    const step = automaticStep(
      { position: [...start.slice(0, 3)], velocity: [...start.slice(3, 6)] },
      forces.gravity.gm,
      0,
    );
    const trajectory = integrate(forces, { ...circle, step }, start);
    // The times fall between steps, so this tests the interpolation too.
    const times = Array.from({ length: 1000 }, (_, index) => (86400 * index) / 999);
    const worst = Math.max(
      ...times.map((time) =>
        norm(subtract(trajectory.position(time), kepler(start, forces.gravity.gm, time))),
      ),
    );
    console.log(`${integrator}, ${name}, step ${step} s: ${(1000 * worst).toPrecision(2)} mm at worst`);
    expect(worst).toBeLessThan(0.01);
    expectWithin(
      trajectory.velocity(5000.5),
      difference((offset) => kepler(start, forces.gravity.gm, 5000.5 + offset), 0.01),
      1e-5,
    );
  });
});

it('gives the same orbit with both integrators under all forces, through the shadow', () => {
  const span = spanOf(7e5, 50, 21600);
  const [cowell, gill] = ['stormer-cowell', 'runge-kutta-gill'].map((integrator) =>
    integrate(
      forcesOf(40, ALL_FORCES, { integrator }),
      integrator === 'stormer-cowell' ? span : { ...span, step: 10 },
    ),
  );
  expectWithin(cowell.position(21600), gill.position(21600), 0.002);
});

it("answers empirical accelerations as Hill's equations say", () => {
  const span = spanOf(1e6, 63, 86400, { drag: 0, empirical: 1 });
  const forces = forcesOf(0, NO_FORCES);
  const trajectory = integrate(forces, span);
  const motion = Math.sqrt(forces.gravity.gm / 7378137 ** 3);
  const time = (20 * Math.PI) / motion;
  const [, along, across] = orbitAxes(stateOn(trajectory, time)).map((axis) =>
    trajectory.partials(time, axis).slice(7),
  );
  // After whole revolutions. The orbit starts 0.3 rad past its node.
  expectRelative(along[0], (-2 * time) / motion, 1e-6);
  expectRelative(along[1], -1.5 * time ** 2, 1e-6);
  expectRelative(
    across.slice(5),
    [Math.sin(0.3), -Math.cos(0.3)].map((wave) => (wave * time) / (2 * motion)),
    1e-6,
  );
});

it('turns the node at the rate that J2 demands', () => {
  const span = spanOf(8e5, 50, 86400, { drag: 0 });
  const forces = forcesOf(2, NO_FORCES);
  const trajectory = integrate(forces, span);
  const nodeAt = (time) => {
    const {
      position: [x, y, z],
      velocity: [u, v, w],
    } = stateOn(trajectory, time);
    return Math.atan2(y * w - z * v, x * w - z * u);
  };
  const radius = 6378137 + 8e5;
  const rate =
    -1.5 *
    Math.sqrt(forces.gravity.gm / radius ** 3) *
    1.08263e-3 *
    (6378137 / radius) ** 2 *
    Math.cos((50 * Math.PI) / 180);
  // The formula is for mean elements; the osculating node swings about it by 1 % of a day's turn.
  expectRelative(nodeAt(86400) - nodeAt(0), rate * 86400, 0.02);
});

it('names the time at which an orbit comes down', () => {
  const span = spanOf(3e5, 50, 6000);
  expect(() =>
    integrate(
      forcesOf(2),
      span,
      span.start.map((value, index) => (index >= 3 ? 0.9 * value : value)),
    ),
  ).toThrow(/falls below 90 km at 2020-03-01T00:0/);
});

describe('the variational equations, against differences of whole orbits', () => {
  const span = spanOf(6e5, 70, 10800, { drag: 2, empirical: 2 });

  it.each([
    [0, 1],
    [1, 1],
    [2, 1],
    [3, 1e-3],
    [4, 1e-3],
    [5, 1e-3],
    [6, 1],
    [7, 1],
    [8, 1],
    ...Array.from({ length: 14 }, (_, term) => [9 + term, 1e-7]),
  ])('for orbit parameter %i', (parameter, step) => {
    const forces = forcesOf(12);
    const trajectory = integrate(forces, span);
    const expected = difference(
      (offset) => integrate(forces, span, nudge(span.start, parameter, offset)).position(10000.3),
      step,
    );
    expectRelative(
      AXES.map((axis) => trajectory.partials(10000.3, axis)[parameter]),
      expected,
      // The equations omit the gradient of drag, which shows beside the small response to a wave.
      parameter < 9 ? 2e-4 : 1e-3,
    );
  });

  it.each(['gauss', 'morrison'])('for densities, by %s cubature', (scheme) =>
    workspace.scope(() => {
      const blocks = standardBlocks(104);
      const forces = (block, density) =>
        forcesOf(4, ALL_FORCES, {
          layer: {
            scheme,
            blocks: blocks.map((own, index) => (index === block ? { ...own, density } : own)),
          },
        });
      const { trajectory, attractions } = new ArcIntegrator(workspace, forces(0, 0)).integrate(
        span,
        span.start,
        true,
      );
      // Single positions, one of them before time zero, and a difference across several steps as a count makes it.
      const functionals = [
        [[10000.3, 1]],
        [
          [-0.01, 1],
          [4000, 1],
        ],
        [
          [5000, -1],
          [5100.7, 1],
        ],
      ];
      const rows = functionals.flatMap((terms) =>
        AXES.map((axis) =>
          terms.map(([time, weight]) => ({
            time,
            partials: trajectory.partials(
              time,
              axis.map((value) => weight * value),
            ),
          })),
        ),
      );
      const design = workspace.matrix(rows.length, 104);
      addDensityPartials(
        workspace,
        trajectory,
        framesOf(span),
        attractions,
        rows.map((terms, row) => ({ row, terms })),
        design,
      );
      for (const block of [0, 37, 52, 90]) {
        const expected = difference((density) => {
          const orbit = integrate(forces(block, density), span);
          return functionals.flatMap((terms) =>
            [0, 1, 2].map((axis) =>
              terms.reduce((sum, [time, weight]) => sum + weight * orbit.position(time)[axis], 0),
            ),
          );
        }, 1e6);
        for (const first of [0, 3, 6])
          expectRelative(
            [0, 1, 2].map((axis) => rowOf(design, first + axis)[block]),
            expected.slice(first, first + 3),
            1e-3,
          );
      }
    }),
  );
});

it('gets an orbit back from its Earth-fixed samples', () => {
  const span = spanOf(9e5, 98, 3600);
  const [trajectory, frames] = [integrate(forcesOf(8), span), framesOf(span)];
  const ephemeris = sampleOrbit('Test', trajectory, frames, 3600, 60);
  expect(ephemeris.times.length).toBe(61);
  expectWithin(orbitOfEphemeris(ephemeris, frames).position(1234.5), trajectory.position(1234.5), 1e-4);
  expectWithin(interpolateEphemeris(ephemeris, 600).velocity, ephemeris.velocities.slice(30, 33), 1e-5);
});
