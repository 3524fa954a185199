import type { Sites } from '../../../core/field/derivatives.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { meanSurfaceHeight, terrainHeight } from '../../../core/field/terrain/heights.ts';
import { countPinholes, gapsOf, recogniseLattice } from '../../../core/geoid/lattice.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { placesOf, type Places } from '../field/places.ts';
import type { TerrainPlan } from '../field/terrain.ts';
import type { Inputs } from '../inputs.ts';
import { describeCells } from './layout.ts';

// Observations that are a grid already.

/** A heuristic share of the observations. With more pinholes, the integral lacks part of the field everywhere. */
const MOST_PINHOLES = 0.05;
/** Across a cell of so many terrain cells, the terrain's effect at the node is far from its mean. */
const ROUGH_CELLS = 3;

/** The grid that the sites fill well enough to be taken as they are, or null. */
export function usableLattice(inputs: Inputs, sites: Sites): GridLayout | null {
  const layout = recogniseLattice(sites);
  const count = layout ? countPinholes(layout, gapsOf(layout, sites)) : 0;
  if (count === 0) return layout;
  const isUsable = count <= MOST_PINHOLES * sites.height.length;
  const holes = `The observations lie on a grid, but leave out ${counted(count, 'node')} between neighbours that have values`;
  inputs.warn(
    isUsable
      ? `${holes}. These stay gaps, which spoils the result around them. To fill them, grid by collocation (${mention('gridding')}).`
      : `${holes}. They are therefore gridded anew.`,
  );
  return isUsable ? layout : null;
}

export function holdsMeans({ points }: Places): boolean {
  return points[0].blockSize !== null;
}

/** Makes each node of a grid the mean of its cell. One that lay on the terrain gets the terrain's mean height. */
export function asBlockMeans(places: Places, source: TerrainPlan['model']): Places {
  const { name, kind, points, sites } = places;
  const layout = points.some(({ blockSize }) => blockSize !== null) ? null : recogniseLattice(sites);
  if (!layout) return places;
  if (Math.abs(layout.latitudeStep / layout.longitudeStep - 1) > 1e-3)
    throw new InputError(
      `${name} has ${describeCells(layout)}, and block means need equal steps. Take its values as points.`,
    );
  const grids = source()?.grids;
  const blocks = points.map((point) => {
    const { latitude, longitude, height } = point;
    const isOnGround = grids && height === Math.max(0, terrainHeight(grids, latitude, longitude));
    const mean = isOnGround ? meanSurfaceHeight(grids, latitude, longitude, layout) : NaN;
    return { ...point, blockSize: layout.latitudeStep, height: Number.isNaN(mean) ? height : mean };
  });
  return placesOf(name, kind, blocks);
}

/** A file does not say whether its grid holds points or means, and in rough terrain that matters. */
export function warnIfMeans(inputs: Inputs, layout: GridLayout, terrain: TerrainPlan): void {
  if (terrain.hasEffects && layout.latitudeStep > ROUGH_CELLS * terrain.model()!.grids[0].latitudeStep)
    inputs.warn(
      `The grid is taken to hold the values at its nodes. If it holds block means, which differ in rough terrain, say so (${mention('nodes', 'means')}).`,
    );
}
