import { MILLIGAL } from '../../../core/earth/constants.ts';
import type { Continued } from '../../../core/geoid/continuation/cells.ts';
import { conditioningOf, noiseGain } from '../../../core/geoid/continuation/conditioning.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { rootMeanSquare, sum, withoutGaps } from '../../../core/numeric/statistics.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import {
  correctionMap,
  formatFactor,
  iterationChapter,
  maskSentence,
} from '../../framework/cells/continuation-results.ts';
import { ascentWork, descentWork, solveContinuation } from '../../framework/cells/continuation.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { surfaceHeights } from '../../framework/cells/plan.ts';
import { cellProduct } from '../../framework/cells/results.ts';
import { evaluationWork, runOnCells } from '../../framework/cells/run.ts';
import { statisticsTable } from '../../framework/field/columns.ts';
import { KnownField } from '../../framework/field/known-field.ts';
import { predictionResults } from '../../framework/field/prediction-results.ts';
import { formatValue } from '../../framework/field/quantities.ts';
import type { Method, RunContext } from '../../framework/method.ts';
import { metres } from '../../framework/results/columns.ts';
import { fact, merge, type Findings } from '../../framework/results/findings.ts';
import { planContinuation, type ContinuationPlan } from './plan.ts';
import { continuationSettings } from './settings.ts';

/** JSON has no infinity. */
const LARGEST_FACTOR = 1e300;

function descentFindings(plan: ContinuationPlan, down: Continued | null): Findings {
  const { condition, gain } = conditioningOf(plan.layout, surfaceHeights(plan));
  const iterations = down?.history.length ?? 0;
  return {
    summary: {
      iterations,
      condition: Math.min(LARGEST_FACTOR, condition),
      gain: Math.min(LARGEST_FACTOR, gain),
    },
    headline: down
      ? [fact('Condition estimate', formatFactor(condition)), fact('Iterations', String(iterations))]
      : [],
    sections: [down && iterationChapter(down)],
  };
}

async function continueGravity(plan: ContinuationPlan, cells: Cells, context: RunContext): Promise<Findings> {
  const { settings, to, descent, ascent, origin, targets, cap, reference, terrain, layout, component } = plan;
  const modelField = new KnownField(reference, { ...terrain, hasEffects: false }, origin.sites, context);
  const [before] = await (settings.restoreTerrain ? cells.field : modelField).evaluate(component, origin);
  const [{ model }] = await modelField.evaluate(component, targets);
  const start = cells.means.map((mean, cell) => mean + before.terrain[cell]);

  const limits = { tolerance: settings.tolerance * MILLIGAL, iterations: settings.iterations };
  const down = descent && (await solveContinuation(descent, start, limits, context));
  const up = ascent && (await solveContinuation(ascent, down?.values ?? start, null, context));
  const isMasked = start.map((_, cell) => (down?.isMasked[cell] ?? 0) | (up?.isMasked[cell] ?? 0));
  const residual = ((up ?? down)?.values ?? start).map((part, cell) => (isMasked[cell] ? NaN : part));
  if (residual.every(Number.isNaN))
    throw new InputError(
      `Every cell is too near a gap or the edge of the data. Grid them more widely (${mention('gap')}, ${mention('cell')}), or take a smaller cap.`,
    );

  const whereKept = (read: (cell: number) => number): Float64Array =>
    residual.map((part, cell) => (Number.isNaN(part) ? NaN : read(cell)));
  const value = whereKept((cell) => residual[cell] + model[cell]);
  const given = start.map((part, cell) => part + before.model[cell]);
  const correction = whereKept((cell) => value[cell] - given[cell]);
  const sigma = whereKept((cell) => {
    const drop = Math.max(0, cells.heights[cell]) - targets.sites.height[cell];
    return cells.sigma[cell] * noiseGain(layout, Math.floor(cell / layout.columns), drop);
  });
  const destination = {
    height: `a height of ${settings.height} m`,
    terrain: 'the terrain',
    'sea-level': 'sea level',
  }[to];
  const details = [
    { name: 'given', label: 'Given', values: given, isMain: true },
    { name: 'correction', label: 'Correction', values: correction, isMain: true },
    { name: 'model', label: 'Model', values: model },
    { name: 'residual', label: 'Residual', values: residual },
  ];
  const isReduced = terrain.hasEffects && !settings.restoreTerrain;
  const masked = sum(isMasked);
  const stages = Object.entries({ given: whereKept((cell) => given[cell]), continued: value, correction });
  const rows = stages.map(([stage, values]) => ({ set: 'cells', component, stage, values }));
  const own = predictionResults(targets, [{ component, value, sigma, details }], {
    title: 'Continued values',
    text: `Continued to ${destination}${isReduced ? ', without the residual terrain' : ''}. The errors take those of the cells as independent.${maskSentence(masked, cap)}`,
    withErrorMap: true,
    columns: [metres('given-height', 'Given at', (_, cell) => cells.heights[cell], 1)],
    figures: [correctionMap('correction', layout, correction)],
    tables: [statisticsTable('continued', 'Statistics where there is a result', rows)],
  });
  const rms = rootMeanSquare(withoutGaps(correction));
  const how = `Poisson's integral over a cap of ${formatArc(cap)}, with sea level as a sphere. The model is removed where the data lie, and restored at ${destination}. Masses between the two are not moved.`;
  return merge(
    own,
    {
      summary: { masked, correctionRms: rms / MILLIGAL },
      headline: [fact('RMS correction', formatValue(component, rms))],
      conventions: [fact('Continuation', how)],
      products: [cellProduct(component, targets, value, sigma)],
    },
    descentFindings(plan, down),
  );
}

export const continuation: Method<typeof continuationSettings> = {
  name: 'continuation',
  title: 'Continuation',
  description:
    "Continues anomalies or disturbances down to the geoid by Poisson's integral, or up from it, and says beforehand whether that is stable.",
  settings: continuationSettings,
  plan(inputs, settings) {
    const plan = planContinuation(inputs, settings);
    const { layout, terrain, to, cap, descent, ascent, origin, targets } = plan;
    return runOnCells(inputs, plan, {
      chosen: {
        ...(settings.grid !== undefined && { cell: undefined }),
        ...(to === 'terrain' && { terrain: settings.terrain ?? terrain.model()!.name }),
        to,
        quantity: plan.component,
        cap: inDegrees(cap),
      },
      work: [
        evaluationWork(plan, [origin, origin, targets, targets]),
        (descent ?? !ascent) && descentWork(layout, surfaceHeights(plan), cap),
        ascent && ascentWork(ascent),
      ],
      solve: (cells, context) => continueGravity(plan, cells, context),
    });
  },
};
