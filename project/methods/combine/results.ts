import type { Combination } from '../../../core/adjustment/combination.ts';
import type { GlobalProblem } from '../../../core/adjustment/global-solution.ts';
import { constraintGroups } from '../../../core/adjustment/tested-rows.ts';
import { globalTest } from '../../../core/adjustment/testing.ts';
import { counted } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { tabulate, text } from '../../../presentation/table.ts';
import { unitColumn, unitless } from '../../framework/results/columns.ts';
import { scatterChart } from '../../framework/results/figures.ts';
import { fact, merge, type Findings } from '../../framework/results/findings.ts';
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

const statedSigmas = unitColumn('stated σ', { decimals: 3 });

function listedArcFindings(arcs: readonly ListedArc[], { squares }: Combination): Findings {
  const used = arcs.filter(({ weight }) => weight > 0);
  const combined = new Map(used.map((arc, place) => [arc, Math.sqrt(squares[place] / arc.sums.rows)]));
  const [number, ...described] = NORMALS_COLUMNS;
  const table = tabulate<ListedArc>('arcs', 'Arcs', arcs, [
    number,
    text('run', 'Run', ({ run }) => run),
    ...described,
    unitless('weight', 'Weight', ({ weight }) => weight),
    statedSigmas('own', 'RMS in its run', ({ sums }) => Math.sqrt(sums.statedSquares / sums.rows)),
    statedSigmas('rms', 'RMS combined', (arc) => combined.get(arc)),
  ]);
  const ranked = { ...table, rankBy: 'rms' };
  const dropped = arcs.length - used.length;
  return {
    summary: { arcs: used.length, dropped, equations: sum(used, ({ sums }) => sums.rows) },
    headline: [fact('Arcs', dropped > 0 ? `${used.length} of ${arcs.length}` : arcs.length)],
    sections: [
      {
        title: 'Arcs',
        text: `${counted(used.length, 'arc')} of ${counted(new Set(used.map(({ run }) => run)).size, 'run')}. An arc that fits much worse here than in its own run disagrees with the others.`,
        figures: [scatterChart('RMS by arc', ranked, 'arc', ['own', 'rms'], 'RMS')],
        tables: [ranked],
      },
    ],
  };
}

/** `layer` holds the findings of the layer, if the normals have one. */
export function combinationFindings(
  plan: CombinationPlan,
  combination: Combination,
  layer: Findings | undefined,
): Findings {
  const { significance, varianceComponents } = plan.settings;
  const groups = [...combination.groups, ...constraintGroups(plan.problem.constraints, combination)];
  const tracking = globalTest(combination.groups, significance);
  const stations = merge(stationFindings(plan, combination));
  const conventions = {
    Normals:
      'Each arc keeps the models, the editing and the correlation factor of its run. Its normals are shifted to a common point, and not linearised again.',
    Errors: `One standard deviation, ${varianceComponents ? 'with a variance component for each group' : 'with the weights of the runs'}. An arc of weight 0.5 counts as having twice the variance.`,
  };
  return merge(
    { conventions, parts: stations.parts },
    layer,
    stations,
    listedArcFindings(plan.arcs, combination),
    varianceFindings(plan.problem, { ...combination, ...tracking }, groups, significance, {
      text: `The global test is two-sided, at a significance of ${significance}, and takes the sigmas as stated. Its bounds allow for the correlation factor. Normals hold no single residuals: their tests are in the runs.`,
    }),
  );
}
