import { publishedCovariances } from '../../../core/geoid/accuracy/baselines.ts';
import type { CellErrors, LiftedPlace } from '../../../core/geoid/accuracy/cell-errors.ts';
import type { ModelErrors } from '../../../core/geoid/accuracy/model-errors.ts';
import { cellCovariances, mapModelErrors, type CellMap } from '../../../core/geoid/accuracy/propagation.ts';
import { interpolateSmoothly } from '../../../core/geoid/lattice.ts';
import type { Positions } from '../../../core/geoid/trend-fit.ts';
import type { RunContext } from '../../framework/method.ts';
import type { AccuracyPlan } from './plan.ts';

/** Variances or covariances in m², by their source. */
export interface Split {
  readonly model: Float64Array;
  readonly cells: Float64Array;
}

export interface Budget {
  /** Without a height, it lies on the surface of the cells. */
  placeAt(latitude: number, longitude: number, height?: number): LiftedPlace;
  /** False in the edge zone. */
  hasResult(place: LiftedPlace): boolean;
  /** Quick, for any number of places. NaN in the edge zone. */
  variances(places: readonly LiftedPlace[]): Promise<Split>;
  /** Row by row, for at most `mostPlaces` places that have a result. `span` is their part of the stage. */
  covariances(
    places: readonly LiftedPlace[],
    stage: string,
    span?: readonly [number, number],
  ): Promise<Split>;
}

export function positionsOf(places: readonly LiftedPlace[]): Positions {
  return {
    latitude: Float64Array.from(places, ({ latitude }) => latitude),
    longitude: Float64Array.from(places, ({ longitude }) => longitude),
  };
}

/** `sharing` is the factor by which the cells' errors were raised. `heights` are those of the cells, or null if they are only planned. */
export function budgetOf(
  { settings, layout }: AccuracyPlan,
  errors: { readonly model: ModelErrors; readonly cells: CellErrors; readonly sharing: number },
  map: CellMap,
  heights: Float64Array | null,
  { pool, progress }: RunContext,
): Budget {
  const surface = heights && { ...layout, values: heights };
  const hasResult = (place: LiftedPlace): boolean =>
    map.coverageAt(place.latitude, place.longitude) >= settings.coverage - 1e-9 &&
    !Number.isNaN(map.varianceAt(place));
  return {
    hasResult,
    placeAt(latitude, longitude, height) {
      const ground = surface ? interpolateSmoothly(surface, latitude, longitude) : (height ?? 0);
      const lift = (settings.quantity === 'geoid-height' ? 0 : (height ?? ground)) - ground;
      // The lift takes one cell's error, which gains nothing by being shared.
      return { latitude, longitude, lift: lift / errors.sharing };
    },
    async variances(places) {
      const cells = Float64Array.from(places, (place) => (hasResult(place) ? map.varianceAt(place) : NaN));
      const model = await mapModelErrors(pool, errors.model, positionsOf(places), (fraction) =>
        progress('Errors of the model', fraction),
      );
      return { cells, model: model.map((variance, row) => (Number.isNaN(cells[row]) ? NaN : variance)) };
    },
    async covariances(places, stage, [from, to] = [0, 1]) {
      const positions = positionsOf(places);
      const [model, cells] = await Promise.all([
        pool.modelCovariances({ errors: errors.model, places: positions }),
        settings.correlation === 'published'
          ? publishedCovariances(
              positions,
              Float64Array.from(places, (place) => map.varianceAt(place)),
            )
          : cellCovariances(pool, errors.cells, places, (fraction) =>
              progress(stage, from + (to - from) * fraction),
            ),
      ]);
      return { model, cells };
    },
  };
}
