import { range } from 'd3-array';
import { zeroIfGap } from '../numeric/arrays.ts';
import { greatest, max, mean, median, rootMeanSquare } from '../numeric/statistics.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { covarianceAtDistances } from './covariance-curve.ts';
import { globalModel, type CovarianceModel } from './covariance-model.ts';
import type { NoisySample } from './likelihood.ts';
import type { Signals } from './signals.ts';
import { solveStably, type CollocationWorkers } from './stable-solve.ts';

// Which surveys are offset, against each other and against the reference model. Unless it is given, the covariance
// is scaled to the values about zero, so an offset stands out only where the data span many of its correlation lengths.

/** One data set, with a sample for each of its components. */
export type Survey = readonly (NoisySample & { readonly height: number })[];

export interface OffsetRequest {
  readonly surveys: readonly Survey[];
  /** The reference model's errors, at their most. */
  readonly lowDegrees: Float64Array;
  readonly leastDepth: number;
  readonly threshold: number;
  /** How far the model may be off over a whole region, beyond its stated errors. Infinite if the datum is free. */
  readonly allowance: number;
  /** A fitted covariance, in place of the scaled one. */
  readonly model?: CovarianceModel;
}

export interface OffsetVerdict {
  /** The places in `surveys` of those whose offset is beyond the threshold. */
  readonly offset: number[];
  /** The clearest offset among the others, in its standard errors. */
  readonly doubt: number;
}

/** Deflections have a parameter for each component, and the kinds of gravity share one. */
const axisOf = ({ functional }: Signals): string => (functional === 'eta' ? 'east' : 'first');

function scaledModel({ surveys, lowDegrees, leastDepth }: OffsetRequest): CovarianceModel {
  const global = globalModel(lowDegrees.length - 1);
  const shape = { ...global, depth: Math.max(global.depth, leastDepth) };
  const ratio = mean(surveys.flat(), ({ signals, values, height }) => {
    return rootMeanSquare(values) ** 2 / covarianceAtDistances(shape, signals.functional, height, [0])[0];
  });
  return { ...shape, scale: shape.scale * Math.max(1e-6, ratio), lowDegrees };
}

/** Offset surveys are taken out one at a time, the clearest first. */
export async function offsetSurveys(
  workspace: Workspace,
  workers: CollocationWorkers,
  request: OffsetRequest,
): Promise<OffsetVerdict> {
  const { surveys, threshold, allowance } = request;
  const levels = surveys.map((survey) => Math.hypot(...survey.map(({ values }) => median(values))));
  if (surveys.length === 1 && levels[0] <= threshold * allowance) return { offset: [], doubt: 0 };
  const model = request.model ?? scaledModel(request);
  const offset: number[] = [];
  for (;;) {
    const entries = surveys.flatMap((survey, place) =>
      survey.map((sample) => ({
        ...sample,
        place,
        lowestHeight: sample.height,
        rejected: new Map(),
        partials: new Map([
          [
            `${offset.includes(place) ? place : 'shared'} ${axisOf(sample.signals)}`,
            sample.values.map(() => 1),
          ],
        ]),
      })),
    );
    const everything = entries.map(({ signals }) => signals);
    const { solution } = await solveStably(workspace, workers, {
      model,
      everything,
      steps: [entries],
      fast: null,
    });
    const ratios = solution.offsets().map(({ value, sigma }) => zeroIfGap(Math.abs(value / sigma)));
    const worst = max(ratios);
    if (worst <= threshold) {
      const { value, sigma } = solution.parameters().find(({ name }) => name.startsWith('shared'))!;
      const areAllOffset = Math.abs(value) > threshold * Math.hypot(sigma, allowance);
      return areAllOffset ? { offset: range(surveys.length), doubt: 0 } : { offset, doubt: worst };
    }
    // Two surveys are equally far from each other. The one that is further from the model takes the blame.
    const suspects = entries.filter((_, at) => ratios[at] > 0.99 * worst);
    offset.push(greatest(suspects, ({ place }) => levels[place])!.place);
  }
}
