import { range } from 'd3-array';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import type { KernelChoice, StokesKernel } from '../../../core/geoid/stokes-kernel.ts';
import type { Fact } from '../../../presentation/figures.ts';
import { quantity, tabulate, whole } from '../../../presentation/table.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { mapGrid, mapOf, type MappedChapter } from '../../framework/cells/results.ts';
import { statisticsTable } from '../../framework/field/columns.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { Places } from '../../framework/field/places.ts';
import type { Predicted } from '../../framework/field/prediction-results.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import { isSpheroidal, type IntegralPlan } from './plan.ts';
import type { Integrated } from './solve.ts';
import { missedShares } from './spectrum.ts';

const MODIFIED_BY: Readonly<Record<KernelChoice['modification'], string>> = {
  featherstone: 'Featherstone, Evans and Olliver',
  'vanicek-kleusberg': 'Vaníček and Kleusberg',
  'wong-gore': 'Wong and Gore',
  meissl: 'Meissl',
  none: '',
};
const PLOTTED = 200;

export function describeKernel(choice: KernelChoice): string {
  const { base, modification, degree, cap } = choice;
  const vanishes = modification === 'meissl' || modification === 'featherstone';
  const how = isSpheroidal(choice)
    ? `modified to degree ${degree} after ${MODIFIED_BY[modification]}`
    : vanishes
      ? 'modified after Meissl'
      : 'unmodified';
  return `${base === 'stokes' ? "Stokes's" : "Hotine's"}, ${how}, on a cap of ${formatArc(cap)}`;
}

export function integralFacts({ choice, beyond, settings }: IntegralPlan): Fact[] {
  const far = beyond
    ? `The far zone is the model's, to degree ${beyond.degree}.`
    : 'The far zone is that of the removed model alone.';
  const condensed = {
    label: 'Condensation',
    value:
      "Helmert's second, of the terrain and of the model alike. The indirect effect is summed by prisms. Beyond the cells, the terrain is restored as it is.",
  };
  return [
    { label: 'Kernel', value: `${describeKernel(choice)}, summed by FFT along parallels. ${far}` },
    {
      label: 'Edge zone',
      value: `Masked where cells with data hold under ${Math.round(100 * settings.coverage)} % of the kernel's weight.`,
    },
    ...(settings.reduction === 'helmert' ? [condensed] : []),
  ];
}

/** The parts that add up to the value, masked as it is. */
export function withParts(
  plan: IntegralPlan,
  { component, value, sigma, model, terrain, near, far, indirect }: Integrated,
): Predicted {
  const effect = plan.settings.reduction === 'helmert' ? 'Terrain not condensed' : 'Terrain';
  const details = [
    { name: 'model', label: 'Model', values: model },
    { name: 'integral', label: 'Integral', values: near },
    ...(far ? [{ name: 'far-zone', label: 'Far zone', values: far }] : []),
    ...(indirect ? [{ name: 'indirect', label: 'Indirect effect', values: indirect }] : []),
    ...(plan.terrain.hasEffects ? [{ name: 'terrain', label: effect, values: terrain }] : []),
  ].map((part) => ({
    ...part,
    values: part.values.map((own, row) => (Number.isNaN(value[row]) ? NaN : own)),
  }));
  return { component, value, sigma, details };
}

export function integralChapter(
  plan: IntegralPlan,
  kernel: StokesKernel,
  { layout }: Places,
  result: Integrated,
): MappedChapter {
  const { component, details } = withParts(plan, result);
  const { unit } = COMPONENTS[component];
  const distances = range(1, PLOTTED + 1).map((step) => (step * kernel.reach) / PLOTTED);
  const shape = tabulate('kernel', 'The kernel', distances, [
    quantity('distance', 'Distance', '°', inDegrees),
    quantity('weight', 'Kernel × sin ψ', '', (distance) => kernel.value(distance) * Math.sin(distance)),
  ]);
  const highest = Math.ceil(
    Math.min(Math.PI / largestCellArc(plan.layout), Math.max(2 * kernel.degree, (6 * Math.PI) / kernel.cap)),
  );
  const missed = missedShares(kernel, highest);
  const response = tabulate(
    'response',
    'What the integral passes',
    range(2, highest + 1, Math.ceil(highest / PLOTTED)),
    [
      whole('degree', 'Degree', (degree) => degree),
      quantity('share', 'Share taken from the data', '', (degree) => 1 - missed[degree]),
    ],
  );
  const parts = statisticsTable(
    'contributions',
    'The parts of the result',
    details.map(({ label, values }) => ({ set: 'targets', component, stage: label.toLowerCase(), values })),
  );
  const grids =
    layout && layout.rows > 1 && layout.columns > 1
      ? [
          ...details
            .slice(1)
            .map(({ name, label, values }) => mapGrid(`${name}-grid`, label, unit, layout, values)),
          mapGrid(
            'coverage-grid',
            "Kernel's weight on cells with data",
            { symbol: '%', size: 0.01 },
            layout,
            result.coverage,
          ),
        ]
      : [];
  return {
    section: {
      title: 'Integral',
      text: `The kernel is ${describeKernel(kernel)}. Where it takes the whole of a degree from the data, they correct the model; where it takes none, the model stands.`,
      figures: [
        ...grids.map(mapOf),
        { kind: 'line', title: shape.title, table: shape.name, x: 'distance', y: ['weight'] },
        { kind: 'line', title: response.title, table: response.name, x: 'degree', y: ['share'] },
      ],
      tables: [parts.name],
    },
    parts: [parts, shape, response, ...grids],
  };
}
