import { expect, it } from 'vitest';
import { smoothSurface } from '../../core/field/terrain/reference.ts';
import { mean } from '../../core/numeric/statistics.ts';
import { expectWithin } from '../support/numbers.ts';
import { gridAbout } from '../support/terrain.ts';

it('leaves the residual terrain no net mass, though the model ends on a steep flank', () => {
  const level = { ...gridAbout([0, 0], 1.5, 0.05, (_, east) => 3000 * Math.exp(6 * (east - 1.5))), depth: 0 };
  const { values } = smoothSurface(level, 360);
  expect(Math.abs(mean(values) - mean(level.values))).toBeLessThan(0.01);
});

it('keeps a plateau level up to the edge', () => {
  const level = { ...gridAbout([60, 0], 1.5, 0.05, () => 2000), depth: 0 };
  expectWithin(smoothSurface(level, 360).values, level.values, 1e-6);
});
