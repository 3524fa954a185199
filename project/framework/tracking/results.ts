import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import type { Iteration } from '../../../core/adjustment/checkpoint.ts';
import { counted, InputError, listSome } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { joinEphemerides } from '../../../core/orbit/ephemeris.ts';
import { WET_ZENITH_DELAY } from '../../../core/tracking/troposphere.ts';
import type { Fact, Section } from '../../../presentation/figures.ts';
import { formatNumber, quantity, tabulate, whole, type Table } from '../../../presentation/table.ts';
import { trackTable } from '../../views/tracks.ts';
import type { MethodResult } from '../method.ts';
import { agreementFacts } from './agreement.ts';
import { arcTables, positionSigma, usedIn } from './arc-tables.ts';
import { dopplerFit } from './doppler-results.ts';
import { forceConventions, forceSizes } from './force-results.ts';
import { warnOfNegativeDrag } from './negative-drag.ts';
import { normalsProduct } from './kept-normals.ts';
import { manoeuvreResults } from './manoeuvres.ts';
import type { AdjustmentPlan } from './plan.ts';
import { positionFit } from './position-results.ts';
import { smallEffectsConvention, stationConvention } from './station-conventions.ts';
import { stationResults } from './station-results.ts';
import { statisticsResults } from './statistics-results.ts';

function iterationTable(iterations: readonly Iteration[]): Table {
  const isDamped = iterations.some(({ dampingSigma }) => dampingSigma > 0);
  return tabulate('iterations', 'Iterations', iterations, [
    whole('iteration', 'Iteration', (_, index) => index + 1),
    quantity('before', 'RMS before', 'stated σ', ({ before }) => before),
    quantity('after', 'RMS after', 'stated σ', ({ after }) => after),
    whole('used', 'Used', ({ used }) => used),
    whole('rejected', 'Rejected', ({ rejected }) => rejected),
    quantity('shift', 'Largest orbit shift', 'm', ({ largestShift }) => largestShift, { decimals: 3 }),
    ...(isDamped
      ? [
          quantity<Iteration>('damping', 'Density σ', 'kg/m²', ({ dampingSigma }) => dampingSigma, {
            decimals: 0,
          }),
        ]
      : []),
    quantity('correlation', 'Correlation factor', '', ({ correlationFactor }) => correlationFactor, {
      decimals: 1,
    }),
    quantity('seconds', 'Time', 's', ({ seconds }) => seconds, { decimals: 2 }),
  ]);
}

function warnOfWeaknesses(
  { inputs, settings, problem }: AdjustmentPlan,
  { arcs, skipped, converged, varianceFactor, iterations }: Adjustment,
): void {
  for (const [reason, lost] of Map.groupBy(skipped, (entry) => entry.reason)) {
    inputs.warn(
      `Skipped ${counted(lost.length, 'arc')}, ${listSome(
        lost.map(({ arc }) => arc.name),
        4,
      )}: ${reason}.`,
    );
  }
  const weak = arcs
    .filter((fitted) => usedIn(fitted) > 0 && positionSigma(fitted) > 0.1 * settings.stateSigma)
    .map(({ arc }) => arc.name);
  if (weak.length > 0)
    inputs.warn(
      `The observations barely determine the orbit of ${listSome(weak, 4)}. It rests partly on the starting orbit.`,
    );
  // A layer's short arcs are no orbits to predict from, and their drag is meant to take up what the blocks miss.
  if (!problem.model.layer)
    warnOfNegativeDrag(
      inputs,
      arcs.filter((fitted) => usedIn(fitted) > 0),
    );
  if (!converged)
    inputs.warn(
      `The adjustment has not converged after ${counted(iterations.length, 'iteration')}. This is its last iteration, not a solution.`,
    );
  if (varianceFactor > 100) {
    inputs.warn(
      `The residuals are ${formatNumber(Math.sqrt(varianceFactor), 2)} times the stated sigmas. The errors allow for that, but the model may not suit the data.`,
    );
  }
}

function observationConventions(
  {
    problem: {
      model: { doppler },
    },
  }: AdjustmentPlan,
  hasDoppler: boolean,
  correlationFactor: number,
): Fact[] {
  const troposphere = {
    niell: `Saastamoinen's dry delay and ${WET_ZENITH_DELAY} m of wet delay, with Niell's mapping`,
    nwl: 'The Naval Weapons Laboratory model',
    none: 'No troposphere',
  }[doppler.troposphere];
  const ionosphere = doppler.ionosphere
    ? 'The ionosphere is removed where a pass has two frequencies.'
    : 'The ionosphere is not removed.';
  return [
    ...(hasDoppler
      ? [
          {
            label: 'Doppler',
            value: `One-way range rate with light time, positive when receding. ${troposphere}. ${ionosphere}`,
          },
        ]
      : []),
    {
      label: 'Errors',
      value: `One standard deviation. Variances are scaled by the variance factor of their group${correlationFactor > 1 ? `, and by ${correlationFactor.toFixed(1)} for the serial correlation of the residuals` : ', for uncorrelated observations'}. Residuals are observed minus computed.`,
    },
  ];
}

/** All that `orbit` and `layer` have in common. `extraSections` come after the residuals. */
export function adjustmentResult(
  plan: AdjustmentPlan,
  adjustment: Adjustment,
  extraSections: readonly Section[] = [],
): MethodResult {
  const { arcs, iterations, varianceFactor, redundancy, converged } = adjustment;
  warnOfWeaknesses(plan, adjustment);
  const doppler = dopplerFit(plan, adjustment);
  const positions = positionFit(plan, adjustment, doppler ? 'position-residuals' : 'residuals');
  const fits = [doppler, positions].filter((fit) => fit !== null);
  if (fits.length === 0) throw new InputError('No observation fits the adjusted orbits.');
  const stations = stationResults(plan, adjustment);
  const statistics = statisticsResults(plan, adjustment);
  const fitted = Map.groupBy(
    arcs.filter((arc) => usedIn(arc) > 0),
    ({ arc }) => arc.satellite,
  );
  const orbits = [...fitted.values()].map((own) =>
    joinEphemerides(own.map(({ result }) => result.ephemeris)),
  );
  const [{ rms, used, rejected }] = fits;
  const { correlationFactor } = iterations[iterations.length - 1];
  const agreement = agreementFacts(stations, plan.settings.compareStations);
  const { model } = plan.problem;
  const shown = arcs.find((arc) => !arc.arc.held && usedIn(arc) > 0 && arc.result.ephemeris.times.length > 1);
  const densities = adjustment.offsets.subarray(model.globalCount - (model.layer?.blocks.length ?? 0));
  const extras = [
    manoeuvreResults(plan.manoeuvres),
    shown && forceSizes(model, shown.arc, shown.result.parameters, shown.result.ephemeris, densities),
  ].filter((extra) => !!extra);

  return {
    summary: {
      rms,
      used,
      rejected,
      ...(doppler &&
        positions && {
          positionRms: positions.rms,
          positionsUsed: positions.used,
          positionsRejected: positions.rejected,
        }),
      varianceFactor: Number.isFinite(varianceFactor) ? varianceFactor : null,
      redundancy,
      correlationFactor,
      arcs: arcs.length,
      manoeuvres: plan.manoeuvres.length,
      iterations: iterations.length,
      converged,
      ...statistics.summary,
      ...agreement.summary,
    },
    headline: [
      ...(doppler ? [{ label: 'Doppler RMS', value: doppler.shownRms }] : []),
      ...(positions ? [{ label: 'Position RMS, 3D', value: positions.shownRms }] : []),
      { label: 'Observations used', value: sum(fits.map((fit) => fit.used)).toLocaleString('en-US') },
      { label: 'Rejected', value: sum(fits.map((fit) => fit.rejected)).toLocaleString('en-US') },
      { label: 'Variance factor (σ₀²)', value: formatNumber(varianceFactor, 3) },
      statistics.headline,
      { label: 'Arcs', value: String(arcs.length) },
      { label: 'Iterations', value: `${iterations.length}${converged ? '' : ', not converged'}` },
      ...agreement.headline,
    ],
    conventions: [
      ...forceConventions(plan.setup, plan.problem.arcs),
      ...(doppler ? [stationConvention(plan.network), smallEffectsConvention(plan.setup.preset)] : []),
      ...observationConventions(plan, doppler !== null, correlationFactor),
    ],
    sections: [
      ...fits.flatMap((fit) => fit.sections),
      ...extraSections,
      ...(stations ? [stations.section] : []),
      {
        title: 'Orbits',
        text: 'Each arc has its own position and velocity at its start, and its own force parameters. Where drag has several intervals, the table of arcs gives their mean.',
        figures: [
          {
            kind: 'map',
            title: 'Ground tracks of the first hours',
            layers: [
              { kind: 'tracks', table: 'tracks' },
              ...(stations ? [{ kind: 'stations', table: 'stations' } as const] : []),
            ],
          },
        ],
        ...(sum(arcs.map(({ arc }) => arc.unknowns.length)) > 50
          ? { tables: ['arcs'], longTables: ['parameters'] }
          : { tables: ['arcs', 'parameters'] }),
      },
      ...extras.map(({ section }) => section),
      statistics.section,
      {
        title: 'Iterations',
        text: 'The RMS is in units of the stated sigmas. Outliers are edited only once the fit has settled.',
        figures: [],
        tables: ['iterations'],
      },
    ],
    parts: [
      ...fits.flatMap((fit) => fit.tables),
      ...(stations ? [stations.table] : []),
      ...arcTables(arcs),
      ...extras.flatMap(({ tables }) => tables),
      ...statistics.tables,
      trackTable(orbits),
      iterationTable(iterations),
    ],
    products: [
      { kind: 'orbit', records: orbits },
      ...(stations ? [{ kind: 'stations', records: stations.product } as const] : []),
      ...normalsProduct(plan, adjustment),
    ],
  };
}
