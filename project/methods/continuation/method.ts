import { MILLIGAL } from '../../../core/earth/constants.ts';
import { conditioningOf, noiseGain } from '../../../core/geoid/continuation/conditioning.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { blankedAs, difference, totalOf } from '../../../core/numeric/arrays.ts';
import { rootMeanSquare, sum, withoutGaps } from '../../../core/numeric/statistics.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { correctionMap, formatFactor, iterationChapter } from '../../framework/cells/continuation-results.ts';
import { ascentWork, descentWork, solveContinuation } from '../../framework/cells/continuation.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { surfaceHeights } from '../../framework/cells/plan.ts';
import { cellProduct, cellStatistics, describedCentres } from '../../framework/cells/results.ts';
import { runOnCells } from '../../framework/cells/run.ts';
import { fieldAnswer, publishGrid } from '../../framework/field/answer.ts';
import { evaluationWork } from '../../framework/field/estimate.ts';
import { KnownField } from '../../framework/field/known-field.ts';
import { detail, mainDetail, predictionResults } from '../../framework/field/prediction-results.ts';
import { formatValue } from '../../framework/field/quantities.ts';
import type { Method } from '../../framework/method.ts';
import { metres } from '../../framework/results/columns.ts';
import { fact, merge, type Findings } from '../../framework/results/findings.ts';
import { planContinuation, type ContinuationPlan } from './plan.ts';
import { continuationSettings } from './settings.ts';

/** JSON has no infinity. */
const LARGEST_FACTOR = 1e300;
/** Data that are missing about a cell may change it by this share of its own error. That of a given grid is often only assumed. */
const MOST_UNSEEN = { given: 0.1, collocation: 0.5, surface: 0.5 };
const SURFACES = { terrain: 'the terrain', 'sea-level': 'sea level' };

async function continueGravity(cells: Cells<ContinuationPlan>): Promise<Findings> {
  const { settings, descent, ascent, origin, targets, cap, reference, terrain, layout, component, context } =
    cells;
  const modelField = new KnownField(reference, { ...terrain, hasEffects: false }, origin.sites, context);
  const [before] = await (settings.restoreTerrain ? cells.field : modelField).evaluate(component, origin);
  const [{ model }] = await modelField.evaluate(component, targets);
  const start = totalOf([cells.means, before.terrain]);

  const limits = { tolerance: settings.tolerance * MILLIGAL, iterations: settings.iterations };
  const down = descent && (await solveContinuation(descent, start, limits, context));
  const up = ascent && (await solveContinuation(ascent, down?.values ?? start, null, context));
  const errors = cells.sigma.map((error, cell) => {
    const drop = cells.heights[cell] - targets.sites.height[cell];
    return error && error * noiseGain(layout, Math.floor(cell / layout.columns), drop);
  });
  // A cap that was asked for must be whole.
  const allowed = settings.cap === undefined ? MOST_UNSEEN[cells.gridding] : 0;
  const isMasked = errors.map((error, cell) =>
    Number([down, up].some((way) => way?.isExposed[cell] && way.unseen[cell] >= allowed * error)),
  );
  const residual = ((up ?? down)?.values ?? start).map((part, cell) => (isMasked[cell] ? NaN : part));
  if (residual.every(Number.isNaN))
    throw new InputError(
      `Every cell is too near a gap or the edge of the data. Grid them more widely (${mention('gap')}, ${mention('cell')}), or take a smaller cap (${mention('cap')}).`,
    );

  const [given, value] = [totalOf([start, before.model]), totalOf([residual, model])];
  const correction = difference(value, given);
  const sigma = blankedAs(value, cells.withOffsetErrors?.(component, targets.sites, errors) ?? errors);
  const details = [
    mainDetail('given', 'Given', given),
    mainDetail('correction', 'Correction', correction),
    detail('model', 'Model', model),
    detail('residual', 'Residual', residual),
  ];
  const predicted = { component, value, sigma, details };
  const destination = cells.to === 'height' ? `a height of ${settings.height} m` : SURFACES[cells.to];
  const isReduced = terrain.hasEffects && !settings.restoreTerrain;
  const masked = sum(isMasked);
  const stages = { given: blankedAs(value, given), continued: value, correction };
  const own = predictionResults(targets, [predicted], {
    title: 'Continued values',
    text: [
      `Continued to ${destination}${isReduced ? ', without the residual terrain' : ''}. The errors take those of the cells as independent.`,
      masked > 0 && `Masked: ${counted(masked, 'cell')} too near a gap or the edge of the data.`,
    ],
    withErrorMap: true,
    columns: [metres('given-height', 'Given at', (_, cell) => cells.heights[cell], 1)],
    figures: [correctionMap('correction', layout, correction)],
    tables: [cellStatistics('continued', 'Statistics where there is a result', cells, stages)],
  });
  const rms = rootMeanSquare(withoutGaps(correction));
  const how = `Poisson's integral over a cap of ${formatArc(cap)}, with sea level as a sphere. The model is removed where the data lie, and restored at ${destination}. Masses between the two are not moved.`;
  const { condition, gain } = conditioningOf(layout, surfaceHeights(cells));
  const iterations = down?.history.length ?? 0;
  return merge(own, {
    summary: {
      masked,
      correctionRms: rms / MILLIGAL,
      iterations,
      condition: Math.min(LARGEST_FACTOR, condition),
      gain: Math.min(LARGEST_FACTOR, gain),
    },
    headline: [
      fact('RMS correction', formatValue(component, rms)),
      down && fact('Condition estimate', formatFactor(condition)),
      down && fact('Iterations', iterations),
    ],
    described: describedCentres(cells),
    conventions: { Continuation: how },
    sections: [down && iterationChapter(down)],
    products: [cellProduct(component, targets, predicted)],
  });
}

export const continuation: Method<typeof continuationSettings> = {
  name: 'continuation',
  title: 'Continuation',
  description:
    "Continues anomalies or disturbances down to the geoid by Poisson's integral, or up from it, and says beforehand whether that is stable.",
  settings: continuationSettings,
  answer: fieldAnswer,
  nextSteps: (outcome) => [publishGrid(outcome)],
  plan(inputs, settings) {
    const plan = planContinuation(inputs, settings);
    const { layout, terrain, to, cap, descent, ascent, origin, targets } = plan;
    return runOnCells(plan, {
      chosen: {
        ...(to === 'terrain' && { terrain: settings.terrain ?? terrain.model()!.list }),
        to,
        quantity: plan.component,
        cap: inDegrees(cap),
      },
      work: [
        evaluationWork(plan, [origin, origin, targets, targets]),
        (descent ?? !ascent) && descentWork(layout, surfaceHeights(plan), cap),
        ascent && ascentWork(ascent),
      ],
      solve: continueGravity,
    });
  },
};
