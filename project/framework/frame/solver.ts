import type { FieldPoint, PointKind } from '../../../core/field/field-points.ts';
import type { ColumnSource } from '../../../presentation/table.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { SettingValues } from '../../store/runs.ts';
import type { Checked, Demand } from '../collocation/chain.ts';
import type { OwnMeans } from '../collocation/screening.ts';
import type { Known, KnownField } from '../field/known-field.ts';
import type { ReducedSet } from '../field/observations.ts';
import type { Places } from '../field/places.ts';
import type { Detail, Predicted } from '../field/prediction-results.ts';
import type { TerrainPlan } from '../field/terrain.ts';
import type { Inputs } from '../inputs.ts';
import type { Estimate, RunContext } from '../method.ts';
import type { Findings, Perhaps } from '../results/findings.ts';
import type { Compared } from './control.ts';
import type { FieldData, FieldJob, Settled } from './job.ts';
import type { FrameSettings } from './settings.ts';

// What a solver owes the field frame. The frame removes what is known, asks the solver for the rest, restores, checks and publishes.

/** The observations less the model and the terrain. */
export interface Removed {
  /** These are in the order and the grouping that the user gave. */
  readonly steps: readonly (readonly ReducedSet[])[];
  readonly field: KnownField;
  /** The frame has found these to be offset. A solver that estimates offsets gives each a bias. */
  readonly offset: readonly Places[];
  /** All that the solution will be asked for. */
  readonly demands: readonly Demand[];
  /** The frame has checked the observations by collocation, and reports that itself. */
  readonly isScreened: boolean;
}

export interface Question {
  readonly known: Known;
  readonly places: Places;
  readonly withErrors: boolean;
  /** A hybrid surface brings a datum of its own, so the solver adds none. */
  readonly isGeocentric: boolean;
}

/** A solver's answer for one component. NaN is a place for which it has none. */
export interface Answer {
  /** These add up to the residual field, and each becomes a column. */
  readonly shares: readonly Detail[];
  readonly sigma: Float64Array | null;
  /** The shares hold the model and the terrain too, restored in the solver's own way. */
  readonly isRestored?: boolean;
}

/** A solver's part of the result. */
export interface Account {
  /** The first sentences on the prediction. */
  readonly text: readonly Perhaps<string>[];
  /** A sentence on what the standard errors stand for. */
  readonly errors: string;
  readonly findings: Findings;
  /** Further columns of the predictions. */
  readonly columns?: readonly ColumnSource<FieldPoint>[];
  /** What the result's datum and heights are, if not the frame's. */
  readonly datum?: Perhaps<string>;
  readonly heights?: Perhaps<string>;
  /** How to read the residuals of `checked`, if they do not come from collocation. */
  readonly check?: string;
}

export interface SolvedField {
  predict(question: Question): Promise<Answer>;
  describe(atTargets: readonly Predicted[], atControls: readonly Compared[]): Account | Promise<Account>;
  /** Each observation against all the others. */
  readonly checked?: readonly Checked[];
  /** Its errors already follow the roughness of the field. */
  readonly isLocal?: boolean;
  /** In metres: further from every observation, it only extrapolates. The targets then get their distances, and any mask. */
  readonly reach?: number;
}

export interface SolverPlan extends OwnMeans {
  readonly chosen?: SettingValues;
  /** The observations that it will use, if not all. */
  readonly observed?: readonly Places[];
  /** Places beside the job's own at which the model and the terrain are needed. */
  readonly places?: readonly Places[];
  /** Where `predict` has no answer, as in "outside the area of the deflections". */
  readonly blank?: string;
  estimate(workers: number): Estimate;
  /** The residuals of those observations that it has a quicker way to. It maps them itself. */
  remove?(field: KnownField): Promise<ReducedSet[]>;
  solve(removed: Removed, context: RunContext): Promise<SolvedField>;
}

export interface FieldSolver<Settings extends FrameSettings> {
  /** The kinds of data that can serve as its control, if not all. */
  readonly checkedBy?: readonly PointKind[];
  /** A data set that it fits beside the observations, and that is therefore no control. */
  anchor?(inputs: Inputs, settings: Settings): Dataset | undefined;
  /** What it takes if nothing is named. Without this: all observations but those `withheld`. */
  usualObservations?(inputs: Inputs, withheld: readonly Dataset[]): Dataset[];
  usualControls?(inputs: Inputs, settings: Settled<Settings>): Dataset[];
  usualGrid?(data: FieldData<Settings>): string;
  /** Refuses observations that it cannot take, and returns them as it reads them. */
  accept?(observed: readonly Places[], settings: Settings, terrain: TerrainPlan['model']): readonly Places[];
  /** The observations that span the region, if not all. */
  spanning?(observed: readonly Places[]): readonly Places[];
  plan(job: FieldJob<Settings>): SolverPlan;
}
