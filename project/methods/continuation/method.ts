import { MILLIGAL } from '../../../core/earth/constants.ts';
import { conditioningOf, noiseGain } from '../../../core/geoid/continuation/conditioning.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { quantity } from '../../../presentation/table.ts';
import { fillCells } from '../../framework/cells/fill.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { chosenCells, estimateCells } from '../../framework/cells/plan.ts';
import { cellResults, mapGrid, mapOf } from '../../framework/cells/results.ts';
import { statisticsOf, statisticsTable } from '../../framework/field/columns.ts';
import { KnownField } from '../../framework/field/known-field.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { predictionResults } from '../../framework/field/prediction-results.ts';
import { COMPONENTS, formatValue } from '../../framework/field/quantities.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Method, MethodResult, RunContext } from '../../framework/method.ts';
import { planContinuation, type ContinuationPlan } from './plan.ts';
import { iterationChapter, maskSentence } from './results.ts';
import { continuationSettings } from './settings.ts';
import { continuationSeconds, solveContinuation, withoutEdges } from './solve.ts';
import { conditioningSentence, formatFactor } from './stability.ts';
import { surfaceHeights } from './stable-cells.ts';

/** JSON has no infinity. */
const LARGEST_FACTOR = 1e300;

function describeDestination({ settings: { to, height } }: ContinuationPlan): string {
  return to === 'height' ? `a height of ${height} m` : to === 'terrain' ? 'the terrain' : 'sea level';
}

async function runContinuation(
  inputs: Inputs,
  plan: ContinuationPlan,
  context: RunContext,
): Promise<MethodResult> {
  const { settings, descent, ascent, origin, targets, cap } = plan;
  const { reference, terrain, layout, component } = plan.cells;
  const cells = await fillCells(inputs, plan.cells, [], context);
  const modelField = new KnownField(reference, { ...terrain, hasEffects: false }, origin.sites, context);
  const [before] = await (settings.restoreTerrain ? cells.field : modelField).evaluate(component, origin);
  const [after] = await modelField.evaluate(component, targets);
  const given = cells.means.map((mean, cell) => mean + before.terrain[cell]);

  const limits = { tolerance: settings.tolerance * MILLIGAL, iterations: settings.iterations };
  const down = descent && (await solveContinuation(descent, given, limits, context));
  const up = ascent && (await solveContinuation(ascent, down?.values ?? given, null, context));
  const mask = {
    cap,
    isMasked: Uint8Array.from(given, (_, cell) => (down?.isMasked[cell] ?? 0) | (up?.isMasked[cell] ?? 0)),
  };
  const residual = withoutEdges(mask, (up ?? down)?.values ?? given);
  if (residual.every(Number.isNaN))
    throw new InputError(
      `Every cell is too near a gap or the edge of the data. Grid them more widely (${mention('gap')}, ${mention('cell')}), or take a smaller cap.`,
    );

  const value = residual.map((part, cell) => part + after.model[cell]);
  const start = given.map((part, cell) => part + before.model[cell]);
  const correction = value.map((part, cell) => part - start[cell]);
  const sigma = value.map((part, cell) => {
    const drop = Math.max(0, origin.sites.height[cell]) - targets.sites.height[cell];
    return Number.isNaN(part)
      ? NaN
      : cells.sigma[cell] * noiseGain(layout, Math.floor(cell / layout.columns), drop);
  });
  const destination = describeDestination(plan);
  const details = [
    { name: 'given', label: 'Given', values: start, isMain: true },
    { name: 'correction', label: 'Correction', values: correction, isMain: true },
    { name: 'model', label: 'Model', values: after.model },
    { name: 'residual', label: 'Residual', values: residual },
  ];
  const isReduced = terrain.hasEffects && !settings.restoreTerrain;
  const own = predictionResults(targets, [{ component, value, sigma, details }], {
    text: `Continued to ${destination}${isReduced ? ', without the residual terrain' : ''}. The errors take those of the cells as independent.${maskSentence(mask)}`,
    withErrorMap: true,
    columns: [
      quantity('given-height', 'Given at', 'm', (_, cell) => origin.sites.height[cell], { decimals: 1 }),
    ],
  });
  const map = mapGrid(
    'correction',
    'Correction: continued less given',
    COMPONENTS[component].unit,
    layout,
    correction,
  );
  const statistics = statisticsTable('continued', 'Statistics where there is a result', [
    {
      set: 'cells',
      component,
      stage: 'given',
      values: start.map((part, cell) => (Number.isNaN(value[cell]) ? NaN : part)),
    },
    { set: 'cells', component, stage: 'continued', values: value },
    { set: 'cells', component, stage: 'correction', values: correction },
  ]);
  const [first, ...others] = own.section.figures;
  const steps = cellResults(inputs, plan.cells, cells);
  const chapters = [
    {
      section: {
        ...own.section,
        title: 'Continued values',
        figures: [first, mapOf(map), ...others],
        tables: [statistics.name],
      },
      parts: [...own.parts, map, statistics],
    },
    ...(down ? [iterationChapter(down)] : []),
    ...steps.chapters,
  ];
  const { condition, gain } = conditioningOf(layout, surfaceHeights(plan.cells));
  const { rms } = statisticsOf(component, correction);
  const iterations = down?.history.length ?? 0;
  const records = targets.points.flatMap((point, cell) =>
    Number.isNaN(value[cell]) ? [] : [{ ...point, value: value[cell], sigma: sigma[cell] }],
  );
  return {
    summary: {
      ...own.summary,
      ...steps.summary,
      masked: mask.isMasked.reduce((total, one) => total + one, 0),
      correctionRms: rms,
      iterations,
      condition: Math.min(LARGEST_FACTOR, condition),
      gain: Math.min(LARGEST_FACTOR, gain),
    },
    headline: [
      ...own.headline,
      { label: 'RMS correction', value: formatValue(component, rms * MILLIGAL) },
      ...(down
        ? [
            { label: 'Condition estimate', value: formatFactor(condition) },
            { label: 'Iterations', value: String(iterations) },
          ]
        : []),
    ],
    conventions: [
      ...steps.conventions,
      {
        label: 'Continuation',
        value: `Poisson's integral over a cap of ${formatArc(cap)}, with sea level as a sphere. The model is removed where the data lie, and restored at ${destination}. Masses between the two are not moved.`,
      },
    ],
    sections: chapters.map(({ section }) => section),
    parts: chapters.flatMap(({ parts }) => parts),
    products: [{ kind: component, records }],
  };
}

export const continuation: Method<typeof continuationSettings> = {
  name: 'continuation',
  title: 'Continuation',
  description:
    "Continues anomalies or disturbances down to the geoid by Poisson's integral, or up from it, and says beforehand whether that is stable.",
  settings: continuationSettings,
  plan(inputs, settings) {
    const plan = planContinuation(inputs, settings);
    const { cells, descent, ascent, origin, targets } = plan;
    return {
      chosen: {
        ...chosenCells(cells),
        ...(settings.grid !== undefined && { cell: undefined }),
        ...(plan.settings.to === 'terrain' && { terrain: settings.terrain ?? cells.terrain.model()!.name }),
        to: plan.settings.to,
        quantity: cells.component,
        cap: inDegrees(plan.cap),
      },
      estimate(workers) {
        const { seconds, bytes, size } = estimateCells(cells, [origin, origin, targets, targets], workers);
        const own =
          (descent ? continuationSeconds(descent) : 0) + (ascent ? continuationSeconds(ascent, false) : 0);
        const verdict =
          ascent && !descent
            ? 'Upward continuation is always stable.'
            : conditioningSentence(cells.layout, surfaceHeights(cells));
        return { seconds: seconds + own / workers, bytes, size: `${size} ${verdict}` };
      },
      run: (context) => runContinuation(inputs, plan, context),
    };
  },
};
