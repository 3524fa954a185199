import { range } from 'd3-array';
import { tabulateCovariances } from '../../../core/collocation/assembly.ts';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { indicesInside, latticeIn } from '../../../core/geoid/astrogeoid/area.ts';
import type { Located } from '../../../core/geoid/astrogeoid/errors.ts';
import {
  sumOfEstimators,
  type Estimator,
  type AstrogeoidSurface,
} from '../../../core/geoid/astrogeoid/estimator.ts';
import { blankedAs, totalOf } from '../../../core/numeric/arrays.ts';
import { mean, sum } from '../../../core/numeric/statistics.ts';
import { gather } from '../../../core/progress.ts';
import { gridResiduals } from '../../framework/cells/fill.ts';
import type { Demand } from '../../framework/collocation/chain.ts';
import { warnOfWeakFit } from '../../framework/covariance/fitting.ts';
import {
  lessParts,
  reduceSets,
  seriesIn,
  type ReducedSet,
  type Series,
} from '../../framework/field/observations.ts';
import { pickPlaces, type Places } from '../../framework/field/places.ts';
import { detail } from '../../framework/field/prediction-results.ts';
import { isHeight, type Component } from '../../framework/field/quantities.ts';
import { signalsOf } from '../../framework/field/signals.ts';
import type { Answer, Question, Removed, SolvedField } from '../../framework/frame/solver.ts';
import type { RunContext } from '../../framework/method.ts';
import { present } from '../../framework/results/findings.ts';
import { densify, type Densified } from './densification.ts';
import { solveGravity, type Gravimetry } from './gravity.ts';
import type { AstrogeoidPlan } from './plan.ts';
import { fitStations, samplingOf, type StationFit } from './stations.ts';

/** The residual field, from the stations and any gravity. */
export interface Astrogeoid {
  /** Less the model and the terrain. */
  readonly deflections: readonly ReducedSet[];
  readonly gravimetry: Gravimetry | null;
  readonly stations: StationFit;
  readonly densified: Densified | null;
  /** The ξ and η at the centre that were taken out as the datum's, with their errors. */
  readonly offsets: readonly { readonly value: number; readonly sigma: number }[] | null;
  /** What the fixed heights add to the model's constant. */
  readonly fixed: { readonly series: Series; readonly shift: number } | null;
  readonly predict: SolvedField['predict'];
}

const DATUM_NODES = 1500;
const SITES_A_TASK = 512;
/** In metres. Nearer the centre, a shift along the vertical bends the surface less than the field does. */
const WIDE = 300e3;

export async function solveAstrogeoid(
  plan: AstrogeoidPlan,
  { steps, field, demands }: Removed,
  context: RunContext,
): Promise<Astrogeoid> {
  const { inputs, settings, area } = plan;
  const { pool } = context;
  const [deflections, gravity] = [true, false].map((is) =>
    steps.flat().filter(({ quantity }) => is === (quantity === 'deflection')),
  );
  const cells = plan.gravity && (await gridResiduals(inputs, plan.gravity, field, gravity, context));
  const gravimetry = cells && (await solveGravity(plan.gravity, cells, area, context));
  const fixedSeries = plan.fixed && seriesIn(await reduceSets(field, [plan.fixed]))[0];

  const variances: Float64Array[] = [];
  const differences = await lessParts(deflections, async ({ component, places }) => {
    const gravimetric = await gravimetry?.at(component, places.sites);
    // A polynomial is to follow the gravimetric errors, so only a biquadratic counts them as noise.
    if (gravimetric && settings.correction === 'biquadratic') variances.push(gravimetric.variances);
    return present([gravimetric?.values]);
  });
  const stations = await fitStations(plan, context, differences, variances.length > 0 ? variances : null);
  warnOfWeakFit(inputs, stations.covariance);
  const { basis, coefficients, gain } = stations.fit;
  const own: Estimator = { area, bases: [basis], coefficients, gain };
  const densified = gravimetry && (await densify(plan, context, gravimetry, stations, own));

  const shifts = plan.datum === 'deflections' ? 0 : MEAN_RADIUS * Math.max(...area.half) > WIDE ? 3 : 2;
  const geoid = densified?.correction ?? own;
  const datum = await pool.datumCorrection({
    estimator: geoid,
    lattice: latticeIn(area, DATUM_NODES),
    shifts,
  });

  const locate = (component: Component, places: Places): Located => ({
    sampling: samplingOf(component, places),
    signals: signalsOf(component, places.sites),
  });
  const insideOf = (places: Places): number[] => indicesInside(area, places.sites);
  const observed = stations.checked.map(({ signals }) => signals);
  const wanted = present<Demand>([...demands, fixedSeries])
    .filter(({ places }) => !plan.gravity?.observed.some(({ name }) => name === places.name))
    .map(({ component, places }) => signalsOf(component, pickPlaces(places, insideOf(places)).sites));
  const tables = tabulateCovariances(stations.covariance.model, wanted, wanted, { isFine: true });
  const withCovariance = async (
    estimator: Estimator,
  ): Promise<{ estimator: Estimator; covariance: Float64Array }> => ({
    estimator,
    covariance: await pool.coefficientCovariance({
      estimator,
      tables,
      stations: observed,
      noise: stations.noise,
    }),
  });
  context.progress('Propagating errors', 0);
  const forHeights = await withCovariance(sumOfEstimators(datum, geoid));
  const forSlopes = geoid === own ? forHeights : await withCovariance(sumOfEstimators(datum, own));

  const inPieces = async (
    stage: string,
    places: Places,
    task: (piece: Places) => Promise<Float64Array>,
  ): Promise<Float64Array> => {
    const inside = insideOf(places);
    const pieces = range(0, inside.length, SITES_A_TASK).map((first) =>
      inside.slice(first, first + SITES_A_TASK),
    );
    const results = await gather(
      pieces.map((piece) => task(pickPlaces(places, piece))),
      (fraction) => context.progress(`${stage} at ${places.name}`, fraction),
    );
    const values = places.sites.height.map(() => NaN);
    pieces.forEach((piece, index) => piece.forEach((row, place) => (values[row] = results[index][place])));
    return values;
  };

  /** With the model's constant. */
  const stepsAt = async (component: Component, places: Places): Promise<Float64Array[]> => {
    const evaluate = (surface: AstrogeoidSurface, piece: Places): Promise<Float64Array> =>
      pool.surfaceAt({
        surface: { area, bases: surface.bases, coefficients: surface.coefficients },
        samplings: [samplingOf(component, piece)],
      });
    const { estimator } = isHeight(component) ? forHeights : forSlopes;
    const fitted = await inPieces('Surface', places, (piece) => evaluate(estimator, piece));
    if (!densified) return [fitted];
    const fromGravity = await inPieces('Gravimetric surface', places, async (piece) => {
      const { values } = await gravimetry.at(component, piece.sites);
      if (!isHeight(component)) return values;
      // The polynomial holds on one level. The integral says how the field changes from there to each point.
      const height = piece.sites.height.map(() => gravimetry.level);
      const onLevel = await gravimetry.at('height-anomaly', { ...piece.sites, height });
      const heights = await evaluate(densified.surface, piece);
      return heights.map((value, row) => value + values[row] - onLevel.values[row]);
    });
    return [fromGravity, fitted];
  };

  const fixed = fixedSeries && {
    series: fixedSeries,
    shift:
      mean(fixedSeries.residual) - mean(totalOf(await stepsAt(fixedSeries.component, fixedSeries.places))),
  };

  const errorsAt = async (component: Component, places: Places): Promise<Float64Array> => {
    const anchor = isHeight(component) && fixedSeries ? fixedSeries : null;
    const count = anchor?.places.points.length ?? Infinity;
    const further = isHeight(component)
      ? (densified?.omission ?? 0) ** 2 * (1 + 1 / count) +
        sum(anchor?.places.points.map(({ sigma }) => ((sigma ?? 0) / count) ** 2) ?? [])
      : 0;
    const variances = await inPieces('Errors', places, (piece) =>
      pool.errorVariances({
        ...(isHeight(component) ? forHeights : forSlopes),
        tables,
        stations: observed,
        targets: locate(component, piece),
        fixed: anchor && locate(anchor.component, anchor.places),
      }),
    );
    return variances.map((variance) => Math.sqrt(variance + further));
  };

  const predict = async ({ known: { component }, places, withErrors }: Question): Promise<Answer> => {
    const parts = await stepsAt(component, places);
    const shift = fixed && isHeight(component) ? fixed.shift : 0;
    const shares = present([
      densified && detail('gravity', 'Gravity', parts[0]),
      detail('stations', 'Stations', parts.at(-1)!),
      shift !== 0 &&
        detail(
          'constant',
          'Constant',
          blankedAs(
            parts[0],
            parts[0].map(() => shift),
          ),
        ),
    ]);
    return { shares, sigma: withErrors ? await errorsAt(component, places) : null };
  };
  const size = forHeights.estimator.coefficients.length;
  const offsets =
    shifts === 0
      ? null
      : [1, 2].map((term) => ({
          value: datum.coefficients[term] / MEAN_RADIUS,
          sigma: Math.sqrt(forHeights.covariance[term * (size + 1)]) / MEAN_RADIUS,
        }));
  return { deflections, gravimetry, stations, densified, offsets, fixed, predict };
}
