import { innerProduct, solveTransposed, sumOfSquares } from '../numeric/dense.ts';
import { eliminateColumns } from '../numeric/householder.ts';
import { cross, dot, vectorAt, type Matrix3, type Vector3 } from '../numeric/vector.ts';
import { rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import { STATE_PARAMETERS } from '../orbit/parameters.ts';
import { orbitAxes, stateOn, type Trajectory } from '../orbit/trajectory.ts';
import type { ArcEquations } from './arc-system.ts';
import { startArcs } from './arc-start.ts';
import { mapArcs, type ArcBatch } from './arc-tasks.ts';

/** A sudden change of velocity that explains an arc's residuals. */
export interface Impulse {
  readonly time: number;
  /** Radial, along track and across it, in m/s. */
  readonly change: Vector3;
  /** What it removes of the weighted squares that the arc's own parameters leave. */
  readonly share: number;
}

export interface ScannedArc {
  /** With the state fitted, unless that failed. */
  readonly parameters: Float64Array;
  readonly impulse: Impulse | null;
}

/** Errors of the force model are spread over the arc, and no single impulse removes this much of them. */
const LEAST_SHARE = 0.8;
/** In stated variances. */
const LEAST_GAIN = 100;
/** Positions or passes on each side. */
const FEWEST_EPOCHS = 5;

/** Each row's time. Eliminating a pass's parameters mixes its rows, so they all count at its middle. */
function rowTimes({ groups }: ArcEquations): { row: number; time: number }[] {
  return groups.flatMap(({ linearised: { local, orbitTerms }, edited, firstRow }) => {
    if (edited.status !== 'used') return [];
    const timeOf = (place: number): number => orbitTerms[edited.rows[place]][0].time;
    return Array.from({ length: edited.rows.length + local.length }, (_, place) => ({
      row: firstRow + place,
      time: timeOf(local.length > 0 ? edited.rows.length >> 1 : place),
    }));
  });
}

function solve3([a, b, c]: Matrix3, right: Vector3): Vector3 {
  const adjugate = [cross(b, c), cross(c, a), cross(a, b)];
  return vectorAt(
    adjugate.map((row) => dot(row, right) / dot(a, adjugate[0])),
    0,
  );
}

/**
 * After an impulse the orbit is one with another starting state, so its partials are those of the state on the later
 * rows and zero on the earlier. Sums over the later rows, in an orthonormal basis of the arc's columns, then give what
 * three more unknowns would gain at each time.
 */
function bestImpulse(workspace: Workspace, equations: ArcEquations): Impulse | null {
  const { design } = equations;
  const trajectory = equations.orbit as Trajectory;
  const own = design.columns - 1;
  const columnOf = (column: number): Float64Array =>
    Float64Array.from({ length: design.rows }, (_, row) => rowOf(design, row)[column]);
  const reflected: Matrix = { rows: design.rows, columns: 1, stride: 1, data: workspace.copy(columnOf(own)) };
  const triangle = eliminateColumns(
    workspace,
    Array.from({ length: own }, (_, column) => columnOf(column)),
    reflected,
  );
  const [fitted, squares] = [reflected.data.subarray(0, own), sumOfSquares(reflected.data.subarray(own))];

  const rows = rowTimes(equations).sort((a, b) => a.time - b.time);
  const epochs = [...new Set(rows.map(({ time }) => time))];
  if (epochs.length < 2 * FEWEST_EPOCHS) return null;
  // Over the later rows: the state's basis vectors times all basis vectors, and times the residuals.
  const products = Array.from({ length: STATE_PARAMETERS }, () => new Float64Array(own));
  const loads = new Float64Array(STATE_PARAMETERS);
  let best: Impulse | null = null;
  const { step } = trajectory.solution;
  for (let time = epochs.at(-FEWEST_EPOCHS) - step / 2; time > epochs[FEWEST_EPOCHS - 1]; time -= step) {
    while (rows[rows.length - 1].time > time) {
      const row = rowOf(design, rows.pop()!.row);
      const basis = solveTransposed(triangle, row.slice(0, own));
      const residual = row[own] - innerProduct(fitted, basis);
      products.forEach((sums, element) => {
        loads[element] += basis[element] * residual;
        for (let column = 0; column < own; column++) sums[column] += basis[element] * basis[column];
      });
    }
    const responses = orbitAxes(stateOn(trajectory, time)).map((axis) => {
      // As in the density partials: Φ⁻¹ (0, a) = (-(∂r/∂v₀)ᵀ a, (∂r/∂r₀)ᵀ a).
      const [x, y, z, u, v, w] = trajectory.partials(time, axis);
      const state = products.map((_, element) =>
        innerProduct([-u, -v, -w, x, y, z], rowOf(triangle, element)),
      );
      const absorbed = fitted.map((_, column) =>
        products.reduce((sum, sums, element) => sum + state[element] * sums[column], 0),
      );
      return { state, absorbed };
    });
    const [a, b, c] = responses.map(({ state, absorbed }) =>
      vectorAt(
        responses.map(
          (other) => innerProduct(state, other.absorbed) - innerProduct(absorbed, other.absorbed),
        ),
        0,
      ),
    );
    const right = vectorAt(
      responses.map(({ state }) => innerProduct(state, loads)),
      0,
    );
    const change = solve3([a, b, c], right);
    const gain = dot(change, right);
    if (gain > LEAST_GAIN && gain / squares > (best?.share ?? LEAST_SHARE))
      best = { time, change, share: gain / squares };
  }
  return best;
}

/** Fits each arc's state, and looks for a manoeuvre in what is left. */
export function findImpulses(workspace: Workspace, batch: ArcBatch): ScannedArc[] {
  return startArcs(workspace, batch).map((started, index) => {
    const given = batch.arcs[index];
    if ('failure' in started) return { parameters: given.parameters, impulse: null };
    const { parameters } = started;
    const [impulse] = mapArcs(workspace, { ...batch, arcs: [{ ...given, parameters }] }, (processor, arc) => {
      const equations = processor.equations(arc, parameters, 'alone');
      processor.eliminateGroups(equations);
      return bestImpulse(workspace, equations);
    });
    return { parameters, impulse };
  });
}
