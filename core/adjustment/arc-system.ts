import { EarthFrames } from '../earth/frames.ts';
import { InputError } from '../input-error.ts';
import { inverseRow, SingularMatrixError, sumOfSquares } from '../numeric/dense.ts';
import { eliminateColumns } from '../numeric/householder.ts';
import { add, scale, vectorAt } from '../numeric/vector.ts';
import { part, rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import { ArcIntegrator, type IntegratedArc } from '../orbit/arc-integrator.ts';
import { addDensityPartials, type DensityRow } from '../orbit/density-partials.ts';
import { orbitOfEphemeris } from '../orbit/ephemeris.ts';
import { describeParameters } from '../orbit/parameters.ts';
import type { Orbit } from '../orbit/trajectory.ts';
import { typeOf } from '../tracking/observation-groups.ts';
import type { Geometry, LinearisedGroup, StationMark } from '../tracking/observation-type.ts';
import { editGroup, localColumns, type EditedGroup } from './editing.ts';
import type { Huber } from './huber.ts';
import { editingClass, varianceGroupOf, type Arc, type ArcGroup, type Model } from './problem.ts';
import { groupSigma } from './variance-groups.ts';

/** Where the adjustment stands: what all arcs share in one iteration. */
export interface Linearisation {
  readonly offsets: Float64Array;
  /** Scales every stated sigma, so that observations and priors are weighed fairly. */
  readonly unitSigma: number;
  /** By editing class, in stated sigmas. A class that is absent is not edited. */
  readonly limits: ReadonlyMap<string, number>;
  /** Whether an arc that is rejected whole goes on being fitted by itself, so that it can return. */
  readonly refitsRejected: boolean;
  /** With several variance groups: what multiplies `unitSigma` in each, if not 1. */
  readonly groupSigmas?: ReadonlyMap<string, number>;
  /** The last solution's `probeRoot`, from which the groups' redundancies follow. */
  readonly probes?: Matrix;
  readonly huber?: Huber;
  /** How often the sigmas of the groups and Huber's bends have been revised. */
  readonly weightRevisions?: number;
}

export function startingLinearisation({ globalCount }: Model): Linearisation {
  return { offsets: new Float64Array(globalCount), unitSigma: 1, limits: new Map(), refitsRejected: true };
}

/** Eliminated unknowns x satisfy triangle · x + rows · (later unknowns, -1) = 0. */
export interface Eliminated {
  readonly triangle: Matrix;
  readonly rows: Matrix;
}

export interface GroupSystem {
  readonly linearised: LinearisedGroup;
  readonly edited: EditedGroup;
  readonly firstRow: number;
}

/** An arc's weighted observation equations. The columns are its own unknowns, the global ones, and the misclosure. */
export interface ArcEquations {
  readonly orbit: Orbit;
  readonly frames: EarthFrames;
  readonly groups: readonly GroupSystem[];
  readonly design: Matrix;
}

export interface ReducedArc {
  /** Null for a group that is not used. */
  readonly groups: readonly (Eliminated | null)[];
  readonly arc: Eliminated;
  /** The equations that remain for the global unknowns. */
  readonly remainder: Matrix;
  /** Weighted squares before any correction: of the observations, and of those with the priors. */
  readonly observedSquares: number;
  readonly totalSquares: number;
  readonly usedRows: number;
  /** How many of the eliminated unknowns the observations determine, as opposed to their priors. */
  readonly determined: number;
}

function determinedShare(triangle: Matrix, unknowns: readonly { priorSigma: number | null }[]): number {
  return unknowns.reduce(
    (sum, { priorSigma }, index) =>
      sum + 1 - (priorSigma === null ? 0 : sumOfSquares(inverseRow(triangle, index)) / priorSigma ** 2),
    0,
  );
}

function lineariseGroup(group: ArcGroup, geometry: Geometry): LinearisedGroup {
  const { visible, sigmaFactor } = group;
  const linearised = typeOf(group).linearise(group, geometry);
  return {
    ...linearised,
    visible: visible ?? linearised.visible,
    sigmas: sigmaFactor ? linearised.sigmas.map((sigma) => sigma * sigmaFactor) : linearised.sigmas,
  };
}

/** Forms and reduces the equations of arcs. Its matrices live in the workspace's current scope. */
export class ArcProcessor {
  readonly #workspace: Workspace;
  readonly #model: Model;
  readonly #state: Linearisation;
  readonly #integrator: ArcIntegrator;
  readonly #firstDensity: number;
  readonly #stations: readonly StationMark[];

  constructor(workspace: Workspace, model: Model, state: Linearisation) {
    this.#workspace = workspace;
    this.#model = model;
    this.#state = state;
    this.#firstDensity = model.globalCount - (model.layer?.blocks.length ?? 0);
    this.#integrator = new ArcIntegrator(workspace, model, state.offsets.subarray(this.#firstDensity));
    this.#stations = model.stations.map(({ position, column }) => {
      // An array from another thread holds boxed numbers, and V8 would then box those of every vector in this one.
      const start = vectorAt(Float64Array.from(position), 0);
      return { position: column === null ? start : add(start, vectorAt(state.offsets, column)), column };
    });
  }

  /**
   * Each used group has its rows, then one for each local parameter's prior. The arc's priors come last.
   * An arc that is fitted `alone` holds the global unknowns, and edits nothing.
   */
  equations(arc: Arc, parameters: Float64Array, purpose: 'joint' | 'alone'): ArcEquations {
    const withGlobals = purpose === 'joint';
    const limits = withGlobals ? this.#state.limits : new Map<string, number>();
    const frames = new EarthFrames(arc.orientation);
    const integrated = arc.held ? null : this.#integrator.integrate(arc, parameters, withGlobals);
    const orbit = integrated?.trajectory ?? orbitOfEphemeris(arc.held!, frames);

    let rowCount = 0;
    const groups = arc.groups.map((group): GroupSystem => {
      const linearised = lineariseGroup(group, { orbit, frames, stations: this.#stations });
      const edited = editGroup(
        this.#workspace,
        linearised,
        limits.get(editingClass(arc, group)) ?? Infinity,
        groupSigma(this.#state, varianceGroupOf(group)),
        withGlobals ? this.#state.huber?.bends.get(editingClass(arc, group)) : undefined,
      );
      const firstRow = rowCount;
      if (edited.status === 'used') rowCount += edited.rows.length + linearised.local.length;
      return { linearised, edited, firstRow };
    });

    const own = arc.unknowns.length;
    const last = own + (withGlobals ? this.#model.globalCount : 0);
    const design = this.#workspace.matrix(rowCount + own, last + 1);
    for (const { linearised, edited, firstRow } of groups) {
      edited.rows.forEach((row, place) => {
        const target = rowOf(design, firstRow + place);
        const weight = 1 / edited.sigmas[row];
        if (withGlobals)
          for (const { column, partials } of linearised.global) target[own + column] = weight * partials[row];
        target[last] = weight * linearised.misclosures[row];
      });
    }
    arc.unknowns.forEach(({ index, priorSigma }, column) => {
      const target = rowOf(design, rowCount + column);
      target[column] = 1 / priorSigma;
      target[last] = (arc.start[index] - parameters[index]) / priorSigma;
    });
    const equations = { orbit, frames, groups, design };
    if (integrated) this.#addOrbitPartials(arc, integrated, equations);
    return equations;
  }

  #addOrbitPartials(
    arc: Arc,
    { trajectory, attractions }: IntegratedArc,
    { groups, design, frames }: ArcEquations,
  ): void {
    const rows: DensityRow[] = [];
    for (const { linearised, edited, firstRow } of groups) {
      edited.rows.forEach((row, place) => {
        const weight = 1 / edited.sigmas[row];
        const terms = linearised.orbitTerms[row].map(({ time, direction }) => ({
          time,
          partials: trajectory.partials(time, scale(direction, weight)),
        }));
        const target = rowOf(design, firstRow + place);
        for (const { partials } of terms)
          arc.unknowns.forEach(({ index }, column) => (target[column] += partials[index]));
        if (attractions) rows.push({ row: firstRow + place, terms });
      });
    }
    if (!attractions) return;
    const densityColumns = part(
      design,
      0,
      arc.unknowns.length + this.#firstDensity,
      design.rows,
      attractions.columns,
    );
    addDensityPartials(this.#workspace, trajectory, frames, attractions, rows, densityColumns);
  }

  /** Eliminates each group's parameters from its rows, in place. */
  eliminateGroups({
    groups,
    design,
  }: ArcEquations): Pick<ReducedArc, 'groups' | 'observedSquares' | 'usedRows' | 'determined'> {
    const workspace = this.#workspace;
    let [observedSquares, usedRows, determined] = [0, 0, 0];
    const eliminated = groups.map(({ linearised, edited, firstRow }): Eliminated | null => {
      if (edited.status !== 'used') return null;
      const size = linearised.local.length;
      const block = part(design, firstRow, 0, edited.rows.length + size, design.columns);
      const triangle = eliminateColumns(
        workspace,
        localColumns(linearised, edited.rows, edited.sigmas),
        block,
      );
      const top = block.data.subarray(0, size * design.stride);
      const rows = { ...design, rows: size, data: workspace.copy(top) };
      top.fill(0);
      for (const row of edited.rows) observedSquares += (edited.residuals[row] / edited.sigmas[row]) ** 2;
      usedRows += edited.rows.length;
      determined += determinedShare(triangle, linearised.local);
      return { triangle, rows };
    });
    return { groups: eliminated, observedSquares, usedRows, determined };
  }

  /** Eliminates each group's parameters, then the arc's, in place. Witte 1971, (10-3) to (10-8). */
  reduce(arc: Arc, equations: ArcEquations): ReducedArc {
    const workspace = this.#workspace;
    const { design } = equations;
    const { groups, observedSquares, usedRows, determined } = this.eliminateGroups(equations);
    const own = arc.unknowns.length;
    const columnOf = (column: number): Float64Array =>
      Float64Array.from({ length: design.rows }, (_, row) => design.data[row * design.stride + column]);
    const totalSquares = sumOfSquares(columnOf(design.columns - 1));
    const rest = part(design, 0, own, design.rows, design.columns - own);
    let triangle: Matrix;
    try {
      triangle = eliminateColumns(
        workspace,
        arc.unknowns.map((_, column) => columnOf(column)),
        rest,
      );
    } catch (error) {
      if (!(error instanceof SingularMatrixError)) throw error;
      const { name } = describeParameters(arc.layout)[arc.unknowns[error.index].index];
      throw new InputError(
        `The system is singular: nothing determines the ${name} of ${arc.name}. Use longer arcs or a smaller state error.`,
      );
    }
    return {
      groups,
      arc: { triangle, rows: part(rest, 0, 0, own, rest.columns) },
      remainder: part(rest, own, 0, rest.rows - own, rest.columns),
      observedSquares,
      totalSquares,
      usedRows,
      determined: determined + determinedShare(triangle, arc.unknowns),
    };
  }
}
