import { expect, it } from 'vitest';
import { colourScale, legendLabel } from '../../presentation/colours.ts';

const ends = (values) => [0, 1].map((share) => legendLabel(colourScale(values), share));

it('labels the ends of a legend apart, however close they are', () => {
  expect(ends([0, 1000])).toEqual(['0', '1,000']);
  expect(ends([0.99999991, 0.99999999])).toEqual(['0.9999999', '1']);
});
