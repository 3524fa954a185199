import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import { editGroup } from '../../../core/adjustment/editing.ts';
import { EarthFrames } from '../../../core/earth/frames.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { InputError } from '../../../core/input-error.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import { nearestElements, orbitOfElements } from '../../../core/orbit/two-line.ts';
import { lineariseDoppler } from '../../../core/tracking/doppler.ts';
import { formatNumber, instant, quantity, tabulate, text, whole } from '../../../presentation/table.ts';
import type { MethodResult } from '../../framework/method.ts';
import type { AdjustmentPlan } from '../../framework/tracking/plan.ts';
import type { StoredPass } from '../../framework/tracking/repeated-passes.ts';
import type { Tracked } from '../../framework/tracking/selection.ts';

/** Residuals of the same observations: from the fitted orbit, and from the elements. */
interface Residuals {
  readonly fitted: readonly number[];
  readonly elements: readonly number[];
}

interface ComparedPass {
  readonly pass: StoredPass;
  readonly status: string;
  /** The observations that the fit used, and all those above the mask. */
  readonly used: Residuals;
  readonly unedited: Residuals;
}

function comparePasses(
  workspace: Workspace,
  { problem: { model } }: AdjustmentPlan,
  { arc, result }: Adjustment['arcs'][number],
  { elements }: Tracked,
): ComparedPass[] {
  const frames = new EarthFrames(arc.orientation);
  return arc.groups.flatMap((group, place) => {
    const { status, verdicts, residuals } = result.groups[place];
    if (group.kind !== 'doppler' || (status !== 'used' && status !== 'rejected')) return [];
    const { pass, id, station } = group;
    const orbit = orbitOfElements(nearestElements(elements, pass.start)!, frames);
    const linearised = lineariseDoppler(
      pass,
      orbit,
      frames,
      model.stations[station].position,
      null,
      model.doppler,
    );
    const among = (visible: readonly boolean[]): Residuals => {
      const own = editGroup(workspace, { ...linearised, visible }, Infinity, 1).residuals;
      const [fitted, ofElements] = [residuals, own].map((all) => [...all].filter((_, row) => visible[row]));
      return { fitted, elements: ofElements };
    };
    return {
      pass: { ...pass, id },
      status,
      used: among(verdicts.map((verdict) => verdict === 'used')),
      unedited: among(verdicts.map((verdict) => verdict !== 'masked')),
    };
  });
}

/** Adds how well SGP4 fits the passes of a run whose arcs all started from two-line elements. */
export function withElementComparison(
  result: MethodResult,
  workspace: Workspace,
  plan: AdjustmentPlan,
  { arcs }: Adjustment,
  satellites: readonly Tracked[],
): MethodResult {
  if (
    satellites.some(
      ({ precise, approximate, elements }) => precise ?? approximate[0] ?? elements.length === 0,
    )
  )
    return result;
  let passes: ComparedPass[];
  try {
    passes = arcs.flatMap((fitted) =>
      comparePasses(
        workspace,
        plan,
        fitted,
        satellites.find(({ name }) => name === fitted.arc.satellite)!,
      ),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    plan.inputs.warn(`The fit is not compared with SGP4: ${error.message}.`);
    return result;
  }
  const kept = passes.filter(({ status }) => status === 'used');
  const rms = (which: 'used' | 'unedited', source: keyof Residuals): number =>
    rootMeanSquare(kept.flatMap((pass) => pass[which][source]));
  const speed = (value: number): string => `${formatNumber(value, 3)} m/s`;
  const shown = ({ status, used, unedited }: ComparedPass): Residuals =>
    status === 'used' ? used : unedited;
  const table = tabulate('tle', 'The fit and the two-line elements', passes, [
    whole('pass', 'Pass', ({ pass }) => pass.id),
    text('station', 'Station', ({ pass }) => pass.station),
    instant('time', 'Start', ({ pass }) => stampOf(pass.start)),
    text('status', 'Status', ({ status }) => status),
    whole('observations', 'Observations', (row) => shown(row).fitted.length),
    quantity('rms', 'Fitted orbit', 'm/s', (row) => rootMeanSquare(shown(row).fitted)),
    quantity('tle-rms', 'Two-line elements', 'm/s', (row) => rootMeanSquare(shown(row).elements)),
  ]);
  const summary = {
    tleRms: rms('used', 'elements'),
    uneditedRms: rms('unedited', 'fitted'),
    uneditedTleRms: rms('unedited', 'elements'),
  };
  const section = {
    title: 'Against the TLE',
    text: `SGP4 on the element set nearest to each pass, with the same observations and its own pass parameters, leaves ${speed(summary.tleRms)}, and the fitted orbit ${speed(rms('used', 'fitted'))}. Outliers were judged by the fitted orbit. With those of the used passes put back, SGP4 leaves ${speed(summary.uneditedTleRms)} and the fitted orbit ${speed(summary.uneditedRms)}.`,
    figures: [
      {
        kind: 'scatter',
        title: 'RMS by pass',
        table: 'tle',
        x: 'time',
        y: ['rms', 'tle-rms'],
        yLabel: 'RMS',
      } as const,
    ],
    tables: ['tle'],
  };
  return {
    ...result,
    summary: { ...result.summary, ...summary },
    headline: result.headline.toSpliced(1, 0, { label: 'RMS of the TLE', value: speed(summary.tleRms) }),
    sections: result.sections.toSpliced(
      result.sections.findIndex(({ title }) => title === 'Passes') + 1,
      0,
      section,
    ),
    parts: [...result.parts, table],
  };
}
