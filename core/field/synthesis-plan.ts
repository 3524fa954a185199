import { range } from 'd3-array';
import { indicesTo } from '../numeric/indices.ts';
import { sum } from '../numeric/statistics.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { gather, type Progress } from '../progress.ts';
import { synthesiseBand } from './bands/band.ts';
import { degreeRms, designBand, type BandGrid } from './bands/design.ts';
import { bandsOf } from './bands/grouping.ts';
import { arraysOf, pickSites, zeroDerivatives, type Derivatives } from './derivatives.ts';
import type { GridLayout } from './geographic-grid.ts';
import { synthesiseGrid } from './grid-synthesis.ts';
import { heightLevels } from './height-levels.ts';
import {
  bandBytes,
  bandSeconds,
  leastBandSeconds,
  parallelSeconds,
  siteSeconds,
  termSeconds,
} from './synthesis-costs.ts';
import { requirePlaces, synthesisePoints, type PointSynthesis } from './synthesis.ts';

// The quickest way to a series' values at any sites, in pieces that workers can share.

/** Interpolation in a band's `grid`, transforms along the rows of a `layout`, or with neither the direct sum. */
interface Way {
  readonly grid?: BandGrid;
  readonly layout?: GridLayout;
}

interface Piece {
  readonly way: Way;
  readonly indices: Int32Array;
  /** On one core. */
  readonly seconds: number;
  readonly bytes: number;
}

export interface SynthesisPlan {
  readonly synthesis: PointSynthesis;
  readonly pieces: readonly Piece[];
  readonly seconds: number;
}

/** A task's share of the work is cut to this, unless reading the terms would then be much of it. */
const TASK_SECONDS = 0.02;
const TERM_SHARE = 0.1;

/** Deals `count` items, which each take `seconds`, to an even number of tasks, or to one if they are few. */
function shares(count: number, seconds: number, degree: number): { indices: Int32Array; seconds: number }[] {
  const usual = Math.max(TASK_SECONDS, termSeconds(degree) / TERM_SHARE);
  const wanted = (count * seconds) / usual;
  const size = Math.ceil(count / (wanted < 0.25 ? 1 : 2 * Math.ceil(wanted / 2)));
  return range(0, count, size).map((first) => {
    const indices = indicesTo(Math.min(count, first + size), first);
    return { indices, seconds: termSeconds(degree) + indices.length * seconds };
  });
}

function piecesAtPoints(synthesis: PointSynthesis): Piece[] {
  const { harmonics, order, sites } = synthesis;
  const direct = siteSeconds(harmonics.degree, order);
  const bands = bandsOf(sites, harmonics.degree, order);
  const rms = bands.length > 0 ? degreeRms(harmonics) : new Float64Array();
  const interpolated = bands.flatMap((band): Piece[] => {
    const grid = designBand(synthesis, rms, band);
    if (!grid) return [];
    const span = band.north - band.south;
    const seconds = bandSeconds(grid, order, span, band.sites.length);
    const piece = { way: { grid }, indices: band.sites, seconds, bytes: bandBytes(grid, span) };
    return seconds < termSeconds(harmonics.degree) + band.sites.length * direct ? [piece] : [];
  });
  const isTaken = new Uint8Array(sites.height.length);
  for (const { indices } of interpolated)
    for (let at = 0; at < indices.length; at++) isTaken[indices[at]] = 1;
  const left: number[] = [];
  for (let site = isTaken.indexOf(0); site >= 0; site = isTaken.indexOf(0, site + 1)) left.push(site);
  const summed = shares(left.length, direct, harmonics.degree).map(({ indices, seconds }) => ({
    way: {},
    indices: indices.map((index) => left[index]),
    seconds,
    bytes: 0,
  }));
  return [...interpolated, ...summed];
}

function piecesOnRows({ harmonics, ellipsoid, order, sites }: PointSynthesis, layout: GridLayout): Piece[] {
  const { degree } = harmonics;
  const { rows, columns } = layout;
  const levels = sum(range(rows), (row) => {
    const heights = sites.height.subarray(row * columns, (row + 1) * columns);
    return heightLevels(heights, degree + order, ellipsoid)?.length ?? Infinity;
  });
  if (levels === Infinity) return [];
  return shares(rows, (levels / rows) * parallelSeconds(degree, order, columns), degree).map(
    ({ indices: { 0: first, length }, seconds }) => ({
      way: { layout: { ...layout, south: layout.south + first * layout.latitudeStep, rows: length } },
      indices: indicesTo((first + length) * columns, first * columns),
      seconds,
      bytes: 150 * degree * Math.min(256, (length * levels) / rows),
    }),
  );
}

/** `layout` says that the sites are a grid's nodes. The plan does not depend on who will carry it out. */
export function planSynthesis(synthesis: PointSynthesis, layout?: GridLayout | null): SynthesisPlan {
  requirePlaces(synthesis.sites);
  const planOf = (pieces: Piece[]): SynthesisPlan => ({
    synthesis,
    pieces: pieces.sort((a, b) => b.seconds - a.seconds),
    seconds: sum(pieces, ({ seconds }) => seconds),
  });
  const onRows = planOf(layout ? piecesOnRows(synthesis, layout) : []);
  const hasRows = onRows.pieces.length > 0;
  if (hasRows && onRows.seconds < leastBandSeconds(synthesis.sites.height.length)) return onRows;
  const atPoints = planOf(piecesAtPoints(synthesis));
  return hasRows && onRows.seconds < atPoints.seconds ? onRows : atPoints;
}

export type SynthesisPiece = PointSynthesis & Way;

export function synthesisePiece(workspace: Workspace, piece: SynthesisPiece): Derivatives {
  const { grid, layout, sites } = piece;
  if (grid) return synthesiseBand(workspace, { ...piece, grid });
  if (layout) return synthesiseGrid(workspace, { ...piece, layout, heights: sites.height });
  return synthesisePoints(workspace, piece);
}

function inputOf({ synthesis }: SynthesisPlan, { way, indices }: Piece): SynthesisPiece {
  return { ...synthesis, ...way, sites: pickSites(synthesis.sites, indices) };
}

function joined({ synthesis, pieces }: SynthesisPlan, results: readonly Derivatives[]): Derivatives {
  const whole = zeroDerivatives(synthesis.sites.height.length, synthesis.order);
  pieces.forEach(({ indices }, piece) =>
    arraysOf(results[piece]).forEach((values, component) => {
      const target = arraysOf(whole)[component];
      for (let index = 0; index < indices.length; index++) target[indices[index]] = values[index];
    }),
  );
  return whole;
}

export interface SynthesisPool {
  readonly synthesisePiece: (piece: SynthesisPiece) => Promise<Derivatives>;
}

export async function synthesiseOnPool(
  pool: SynthesisPool,
  plan: SynthesisPlan,
  progress?: Progress,
): Promise<Derivatives> {
  const tasks = plan.pieces.map((piece) => pool.synthesisePiece(inputOf(plan, piece)));
  return joined(plan, await gather(tasks, progress, (piece) => plan.pieces[piece].seconds));
}

export function synthesiseHere(workspace: Workspace, plan: SynthesisPlan): Derivatives {
  return joined(
    plan,
    plan.pieces.map((piece) => synthesisePiece(workspace, inputOf(plan, piece))),
  );
}
