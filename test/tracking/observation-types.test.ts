import { describe, expect, it } from 'vitest';
import { toCartesian, toGeodetic } from '../../core/earth/ellipsoid.ts';
import { sum } from '../../core/numeric/statistics.ts';
import { addScaled, apply, dot } from '../../core/numeric/vector.ts';
import { equationCount, typeOf } from '../../core/tracking/observation-groups.ts';
import { packSamples } from '../../core/tracking/pass.ts';
import { difference, expectRelative } from '../support/numbers.ts';
import { framesOf, kepler, ORIGIN, spanOf } from '../support/orbits.ts';

// What the adjustment relies on in every type of observation. A new type adds a group to `GROUPS`.
// The expected partials are central differences of the misclosures.

const span = spanOf(1e6, 70, 1200);
const frames = framesOf(span);
const positionAt = (time) => kepler(span.start, 3.986004418e14, time);
const below = toGeodetic(apply(frames.rotation(400), positionAt(400)));
const mark = toCartesian({ ...below, longitude: below.longitude + 0.15, height: 0 });
const times = Float64Array.of(200, 350, 500, 650);
const SHIFT = [0.3, -0.5, 0.8];

const GROUPS = [
  {
    kind: 'doppler',
    station: 0,
    options: { troposphere: 'none', minimumElevation: 0, zenithSigma: null },
    observed: {
      start: ORIGIN,
      link: 'down',
      stationAntenna: 0,
      satelliteAntenna: 0,
      ...packSamples([...times].map((time) => ({ time, interval: 30, rangeRate: 0, sigma: time / 1e5 }))),
    },
  },
  {
    kind: 'positions',
    sigma: 0.05,
    observed: {
      start: ORIGIN,
      times,
      positions: Float64Array.from(
        [...times].flatMap((time) => apply(frames.rotation(time), positionAt(time))),
      ),
    },
  },
];

function linearise(group, orbitShift = 0, stationShift = 0) {
  return typeOf(group).linearise(group, {
    orbit: {
      position: (time) => addScaled(positionAt(time), SHIFT, orbitShift),
      velocity: (time) => difference((step) => positionAt(time + step), 0.1),
    },
    frames,
    stations: [{ position: addScaled(mark, SHIFT, stationShift), column: 6 }],
  });
}

describe.each(GROUPS)('$kind', (group) => {
  it('states beforehand the rows and sigmas that it gives', () => {
    const { width, sigmas, visible } = linearise(group);
    expect([width, sigmas.length, visible.length]).toEqual([
      typeOf(group).width,
      equationCount([group]),
      times.length,
    ]);
    expect(sigmas).toEqual(sigmas.map((_, row) => typeOf(group).sigmaOf(group, row)));
  });

  it('has the partials by the orbit and by its station', () => {
    const { orbitTerms, global } = linearise(group);
    const partials = orbitTerms.map(
      (terms, row) =>
        sum(terms, ({ direction }) => dot(direction, SHIFT)) -
        2 * sum(global, ({ column, partials: own }) => own[row] * SHIFT[column - 6]),
    );
    // The partials leave out the change of the light time, which is of the order v/c.
    expectRelative(
      partials,
      difference((step) => linearise(group, -step, 2 * step).misclosures, 10),
      1e-4,
    );
  });
});
