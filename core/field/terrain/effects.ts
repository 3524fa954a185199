import { UP } from '../../numeric/kernels/terrain.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import type { Progress } from '../../progress.ts';
import {
  arraysOf,
  zeroDerivatives,
  type DerivativeOrder,
  type Derivatives,
  type Sites,
} from '../derivatives.ts';
import { BOUGUER_REACH, capAttraction, plateAttraction } from './bouguer.ts';
import { Masses } from './masses.ts';
import { summariseTerrain, type Terrain } from './model.ts';
import { byScenes, type Scene } from './scenes.ts';
import { TerrainStation } from './station.ts';
import { addSurfaceTerms } from './surface-terms.ts';

/** How many arrays each order fills. */
const PARTS = [1, 4, 10] as const;

export interface EffectOptions {
  readonly order: DerivativeOrder;
  /** Asks for the masses' true field at sites inside them, with no harmonic correction. */
  readonly isBuried?: boolean;
}

function sumResidualTerrain(
  workspace: Workspace,
  { scene, order, isBuried }: EffectOptions & { scene: Scene },
): Float64Array[] {
  const { reference, reach } = scene;
  const count = scene.depths.length;
  const effects = Array.from({ length: PARTS[order] }, () => new Float64Array(count));
  workspace.scope(() => {
    const fade = { middle: 0.75 * reach, width: reach / 2, widthInCells: 0 };
    const masses = new Masses(workspace, scene, { hasReference: true, reach, fade });
    for (let index = 0; index < count; index++) {
      const station = new TerrainStation(scene, masses.heights, index, isBuried);
      const sum = masses.fieldAt(station, order);
      if (!isBuried) addSurfaceTerms(sum, station, reference, masses.strength);
      for (let part = 0; part < effects.length; part++) effects[part][index] = sum[part];
    }
  });
  return effects;
}

function sumTopography(workspace: Workspace, scene: Scene): Float64Array[] {
  const { density } = scene.rock;
  return workspace.scope(() => {
    const fade = { middle: BOUGUER_REACH, width: 0, widthInCells: 1 };
    const masses = new Masses(workspace, scene, { hasReference: false, reach: BOUGUER_REACH, fade });
    const attraction = scene.sites.height.map((height, index) => {
      const station = new TerrainStation(scene, masses.heights, index);
      const level = Number.isNaN(station.ground) ? height : station.ground;
      // Below sea level, normal gravity is continued as if through air, but the rock that the deficit counts from takes 4πGρ from each metre.
      const buried = 2 * plateAttraction(Math.min(0, height), density);
      return capAttraction(level, height, density) - masses.fieldAt(station, 1, level)[UP] + buried;
    });
    return [attraction];
  });
}

export const TERRAIN_TASKS = { summariseTerrain, sumResidualTerrain, sumTopography };

type Tasks = typeof TERRAIN_TASKS;
type TerrainPool = {
  [Name in keyof Tasks]: (input: Parameters<Tasks[Name]>[1]) => Promise<ReturnType<Tasks[Name]>>;
};

/** The harmonic field of the masses between reference surface and terrain (Forsberg 1984). Heights are above sea level. */
export async function residualTerrainEffects(
  pool: TerrainPool,
  terrain: Terrain,
  sites: Sites,
  options: EffectOptions,
  progress?: Progress,
): Promise<Derivatives> {
  const effects = zeroDerivatives(sites.height.length, options.order);
  await byScenes(
    terrain,
    sites,
    arraysOf(effects),
    (scene) => pool.sumResidualTerrain({ ...options, scene }),
    progress,
  );
  return effects;
}

/**
 * The downward attraction of the land above sea level and of the deficit below it, to 166.7 km, for complete Bouguer anomalies.
 * Where the grids have no height, the ground is taken as level with that at the site; failing that too, with the site itself.
 */
export async function topographicAttraction(
  pool: TerrainPool,
  terrain: Terrain,
  sites: Sites,
  progress?: Progress,
): Promise<Float64Array> {
  const attraction = new Float64Array(sites.height.length);
  await byScenes(terrain, sites, [attraction], (scene) => pool.sumTopography(scene), progress);
  return attraction;
}
