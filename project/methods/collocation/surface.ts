import { signalsAt, spreadOf } from '../../../core/collocation/signals.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { leastDepthUnder } from '../../framework/covariance/choice.ts';
import { reconcile } from '../../framework/covariance/fitting.ts';
import { KnownField, type Known } from '../../framework/field/known-field.ts';
import { countValues, reduceSets, type ReducedSet } from '../../framework/field/observations.ts';
import { joinSites, type Places } from '../../framework/field/places.ts';
import { componentsOf, isHeight, type Quantity } from '../../framework/field/quantities.ts';
import { warnOfGaps } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { RunContext } from '../../framework/method.ts';
import { Chain, totalOf, type Demand } from './chain.ts';
import { spareBytes } from './estimate.ts';
import { Parameters } from './parameters.ts';
import { allPlaces, type CollocationPlan } from './plan.ts';

/** A prediction with everything put back. */
export interface Restored extends Known {
  readonly steps: readonly Float64Array[];
  /** The hybrid surface less the gravimetric one. */
  readonly correction: Float64Array | null;
  readonly value: Float64Array;
  readonly sigma: Float64Array | null;
}

/** The solved field: model, terrain, steps and any hybrid correction together. */
export interface Surface {
  readonly steps: readonly (readonly ReducedSet[])[];
  readonly controls: readonly ReducedSet[];
  readonly chain: Chain;
  readonly corrector: Chain | null;
  restore(known: Known, places: Places, withErrors: boolean): Promise<Restored>;
  predict(quantity: Quantity, places: Places, withErrors: boolean): Promise<Restored[]>;
}

const HIGHEST_CUT = 360;

/**
 * A hybrid surface is one more refitted step, on the heights alone, so that the errors of the levelling stay out of
 * the gravity field. Waves much longer than the network are left to its bias.
 */
async function fitCorrector(
  inputs: Inputs,
  plan: CollocationPlan,
  context: RunContext,
  chain: Chain,
  levelling: ReducedSet,
): Promise<Chain> {
  const [series] = levelling.series;
  const { places, residual } = series;
  const gravimetric = totalOf((await chain.predict(series)).contributions, residual.length);
  const misfits = {
    ...series,
    component: 'height-anomaly',
    residual: residual.map((value, index) => value - gravimetric[index]),
  } as const;
  const all = allPlaces(plan);
  const corrector = new Chain({
    inputs,
    context,
    parameters: new Parameters(inputs, {}, [places], 0),
    demands: all.map((some) => ({ component: 'height-anomaly', places: some })),
    checks: { ...plan.settings, leaveOneOut: true },
    spareBytes: 0,
  });
  const cut = Math.min(HIGHEST_CUT, Math.floor(Math.PI / spreadOf([signalsAt('potential', places.sites)])));
  await corrector.addStage([[{ ...levelling, series: [misfits] }]], {
    shape: { form: 3, b: 4, lowDegrees: new Float64Array(Math.max(2, cut) + 1) },
    origin: 'zero',
    usualFactor: 1,
    greatestFactor: 1,
    leastDepth: leastDepthUnder(all),
    held: {},
    noiseOf: plan.covariance.noiseOf,
  });
  return corrector;
}

export async function solveSurface(
  inputs: Inputs,
  plan: CollocationPlan,
  context: RunContext,
): Promise<Surface> {
  const { settings, parameters, targets, receivers, covariance } = plan;
  const field = new KnownField(plan.reference, plan.terrain, joinSites(allPlaces(plan)), context);
  warnOfGaps(inputs, plan.terrain, field.terrainGaps);
  const steps: ReducedSet[][] = [];
  const reduce = async (sets: readonly Places[]): Promise<ReducedSet[]> =>
    (await reduceSets(field, sets)).map((set) => reconcile(inputs, covariance, set));
  for (const step of plan.steps) steps.push(await reduce(step));
  const controls = await reduceSets(field, plan.controls);
  const levelling = await reduce(plan.hybrid ? [plan.hybrid] : []);
  const demands: Demand[] = [
    ...[...steps.flat(), ...controls, ...levelling].flatMap(({ series }) => series),
    ...componentsOf(settings.quantity).flatMap((component) =>
      [targets, ...(receivers ? [receivers] : [])].map((places) => ({ component, places })),
    ),
  ];
  const spare = spareBytes(plan, sum(plan.steps.flat().map(countValues)));
  const chain = new Chain({ inputs, context, parameters, demands, checks: settings, spareBytes: spare });
  if (settings.steps === 'rigorous') await chain.addStage(steps, covariance);
  else
    for (const [index, step] of steps.entries())
      await chain.addStage([step], index === 0 ? covariance : { ...covariance, held: {} });
  const corrector = plan.hybrid && (await fitCorrector(inputs, plan, context, chain, levelling[0]));

  const restore = async (known: Known, places: Places, withErrors: boolean): Promise<Restored> => {
    const { component, model, terrain } = known;
    const hybrid =
      corrector && isHeight(component)
        ? await corrector.predict(
            { component: 'height-anomaly', places },
            { withErrors, datum: levelling[0].name },
          )
        : null;
    const own = await chain.predict(
      { component, places },
      hybrid ? {} : { withErrors, datum: parameters.datumOf(component) },
    );
    return {
      ...known,
      steps: own.contributions,
      correction: hybrid && hybrid.contributions[0],
      value: totalOf([model, terrain, ...own.contributions, ...(hybrid?.contributions ?? [])], model.length),
      sigma: (hybrid ?? own).sigma,
    };
  };
  const predict = async (quantity: Quantity, places: Places, withErrors: boolean): Promise<Restored[]> => {
    const results: Restored[] = [];
    for (const known of await field.evaluate(quantity, places))
      results.push(await restore(known, places, withErrors));
    return results;
  };
  return { steps, controls, chain, corrector, restore, predict };
}
