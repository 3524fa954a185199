import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { areaAround, indicesInside, latticeIn } from '../../core/geoid/astrogeoid/area.ts';
import { sitesOf } from '../support/collocation.ts';
import { expectWithin } from '../support/numbers.ts';

describe('the area', () => {
  it('is the hull and its margin', () => {
    const area = areaAround(
      sitesOf([
        [0, 179.5, 0],
        [0, -179.5, 0],
        [1, 179.5, 0],
      ]),
      0.1 * DEGREE,
    );
    const probes = [
      [0.3, 179.8],
      [-0.09, 180],
      [-0.11, 180],
      [0.56, -179.94],
      [0.6, -179.9],
      [-0.3, -0.2],
    ];
    expect(indicesInside(area, sitesOf(probes.map((place) => [...place, 0])))).toEqual([0, 1, 3]);
  });

  it.each([
    [1, 0],
    [0, 1],
    [1, 1],
  ])('holds a lattice along a line of stations, heading %d north and %d east', (north, east) => {
    const area = areaAround(
      sitesOf(range(40).map((step) => [45 + 0.03 * step * north, 7 + 0.03 * step * east, 0])),
    );
    const lattice = latticeIn(area, 1000);
    expect(indicesInside(area, lattice)).toHaveLength(lattice.height.length);
    expectWithin(lattice.height.length, 1000, 300);
  });

  it('refuses one place, and half the Earth', () => {
    expect(() =>
      areaAround(
        sitesOf([
          [1, 2, 0],
          [1, 2, 9],
        ]),
      ),
    ).toThrow(/all at one place/);
    expect(() =>
      areaAround(
        sitesOf([
          [0, 0, 0],
          [0, 100, 0],
        ]),
      ),
    ).toThrow(/up to 50° from their centre/);
  });
});
