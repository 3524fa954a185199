import type { GlobalAdjustment } from '../../../core/adjustment/adjust.ts';
import { applyHelmert, fitHelmert } from '../../../core/adjustment/helmert.ts';
import { stationEstimates, type StationEstimate } from '../../../core/adjustment/station-covariance.ts';
import { formatDay } from '../../../core/earth/time.ts';
import { listSome } from '../../../core/input-error.ts';
import { max, mean, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { apply, norm, subtract, type Vector3 } from '../../../core/numeric/vector.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import {
  daysOutside,
  placedOnDay,
  positionOnDay,
  solutionsByStation,
  stationKey,
  validOn,
  type Station,
} from '../../../core/tracking/station.ts';
import { formatNumber, tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import type { Inputs } from '../inputs.ts';
import { scatterChart, worldMap } from '../results/figures.ts';
import { fact, merge, present, type Conventions, type Findings } from '../results/findings.ts';
import {
  axisColumns,
  CARTESIAN_AXES,
  ellipseColumns,
  LOCAL_AXES,
  siteColumns,
} from '../results/station-columns.ts';
import type { Network, NetworkStation } from './network.ts';
import type { AdjustmentPlan } from './plan.ts';
import type { AdjustmentSettings } from './settings.ts';

interface StationRow extends NetworkStation {
  /** A fixed or unobserved station has none. */
  readonly estimate?: StationEstimate;
  /** Adjusted minus the comparison: east, north and up. */
  readonly difference?: Vector3;
}

type StationPlan = Pick<AdjustmentPlan, 'inputs' | 'network' | 'comparison'> & {
  readonly settings: Pick<AdjustmentSettings, 'compareStations'>;
};

const placeOf = ({ estimate, position }: StationRow): Vector3 => estimate?.position ?? position;

export function comparedStations(inputs: Inputs, name: string | undefined): Station[] | null {
  return name ? inputs.read('stations', [inputs.require(['stations'], name, 'set of stations')]) : null;
}

function stationRows({ network, comparison }: StationPlan, adjustment: GlobalAdjustment): StationRow[] {
  const { stations, day, datum } = network;
  const estimates = stationEstimates(new Workspace(), stations, adjustment);
  const solutions = solutionsByStation(comparison ?? []);
  const pairs = [...estimates.keys()].flatMap((entry) => {
    const own = solutions.get(stationKey(entry.station.code));
    const from = own && positionOnDay(validOn(own, entry.days.length > 0 ? mean(entry.days) : day), day);
    return from ? { entry, from, to: entry.position, sigma: 1 } : [];
  });
  // What the datum holds is a choice, so the compared stations are transformed to share it.
  const defining = pairs.filter(({ entry }) => datum.stations.includes(entry));
  const shared = fitHelmert(defining, datum.parameters);
  const compared = new Map(
    pairs.map(({ entry, from }) => [entry, shared ? applyHelmert(shared, from) : from]),
  );
  return stations.map((entry) => {
    const [estimate, other] = [estimates.get(entry), compared.get(entry)];
    const difference = estimate && other && apply(estimate.axes, subtract(estimate.position, other));
    return { ...entry, estimate, difference };
  });
}

/** The RMS distance from the compared stations, and the RMS of each difference over its error. */
function agreementFindings(
  { network: { datum }, settings }: StationPlan,
  compared: readonly StationRow[],
): Findings {
  const ratios = compared.flatMap(({ station, difference, estimate }) => {
    // The east of a held longitude has neither a difference nor an error.
    const isAnchor = datum.stations.length === 1 && datum.stations[0].station === station;
    return difference!.map((value, axis) => value / estimate!.localSigmas[axis]).slice(isAnchor ? 1 : 0);
  });
  const stationDistance = rootMeanSquare(compared, ({ difference }) => norm(difference!));
  const stationRatio = rootMeanSquare(ratios);
  const shown = `${formatNumber(stationDistance, 2)} m, ${formatNumber(stationRatio, 2)} σ`;
  return {
    summary: { stationDistance, stationRatio },
    headline: [fact(`Stations against ${settings.compareStations}`, shown)],
  };
}

function stationTable(rows: readonly StationRow[], isAdjusted: boolean, isCompared: boolean): Table {
  const axes = axisColumns<StationRow>;
  const detail = { detail: true };
  const localErrors = [
    ...axes(LOCAL_AXES, '*', 'Shift *', ({ estimate }) => estimate?.correction),
    ...axes(LOCAL_AXES, '*-sigma', 'σ *', ({ estimate }) => estimate?.localSigmas)
      // The ellipse says much the same as east and north.
      .map((column, axis) => ({ ...column, detail: axis < 2 })),
    ...ellipseColumns<StationRow>(({ estimate }) => estimate?.ellipse),
  ];
  const cartesianErrors = [
    ...axes(CARTESIAN_AXES, '*-sigma', 'σ *', ({ estimate }) => estimate?.sigmas, detail),
    ...axes(CARTESIAN_AXES, '*-start', 'Start *', ({ position }) => position, detail),
  ];
  return tabulate('stations', 'Stations', rows, [
    text('id', 'Station', ({ station }) => station.code),
    rows.some(({ solution }) => solution !== null) &&
      whole('solution', 'Solution', ({ solution }) => solution),
    text('status', 'Status', ({ status, estimate }) =>
      status === 'fixed' || estimate ? status : 'unobserved',
    ),
    ...siteColumns(placeOf, 8),
    ...(isAdjusted ? localErrors : []),
    ...(isCompared ? axes(LOCAL_AXES, '*-difference', 'Difference *', (row) => row.difference, detail) : []),
    ...axes(CARTESIAN_AXES, '*', '*', placeOf, { detail: isAdjusted }),
    ...(isAdjusted ? cartesianErrors : []),
  ]);
}

function stationRecord(row: StationRow, day: number): Station {
  const { station, observed, status, estimate } = row;
  return {
    ...placedOnDay(station, placeOf(row), day),
    ...(estimate && { ...observed, status, sigma: max(estimate.sigmas) }),
    covariance: estimate?.covariance,
  };
}

export function stationConvention({ stations }: Network): Conventions {
  const codes = (isMeant: (entry: NetworkStation) => boolean): string =>
    listSome(stations.filter(isMeant).map(({ station }) => station.code));
  const solutions = solutionsByStation(stations.map(({ station }) => station));
  const split = listSome([...solutions.values()].flatMap((own) => own[1]?.code ?? []));
  const outside = codes(({ station, days }) => days.some((day) => daysOutside(station, day) > 0));
  const sentences = [
    stations.some(({ station }) => norm(station.velocity) > 0)
      ? 'Each pass takes the position of its own date, by the velocity of the solution that is valid then.'
      : 'No station has a velocity.',
    split && `More than one solution is in use for ${split}.`,
    outside && `Passes of ${outside} lie outside the span of every solution, and take the nearest.`,
    stations.some(({ station }) => station.eccentricities) &&
      'Eccentricities are applied, but an antenna height that comes with a pass replaces their vertical part.',
  ];
  return { 'Station positions': present(sentences).join(' ') };
}

/** The table, the section and the product of the network's stations, if it has any. */
export function stationFindings(plan: StationPlan, adjustment: GlobalAdjustment): Findings {
  const { inputs, network, settings } = plan;
  const rows = stationRows(plan, adjustment);
  if (rows.length === 0) return {};
  const idle = rows
    .filter(({ column, estimate }) => column !== null && !estimate)
    .map((row) => row.station.code);
  if (idle.length > 0)
    inputs.warn(`No observation of ${listSome(idle)} is in use, so they keep their listed positions.`);
  const compared = rows.filter(({ difference }) => difference);
  const [isAdjusted, isCompared] = [network.unknowns.length > 0, compared.length > 0];
  if (plan.comparison && !isCompared)
    inputs.warn(`No adjusted station is in ${settings.compareStations}, so there is no comparison.`);

  const table = stationTable(rows, isAdjusted, isCompared);
  const differences = LOCAL_AXES.map((axis) => `${axis}-difference`);
  const section = {
    title: 'Stations',
    text: `Positions on ${formatDay(network.day)}. ${network.datum.description}${isAdjusted ? ' Shifts are adjusted minus starting positions.' : ''}`,
    figures: [
      worldMap('Network', { kind: 'stations', table }),
      isCompared &&
        scatterChart(`Adjusted minus ${settings.compareStations}`, table, 'id', differences, 'Difference'),
    ],
    tables: [table],
  };
  if (rows.some(({ status }) => status === 'weighted')) inputs.decide('stationSigma', "each station's own");
  return merge(isCompared && agreementFindings(plan, compared), {
    used: network.datum.used,
    sections: [section],
    products: [{ kind: 'stations', records: rows.map((row) => stationRecord(row, network.day)) }],
  });
}
