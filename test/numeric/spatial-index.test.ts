import { range } from 'd3-array';
import { geoDistance } from 'd3-geo';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { nearestSites } from '../../core/geoid/nearest.ts';
import { angleOf, directionOf, SpatialIndex } from '../../core/numeric/spatial-index.ts';
import { expectWithin } from '../support/numbers.ts';

// Every expected value comes from looking at all places. These crowd at the poles and the date line, and many coincide.
const angle = (limit) =>
  fc.oneof(
    fc.constantFrom(-limit, 0, limit),
    fc.integer({ min: -1000, max: 1000 }).map((step) => (limit * step) / 1000),
    fc.integer({ min: -3, max: 3 }).map((step) => Math.sign(step) * limit - step / 100),
  );
const position = fc.tuple(angle(180), angle(90));
const positions = fc.array(position, { maxLength: 120, size: 'max' });
const vectorOf = ([longitude, latitude]) => directionOf(latitude * DEGREE, longitude * DEGREE);
const squareBetween = (one, other) => one.reduce((sum, value, axis) => sum + (value - other[axis]) ** 2, 0);
const ascending = (values) => [...values].sort((a, b) => a - b);

/** The index holds two places of every three. */
function forAllSearches(check) {
  const sizes = [fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 40 })];
  fc.assert(
    fc.property(positions, position, ...sizes, (all, target, leafSize, count) => {
      const [vectors, place] = [all.map(vectorOf), vectorOf(target)];
      const held = range(all.length).filter((member) => member % 3 > 0);
      const index = new SpatialIndex(Float64Array.from(vectors.flat()), held, leafSize);
      const squares = vectors.map((vector) => squareBetween(vector, place));
      const sorted = ascending(held.map((member) => squares[member]));
      check({ index, vectors, place, held, squares, sorted, count, limit: sorted[count - 1] ?? 5 });
    }),
  );
}

it('finds the nearest place, and the nearest that lies elsewhere', () =>
  forAllSearches(({ index, place, squares, sorted }) => {
    for (const isElsewhere of [false, true]) {
      const expected = sorted.find((square) => !isElsewhere || square > 0);
      const nearest = index.nearest(place, isElsewhere);
      expect([nearest.chordSquared, squares[nearest.index]]).toEqual([expected ?? Infinity, expected]);
    }
  }));

it('finds the places within a distance and the nearest few, with all that tie', () =>
  forAllSearches(({ index, place, held, squares, count, limit }) => {
    const expected = held.filter((member) => squares[member] <= limit);
    expect([...index.nearestFew(place, count)]).toEqual(expected);
    expect(ascending(index.within(place, limit))).toEqual(expected);
  }));

it('turns chords into arcs, on both sides of where the series ends', () => {
  const arcs = [0, 1e-9, 1e-3, 0.069, 0.071, 3];
  const found = arcs.map((arc) => angleOf((2 * Math.sin(arc / 2)) ** 2));
  expectWithin(
    found.map((own, at) => (own - arcs[at]) / (arcs[at] || 1)),
    arcs.map(() => 0),
    4e-15,
  );
});

it('visits each near pair once', () =>
  forAllSearches(({ index, vectors, held, limit }) => {
    const keyOf = (one, other) => 1000 * Math.min(one, other) + Math.max(one, other);
    const visited = [];
    index.forEachPair(limit, (one, other) => visited.push(keyOf(one, other)));
    const expected = held.flatMap((one) =>
      held
        .filter((other) => other > one && squareBetween(vectors[one], vectors[other]) <= limit)
        .map((other) => keyOf(one, other)),
    );
    expect(ascending(visited).join()).toBe(expected.join());
  }));

it("gives a global grid's nodes their distances to the nearest site, as d3-geo measures them", () => {
  const step = 30 * DEGREE;
  const layout = {
    south: -3 * step,
    west: -6 * step,
    latitudeStep: step,
    longitudeStep: step,
    rows: 7,
    columns: 12,
  };
  const nodes = range(-90, 91, 30).flatMap((latitude) =>
    range(-180, 180, 30).map((longitude) => [longitude, latitude]),
  );
  fc.assert(
    fc.property(
      positions.filter(({ length }) => length > 0),
      (sites) => {
        const [longitude, latitude] = [0, 1].map((axis) =>
          Float64Array.from(sites, (site) => site[axis] * DEGREE),
        );
        const expected = nodes.map((node) => Math.min(...sites.map((site) => geoDistance(node, site))));
        expectWithin(nearestSites(layout, { latitude, longitude }).distance, expected, 1e-7);
      },
    ),
    { numRuns: 20 },
  );
});
