import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import {
  fittedGroups,
  rivalResiduals,
  type FittedArc,
  type FittedGroup,
  type RivalResiduals,
} from '../../../core/adjustment/fitted-arcs.ts';
import type { Model } from '../../../core/adjustment/problem.ts';
import { EarthFrames } from '../../../core/earth/frames.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { InputError } from '../../../core/input-error.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import { nearestElements, orbitOfElements } from '../../../core/orbit/two-line.ts';
import { typeOf } from '../../../core/tracking/observation-groups.ts';
import { formatNumber, instant, quantity, tabulate, text, whole } from '../../../presentation/table.ts';
import { scatterChart } from '../../framework/results/figures.ts';
import { fact, type Findings } from '../../framework/results/findings.ts';
import type { AdjustmentPlan } from '../../framework/tracking/plan.ts';
import type { Tracked } from '../../framework/tracking/selection.ts';

type ComparedPass = FittedGroup & ReturnType<typeof rivalResiduals>;

function comparePasses(
  workspace: Workspace,
  { stations }: Model,
  fitted: FittedArc,
  { elements }: Tracked,
): ComparedPass[] {
  const frames = new EarthFrames(fitted.arc.orientation);
  return fittedGroups([fitted])
    .filter(({ result }) => result.status === 'used' || result.status === 'rejected')
    .map((own) => {
      const orbit = orbitOfElements(nearestElements(elements, own.group.observed.start)!, frames);
      return { ...own, ...rivalResiduals(workspace, own, { orbit, frames, stations }) };
    });
}

/** How well SGP4 fits the passes of a run whose arcs all started from two-line elements. */
export function elementFindings(
  workspace: Workspace,
  { inputs, problem }: AdjustmentPlan,
  { arcs }: Adjustment,
  satellites: readonly Tracked[],
): Findings {
  if (
    satellites.some(
      ({ precise, approximate, elements }) => precise ?? approximate[0] ?? elements.length === 0,
    )
  )
    return {};
  const byName = new Map(satellites.map((tracked) => [tracked.name, tracked]));
  let passes: ComparedPass[];
  try {
    passes = arcs.flatMap((own) =>
      comparePasses(workspace, problem.model, own, byName.get(own.arc.satellite)!),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    inputs.warn(`The fit is not compared with SGP4: ${error.message}.`);
    return {};
  }
  const kept = passes.filter(({ result }) => result.status === 'used');
  const rms = (which: 'used' | 'unedited', source: keyof RivalResiduals): number =>
    rootMeanSquare(kept.flatMap((pass) => pass[which][source]));
  const speed = (value: number): string => `${formatNumber(value, 3)} m/s`;
  const shown = (pass: ComparedPass): RivalResiduals =>
    pass.result.status === 'used' ? pass.used : pass.unedited;
  const table = tabulate('tle', 'The fit and the two-line elements', passes, [
    whole('pass', 'Pass', ({ group }) => group.id!),
    text('station', 'Station', ({ group }) => typeOf(group).labelOf(group, 0)),
    instant('time', 'Start', ({ group }) => stampOf(group.observed.start)),
    text('status', 'Status', ({ result }) => result.status),
    whole('observations', 'Observations', (pass) => shown(pass).fitted.length),
    quantity('rms', 'Fitted orbit', 'm/s', (pass) => rootMeanSquare(shown(pass).fitted)),
    quantity('tle-rms', 'Two-line elements', 'm/s', (pass) => rootMeanSquare(shown(pass).rival)),
  ]);
  const summary = {
    tleRms: rms('used', 'rival'),
    uneditedRms: rms('unedited', 'fitted'),
    uneditedTleRms: rms('unedited', 'rival'),
  };
  const section = {
    title: 'Against the TLE',
    text: `SGP4 on the element set nearest to each pass, with the same observations and its own pass parameters, leaves ${speed(summary.tleRms)}, and the fitted orbit ${speed(rms('used', 'fitted'))}. Outliers were judged by the fitted orbit. With those of the used passes put back, SGP4 leaves ${speed(summary.uneditedTleRms)} and the fitted orbit ${speed(summary.uneditedRms)}.`,
    figures: [scatterChart('RMS by pass', table, 'time', ['rms', 'tle-rms'], 'RMS')],
    tables: [table],
  };
  return { summary, headline: [fact('RMS of the TLE', speed(summary.tleRms))], sections: [section] };
}
