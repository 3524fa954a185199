import { distancesToData, usualSpacing } from '../../../core/collocation/neighbours.ts';
import { signalsAt, type Signals } from '../../../core/collocation/signals.ts';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { blankedAs } from '../../../core/numeric/arrays.ts';
import { max, median, min } from '../../../core/numeric/statistics.ts';
import { formatNumber, quantity, type ColumnSource } from '../../../presentation/table.ts';
import { joinSites, namesOf, type Places } from '../field/places.ts';
import type { Predicted } from '../field/prediction-results.ts';
import type { Inputs } from '../inputs.ts';
import type { Findings, Perhaps } from '../results/findings.ts';
import type { FieldJob } from './job.ts';

// How far the targets are from the observations.

/** In metres. Observations say next to nothing beyond it. */
const FAR = 300e3;
/** A heuristic: sparse or high observations reach this many times their spacing or their height. */
const SPACINGS = 3;
/** The tables show the rest. */
const MOST_NAMED = 50;
const HINT = 'Check for swapped latitude and longitude, or a lost sign.';

const kilometres = (metres: number): string => `${formatNumber(metres / 1000, 3)} km`;

/** Where the observations give a result. Targets that all lie beyond are refused, here or by the mask. */
export class Reach {
  /** In metres, from the nearest observation. A wider mask extends it. */
  readonly limit: number;
  readonly #inputs: Inputs;
  readonly #data: Signals;
  readonly #distances = new WeakMap<Places, Float64Array>();

  constructor({ inputs, settings, observed, targets }: FieldJob) {
    const sites = joinSites(observed);
    this.#inputs = inputs;
    this.#data = signalsAt('potential', sites);
    const spacing = MEAN_RADIUS * usualSpacing(this.#data) || 0;
    this.limit = Math.max(
      FAR,
      SPACINGS * spacing,
      SPACINGS * median(sites.height),
      1000 * (settings.mask ?? 0),
    );
    const nearest = min(this.distancesTo(targets));
    if (nearest > this.limit && settings.mask === undefined)
      throw new InputError(
        `No observation is near ${targets.name}: they are about ${Math.round(nearest / 1000)} km apart. ${HINT}`,
      );
  }

  /** To the nearest observation, in metres along the mean sphere. */
  distancesTo(places: Places): Float64Array {
    const distances =
      this.#distances.get(places) ??
      distancesToData(this.#data, signalsAt('potential', places.sites)).map((angle) => angle * MEAN_RADIUS);
    this.#distances.set(places, distances);
    return distances;
  }

  /** Names the points beyond the limit, with their `fate`, and returns the test of a row for that. */
  warnOfFar(places: Places, fate: string): (row: number) => boolean {
    const distances = this.distancesTo(places);
    const isFar = (row: number): boolean => distances[row] > this.limit;
    const far = places.points.filter((_, row) => isFar(row));
    const [lie, are] = far.length > 1 ? ['lie', 'are'] : ['lies', 'is'];
    const where = `${lie} more than ${kilometres(this.limit)} from every observation, and ${are} ${fate}.`;
    if (far.length > 0)
      this.#inputs.warn(
        places.layout
          ? `${counted(far.length, 'node')} ${where}`
          : `${counted(far.length, 'point')} of ${namesOf(places.name, far, MOST_NAMED)} ${where} ${HINT}`,
      );
    return isFar;
  }
}

/** Blanks all but the model and the terrain where the distance exceeds `limit`. */
export function blankedBeyond(limit: number, distances: Float64Array, predicted: Predicted): Predicted {
  const { component, value, sigma, details } = predicted;
  const kept = distances.map((distance) => (distance <= limit ? distance : NaN));
  return {
    component,
    value: blankedAs(kept, value),
    sigma: sigma && blankedAs(kept, sigma),
    details: details.map((part) =>
      part.name === 'model' || part.name === 'terrain'
        ? part
        : { ...part, values: blankedAs(kept, part.values) },
    ),
  };
}

export interface Masking {
  readonly sentence: Perhaps<string>;
  readonly column: ColumnSource<FieldPoint>;
  apply(predicted: Predicted): Predicted;
  /** Counts the targets that are masked, and warns of others that are beyond `sure` metres. */
  count(sure: number): Findings;
}

export function planMask({ inputs, settings, targets }: FieldJob, reach: Reach): Masking {
  const distances = reach.distancesTo(targets);
  const limit = settings.mask === undefined ? reach.limit : 1000 * settings.mask;
  const kept = distances.filter((distance) => distance <= limit);
  const masked = distances.length - kept.length;
  if (kept.length === 0)
    throw new InputError(
      `No target is within ${settings.mask} km of an observation. Widen the mask (${mention('mask')}), or move the targets.`,
    );
  inputs.decide('mask', kilometres(limit));
  return {
    sentence: masked > 0 && `The mask of ${kilometres(limit)} leaves ${counted(masked, 'target')} blank.`,
    column: quantity('distance', 'Nearest observation', 'km', (_, row) => distances[row] / 1000, {
      decimals: 2,
    }),
    apply: (predicted) => blankedBeyond(limit, distances, predicted),
    count(sure) {
      const far = kept.filter((distance) => distance > sure);
      if (far.length > 0)
        inputs.warn(
          `${counted(far.length, 'target')} ${far.length > 1 ? 'are' : 'is'} more than ${kilometres(sure)} from every observation, and up to ${kilometres(max(far))}. The solution only extrapolates there. A mask (${mention('mask')}) leaves such places blank.`,
        );
      return { summary: { masked, far: far.length } };
    },
  };
}
