import { range } from 'd3-array';
import type { RingTrial } from '../../../core/collocation/spherical/hypotheses.ts';
import {
  comparableFields,
  degreeHeights,
  errorSpectrum,
  orderHeight,
} from '../../../core/collocation/spherical/spectra.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import { compareBand } from '../../../core/field/comparison.ts';
import type { GravityModel, Harmonics } from '../../../core/field/harmonics.ts';
import { disturbingHarmonics } from '../../../core/field/normal-field.ts';
import { max, min } from '../../../core/numeric/statistics.ts';
import { latitudeColumn } from '../../../presentation/place-columns.ts';
import { formatNumber, tabulate, whole, type Grid, type Table } from '../../../presentation/table.ts';
import { referenceConventions } from '../../framework/field/reference.ts';
import { unitColumn } from '../../framework/results/columns.ts';
import { lineChart, worldMap } from '../../framework/results/figures.ts';
import { fact, type Chapter, type Conventions, type Findings } from '../../framework/results/findings.ts';
import { coefficientTable, comparisonColumns, GEOID_AXIS } from '../../framework/results/harmonics.ts';
import type { SphericalPlan } from './plan.ts';
import { ringsOf, valueCount } from './ring-sets.ts';

interface EstimatedModel {
  readonly model: GravityModel;
  readonly maps: readonly Grid[];
}

export const ERROR_LATITUDES: readonly number[] = range(-90, 91, 2).map((latitude) => latitude * DEGREE);

const RULE_NAMES = { 'tscherning-rapp': "Tscherning and Rapp's model", kaula: "Kaula's rule" } as const;
/** A spectrum spans too many powers of ten for fixed decimals. */
const height = unitColumn('m');

function conventionsOf(
  { settings, reference, expected }: SphericalPlan,
  { signalDegree, isEndless }: RingTrial,
): Conventions {
  const rule = `${RULE_NAMES[settings.signal]}${settings.signalScale === 1 ? '' : `, times ${settings.signalScale}`}`;
  return {
    ...referenceConventions(reference),
    Deflections: null,
    ...(!reference.model && { 'Degree zero': null }),
    Geometry:
      "Each parallel has its true radius and geocentric latitude. Heights count from the ellipsoid, and the estimate's derivatives are along the radius.",
    Signal: `${expected.modelErrors ? `The reference model's errors to degree ${reference.degree}, and above it ${rule}` : rule}. ${isEndless ? `It is modelled to degree ${signalDegree}, and the rest counts as noise.` : `The data end at degree ${signalDegree}.`} ${expected.hasMass ? 'Degree 0 is estimated, and degree 1 is held.' : 'Degrees 0 and 1 are held.'}`,
  };
}

/** `tables` are those that have no section of a model to stand in. */
function errorSection(
  errors: Harmonics,
  { degree, heightErrors }: RingTrial,
  tables: readonly Table[],
): Chapter {
  const shown = new Set([4, 2, 4 / 3].map((divisor) => Math.max(2, Math.round(degree / divisor))));
  const orders = tabulate('orders', 'Error of geoid height by order', range(degree + 1), [
    whole('order', 'Order', (order) => order),
    height('sigma', 'All degrees', (order) => orderHeight(errors, order, 2, degree)),
    ...[...shown].map((n) =>
      height<number>(`degree-${n}`, `Degree ${n}`, (order) => orderHeight(errors, order, n, n)),
    ),
  ]);
  const latitudes = tabulate('latitudes', 'Error of geoid height by latitude', ERROR_LATITUDES, [
    latitudeColumn((latitude) => latitude, 0),
    height('sigma', 'Formal error', (_, index) => heightErrors[index]),
  ]);
  const curves = orders.columns.slice(1).map(({ name }) => name);
  const logarithmic = max(heightErrors) > 10 * min(heightErrors);
  return {
    title: 'Errors',
    text: `Errors of degrees 2 to ${degree}, as geoid heights. The field above that is left out. The error by latitude lies on the ellipsoid, and takes in the correlations of the coefficients.`,
    figures: [
      lineChart('Error by degree', 'degrees', 'degree', ['prior', 'sigma', 'cumulative'], GEOID_AXIS),
      lineChart('Error by order', orders, 'order', curves, GEOID_AXIS),
      lineChart('Error by latitude', latitudes, 'lat', ['sigma'], { ...GEOID_AXIS, logarithmic }),
    ],
    longTables: [orders, latitudes, ...tables],
  };
}

function modelSection(
  { maps }: EstimatedModel,
  comparison: GravityModel | null,
  tables: readonly Table[],
): Chapter {
  const curves = ['solution', 'sigma', comparison && 'difference'];
  return {
    title: 'Model',
    text: 'The estimated field, less the normal one. Each degree is given as the RMS of its geoid heights. Other methods take this run as their model, by its name.',
    figures: [
      lineChart('Signal and error by degree', 'degrees', 'degree', curves, GEOID_AXIS),
      comparison && lineChart(`Correlation with ${comparison.name}`, 'degrees', 'degree', ['correlation']),
      ...maps.map((grid) => worldMap(grid.title, { kind: 'grid', grid })),
    ],
    longTables: tables,
  };
}

/** `estimated` is null if only errors were asked for. */
export function sphericalFindings(
  plan: SphericalPlan,
  trial: RingTrial,
  estimated: EstimatedModel | null,
): Findings {
  const { reference, comparison, degree } = plan;
  const { normal } = reference;
  const { varianceFactor, isEndless, signalDegree } = trial;
  const [model, errors] = [estimated?.model ?? null, { ...trial, ...trial.errors }];
  const { priors, sigmas, cumulative, resolvedDegree } = errorSpectrum(errors, trial.prior);
  const own = model && degreeHeights(disturbingHarmonics(model, normal, { lowestDegree: 2, degree }));
  const pair = model && comparison && comparableFields(model, comparison, normal);
  const degrees = tabulate('degrees', 'Geoid height by degree', range(2, degree + 1), [
    whole('degree', 'Degree', (n) => n),
    own && height('solution', 'This solution', (n) => own[n]),
    height('prior', 'Error without the data', (n) => priors[n]),
    height('sigma', 'Formal error', (n) => sigmas[n]),
    height('cumulative', 'Cumulative error', (n) => cumulative[n]),
    ...(pair ? comparisonColumns(height, pair[0], { ...pair[1], name: comparison.name }) : []),
  ]);
  const tables = [degrees, coefficientTable(model, errors)];
  const [used, geoidError] = [valueCount(ringsOf(plan.sets)), cumulative[degree]];
  const resolved = plan.expected.modelErrors ? null : resolvedDegree;
  const difference = pair ? compareBand(...pair, 2, pair[0].degree).difference : NaN;
  return {
    summary: {
      used,
      degree,
      signalDegree: isEndless ? null : signalDegree,
      resolvedDegree: resolved,
      geoidError,
      ...(model && { varianceFactor, difference }),
    },
    headline: [
      fact('Formal geoid error', `${formatNumber(geoidError, 3)} m`),
      fact('Values', used),
      fact('Degree', String(degree)),
      resolved !== null && fact('Signal above error to degree', String(resolved)),
      model && fact('Variance factor', formatNumber(varianceFactor, 3)),
      pair && fact(`Difference from ${comparison.name}`, `${formatNumber(difference, 3)} m`),
    ],
    conventions: conventionsOf(plan, trial),
    parts: [degrees],
    sections: [
      estimated && modelSection(estimated, comparison, tables),
      errorSection(errors, trial, estimated ? [] : tables),
    ],
    products: model ? [{ kind: 'model', records: [model] }] : [],
    ...(isEndless
      ? { described: { signalDegree: `no limit, modelled to ${signalDegree}` } }
      : { used: { signalDegree } }),
  };
}
