import type { RingAnalysis } from '../../../core/collocation/spherical/analysis.ts';
import type { Prior } from '../../../core/collocation/spherical/equations.ts';
import { compareBand } from '../../../core/field/comparison.ts';
import { convertModel, toDegree, type GravityModel, type Harmonics } from '../../../core/field/harmonics.ts';
import { disturbingHarmonics } from '../../../core/field/normal-field.ts';
import { extent, sum } from '../../../core/numeric/statistics.ts';
import type { Fact, Figure, Section } from '../../../presentation/figures.ts';
import {
  columnOf,
  formatNumber,
  quantity,
  tabulate,
  type Grid,
  type Table,
} from '../../../presentation/table.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { Reference } from '../../framework/field/reference.ts';
import type { MethodResult } from '../../framework/method.ts';
import type { RingSet } from './data-sets.ts';
import { setResults, valueCount } from './set-results.ts';
import type { SphericalSettings } from './settings.ts';
import type { Hypothesis } from './signal.ts';
import { coefficientTable, degreeTable, orderTable, type Compared } from './spectra.ts';

interface Solution {
  readonly model: GravityModel;
  readonly comparison: GravityModel | null;
  readonly residuals: readonly RingSet[];
  readonly maps: readonly Grid[];
}

export interface Outcome {
  readonly settings: SphericalSettings;
  readonly reference: Reference;
  readonly sets: readonly RingSet[];
  readonly hypothesis: Hypothesis;
  readonly weighsModel: boolean;
  readonly prior: Prior;
  readonly analysis: RingAnalysis;
  readonly latitudes: readonly number[];
  /** Null if only errors were asked for. */
  readonly solution: Solution | null;
}

const RULE_NAMES = { 'tscherning-rapp': "Tscherning and Rapp's model", kaula: "Kaula's rule" } as const;

function comparedFields({ model, comparison }: Solution, { normal }: Reference): Compared {
  const lessNormal = (field: Harmonics): Harmonics =>
    disturbingHarmonics(field, normal, { lowestDegree: 2, degree: field.degree });
  if (!comparison) return { solution: lessNormal(model), other: null };
  // Data that do not say their tide system are compared as they are.
  const { tideSystem } = model.tideSystem === 'unknown' ? comparison : model;
  const other = convertModel(toDegree(comparison, Math.min(comparison.degree, model.degree)), {
    ...model,
    tideSystem,
  });
  return { solution: lessNormal(model), other: { ...lessNormal(other), name: comparison.name } };
}

/** The last degree before the data first take less than half of its variance. */
function resolvedDegree(degrees: Table): number {
  const [priors, sigmas] = ['prior', 'sigma'].map((name) => columnOf(degrees, name).values as number[]);
  const first = sigmas.findIndex((sigma, row) => sigma > Math.SQRT1_2 * priors[row]);
  return 1 + (first < 0 ? sigmas.length : first);
}

function conventionsOf({ settings, reference, hypothesis, weighsModel, prior }: Outcome): Fact[] {
  const { signalDegree, isEndless } = hypothesis;
  const rule = `${RULE_NAMES[settings.signal]}${settings.signalScale === 1 ? '' : `, times ${settings.signalScale}`}`;
  return [
    ...reference.conventions.filter(
      ({ label }) => label !== 'Deflections' && (reference.model || label !== 'Degree zero'),
    ),
    {
      label: 'Geometry',
      value:
        "Each parallel has its true radius and geocentric latitude. Heights count from the ellipsoid, and the estimate's derivatives are along the radius.",
    },
    {
      label: 'Signal',
      value: `${weighsModel ? `The reference model's errors to degree ${reference.degree}, and above it ${rule}` : rule}. ${isEndless ? `It is modelled to degree ${signalDegree}, and the rest counts as noise.` : `The data end at degree ${signalDegree}.`} ${prior.deviations[0] > 0 ? 'Degree 0 is estimated, and degree 1 is held.' : 'Degrees 0 and 1 are held.'}`,
    },
  ];
}

function spectrumSections({ solution, analysis }: Outcome, orders: Table): Section[] {
  const geoid = { kind: 'line', yLabel: 'Geoid height', logarithmic: true } as const;
  const byDegree = { ...geoid, table: 'degrees', x: 'degree' };
  const hasComparison = Boolean(solution?.comparison);
  const [least, most] = extent(analysis.heightErrors);
  const errors: Section = {
    title: 'Errors',
    text: `Errors of degrees 2 to ${analysis.degree}, as geoid heights. The field above that is left out. The error by latitude lies on the ellipsoid, and takes in the correlations of the coefficients.`,
    figures: [
      { ...byDegree, title: 'Error by degree', y: ['prior', 'sigma', 'cumulative'] },
      {
        ...geoid,
        title: 'Error by order',
        table: 'orders',
        x: 'order',
        y: orders.columns.slice(1).map(({ name }) => name),
      },
      {
        ...geoid,
        title: 'Error by latitude',
        table: 'latitudes',
        x: 'lat',
        y: ['sigma'],
        logarithmic: most > 10 * least,
      },
    ],
    tables: [],
    longTables: ['orders', 'latitudes', ...(solution ? [] : ['degrees', 'coefficients'])],
  };
  if (!solution) return [errors];
  const model: Section = {
    title: 'Model',
    text: 'The estimated field, less the normal one. Each degree is given as the RMS of its geoid heights. Other methods take this run as their model, by its name.',
    figures: [
      {
        ...byDegree,
        title: 'Signal and error by degree',
        y: ['solution', 'sigma', ...(hasComparison ? ['difference'] : [])],
      },
      ...(hasComparison
        ? [
            {
              kind: 'line',
              title: `Correlation with ${solution.comparison!.name}`,
              table: 'degrees',
              x: 'degree',
              y: ['correlation'],
            } as const,
          ]
        : []),
      ...solution.maps.map(({ name, title }): Figure => ({
        kind: 'map',
        title,
        layers: [{ kind: 'grid', grid: name }],
      })),
    ],
    tables: [],
    longTables: ['degrees', 'coefficients'],
  };
  return [model, errors];
}

export function sphericalResults(outcome: Outcome): MethodResult {
  const { reference, sets, hypothesis, prior, analysis, latitudes, solution } = outcome;
  const { degree, varianceFactor, heightErrors } = analysis;
  const fields = solution && comparedFields(solution, reference);
  const [degrees, orders] = [degreeTable(analysis, prior, fields), orderTable(analysis)];
  const byLatitude = tabulate('latitudes', 'Error of geoid height by latitude', latitudes, [
    quantity('lat', 'Latitude', '°', inDegrees, { decimals: 0 }),
    quantity('sigma', 'Formal error', 'm', (_, index) => heightErrors[index]),
  ]);
  const data = setResults(sets, solution?.residuals, degree);
  const used = sum(sets.map(valueCount));
  const geoidError = columnOf(degrees, 'cumulative').values.at(-1) as number;
  const resolved = resolvedDegree(degrees);
  const difference =
    fields?.other && compareBand(fields.solution, fields.other, 2, fields.other.degree).difference;
  return {
    summary: {
      used,
      degree,
      signalDegree: hypothesis.isEndless ? null : hypothesis.signalDegree,
      resolvedDegree: outcome.weighsModel ? null : resolved,
      geoidError,
      ...(solution && { varianceFactor, difference: difference ?? null }),
    },
    headline: [
      { label: 'Formal geoid error', value: `${formatNumber(geoidError, 3)} m` },
      { label: 'Values', value: used.toLocaleString('en-US') },
      { label: 'Degree', value: String(degree) },
      ...(outcome.weighsModel ? [] : [{ label: 'Signal above error to degree', value: String(resolved) }]),
      ...(solution ? [{ label: 'Variance factor', value: formatNumber(varianceFactor, 3) }] : []),
      ...(fields?.other
        ? [{ label: `Difference from ${fields.other.name}`, value: `${formatNumber(difference!, 3)} m` }]
        : []),
    ],
    conventions: conventionsOf(outcome),
    sections: [...spectrumSections(outcome, orders), data.section],
    parts: [
      degrees,
      orders,
      byLatitude,
      coefficientTable(analysis, solution?.model),
      ...data.parts,
      ...(solution?.maps ?? []),
    ],
    products: solution ? [{ kind: 'model', records: [solution.model] }] : [],
  };
}
