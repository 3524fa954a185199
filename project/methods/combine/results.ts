import type { Combination } from '../../../core/adjustment/combination.ts';
import type { GlobalProblem } from '../../../core/adjustment/global-solution.ts';
import { constraintGroups } from '../../../core/adjustment/tested-rows.ts';
import { globalTest } from '../../../core/adjustment/testing.ts';
import { counted } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { quantity, tabulate, text, type Table } from '../../../presentation/table.ts';
import { scatterChart } from '../../framework/results/figures.ts';
import { merge, type Findings } from '../../framework/results/findings.ts';
import type { AdjustmentPlan } from '../../framework/tracking/plan.ts';
import { stationFindings } from '../../framework/tracking/station-results.ts';
import { varianceFindings } from '../../framework/tracking/variance-results.ts';
import { NORMALS_COLUMNS } from '../../views/normals.ts';
import type { ListedArc } from './arc-choice.ts';
import type { CombineSettings } from './settings.ts';

interface CombinationPlan extends Pick<AdjustmentPlan, 'inputs' | 'network' | 'comparison'> {
  readonly settings: CombineSettings;
  readonly problem: GlobalProblem;
  /** The dropped ones too. */
  readonly arcs: readonly ListedArc[];
}

function arcTable(arcs: readonly ListedArc[], { squares }: Combination): Table {
  const combined = new Map(
    arcs.filter(({ weight }) => weight > 0).map((arc, place) => [arc, squares[place]]),
  );
  const [number, ...described] = NORMALS_COLUMNS;
  const rms = (
    name: string,
    label: string,
    read: (arc: ListedArc) => number,
  ): ReturnType<typeof quantity<ListedArc>> =>
    quantity(name, label, 'stated σ', (arc) => Math.sqrt(read(arc) / arc.sums.rows), { decimals: 3 });
  const table = tabulate<ListedArc>('arcs', 'Arcs', arcs, [
    number,
    text('run', 'Run', ({ run }) => run),
    ...described,
    quantity('weight', 'Weight', '', ({ weight }) => weight),
    rms('own', 'RMS in its run', ({ sums }) => sums.statedSquares),
    rms('rms', 'RMS combined', (arc) => combined.get(arc) ?? NaN),
  ]);
  return { ...table, rankBy: 'rms' };
}

/** `layer` holds the results of the layer, if the normals have one. */
export function combinationResult(
  plan: CombinationPlan,
  combination: Combination,
  layer: Findings | undefined,
): Findings {
  const { settings, problem, arcs } = plan;
  const { significance } = settings;
  const groups = [...combination.groups, ...constraintGroups(problem.constraints, combination)];
  const tracking = globalTest(combination.groups, significance);
  const statistics = varianceFindings(problem, { ...combination, ...tracking }, groups, significance, {
    text: `The global test is two-sided, at a significance of ${significance}, and takes the sigmas as stated. Its bounds allow for the correlation factor. Normals hold no single residuals: their tests are in the runs.`,
  });
  const table = arcTable(arcs, combination);
  const used = arcs.filter(({ weight }) => weight > 0);
  const runs = new Set(used.map(({ run }) => run)).size;
  const own = {
    summary: {
      arcs: used.length,
      dropped: arcs.length - used.length,
      equations: sum(used.map(({ sums }) => sums.rows)),
    },
    headline: [
      {
        label: 'Arcs',
        value: used.length < arcs.length ? `${used.length} of ${arcs.length}` : String(arcs.length),
      },
    ],
    conventions: [
      {
        label: 'Normals',
        value:
          'Each arc keeps the models, the editing and the correlation factor of its run. Its normals are shifted to a common point, and not linearised again.',
      },
      {
        label: 'Errors',
        value: `One standard deviation, ${settings.varianceComponents ? 'with a variance component for each group' : 'with the weights of the runs'}. An arc of weight 0.5 counts as having twice the variance.`,
      },
    ],
  };
  const section = {
    title: 'Arcs',
    text: `${counted(used.length, 'arc')} of ${counted(runs, 'run')}. An arc that fits much worse here than in its own run disagrees with the others.`,
    figures: [scatterChart('RMS by arc', table, 'arc', ['own', 'rms'], 'RMS')],
    tables: [table],
  };
  const { sections, ...rest } = layer ?? {};
  return merge(
    own,
    { sections },
    stationFindings(plan, combination),
    rest,
    { sections: [section] },
    statistics,
  );
}
