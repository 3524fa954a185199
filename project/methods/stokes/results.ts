import { range } from 'd3-array';
import { isArea } from '../../../core/field/geographic-grid.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { missedShares } from '../../../core/geoid/truncation.ts';
import { blankedAs } from '../../../core/numeric/arrays.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { quantity, tabulate, whole } from '../../../presentation/table.ts';
import { statisticsTable } from '../../framework/field/columns.ts';
import type { Places } from '../../framework/field/places.ts';
import { detail, type Detail } from '../../framework/field/prediction-results.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import { describeKernel, kernelConvention, type IntegralPlan } from '../../framework/integral/plan.ts';
import type { Integral, Integrated } from '../../framework/integral/solve.ts';
import { lineChart } from '../../framework/results/figures.ts';
import { present, type Chapter, type Conventions } from '../../framework/results/findings.ts';
import { stepMap } from '../../framework/results/grids.ts';

const PLOTTED = 200;
const PER_CENT = { symbol: '%', size: 0.01 };

/** The parts that add up to the value, masked as it is. */
export function partsOf(
  plan: IntegralPlan,
  { value, model, terrain, near, far, indirect }: Integrated,
): Detail[] {
  const effect = plan.settings.reduction === 'helmert' ? 'Terrain not condensed' : 'Terrain';
  return present([
    detail('model', 'Model', model),
    detail('integral', 'Integral', near),
    far && detail('far-zone', 'Far zone', far),
    indirect && detail('indirect', 'Indirect effect', indirect),
    plan.terrain.hasEffects && detail('terrain', effect, terrain),
  ]).map((part) => ({ ...part, values: blankedAs(value, part.values) }));
}

export function integralChapter(
  { cells: plan, kernel }: Integral,
  { layout }: Places,
  result: Integrated,
): Chapter {
  const [{ component }, details] = [result, partsOf(plan, result)];
  const distances = range(1, PLOTTED + 1).map((step) => (step * kernel.reach) / PLOTTED);
  const shape = tabulate('kernel', 'The kernel', distances, [
    quantity('distance', 'Distance', '°', inDegrees),
    quantity('weight', 'Kernel × sin ψ', '', (distance) => kernel.value(distance) * Math.sin(distance)),
  ]);
  const highest = Math.ceil(
    Math.min(Math.PI / largestCellArc(plan.layout), Math.max(2 * kernel.degree, (6 * Math.PI) / kernel.cap)),
  );
  const missed = missedShares(kernel, highest);
  const degrees = range(2, highest + 1, Math.ceil(highest / PLOTTED));
  const response = tabulate('response', 'What the integral passes', degrees, [
    whole('degree', 'Degree', (degree) => degree),
    quantity('share', 'Share taken from the data', '', (degree) => 1 - missed[degree]),
  ]);
  const rows = details.map(({ label, values }) => ({
    set: 'targets',
    component,
    stage: label.toLowerCase(),
    values,
  }));
  const { unit } = COMPONENTS[component];
  const maps = isArea(layout) && [
    ...details
      .slice(1)
      .map(({ name, label, values }) => stepMap(`${name}-grid`, label, unit, layout, values)),
    stepMap('coverage-grid', "Kernel's weight on cells with data", PER_CENT, layout, result.coverage),
  ];
  return {
    title: 'Integral',
    text: `The kernel is ${describeKernel(kernel)}. Where it takes the whole of a degree from the data, they correct the model; where it takes none, the model stands.`,
    figures: [
      ...(maps || []),
      lineChart(shape.title, shape, 'distance', ['weight']),
      lineChart(response.title, response, 'degree', ['share']),
    ],
    tables: [statisticsTable('contributions', 'The parts of the result', rows)],
  };
}

export function integralConventions(plan: IntegralPlan): Conventions {
  const { coverage, reduction } = plan.settings;
  return {
    ...kernelConvention(plan),
    'Edge zone': `Masked where cells with data hold under ${Math.round(100 * coverage)} % of the kernel's weight.`,
    Condensation:
      reduction === 'helmert' &&
      "Helmert's second, of the terrain and of the model alike. The indirect effect is summed by prisms. Beyond the cells, the terrain is restored as it is.",
  };
}
