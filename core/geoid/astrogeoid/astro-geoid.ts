import { range } from 'd3-array';
import { tabulateCovariances } from '../../collocation/assembly.ts';
import type { CovarianceModel } from '../../collocation/covariance-model.ts';
import { signalsAt, withSeparation, type Signals } from '../../collocation/signals.ts';
import type { Executor } from '../../collocation/tasks.ts';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import { pickSites, type Sites } from '../../field/derivatives.ts';
import { totalOf } from '../../numeric/arrays.ts';
import { mean, sum } from '../../numeric/statistics.ts';
import { gather, type Progress } from '../../progress.ts';
import { indicesInside, latticeIn, type Area } from './area.ts';
import type { Densified } from './densification.ts';
import type { Located } from './errors.ts';
import { sumOfEstimators, type Estimator, type AstrogeoidSurface } from './estimator.ts';
import type { SurfaceComponent } from './gravimetry.ts';
import type { ASTROGEOID_TASKS } from './tasks.ts';

export interface ComponentAt {
  readonly component: SurfaceComponent;
  readonly sites: Sites;
}

export interface AstroGeoidRequest {
  /** The surface through the stations. */
  readonly own: Estimator;
  readonly densified: Densified | null;
  readonly takesOutDatum: boolean;
  /** The covariance of what was fitted at the stations, their signals, and their own variances. */
  readonly model: CovarianceModel;
  readonly stations: readonly Signals[];
  readonly noise: Float64Array;
  /** All that will be asked for, the stations included. */
  readonly wanted: readonly ComponentAt[];
  /** Residual heights whose mean the surface is to meet, with their standard errors. */
  readonly fixed: (ComponentAt & { readonly values: Float64Array; readonly sigma: readonly number[] }) | null;
}

/** The residual field from deflections, in its datum. It has NaN outside the area. */
export interface AstroGeoid {
  /** The ξ and η at the centre that were taken out as the datum's, with their errors. */
  readonly offsets: readonly { readonly value: number; readonly sigma: number }[] | null;
  /** What the fixed heights add to the model's constant. */
  readonly shift: number;
  /** The part of any gravity, and then that of the stations, without the shift. */
  partsAt(where: ComponentAt, progress?: Progress): Promise<Float64Array[]>;
  errorsAt(where: ComponentAt, progress?: Progress): Promise<Float64Array>;
}

const DATUM_NODES = 1500;
const SITES_A_TASK = 512;
/** In metres. Nearer the centre, a shift along the vertical bends the surface less than the field does. */
const WIDE = 300e3;

const isHeight = (component: SurfaceComponent): boolean => component !== 'xi' && component !== 'eta';

export function locate({ component, sites }: ComponentAt): Located {
  const functional = component === 'geoid-height' ? 'height-anomaly' : component;
  const signals = signalsAt(functional, sites);
  return {
    sampling: { functional, sites },
    signals: component === 'geoid-height' ? withSeparation(signals, sites) : signals,
  };
}

async function inArea(
  area: Area,
  sites: Sites,
  task: (piece: Sites) => Promise<Float64Array>,
  progress?: Progress,
): Promise<Float64Array> {
  const inside = indicesInside(area, sites);
  const pieces = range(0, inside.length, SITES_A_TASK).map((first) =>
    inside.slice(first, first + SITES_A_TASK),
  );
  const results = await gather(
    pieces.map((piece) => task(pickSites(sites, piece))),
    progress,
  );
  const values = sites.height.map(() => NaN);
  pieces.forEach((piece, index) => piece.forEach((row, place) => (values[row] = results[index][place])));
  return values;
}

export async function settleAstroGeoid(
  executor: Executor<typeof ASTROGEOID_TASKS>,
  { own, densified, takesOutDatum, model, stations, noise, wanted, fixed }: AstroGeoidRequest,
): Promise<AstroGeoid> {
  const { area } = own;
  const shifts = !takesOutDatum ? 0 : MEAN_RADIUS * Math.max(...area.half) > WIDE ? 3 : 2;
  const geoid = densified?.correction ?? own;
  const datum = await executor.datumCorrection({
    estimator: geoid,
    lattice: latticeIn(area, DATUM_NODES),
    shifts,
  });
  const everything = [...wanted, ...(fixed ? [fixed] : [])].map(
    ({ component, sites }) =>
      locate({ component, sites: pickSites(sites, indicesInside(area, sites)) }).signals,
  );
  const tables = tabulateCovariances(model, everything, everything, { isFine: true });
  const withCovariance = async (
    estimator: Estimator,
  ): Promise<{ estimator: Estimator; covariance: Float64Array }> => ({
    estimator,
    covariance: await executor.coefficientCovariance({ estimator, tables, stations, noise }),
  });
  const forHeights = await withCovariance(sumOfEstimators(datum, geoid));
  const forSlopes = geoid === own ? forHeights : await withCovariance(sumOfEstimators(datum, own));

  const partsAt: AstroGeoid['partsAt'] = async ({ component, sites }, progress) => {
    const evaluate = ({ bases, coefficients }: AstrogeoidSurface, piece: Sites): Promise<Float64Array> =>
      executor.surfaceAt({
        surface: { area, bases, coefficients },
        samplings: [locate({ component, sites: piece }).sampling],
      });
    const { estimator } = isHeight(component) ? forHeights : forSlopes;
    const fitted = await inArea(area, sites, (piece) => evaluate(estimator, piece), progress);
    if (!densified) return [fitted];
    const { gravimetry, surface } = densified;
    const fromGravity = async (piece: Sites): Promise<Float64Array> => {
      const { values } = await gravimetry.at(component, piece);
      if (!isHeight(component)) return values;
      // The polynomial holds on one level. The integral says how the field changes from there to each point.
      const onLevel = await gravimetry.at('height-anomaly', {
        ...piece,
        height: piece.height.map(() => gravimetry.level),
      });
      return (await evaluate(surface, piece)).map((value, row) => value + values[row] - onLevel.values[row]);
    };
    return [await inArea(area, sites, fromGravity, progress), fitted];
  };

  const errorsAt: AstroGeoid['errorsAt'] = async ({ component, sites }, progress) => {
    const anchor = isHeight(component) ? fixed : null;
    const count = anchor?.values.length ?? Infinity;
    const further = isHeight(component)
      ? (densified?.omission ?? 0) ** 2 * (1 + 1 / count) +
        sum(anchor?.sigma ?? [], (sigma) => (sigma / count) ** 2)
      : 0;
    const shared = {
      ...(isHeight(component) ? forHeights : forSlopes),
      tables,
      stations,
      fixed: anchor && locate(anchor),
    };
    const task = async (piece: Sites): Promise<Float64Array> => {
      const variances = await executor.errorVariances({
        ...shared,
        targets: locate({ component, sites: piece }),
      });
      if (!densified || !isHeight(component) || anchor) return variances;
      // The stations' covariance is that of what gravity leaves, and hardly shows the long waves that set the constant.
      const gravimetric = await densified.gravimetry.at(component, piece);
      return variances.map((variance, row) => Math.max(variance, gravimetric.variances[row]));
    };
    return (await inArea(area, sites, task, progress)).map((variance) => Math.sqrt(variance + further));
  };

  const size = forHeights.estimator.coefficients.length;
  const offsets = [1, 2].map((term) => ({
    value: datum.coefficients[term] / MEAN_RADIUS,
    sigma: Math.sqrt(forHeights.covariance[term * (size + 1)]) / MEAN_RADIUS,
  }));
  const shift = fixed ? mean(fixed.values) - mean(totalOf(await partsAt(fixed))) : 0;
  return { offsets: takesOutDatum ? offsets : null, shift, partsAt, errorsAt };
}
