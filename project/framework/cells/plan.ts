import { DEGREE, MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { gapsOf } from '../../../core/geoid/lattice.ts';
import { arealSpacing, nearestSites } from '../../../core/geoid/nearest.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { SettingValues } from '../../store/runs.ts';
import { planCovariance, type CovariancePlan } from '../covariance/choice.ts';
import { BASE_BYTES, FIT_SECONDS, knownFieldSeconds, TARGET_BYTES } from '../field/estimate.ts';
import { chooseSteps, readObservations } from '../field/observations.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { joinSites, MOST_NODES, type Places } from '../field/places.ts';
import { chosenReference, planReference, warnOfBuiltInModel, type Reference } from '../field/reference.ts';
import { planTerrain, terrainSource, type TerrainPlan } from '../field/terrain.ts';
import type { Inputs } from '../inputs.ts';
import type { Estimate } from '../method.ts';
import { asBlockMeans, usableLattice, warnIfMeans } from './given.ts';
import { cellHeights, cellPlaces, describeCells, formatDistance, layoutAround, roundStep } from './layout.ts';
import { GRAVITY_KINDS, type CellSettings } from './settings.ts';

export type GravityComponent = 'anomaly' | 'disturbance';

export interface CellsPlan {
  readonly settings: CellSettings;
  readonly reference: Reference;
  readonly terrain: TerrainPlan;
  readonly covariance: CovariancePlan;
  readonly observed: readonly Places[];
  readonly component: GravityComponent;
  /** given: the observations are a grid already, and are taken as they are. */
  readonly gridding: 'given' | 'collocation' | 'surface';
  /** False only for a given grid of the values at its nodes. */
  readonly areMeans: boolean;
  readonly layout: GridLayout;
  /** Every node, at the height of the surface that its value belongs to. */
  readonly cells: Places;
  /** 1 for a cell that gets no value. The surface fit may leave more. */
  readonly gaps: Uint8Array;
  /** The data's spacing, and the distance from them at which gaps begin, as arcs. */
  readonly spacing: number;
  readonly gapDistance: number;
}

export interface CellOptions {
  /** What the cells are to hold. Without it: disturbances if all the data are, else anomalies. */
  readonly component?: GravityComponent;
  /** The cells, if the caller has chosen them. */
  readonly layout?: GridLayout;
  /** The cells are the result, so they are made no finer than the data, and a grid is not passed through as it is. */
  readonly isResult?: boolean;
}

const FEWEST_OBSERVATIONS = 10;
const GAP_SPACINGS = 3;
/** A cell's side in spacings of the data. A surface needs 15 points in each block. */
const SIDES = {
  collocation: { result: 1.5, step: 0.5 },
  surface: { result: 5, step: 1.5 },
};
// Rough costs of gridding, for one core.
const POINT_SECONDS = 4e-4;
const CELL_SECONDS = 8e-5;

export function gravitySets(inputs: Inputs, list: string | undefined): Dataset[] {
  if (list !== undefined) return chooseSteps(inputs, list, []).flat();
  const holdsGravity = (grid: Dataset): boolean =>
    GRAVITY_KINDS.some((kind) => kind === inputs.gridQuantity(grid));
  const all = [
    ...GRAVITY_KINDS.flatMap((kind) => inputs.list(kind)),
    ...inputs.list('grid').filter(holdsGravity),
  ];
  if (all.length > 0) return all;
  const others = inputs.list('grid').flatMap((grid) => {
    const [{ label }] = inputs.aside().read('grid', [grid]);
    return label ? ` The grid ${grid.name} holds "${label}", which is none of these.` : [];
  });
  throw new InputError(
    `The project has no gravity. Import gravity, free-air anomalies or disturbances first.${others.join('')}`,
  );
}

function holdsMeans({ points }: Places): boolean {
  return points[0].blockSize !== null;
}

function readGravity(
  inputs: Inputs,
  settings: CellSettings,
  reference: Reference,
  source: TerrainPlan['model'],
): Places[] {
  const datasets = gravitySets(inputs, settings.observations);
  const observed = readObservations(inputs, datasets, settings, reference, source);
  const other = observed.find(({ kind }) => kind !== 'anomaly' && kind !== 'disturbance');
  if (other)
    throw new InputError(
      `${other.name} holds the quantity ${other.kind}. This method takes gravity, anomalies or disturbances; collocation takes the others.`,
    );
  const count = sum(observed.map(({ points }) => points.length));
  if (count < FEWEST_OBSERVATIONS)
    throw new InputError(
      `There ${count === 1 ? 'is' : 'are'} only ${counted(count, 'gravity observation')}, and a grid needs at least ${FEWEST_OBSERVATIONS}.`,
    );
  if (settings.nodes !== 'means') return observed;
  const blocks = observed.map((places) => asBlockMeans(places, source));
  if (!blocks.some(holdsMeans))
    throw new InputError('None of the observations are a grid, so their nodes cannot be block means.');
  return blocks;
}

function checkSize(layout: GridLayout): GridLayout {
  const count = layout.rows * layout.columns;
  if (count > MOST_NODES)
    throw new InputError(
      `The data's area takes ${describeCells(layout)}, and the limit is ${MOST_NODES.toLocaleString('en-US')}. Take cells of ${(1.1 * inDegrees(layout.latitudeStep) * Math.sqrt(count / MOST_NODES)).toPrecision(2)}° or more.`,
    );
  return layout;
}

type Lattice = Pick<CellsPlan, 'gridding' | 'layout' | 'gaps' | 'spacing' | 'gapDistance'> & {
  readonly heights: Float64Array;
};

function givenLattice(layout: GridLayout, sites: Sites): Lattice {
  const { site } = nearestSites(checkSize(layout), sites);
  const gaps = gapsOf(layout, sites);
  const heights = Float64Array.from(site, (index) => sites.height[index]);
  return { gridding: 'given', layout, gaps, heights, spacing: largestCellArc(layout), gapDistance: 0 };
}

function newLattice(
  settings: CellSettings,
  sites: Sites,
  source: TerrainPlan['model'],
  options: CellOptions,
): Lattice {
  const { gridding = 'collocation', cell, gap } = settings;
  const spacing = arealSpacing(sites);
  const reach = gap === undefined ? GAP_SPACINGS * spacing : (1000 * gap) / MEAN_RADIUS;
  const side = SIDES[gridding][options.isResult ? 'result' : 'step'] * spacing;
  const layout = checkSize(
    options.layout ??
      layoutAround(
        sites,
        cell === undefined ? roundStep(sites, side) : cell * DEGREE,
        options.isResult ? 0 : reach,
      ),
  );
  // A cell that holds an observation is never a gap.
  const gapDistance = Math.max(reach, Math.SQRT1_2 * largestCellArc(layout));
  const nearest = nearestSites(layout, sites);
  const gaps = Uint8Array.from(nearest.distance, (distance) => Number(distance > gapDistance));
  if (gaps.every(Boolean))
    throw new InputError(
      `No cell lies within ${formatDistance(gapDistance)} of an observation. Check the grid and the data for swapped latitude and longitude, or a lost sign.`,
    );
  return {
    gridding,
    layout,
    gaps,
    spacing,
    gapDistance,
    heights: cellHeights(layout, source(), sites, nearest),
  };
}

/** Reads the project's gravity, and lays out the cells that it will be brought to. */
export function planCells(inputs: Inputs, settings: CellSettings, options: CellOptions = {}): CellsPlan {
  const reference = planReference(inputs, settings);
  const source = terrainSource(inputs, settings.terrain);
  const observed = readGravity(inputs, settings, reference, source);
  const sites = joinSites(observed);
  const component =
    options.component ?? (observed.every(({ kind }) => kind === 'disturbance') ? 'disturbance' : 'anomaly');
  const isOneKind = observed.every(({ kind }) => kind === component);
  if (!isOneKind && settings.gridding === 'surface')
    throw new InputError(
      `The surface fit cannot turn anomalies and disturbances into each other, and the cells are to hold the quantity ${component}. Grid by collocation.`,
    );
  const mayBeGiven =
    isOneKind && !options.isResult && (options.layout ?? settings.cell ?? settings.gridding) === undefined;
  const given = mayBeGiven ? usableLattice(inputs, sites) : null;
  const { heights, ...lattice } = given
    ? givenLattice(given, sites)
    : newLattice(settings, sites, source, options);
  const cells = cellPlaces(lattice.layout, heights);
  const terrain = planTerrain(inputs, settings, source, {
    degree: reference.degree,
    sites,
    isAutomatic: true,
  });
  const areMeans = !given || holdsMeans(observed[0]);
  if (!areMeans && settings.nodes === undefined) warnIfMeans(inputs, given, terrain);
  warnOfBuiltInModel(inputs, reference);
  const covariance = planCovariance(inputs, settings, reference, observed, [cells]);
  return { settings, reference, terrain, covariance, observed, component, cells, areMeans, ...lattice };
}

/** The settings that were left to the plan. */
export function chosenCells({ observed, reference, terrain, gridding, layout }: CellsPlan): SettingValues {
  return {
    observations: observed.map(({ name }) => name).join(','),
    ...chosenReference(reference),
    terrain: terrain.hasEffects ? terrain.model()!.name : 'none',
    ...(gridding !== 'given' && { gridding, cell: inDegrees(layout.latitudeStep) }),
  };
}

/** Of filling the cells, and of evaluating the model and the terrain at `others` too. */
export function estimateCells(plan: CellsPlan, others: readonly Places[], workers: number): Estimate {
  const { observed, cells, gridding, reference, terrain } = plan;
  const [points, nodes] = [sum(observed.map((set) => set.points.length)), cells.points.length];
  const known = knownFieldSeconds(
    [...(gridding === 'given' ? [cells] : observed), ...others],
    reference.degree,
    terrain.hasEffects,
  );
  const fitting =
    gridding === 'collocation' ? FIT_SECONDS + (points * POINT_SECONDS + nodes * CELL_SECONDS) / workers : 0;
  return {
    seconds: 1 + known / workers + fitting,
    bytes: BASE_BYTES + TARGET_BYTES * ((points + nodes) / 2 + sum(others.map((set) => set.points.length))),
    size: `${counted(points, 'observation')} in ${describeCells(plan.layout)}.`,
  };
}
