import { settleAstroGeoid, type AstroGeoid } from '../../../core/geoid/astrogeoid/astro-geoid.ts';
import { densify, type Densified } from '../../../core/geoid/astrogeoid/densification.ts';
import type { Estimator } from '../../../core/geoid/astrogeoid/estimator.ts';
import { cellsOver, gravimetryOf } from '../../../core/geoid/astrogeoid/gravimetry.ts';
import { gridResiduals, type Cells } from '../../framework/cells/fill.ts';
import { warnOfWeakFit } from '../../framework/covariance/fitting.ts';
import { lessParts, reduceSets, seriesIn, type ReducedSet } from '../../framework/field/observations.ts';
import { detail } from '../../framework/field/prediction-results.ts';
import { isHeight } from '../../framework/field/quantities.ts';
import type { Removed, SolvedField } from '../../framework/frame/solver.ts';
import { integrateCells } from '../../framework/integral/solve.ts';
import { progressOf, type RunContext } from '../../framework/method.ts';
import { present } from '../../framework/results/findings.ts';
import type { AstrogeoidPlan } from './plan.ts';
import { fitStations, placed, type StationFit } from './stations.ts';

/** The residual field, from the stations and any gravity. */
export interface Astrogeoid extends Pick<AstroGeoid, 'offsets' | 'shift'>, Pick<SolvedField, 'predict'> {
  /** These are less the model and the terrain. */
  readonly deflections: readonly ReducedSet[];
  readonly cells: Cells | null;
  readonly stations: StationFit;
  readonly densified: Densified | null;
}

export async function solveAstrogeoid(
  plan: AstrogeoidPlan,
  { steps, field, demands }: Removed,
  context: RunContext,
): Promise<Astrogeoid> {
  const { inputs, settings, area, gravity } = plan;
  const deflections = steps.flat().filter(({ quantity }) => quantity === 'deflection');
  const others = steps.flat().filter((set) => !deflections.includes(set));
  const cells = gravity && (await gridResiduals(gravity, { context, field, sets: others }));
  const wider = cells && { ...cells, ...cellsOver(area, cells, gravity.choice.cap) };
  const gravimetry = wider && gravimetryOf(cells, (await integrateCells(wider)).residual);

  const variances: Float64Array[] = [];
  const differences = await lessParts(deflections, async (series) => {
    const gravimetric = await gravimetry?.at(placed(series).component, series.places.sites);
    // A polynomial is to follow the gravimetric errors, so only a biquadratic counts them as noise.
    if (gravimetric && settings.correction === 'biquadratic') variances.push(gravimetric.variances);
    return present([gravimetric?.values]);
  });
  const stations = await fitStations(plan, context, differences, variances.length > 0 ? variances : null);
  warnOfWeakFit(inputs, stations.covariance);
  const { basis, coefficients, gain } = stations.fit;
  const own: Estimator = { area, bases: [basis], coefficients, gain };
  context.progress('Fitting the surface', 0);
  const densified =
    gravimetry &&
    (await densify(context.pool, {
      ...stations,
      own,
      gravimetry,
      degree: settings.polynomial,
      isSmoothed: settings.smoothing,
    }));

  const [fixed] = seriesIn(await reduceSets(field, present([plan.fixed])));
  context.progress('Propagating errors', 0);
  const geoid = await settleAstroGeoid(context.pool, {
    own,
    densified,
    takesOutDatum: plan.datum === 'model',
    model: stations.covariance.model,
    stations: stations.checked.map(({ signals }) => signals),
    noise: stations.noise,
    wanted: demands.filter(({ places }) => !others.some(({ name }) => name === places.name)).map(placed),
    fixed: fixed
      ? {
          ...placed(fixed),
          values: fixed.residual,
          sigma: fixed.places.points.map(({ sigma }) => sigma ?? 0),
        }
      : null,
  });

  const predict: SolvedField['predict'] = async ({ known: { component }, places, withErrors }) => {
    const where = placed({ component, places });
    const progress = progressOf(context, `Predicting at ${places.name}`);
    const parts = await geoid.partsAt(where, progress);
    const shift = isHeight(component) ? geoid.shift : 0;
    const constant = parts[0].map((value) => (Number.isNaN(value) ? NaN : shift));
    const shares = present([
      densified && detail('gravity', 'Gravity', parts[0]),
      detail('stations', 'Stations', parts[parts.length - 1]),
      shift !== 0 && detail('constant', 'Constant', constant),
    ]);
    return { shares, sigma: withErrors ? await geoid.errorsAt(where, progress) : null };
  };
  return { ...geoid, deflections, cells, stations, densified, predict };
}
