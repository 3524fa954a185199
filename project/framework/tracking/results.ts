import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import type { GroupResult } from '../../../core/adjustment/arc-results.ts';
import type { Verdict } from '../../../core/adjustment/editing.ts';
import { countVerdicts, fittedGroups, isUsed } from '../../../core/adjustment/fitted-arcs.ts';
import type { Problem } from '../../../core/adjustment/problem.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { forceSizes } from '../../../core/orbit/force-sizes.ts';
import { quantity, tabulate, whole } from '../../../presentation/table.ts';
import type { Inputs } from '../inputs.ts';
import { metres, unitless } from '../results/columns.ts';
import { fact, merge, type Findings } from '../results/findings.ts';
import { arcFindings } from './arc-results.ts';
import { forceFindings } from './force-results.ts';
import { normalsFindings } from './kept-normals.ts';
import { manoeuvreFindings } from './manoeuvres.ts';
import { OBSERVATION_WIRINGS } from './observation-wirings.ts';
import type { AdjustmentPlan } from './plan.ts';
import { stationFindings } from './station-results.ts';
import { statisticsFindings } from './statistics-results.ts';

function iterationFindings(inputs: Inputs, { iterations, converged }: Adjustment): Findings {
  if (!converged)
    inputs.warn(
      `The adjustment has not converged after ${counted(iterations.length, 'iteration')}. This is its last iteration, not a solution.`,
    );
  const table = tabulate('iterations', 'Iterations', iterations, [
    whole('iteration', 'Iteration', (_, index) => index + 1),
    quantity('before', 'RMS before', 'stated σ', ({ before }) => before),
    quantity('after', 'RMS after', 'stated σ', ({ after }) => after),
    whole('used', 'Used', ({ used }) => used),
    whole('rejected', 'Rejected', ({ rejected }) => rejected),
    metres('shift', 'Largest orbit shift', ({ largestShift }) => largestShift),
    iterations.some(({ dampingSigma }) => dampingSigma > 0) &&
      quantity('damping', 'Density σ', 'kg/m²', ({ dampingSigma }) => dampingSigma, { decimals: 0 }),
    unitless('correlation', 'Correlation factor', ({ correlationFactor }) => correlationFactor, 1),
    quantity('seconds', 'Time', 's', ({ seconds }) => seconds, { decimals: 2 }),
  ]);
  const note = 'The RMS is in units of the stated sigmas. Outliers are edited only once the fit has settled.';
  return {
    summary: { iterations: iterations.length, converged },
    headline: [fact('Iterations', `${iterations.length}${converged ? '' : ', not converged'}`)],
    sections: [{ title: 'Iterations', text: note, tables: [table] }],
  };
}

export function countFindings(groups: readonly Pick<GroupResult, 'status' | 'verdicts'>[]): Findings {
  const count = (verdict: Verdict): string => countVerdicts(groups, verdict).toLocaleString('en-US');
  return { headline: [fact('Observations used', count('used')), fact('Rejected', count('rejected'))] };
}

/** The residuals of each type of observation that is in use, and the counts of all. */
function observationFindings(plan: AdjustmentPlan, { arcs, skipped }: Adjustment): Findings {
  const [all, lost] = [fittedGroups(arcs), skipped.flatMap(({ arc }) => arc.groups)];
  const inUse = OBSERVATION_WIRINGS.filter(({ kind }) =>
    all.some(({ group, result }) => group.kind === kind && result.status === 'used'),
  );
  if (inUse.length === 0) throw new InputError('No observation fits the adjusted orbits.');
  const fits = inUse.map((wiring, place) =>
    wiring.findings(plan, {
      fitted: all.filter(({ group }) => group.kind === wiring.kind),
      lost: lost.filter(({ kind }) => kind === wiring.kind),
      isFirst: place === 0,
    }),
  );
  return merge(...fits, countFindings(all.map(({ result }) => result)));
}

/** The forces along the first arc that was fitted. */
function firstArcForces({ model }: Problem, { arcs, offsets }: Adjustment): Findings {
  const shown = arcs.find(
    (fitted) => !fitted.arc.held && isUsed(fitted) && fitted.result.ephemeris.times.length > 1,
  );
  if (!shown) return {};
  const { arc, result } = shown;
  const densities = model.layer && offsets.subarray(-model.layer.blocks.length);
  return forceFindings(arc, forceSizes(model, arc, result.parameters, result.ephemeris, densities));
}

/** All that `orbit` and `layer` have in common. A method's `own` findings come after the residuals. */
export function adjustmentFindings(
  plan: AdjustmentPlan,
  adjustment: Adjustment,
  own: Findings = {},
): Findings {
  return merge(
    plan.choices,
    observationFindings(plan, adjustment),
    own,
    stationFindings(plan, adjustment),
    arcFindings(plan, adjustment),
    manoeuvreFindings(plan.manoeuvres),
    firstArcForces(plan.problem, adjustment),
    statisticsFindings(plan, adjustment),
    iterationFindings(plan.inputs, adjustment),
    normalsFindings(plan, adjustment),
  );
}
