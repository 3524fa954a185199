import { interpolateCubic } from '../../core/field/terrain/cubic.ts';
import { buildLevels } from '../../core/field/terrain/levels.ts';

/** A terrain with a given reference surface, in place of the one that its degree implies. */
export function withReference(terrain, reference) {
  const floors = buildLevels(terrain.heights, (latitude, longitude, depth, cell) =>
    Number.isNaN(terrain.heights[depth].values[cell])
      ? NaN
      : interpolateCubic(reference, latitude, longitude),
  );
  return { ...terrain, reference, floors };
}
