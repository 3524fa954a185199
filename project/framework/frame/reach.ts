import { range } from 'd3-array';
import { distancesToData } from '../../../core/collocation/neighbours.ts';
import { signalsAt } from '../../../core/collocation/signals.ts';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { blankedAs } from '../../../core/numeric/arrays.ts';
import { max } from '../../../core/numeric/statistics.ts';
import { formatNumber, quantity, type ColumnSource } from '../../../presentation/table.ts';
import { joinSites, pickPlaces, type Places } from '../field/places.ts';
import type { Predicted } from '../field/prediction-results.ts';
import type { Findings, Perhaps } from '../results/findings.ts';
import type { FieldJob } from './job.ts';

// How far the targets are from the observations.

/** In metres. Observations say next to nothing beyond it. */
const FAR = 300e3;
const PROBES = 50;

/** To the nearest observation, in metres along the mean sphere. */
function distancesTo(observed: readonly Places[], sites: Sites): Float64Array {
  const angles = distancesToData(signalsAt('potential', joinSites(observed)), signalsAt('potential', sites));
  return angles.map((angle) => angle * MEAN_RADIUS);
}

export function warnIfFar({ inputs, observed, asked }: FieldJob): void {
  const probes = asked.map((places) =>
    pickPlaces(places, range(0, places.points.length, Math.ceil(places.points.length / PROBES))),
  );
  const distances = distancesTo(observed, joinSites(probes)).values();
  for (const { name, points } of probes) {
    const nearest = Math.min(...points.map(() => distances.next().value!));
    if (nearest > FAR)
      inputs.warn(
        `No observation is near ${name}: they are about ${Math.round(nearest / 1000)} km apart. Check both for swapped latitude and longitude, or a lost sign.`,
      );
  }
}

export interface Masking {
  readonly sentence: Perhaps<string>;
  readonly column: ColumnSource<FieldPoint>;
  /** Blanks all but the model and the terrain at the masked targets. */
  apply(predicted: Predicted): Predicted;
  /** Counts the targets that are masked, and warns of others that are beyond `reach` metres. */
  count(reach: number): Findings;
}

export function planMask({ inputs, settings, observed, targets }: FieldJob): Masking {
  const distances = distancesTo(observed, targets.sites);
  const kept = distances.map((distance) => (distance <= 1000 * (settings.mask ?? Infinity) ? distance : NaN));
  const masked = kept.filter(Number.isNaN).length;
  if (masked === kept.length)
    throw new InputError(
      `No target is within ${settings.mask} km of an observation. Widen the mask (${mention('mask')}), or move the targets.`,
    );
  return {
    sentence: masked > 0 && `The mask of ${settings.mask} km leaves ${counted(masked, 'target')} blank.`,
    column: quantity('distance', 'Nearest observation', 'km', (_, row) => distances[row] / 1000, {
      decimals: 2,
    }),
    apply: ({ component, value, sigma, details }) => ({
      component,
      value: blankedAs(kept, value),
      sigma: sigma && blankedAs(kept, sigma),
      details: details.map((part) =>
        part.name === 'model' || part.name === 'terrain'
          ? part
          : { ...part, values: blankedAs(kept, part.values) },
      ),
    }),
    count(reach) {
      const far = kept.filter((distance) => distance > reach);
      const kilometres = (metres: number): string => `${formatNumber(metres / 1000, 3)} km`;
      if (far.length > 0)
        inputs.warn(
          `${counted(far.length, 'target')} ${far.length > 1 ? 'are' : 'is'} more than ${kilometres(reach)} from every observation, and up to ${kilometres(max(far))}. The solution only extrapolates there. A mask (${mention('mask')}) leaves such places blank.`,
        );
      return { summary: { masked, far: far.length } };
    },
  };
}
