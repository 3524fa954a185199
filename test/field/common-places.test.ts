import { expect, it } from 'vitest';
import { DEGREE, MEAN_RADIUS } from '../../core/earth/constants.ts';
import { matchPoints } from '../../core/field/common-places.ts';

/** A place on the equator, `east` metres from the date line. Each expected match follows from the places alone. */
const at = (name, east, height = NaN) => ({
  name,
  latitude: 0,
  longitude: (east > 0 ? -180 : 180) * DEGREE + east / MEAN_RADIUS,
  height,
});
const namesMatched = (points, wanted) => matchPoints(points, wanted).map((point) => point?.name);

it('matches points within 2 m, also across the date line', () => {
  expect(namesMatched([at('west', -1)], [at('a', 0.9), at('b', 1.1)])).toEqual(['west', undefined]);
});

it('tells points at one place apart by their height, and then by their name', () => {
  const mast = [at('foot', 0, 0), at('top', 0, 50), at('spare', 0, 50)];
  expect(namesMatched(mast, [at('foot', 0, 49), at('spare', 0, 50)])).toEqual(['top', 'spare']);
});
