import { DEGREE, MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { cellHeights, layoutAround, type ResidualCells } from '../../../core/geoid/cells.ts';
import { coarserStep } from '../../../core/geoid/continuation/conditioning.ts';
import { gapsOf, pinholesOf, recogniseLattice } from '../../../core/geoid/lattice.ts';
import { arealSpacing, nearestSites, sitesOfNodes } from '../../../core/geoid/nearest.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { picked } from '../../../core/numeric/arrays.ts';
import { planCovariance, type CovariancePlan } from '../covariance/choice.ts';
import { holdsMeans } from '../field/grid-nodes.ts';
import { joinSites, type Places } from '../field/places.ts';
import { layoutOf } from '../field/targets.ts';
import { isFlown } from '../lines/line-sets.ts';
import { refuseBoth } from '../settings.ts';
import type { GravityData } from './gravity.ts';
import { asTyped, cellPlaces, checkCellCount, formatDistance, roundStep } from './layout.ts';
import type { CellSettings } from './settings.ts';

interface Lattice extends Pick<ResidualCells, 'remoteness'> {
  /** given: the observations are a grid already, and are taken as they are. */
  readonly gridding: 'given' | 'collocation' | 'surface';
  readonly layout: GridLayout;
  /** The surface that each cell's value belongs to. */
  readonly heights: Float64Array;
  /** 1 for a cell that gets no value. The surface fit may leave more. */
  readonly gaps: Uint8Array;
  /** The data's spacing, and the distance from them at which gaps begin, as arcs. */
  readonly spacing: number;
  readonly gapDistance: number;
}

export interface CellsPlan<Settings extends CellSettings = CellSettings>
  extends GravityData<Settings>, Lattice {
  readonly covariance: CovariancePlan;
  readonly component: ResidualCells['component'];
  /** False only for a given grid of the values at its nodes. */
  readonly areMeans: boolean;
  /** The cells were given as a grid, and not by their size. */
  readonly isLaidOut: boolean;
  /** Every node, at its height. */
  readonly centres: Places;
}

export interface CellOptions {
  /** What the cells are to hold. Without it: disturbances if all the data are, else anomalies. */
  readonly component?: ResidualCells['component'];
  /** The setting of that name, where it gives the cells themselves. */
  readonly grid?: string;
  /** The cells are the result, so they are made no finer than the data, and a grid is not passed through as it is. */
  readonly isResult?: boolean;
  /** The height of cells under flights, where nothing gives the ground. Without it they lie at the flights' height. */
  readonly beneath?: number;
  /** How far the surface is to be continued down. Cells of a free size are made large enough to keep that stable. */
  readonly dropsOf?: (surface: Float64Array) => Float64Array;
}

/** A heuristic share of the observations. With more pinholes, the grid is too sparse for its neighbours alone to fill them. */
const MOST_PINHOLES = 0.05;
const GAP_SPACINGS = 3;
/** A cell's side in spacings of the data, by a heuristic. A surface needs 15 points in each block. */
const SIDES = {
  collocation: { result: 1.5, step: 0.5 },
  surface: { result: 5, step: 1.5 },
};

/** NaN in the gaps, and nowhere below sea level. */
export function surfaceHeights({ heights, gaps }: Lattice): Float64Array {
  return heights.map((height, cell) => (gaps[cell] ? NaN : Math.max(0, height)));
}

/** The grid that the sites fill well enough to be taken as they are, or null. */
export function usableLattice(sites: Sites): GridLayout | null {
  const layout = recogniseLattice(sites);
  const pinholes = layout ? pinholesOf(layout, gapsOf(layout, sites)).length : 0;
  return pinholes <= MOST_PINHOLES * sites.height.length ? layout : null;
}

function givenLattice(layout: GridLayout, sites: Sites): Lattice {
  const site = sitesOfNodes(checkCellCount(layout), sites);
  const gaps = gapsOf(layout, sites);
  for (const node of pinholesOf(layout, gaps)) gaps[node] = 0;
  const heights = Float64Array.from(site, (index) => sites.height[index]);
  return { gridding: 'given', layout, gaps, heights, spacing: largestCellArc(layout), gapDistance: 0 };
}

/** The heights of cells under flights, where no terrain model gives them. Collocation brings the flights down there. */
function heightsBeneath(
  { observed, lines, settings }: GravityData,
  layout: GridLayout,
  beneath: number | undefined,
): Float64Array | null {
  const flown = lines?.surveys.flatMap(({ sets }) => sets.filter(isFlown)) ?? [];
  if (flown.length === 0 || settings.gridding === 'surface') return null;
  const ground = joinSites(observed.filter(({ name }) => !flown.some(({ places }) => places.name === name)));
  if (ground.height.length > 0) return picked(ground.height, nearestSites(layout, ground).site);
  return beneath === undefined ? null : new Float64Array(layout.rows * layout.columns).fill(beneath);
}

function newLattice(data: GravityData, sites: Sites, options: CellOptions): Lattice {
  const { inputs, settings, terrain } = data;
  const [{ gridding = 'collocation', cell, gap }, { grid, isResult, dropsOf }] = [settings, options];
  const spacing = arealSpacing(sites);
  const reach = gap === undefined ? GAP_SPACINGS * spacing : (1000 * gap) / MEAN_RADIUS;
  const around = (step: number): GridLayout => layoutAround(sites, step, isResult ? 0 : reach);
  const on = (layout: GridLayout): Lattice => {
    const nearest = nearestSites(checkCellCount(layout), sites);
    // A cell that holds an observation is never a gap.
    const gapDistance = Math.max(reach, Math.SQRT1_2 * largestCellArc(layout));
    const gaps = Uint8Array.from(nearest.distance, (distance) => Number(distance > gapDistance));
    if (gaps.every(Boolean))
      throw new InputError(
        `No cell lies within ${formatDistance(gapDistance)} of an observation. Check the grid and the data for swapped latitude and longitude, or a lost sign.`,
      );
    const stations = heightsBeneath(data, layout, options.beneath) ?? picked(sites.height, nearest.site);
    const heights = cellHeights(layout, terrain.model()?.grids, stations);
    // Half of all cells lie within half a spacing of a point.
    const remoteness = nearest.distance.map((distance) =>
      Math.max(1, (2 * distance) / Math.max(spacing, largestCellArc(layout))),
    );
    return { gridding, layout, gaps, spacing, gapDistance, heights, remoteness };
  };
  if (grid !== undefined) return on(layoutOf(inputs, grid));
  if (cell !== undefined) return on(around(cell * DEGREE));
  const usual = on(around(roundStep(sites, SIDES[gridding][isResult ? 'result' : 'step'] * spacing)));
  const stable = dropsOf && coarserStep(usual.layout, dropsOf(surfaceHeights(usual)));
  return stable ? on(around(asTyped(stable) * DEGREE)) : usual;
}

/** Lays out the cells that the gravity will be brought to. */
export function planCells<Settings extends CellSettings>(
  data: GravityData<Settings>,
  options: CellOptions,
): CellsPlan<Settings> {
  const { inputs, settings, reference, observed } = data;
  refuseBoth({ ...settings, grid: options.grid }, { grid: 'the cells', cell: 'only their size' });
  const sites = joinSites(observed);
  const component =
    options.component ?? (observed.every(({ kind }) => kind === 'disturbance') ? 'disturbance' : 'anomaly');
  const isOneKind = observed.every(({ kind }) => kind === component);
  if (!isOneKind && settings.gridding === 'surface')
    throw new InputError(
      `The surface fit cannot turn anomalies and disturbances into each other, and the cells are to hold the quantity ${component}. Grid by collocation (${mention('gridding')}).`,
    );
  const mayBeGiven =
    isOneKind &&
    !options.isResult &&
    !data.lines &&
    (options.grid ?? settings.cell ?? settings.gridding) === undefined;
  const given = mayBeGiven ? usableLattice(sites) : null;
  const lattice = given ? givenLattice(given, sites) : newLattice(data, sites, options);
  const centres = cellPlaces(lattice.layout, lattice.heights);
  const areMeans = !given || holdsMeans(observed[0]);
  const covariance = planCovariance(inputs, settings, reference, observed, [centres]);
  return {
    ...data,
    ...lattice,
    covariance,
    component,
    centres,
    areMeans,
    isLaidOut: options.grid !== undefined,
  };
}
