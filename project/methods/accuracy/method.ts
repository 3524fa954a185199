import { MILLIGAL } from '../../../core/earth/constants.ts';
import { harmonicCount } from '../../../core/field/harmonics.ts';
import { mapCellErrors } from '../../../core/geoid/accuracy/propagation.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { stokesKernel } from '../../../core/geoid/stokes-kernel.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { fillCells } from '../../framework/cells/fill.ts';
import { describeCells, formatArc } from '../../framework/cells/layout.ts';
import { chosenCells, estimateCells } from '../../framework/cells/run.ts';
import { BASE_BYTES, TARGET_BYTES } from '../../framework/field/estimate.ts';
import { namesOf } from '../../framework/field/places.ts';
import { chosenReference } from '../../framework/field/reference.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { chosenKernel, integralWork } from '../../framework/integral/plan.ts';
import { describeKernel } from '../../framework/integral/results.ts';
import { integrateCells } from '../../framework/integral/solve.ts';
import type { Estimate, Method, MethodResult, RunContext } from '../../framework/method.ts';
import type { SettingValues } from '../../store/runs.ts';
import { curveOf, networkOf } from './baselines.ts';
import { budgetOf } from './budget.ts';
import { planAccuracy, type AccuracyPlan } from './plan.ts';
import { curveFindings, heightFindings, networkFindings } from './results.ts';
import { accuracySettings } from './settings.ts';
import { cellSource, HIGHEST_BY_ORDER, modelSource } from './sources.ts';

// Rough costs for one core: of a cell in the FFT, of a cell in a place's weights and in a pair's product, and of a coefficient.
const [CELL_SECONDS, WEIGHT_SECONDS, PRODUCT_SECONDS, TERM_SECONDS] = [1e-5, 5e-7, 1.5e-9, 8e-9];
const CURVE_PLACES = 100;

function estimateAccuracy(plan: AccuracyPlan, workers: number): Estimate {
  const { integral, targets, layout, weights, mostPlaces, model, choice, settings } = plan;
  const count = targets.points.length;
  const points = targets.layout ? 0 : Math.min(count, mostPlaces);
  const places = settings.correlation === 'published' ? 0 : points + CURVE_PLACES;
  const terms = harmonicCount(Math.min(HIGHEST_BY_ORDER, model?.degree ?? 0));
  const own =
    weights * places * (WEIGHT_SECONDS + (places / 2) * PRODUCT_SECONDS) +
    terms * TERM_SECONDS * (targets.layout?.rows ?? count);
  const base = integral
    ? estimateCells(integral, [targets], integralWork(integral, 4), workers)
    : {
        seconds: 1 + (CELL_SECONDS * layout.rows * layout.columns) / workers,
        bytes: BASE_BYTES + TARGET_BYTES * count,
        size: `A plan of ${describeCells(layout)}, with a cap of ${formatArc(choice.cap)}.`,
      };
  return {
    ...base,
    seconds: base.seconds + own / workers,
    bytes: base.bytes + 8 * weights * Math.min(places, mostPlaces),
  };
}

function chosenSettings({ settings, integral, reference, choice, layout }: AccuracyPlan): SettingValues {
  const planned = {
    observations: 'none',
    ...chosenReference(reference),
    kernel: choice.base,
    modificationDegree: choice.degree,
    cap: inDegrees(choice.cap),
    cell: inDegrees(layout.latitudeStep),
  };
  return {
    ...settings,
    stokes: settings.stokes ?? 'none',
    ...(integral ? { ...chosenCells(integral), ...chosenKernel(choice) } : planned),
  };
}

function reportMasked(inputs: Inputs, { targets, choice }: AccuracyPlan, variances: Float64Array): void {
  const masked = targets.points.filter((_, row) => Number.isNaN(variances[row]));
  if (masked.length === variances.length)
    throw new InputError(
      `Every point of ${targets.name} is masked: the cap of ${formatArc(choice.cap)} leaves the data, or a pole is too near. Take a smaller cap, or lower the least coverage.`,
    );
  if (masked.length > 0)
    inputs.warn(
      `${targets.layout ? counted(masked.length, 'node') : `${counted(masked.length, 'point')} of ${namesOf(targets.name, masked)}`} ${masked.length > 1 ? 'are' : 'is'} masked: too near the edge of the data, a gap or a pole.`,
    );
}

async function runAccuracy(inputs: Inputs, plan: AccuracyPlan, context: RunContext): Promise<MethodResult> {
  const { settings, targets, choice, layout } = plan;
  const integral =
    plan.integral &&
    (await integrateCells(
      plan.integral,
      await fillCells(inputs, plan.integral, [targets], context),
      context,
    ));
  const geoid =
    integral &&
    (await integral.restore((await integral.cells.field.evaluate(settings.quantity, targets))[0], targets));
  const filled = integral?.cells ?? null;
  const kernel = integral?.kernel ?? stokesKernel(new Workspace(), choice, largestCellArc(layout));
  const [model, cells] = [modelSource(inputs, plan, kernel, filled), cellSource(plan, kernel, filled)];
  const map = await mapCellErrors(context.pool, cells.errors, (fraction) =>
    context.progress('Errors of the cells', fraction),
  );
  const budget = budgetOf(
    plan,
    { model: model.errors, cells: cells.errors, sharing: cells.sharing },
    map,
    filled?.heights ?? null,
    context,
  );

  const places = targets.points.map(({ latitude, longitude, height }) =>
    budget.placeAt(latitude, longitude, height!),
  );
  const variances = await budget.variances(places);
  reportMasked(inputs, plan, variances.cells);
  const computed = [...places.keys()].filter((row) => !Number.isNaN(variances.cells[row]));
  const curve = await curveOf(
    inputs,
    plan,
    budget,
    computed.map((row) => places[row]),
  );
  const network = targets.layout ? null : await networkOf(inputs, plan, budget, places, computed);
  // Where a point's own weights are at hand, they replace the map's interpolation.
  network?.rows.forEach(
    (row, index, { length }) => (variances.cells[row] = network.cells[index * (length + 1)]),
  );

  context.progress('Tables and maps', 0);
  const findings = [
    heightFindings(plan, variances, geoid),
    curveFindings(plan, curve),
    ...(network ? [networkFindings(plan, network, geoid)] : []),
  ];
  return {
    summary: Object.assign({}, ...findings.map(({ summary }) => summary), {
      cellError: cells.rms / MILLIGAL,
    }) as MethodResult['summary'],
    headline: [
      ...findings.flatMap(({ headline }) => headline),
      {
        label: 'Errors taken as',
        value: settings.correlation === 'published' ? 'independent; published curve' : 'independent',
      },
    ],
    conventions: [
      { label: 'Kernel', value: `${describeKernel(choice)}.` },
      { label: "Model's errors", value: model.description },
      { label: "Cells' errors", value: cells.description },
      {
        label: 'Independence',
        value:
          'The errors of the coefficients are taken as independent of each other, those of the cells likewise, and the two parts as well. A bias in a survey breaks this, as does a model that holds the same gravity, and either makes the true errors larger.',
      },
      {
        label: 'Not counted',
        value:
          "The field that neither the model nor the cells hold, what lies in gaps and beyond the data, the terrain's density, and the offset of a height datum.",
      },
    ],
    sections: findings.flatMap(({ sections }) => sections),
    parts: findings.flatMap(({ parts }) => parts),
    products: [],
  };
}

export const accuracy: Method<typeof accuracySettings> = {
  name: 'accuracy',
  title: 'Geoid accuracy',
  description:
    "Propagates the errors of the model and of the gravity cells through Stokes's integral, to heights and to differences along baselines.",
  settings: accuracySettings,
  plan(inputs, settings) {
    const plan = planAccuracy(inputs, settings);
    return {
      chosen: chosenSettings(plan),
      estimate: (workers) => estimateAccuracy(plan, workers),
      run: (context) => runAccuracy(inputs, plan, context),
    };
  },
};
