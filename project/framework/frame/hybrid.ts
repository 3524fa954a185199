import { signalsAt, spreadOf } from '../../../core/collocation/signals.ts';
import { hybridErrors } from '../../../core/geoid/hybrid-error.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { difference } from '../../../core/numeric/arrays.ts';
import { median, rootMeanSquare, sum } from '../../../core/numeric/statistics.ts';
import { Chain, type Stage } from '../collocation/chain.ts';
import {
  keptValues,
  leftOutTable,
  observationTable,
  rowsOf,
  warnOfStatuses,
} from '../collocation/check-results.ts';
import { Parameters } from '../collocation/parameters.ts';
import { solverSettings } from '../collocation/settings.ts';
import { leastDepthUnder, type CovariancePlan } from '../covariance/choice.ts';
import { statisticsOf } from '../field/columns.ts';
import { withGrossErrors } from '../field/gross-errors.ts';
import type { Series } from '../field/observations.ts';
import type { Places } from '../field/places.ts';
import { formatValue } from '../field/quantities.ts';
import type { RunContext } from '../method.ts';
import { pointMap } from '../results/figures.ts';
import { fact, type Findings } from '../results/findings.ts';
import type { Compared } from './control.ts';
import type { WholeField } from './errors.ts';
import type { FieldJob } from './job.ts';

/** The hybrid surface less the gravimetric one. */
export interface Corrector {
  readonly findings: Findings;
  /** With the errors of the `gravimetric` surface, it gives the whole errors of the hybrid one. */
  predict(
    places: Places,
    gravimetric: Float64Array | null,
  ): Promise<{ values: Float64Array; sigma: Float64Array | null }>;
}

const COMPONENT = 'height-anomaly';
const HIGHEST_CUT = 360;

export function requireHybridPoints({ name, points }: Places): void {
  if (points.length < 2)
    throw new InputError(
      `A hybrid surface needs at least 2 points, and ${name} has ${counted(points.length, 'point')} to use.`,
    );
}

function hybridFindings({ checked, solution }: Stage): Findings {
  const [{ series, leftOut, noise }] = checked;
  const [bias] = solution.parameters();
  const rms = rootMeanSquare(keptValues(checked[0], leftOut));
  const metres = (value: number): string => formatValue(COMPONENT, value);
  const table = observationTable('hybrid', 'GNSS/levelling against the hybrid surface', rowsOf(checked));
  return {
    summary: { hybridBias: bias.value, hybridRms: rms },
    headline: [fact('Hybrid, leave-one-out RMS', metres(rms))],
    sections: [
      {
        title: 'Hybrid surface',
        text: `${series.places.name} lies ${metres(bias.value)} above the gravimetric surface, with a scatter of ${metres(statisticsOf(COMPONENT, series.residual).deviation)}. A smooth correction, fitted with a noise of ${metres(Math.sqrt(sum(noise) / noise.length))}, brings the surface to it. The residuals below, each with its own point left out, show how well it serves a new point.`,
        figures: [pointMap('Leave-one-out residuals of the hybrid surface', table, 'standardised')],
        tables: [leftOutTable('hybrid-statistics', checked), table],
      },
    ],
  };
}

/**
 * A hybrid surface is one more refitted step, on the heights alone, so that the errors of the levelling stay out of
 * the gravity field. Waves much longer than the network are left to its bias.
 */
export async function fitCorrector(
  { inputs, settings, observed, asked }: FieldJob,
  { series, value, sigma }: Compared,
  noiseOf: CovariancePlan['noiseOf'],
  localise: WholeField['localise'],
  context: RunContext,
): Promise<Corrector> {
  const { places } = series;
  requireHybridPoints(places);
  const misfits: Series = { ...series, component: COMPONENT, residual: difference(series.observed, value) };
  const all = [...observed, ...asked];
  const chain = new Chain({
    inputs,
    context,
    parameters: new Parameters([places], { bias: [places] }),
    demands: all.map((some) => ({ component: COMPONENT, places: some })),
    settings: { ...solverSettings.parse({}), ...settings, leaveOneOut: true },
    spareBytes: 0,
  });
  const cut = Math.min(HIGHEST_CUT, Math.floor(Math.PI / spreadOf([signalsAt('potential', places.sites)])));
  const stage = await chain.addStage(
    [
      [
        {
          name: places.name,
          quantity: COMPONENT,
          series: [withGrossErrors(misfits, settings)],
        },
      ],
    ],
    {
      shape: { form: 3, b: 4, lowDegrees: new Float64Array(Math.max(2, cut) + 1) },
      origin: 'zero',
      usualFactor: 1,
      greatestFactor: 1,
      leastDepth: leastDepthUnder(all),
      held: {},
      noiseOf,
    },
  );
  warnOfStatuses(inputs, stage.checked, settings.threshold);
  const benchmarks = {
    sites: places.sites,
    gravimetric: sigma ? median(sigma) : NaN,
    scatter: (stage.fit.sigmas[0] ?? 0) ** 2,
  };
  return {
    findings: hybridFindings(stage),
    async predict(some, gravimetric) {
      const own = await chain.predict(
        { component: COMPONENT, places: some },
        gravimetric !== null,
        places.name,
      );
      return {
        values: own.contributions[0],
        sigma:
          gravimetric && hybridErrors(benchmarks, some.sites, localise(some.sites, own.sigma!), gravimetric),
      };
    },
  };
}
