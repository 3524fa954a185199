import { range } from 'd3-array';
import { covarianceAtDistances, halfValueDistance } from '../../../core/collocation/covariance-curve.ts';
import { anomalyVariance } from '../../../core/collocation/covariance-model.ts';
import { empiricalCovariance, type SignalSample } from '../../../core/collocation/empirical.ts';
import { usualSpacing } from '../../../core/collocation/neighbours.ts';
import { signalsAt, spreadOf } from '../../../core/collocation/signals.ts';
import { DEGREE, MEAN_RADIUS, SQUARE_MILLIGAL } from '../../../core/earth/constants.ts';
import { pickSites } from '../../../core/field/derivatives.ts';
import { picked } from '../../../core/numeric/arrays.ts';
import { mean } from '../../../core/numeric/statistics.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { formatNumber, quantity, tabulate, whole, type Table } from '../../../presentation/table.ts';
import type { SettingValues } from '../../store/runs.ts';
import type { ReducedSet } from '../field/observations.ts';
import { COMPONENTS, formatValue } from '../field/quantities.ts';
import { kilometres, textColumns, unitColumn, type ParameterRow } from '../results/columns.ts';
import { fact, present, type Drawing, type Findings } from '../results/findings.ts';
import { describeFit, type FittedCovariance } from './fitting.ts';

export interface Classes {
  /** In radians. */
  readonly width?: number;
  readonly count?: number;
}

type ParameterOfFit = Omit<ParameterRow, 'sigma'> & { readonly origin: string };

const USUAL_CLASSES = 30;
/** The work grows with the square of this. */
export const MOST_PAIRED: number = 40_000;
/** Where the products only illustrate a fit, about this many are enough. */
const ILLUSTRATING_PAIRS = 5e6;
const MOST_CHARTS = 4;
const FEWEST_FOR_CHART = 5;

const arcminutes = unitColumn('′');
const meanHeight = ({ series }: ReducedSet): number => mean(series[0].places.sites.height);

/** Where the covariance of anomalies has fallen to a half, in radians. */
export function correlationLength({ model, sets }: FittedCovariance): number {
  return halfValueDistance(model, meanHeight(sets[0]));
}

export function empiricalFunction(
  fit: FittedCovariance,
  set: ReducedSet,
  name: string,
  classes: Classes,
  mostPairs: number = ILLUSTRATING_PAIRS,
): { table: Table; chart: Drawing; used: SettingValues } {
  const { model, factor, plan } = fit;
  const { functional, unit } = COMPONENTS[set.series[0].component];
  const thinned = (every: number): SignalSample[] =>
    set.series.map(({ places, residual }) => {
      const rows = range(0, residual.length, every);
      return {
        signals: signalsAt(functional, pickSites(places.sites, rows)),
        values: picked(residual, rows),
      };
    });
  const { length } = set.series[0].residual;
  const least = Math.ceil(length / MOST_PAIRED);
  const spread = spreadOf([thinned(least)[0].signals]);
  // Far enough to show the first negative lobe, in classes that hold several neighbours of each point.
  const reach = Math.min(
    spread / 2,
    Math.max((2.5 * Math.PI) / model.lowDegrees.length, 6 * correlationLength(fit)),
  );
  const pairs = (length ** 2 / 2) * Math.min(1, 2 * ((2 * reach) / spread) ** 2 || 1);
  const every = Math.max(least, Math.ceil(Math.sqrt(pairs / mostPairs)));
  const samples = thinned(every);
  const sparse = (4 * spread) / samples[0].values.length;
  const width =
    classes.width ?? (Math.max(usualSpacing(samples[0].signals), reach / USUAL_CLASSES, sparse) || DEGREE);
  const count = classes.count ?? Math.max(8, Math.min(USUAL_CLASSES, Math.ceil(reach / width)));
  const rows = empiricalCovariance(samples, width, count);
  const height = meanHeight(set);
  const distances = rows.map(({ distance }) => distance);
  const modelled = covarianceAtDistances(model, functional, height, distances);
  const [square, size] = [unit.symbol === '″' ? 'arcsec²' : `${unit.symbol}²`, unit.size ** 2];
  const title = `Empirical covariance of ${set.name}${every > 1 ? `, from one point in ${every}` : ''}`;
  const classOf = (distance: number): number => (Math.round(distance / width) * width * 60) / DEGREE;
  const table = tabulate(name, title, rows, [
    arcminutes('class', 'Class', ({ distance }) => Number(classOf(distance).toPrecision(10)), 2),
    kilometres('distance', 'Mean distance', ({ distance }) => distance * MEAN_RADIUS, 2),
    quantity('covariance', 'Covariance', square, ({ covariance }) => covariance / size),
    quantity('sigma', 'Error', square, ({ sigma }) => sigma / size),
    whole('products', 'Products', ({ products }) => products),
    quantity('model', 'Model', square, (_, index) => modelled[index] / size),
  ]);
  const curve = {
    form: model.form,
    b: model.b,
    variance: anomalyVariance(model) / SQUARE_MILLIGAL,
    depth: model.depth,
    factor,
    lowDegrees: Array.from(plan.shape.lowDegrees, (variance) => variance / SQUARE_MILLIGAL),
    leastDepth: plan.leastDepth,
    functional,
    height,
    unitSize: unit.size,
  };
  const used = { classWidth: inDegrees(60 * width), classes: count };
  return { table, used, chart: { kind: 'covariance', title: `Covariance of ${set.name}`, table, curve } };
}

/** `held` is what the user gave for it, if anything. */
function fitted(parameter: string, value: number, unit: string, held: number | undefined): ParameterOfFit {
  return { parameter, value, unit, origin: held === undefined ? 'fitted' : 'given' };
}

function parameterRows(fit: FittedCovariance): ParameterOfFit[] {
  const { model, factor, sigmas, sets, plan } = fit;
  const noises = sets.map(({ name, series: [{ component }] }, index) => {
    const { unit } = COMPONENTS[component];
    const value = sigmas[index] === null ? plan.noiseOf(name) : sigmas[index] / unit.size;
    return value !== undefined && fitted(`Noise of ${name}`, value, unit.symbol, plan.noiseOf(name));
  });
  const variance = anomalyVariance(model) / SQUARE_MILLIGAL;
  const length = (correlationLength(fit) * MEAN_RADIUS) / 1000;
  return present([
    fitted('Variance of anomalies at sea level', variance, 'mGal²', plan.held.variance),
    fitted('Bjerhammar depth', model.depth, 'm', plan.held.depth),
    plan.shape.lowDegrees.some(Boolean) && fitted('Factor on low degrees', factor, '', plan.held.factor),
    { parameter: 'A', value: model.scale / SQUARE_MILLIGAL, unit: 'mGal²', origin: 'derived' },
    { parameter: 'Correlation length of anomalies', value: length, unit: 'km', origin: 'derived' },
    ...noises,
  ]);
}

function describe({ model, plan }: FittedCovariance): string {
  const form = ['A (n-1)/n', 'A (n-1)/(n-2)', `A (n-1)/((n-2)(n+${model.b}))`][Number(model.form) - 1];
  const lowest = model.lowDegrees.length - 1;
  return `Anomaly degree variances are ${form} above degree ${lowest}. Up to it they are ${plan.origin === 'zero' ? 'zero' : `a factor times ${plan.origin}`}.`;
}

/** `fits` are those of successive steps. The summary describes the first. */
export function covarianceResults(
  fits: readonly FittedCovariance[],
  classes?: Classes,
  preface?: string,
): Findings {
  const [first] = fits;
  const { model, factor, sigmas, sets } = first;
  const functions = fits
    .flatMap((fit) => fit.sets.map((set) => ({ fit, set })))
    .filter(({ set }, index) => index === 0 || set.series[0].residual.length >= FEWEST_FOR_CHART)
    .slice(0, MOST_CHARTS)
    .map(({ fit, set }, index) =>
      empiricalFunction(
        fit,
        set,
        index === 0 ? 'empirical' : `empirical-${index + 1}`,
        classes ?? {},
        classes && Infinity,
      ),
    );
  const rows = fits.flatMap((fit, step) => parameterRows(fit).map((row) => ({ ...row, step })));
  const parameters = tabulate('covariance', 'Covariance parameters', rows, [
    fits.length > 1 && whole('step', 'Step', ({ step }) => step + 1),
    ...textColumns('parameter'),
    quantity('value', 'Value', '', ({ value }) => value),
    ...textColumns('unit', 'origin'),
  ]);
  const variance = anomalyVariance(model) / SQUARE_MILLIGAL;
  const length = (correlationLength(first) * MEAN_RADIUS) / 1000;
  const { component } = sets[0].series[0];
  const noise = sigmas[0] && sigmas[0] / COMPONENTS[component].unit.size;
  const tables = functions.map(({ table }) => table);
  const explanation =
    'Fitted values are those that make the observations most likely, so the curve need not pass through the mean products. Those of the first class include the noise.';
  return {
    summary: {
      variance,
      depth: model.depth,
      factor,
      scale: model.scale / SQUARE_MILLIGAL,
      correlationLength: length,
      noise,
    },
    described: describeFit(first),
    used: classes && functions[0].used,
    headline: [
      fact('Variance', `${formatNumber(variance, 3)} mGal²`),
      fact('Bjerhammar depth', `${formatNumber(model.depth / 1000, 3)} km`),
      fact('Correlation length', `${formatNumber(length, 3)} km`),
      sigmas[0] !== null && fact(`Noise of ${sets[0].name}`, formatValue(component, sigmas[0])),
    ],
    conventions: {
      Covariance: `${describe(first)} Spherical approximation with R = 6371 km, and each point at its own height.`,
    },
    parts: tables,
    sections: [
      {
        title: 'Covariance',
        text: [preface, describe(first), explanation],
        figures: functions.map(({ chart }) => chart),
        tables: [parameters],
        longTables: tables,
      },
    ],
  };
}
