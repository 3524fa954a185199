import { positionsOf } from '../../field/common-places.ts';
import type { Sites } from '../../field/derivatives.ts';
import { blankedAs } from '../../numeric/arrays.ts';
import type { Progress } from '../../progress.ts';
import { interpolateSmoothly } from '../lattice.ts';
import { publishedCovariances } from './baselines.ts';
import type { CellErrors, LiftedPlace } from './cell-errors.ts';
import type { ModelErrors } from './model-errors.ts';
import { cellCovariances, mapCellErrors, mapModelErrors, type Propagator } from './propagation.ts';

/** Variances or covariances in m², by their source. */
export interface BySource<Value = Float64Array> {
  readonly model: Value;
  readonly cells: Value;
}

export interface BudgetProblem {
  readonly model: ModelErrors;
  readonly cells: CellErrors;
  /** The factor by which the cells' errors were raised. */
  readonly sharing: number;
  /** The heights of the cells, or null if they are only planned. */
  readonly surface: Float64Array | null;
  /** The results lie at sea level, whatever the heights of their places. */
  readonly isGeoid: boolean;
  readonly targets: Sites;
  readonly leastCoverage: number;
  /** The cells' part is correlated by the published curve, and not propagated. */
  readonly isPublished: boolean;
}

export interface ErrorBudget {
  /** The targets, their variances from the quick map, which are NaN in the edge zone, and the rows that are not. */
  readonly places: readonly LiftedPlace[];
  readonly variances: BySource;
  readonly computed: readonly number[];
  /** Without a height, it lies on the surface of the cells. */
  placeAt(latitude: number, longitude: number, height?: number): LiftedPlace;
  /** False in the edge zone. */
  hasResult(place: LiftedPlace): boolean;
  /** Row by row, for places that have a result. The weights of all of them are held at once. */
  covariances(places: readonly LiftedPlace[], progress: Progress): Promise<BySource>;
}

export async function errorBudget(
  pool: Propagator,
  problem: BudgetProblem,
  progress: BySource<Progress>,
): Promise<ErrorBudget> {
  const { model, cells, sharing, targets, isGeoid, leastCoverage, isPublished } = problem;
  const map = await mapCellErrors(pool, cells, progress.cells);
  const surface = problem.surface && { ...cells.layout, values: problem.surface };
  const hasResult = (place: LiftedPlace): boolean =>
    map.coverageAt(place.latitude, place.longitude) >= leastCoverage - 1e-9 &&
    !Number.isNaN(map.varianceAt(place));
  const mapped = (places: readonly LiftedPlace[]): Float64Array =>
    Float64Array.from(places, (place) => (hasResult(place) ? map.varianceAt(place) : NaN));
  const placeAt: ErrorBudget['placeAt'] = (latitude, longitude, height) => {
    const ground = surface ? interpolateSmoothly(surface, latitude, longitude) : (height ?? 0);
    const lift = (isGeoid ? 0 : (height ?? ground)) - ground;
    // The lift takes one cell's error, which gains nothing by being shared.
    return { latitude, longitude, lift: lift / sharing };
  };
  const covariances: ErrorBudget['covariances'] = async (some, onProgress) => {
    const positions = positionsOf(some);
    const parts = await Promise.all([
      pool.modelCovariances({ errors: model, places: positions }),
      isPublished
        ? publishedCovariances(positions, mapped(some))
        : cellCovariances(pool, cells, some, onProgress),
    ]);
    return { model: parts[0], cells: parts[1] };
  };
  const places = Array.from(targets.height, (height, row) =>
    placeAt(targets.latitude[row], targets.longitude[row], height),
  );
  const own = mapped(places);
  const variances = {
    cells: own,
    model: blankedAs(own, await mapModelErrors(pool, model, targets, progress.model)),
  };
  const computed = [...own.keys()].filter((row) => !Number.isNaN(own[row]));
  return { places, variances, computed, placeAt, hasResult, covariances };
}
