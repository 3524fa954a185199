import { range } from 'd3-array';
import { tabulateCovariances } from '../../../core/collocation/assembly.ts';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { indicesInside, latticeIn } from '../../../core/geoid/astrogeoid/area.ts';
import type { Located } from '../../../core/geoid/astrogeoid/errors.ts';
import { sumOfEstimators, type Estimator, type Surface } from '../../../core/geoid/astrogeoid/estimator.ts';
import { mean, sum } from '../../../core/numeric/statistics.ts';
import { gather } from '../../../core/progress.ts';
import type { Restored } from '../collocation/surface.ts';
import { warnOfWeakFit } from '../../framework/covariance/fitting.ts';
import { KnownField, type Known } from '../../framework/field/known-field.ts';
import { reduceSets, type ReducedSet, type Series } from '../../framework/field/observations.ts';
import { joinSites, pickPlaces, type Places } from '../../framework/field/places.ts';
import { componentsOf, isHeight, type Component } from '../../framework/field/quantities.ts';
import { signalsOf } from '../../framework/field/signals.ts';
import { warnOfGaps } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { RunContext } from '../../framework/method.ts';
import { densify, type Densified } from './densification.ts';
import { solveGravity, type Gravimetry } from './gravity.ts';
import type { AstrogeoidPlan } from './plan.ts';
import { fitStations, samplingOf, type StationFit } from './stations.ts';

/** The solved field: model, terrain, gravity and the stations together. */
export interface Astrogeoid {
  /** Less the model and the terrain. */
  readonly deflections: readonly ReducedSet[];
  readonly controls: readonly ReducedSet[];
  readonly gravimetry: Gravimetry | null;
  readonly stations: StationFit;
  readonly densified: Densified | null;
  /** The ξ and η at the centre that were taken out as the datum's, with their errors. */
  readonly offsets: readonly { readonly value: number; readonly sigma: number }[] | null;
  /** What the fixed heights add to the model's constant. */
  readonly fixed: { readonly series: Series; readonly shift: number } | null;
  readonly field: KnownField;
  /** NaN outside the area. Its steps are the part of any gravity, and that of the stations. */
  restore(known: Known, places: Places): Promise<Restored>;
}

const DATUM_NODES = 1500;
const SITES_A_TASK = 512;
/** In metres. Nearer the centre, a shift along the vertical bends the surface less than the field does. */
const WIDE = 300e3;

export async function solveAstrogeoid(
  inputs: Inputs,
  plan: AstrogeoidPlan,
  context: RunContext,
): Promise<Astrogeoid> {
  const { settings, area, targets } = plan;
  const { pool } = context;
  const everywhere = [...plan.deflections, targets, ...plan.controls, ...(plan.fixed ? [plan.fixed] : [])];
  const gravimetry =
    plan.gravity && (await solveGravity(inputs, plan.gravity, { places: everywhere, area }, context));
  const field =
    gravimetry?.cells.field ?? new KnownField(plan.reference, plan.terrain, joinSites(everywhere), context);
  if (!gravimetry) warnOfGaps(inputs, plan.terrain, field.terrainGaps);
  const deflections = await reduceSets(field, plan.deflections);
  const controls = await reduceSets(field, plan.controls);
  const fixedSeries = plan.fixed && (await reduceSets(field, [plan.fixed]))[0].series[0];

  const variances: Float64Array[] = [];
  const differences: ReducedSet[] = [];
  for (const set of deflections) {
    const series: Series[] = [];
    for (const one of set.series) {
      const gravimetric = await gravimetry?.at(one.component, one.places.sites);
      // A polynomial is to follow the gravimetric errors, so only a biquadratic counts them as noise.
      if (gravimetric && settings.correction === 'biquadratic') variances.push(gravimetric.variances);
      series.push({
        ...one,
        residual: one.residual.map((value, row) => value - (gravimetric?.values[row] ?? 0)),
      });
    }
    differences.push({ ...set, series });
  }
  const stations = await fitStations(plan, context, differences, variances.length > 0 ? variances : null);
  warnOfWeakFit(inputs, stations.covariance);
  const { basis, coefficients, gain } = stations.fit;
  const own: Estimator = { area, bases: [basis], coefficients, gain };
  const densified = gravimetry && (await densify(plan, context, gravimetry, stations, own));

  const shifts = settings.datum === 'deflections' ? 0 : MEAN_RADIUS * Math.max(...area.half) > WIDE ? 3 : 2;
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
  const wanted = [
    ...observed,
    ...componentsOf(settings.quantity).map((component) =>
      signalsOf(component, pickPlaces(targets, insideOf(targets)).sites),
    ),
    ...[...controls.flatMap(({ series }) => series), ...(fixedSeries ? [fixedSeries] : [])].map(
      ({ component, places }) => signalsOf(component, places.sites),
    ),
  ];
  const tables = tabulateCovariances(stations.covariance.model, wanted, wanted, { isFine: true });
  const withErrors = async (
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
  const forHeights = await withErrors(sumOfEstimators(datum, geoid));
  const forSlopes = geoid === own ? forHeights : await withErrors(sumOfEstimators(datum, own));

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
    const evaluate = (surface: Surface, piece: Places): Promise<Float64Array> =>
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
  const totalOf = (parts: readonly Float64Array[]): Float64Array =>
    parts[0].map((_, row) => sum(parts.map((values) => values[row])));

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

  const restore = async (known: Known, places: Places): Promise<Restored> => {
    const steps = await stepsAt(known.component, places);
    const shift = fixed && isHeight(known.component) ? fixed.shift : 0;
    return {
      ...known,
      steps,
      correction: shift === 0 ? null : steps[0].map((value) => (Number.isNaN(value) ? NaN : shift)),
      value: totalOf([known.model, known.terrain, ...steps]).map((value) => value + shift),
      sigma: settings.errors ? await errorsAt(known.component, places) : null,
    };
  };
  const size = forHeights.estimator.coefficients.length;
  const offsets =
    shifts === 0
      ? null
      : [1, 2].map((term) => ({
          value: datum.coefficients[term] / MEAN_RADIUS,
          sigma: Math.sqrt(forHeights.covariance[term * (size + 1)]) / MEAN_RADIUS,
        }));
  return { deflections, controls, gravimetry, stations, densified, offsets, fixed, field, restore };
}
