import type { GlobalAdjustment } from '../../../core/adjustment/adjust.ts';
import type { ErrorEllipse } from '../../../core/adjustment/ellipse.ts';
import { applyHelmert, fitHelmert } from '../../../core/adjustment/helmert.ts';
import { localErrors, stationCovariances } from '../../../core/adjustment/station-covariance.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import { localAxes, toGeodetic } from '../../../core/earth/ellipsoid.ts';
import { formatDay } from '../../../core/earth/time.ts';
import { listSome } from '../../../core/input-error.ts';
import { mean, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { add, apply, norm, subtract, vectorAt, type Vector3 } from '../../../core/numeric/vector.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import {
  placedOnDay,
  positionOnDay,
  solutionsByStation,
  stationKey,
  validOn,
  type Station,
} from '../../../core/tracking/station.ts';
import type { Section } from '../../../presentation/figures.ts';
import {
  quantity,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type Table,
} from '../../../presentation/table.ts';
import { ellipseColumns } from '../results/station-columns.ts';
import type { Network, NetworkStation } from './network.ts';
import type { AdjustmentPlan } from './plan.ts';

/** A fixed or unobserved station has only its position. */
interface AdjustedStation extends NetworkStation {
  readonly adjusted: Vector3;
  /** East, north and up. */
  readonly correction?: Vector3;
  readonly localSigmas?: readonly number[];
  readonly sigmas?: readonly number[];
  readonly ellipse?: ErrorEllipse;
  readonly covariance?: Float64Array;
  /** Adjusted minus the comparison, east, north and up. */
  readonly difference?: Vector3;
}

type StationPlan = Pick<AdjustmentPlan, 'inputs' | 'network' | 'comparison'> & {
  readonly settings: { readonly compareStations?: string };
};

export interface StationResults {
  readonly table: Table;
  readonly section: Section;
  readonly product: readonly Station[];
  /** The RMS distance from the compared stations in metres, and the RMS of each difference over its error. */
  readonly agreement: { readonly distance: number; readonly ratio: number } | null;
}

/** What the datum holds is a choice, so the compared stations are transformed to share it. */
function comparedPlaces(
  { stations, day, datum }: Network,
  comparison: readonly Station[],
  isAdjusted: (entry: NetworkStation) => boolean,
): Map<NetworkStation, Vector3> {
  const solutions = solutionsByStation(comparison);
  const pairs = stations.filter(isAdjusted).flatMap((entry) => {
    const own = solutions.get(stationKey(entry.station.code));
    const from = own && positionOnDay(validOn(own, entry.days.length > 0 ? mean(entry.days) : day), day);
    return from ? { entry, from, to: entry.position, sigma: 1 } : [];
  });
  const shared = fitHelmert(
    pairs.filter(({ entry }) => datum.stations.includes(entry)),
    datum.parameters,
  );
  return new Map(pairs.map(({ entry, from }) => [entry, shared ? applyHelmert(shared, from) : from]));
}

function adjustStations(
  { network, comparison }: StationPlan,
  { offsets, root, varianceScale, resting }: GlobalAdjustment,
): AdjustedStation[] {
  const isAdjusted = ({ column }: NetworkStation): boolean => column !== null && !resting.includes(column);
  const compared = comparedPlaces(network, comparison ?? [], isAdjusted);
  const columns = network.stations.filter(isAdjusted).map(({ column }) => column!);
  const covariances = stationCovariances(new Workspace(), root, columns, varianceScale);
  return network.stations.map((entry) => {
    const { column, position } = entry;
    if (!isAdjusted(entry)) return { ...entry, adjusted: position };
    const axes = localAxes(toGeodetic(position));
    const covariance = covariances[columns.indexOf(column!)];
    const own = covariance.subarray(-9);
    const shift = vectorAt(offsets, column!);
    const [adjusted, other] = [add(position, shift), compared.get(entry)];
    return {
      ...entry,
      adjusted,
      correction: apply(axes, shift),
      ...localErrors(own, axes),
      sigmas: [0, 4, 8].map((place) => Math.sqrt(own[place])),
      covariance,
      difference: other && apply(axes, subtract(adjusted, other)),
    };
  });
}

/** The east of a held longitude has neither a difference nor an error. */
function differenceRatios(
  { datum }: Network,
  { station, difference, localSigmas }: AdjustedStation,
): number[] {
  const isAnchor = datum.stations.length === 1 && datum.stations[0].station === station;
  return difference!.map((value, axis) => value / localSigmas![axis]).slice(isAnchor ? 1 : 0);
}

export function stationResults(plan: StationPlan, adjustment: GlobalAdjustment): StationResults | null {
  const stations = adjustStations(plan, adjustment);
  if (stations.length === 0) return null;
  const isAdjusted = stations.some(({ column }) => column !== null);
  const idle = stations
    .filter(({ column, correction }) => column !== null && !correction)
    .map(({ station }) => station.code);
  if (idle.length > 0)
    plan.inputs.warn(`No observation of ${listSome(idle)} is in use, so they keep their listed positions.`);
  const compared = stations.filter(({ difference }) => difference);
  if (plan.comparison && compared.length === 0)
    plan.inputs.warn(
      `No adjusted station is in ${plan.settings.compareStations}, so there is no comparison.`,
    );

  const triple = (
    axes: readonly string[],
    name: string,
    label: string,
    read: (station: AdjustedStation) => readonly number[] | undefined,
    detail: boolean,
  ): ColumnSource<AdjustedStation>[] =>
    axes.map((axis, index) =>
      quantity(name.replace('*', axis), label.replace('*', axis), 'm', (station) => read(station)?.[index], {
        decimals: 3,
        detail,
      }),
    );
  const [local, cartesian] = [
    ['east', 'north', 'up'],
    ['x', 'y', 'z'],
  ];
  const table = tabulate('stations', 'Stations', stations, [
    text('id', 'Station', ({ station }) => station.code),
    ...(stations.some(({ solution }) => solution !== null)
      ? [whole<AdjustedStation>('solution', 'Solution', ({ solution }) => solution)]
      : []),
    text('status', 'Status', ({ status, correction }) =>
      status === 'fixed' || correction ? status : 'unobserved',
    ),
    quantity('lat', 'Latitude', '°', ({ adjusted }) => toGeodetic(adjusted).latitude / DEGREE, {
      decimals: 8,
    }),
    quantity('lon', 'Longitude', '°', ({ adjusted }) => toGeodetic(adjusted).longitude / DEGREE, {
      decimals: 8,
    }),
    quantity('height', 'Height', 'm', ({ adjusted }) => toGeodetic(adjusted).height, { decimals: 3 }),
    ...(isAdjusted
      ? [
          ...triple(local, '*', 'Shift *', ({ correction }) => correction, false),
          ...triple(local, '*-sigma', 'σ *', ({ localSigmas }) => localSigmas, false).map(
            // On the report's narrow page, the ellipse stands for east and north.
            (column, axis) => ({ ...column, detail: axis < 2 }),
          ),
          ...ellipseColumns<AdjustedStation>(({ ellipse }) => ellipse ?? null),
        ]
      : []),
    ...(compared.length > 0
      ? triple(local, '*-difference', 'Difference *', ({ difference }) => difference, true)
      : []),
    ...triple(cartesian, '*', '*', ({ adjusted }) => adjusted, isAdjusted),
    ...(isAdjusted
      ? [
          ...triple(cartesian, '*-sigma', 'σ *', ({ sigmas }) => sigmas, true),
          ...triple(cartesian, '*-start', 'Start *', ({ position }) => position, true),
        ]
      : []),
  ]);

  const comparisonChart = {
    kind: 'scatter',
    title: `Adjusted minus ${plan.settings.compareStations}`,
    table: 'stations',
    x: 'id',
    y: local.map((axis) => `${axis}-difference`),
    yLabel: 'Difference',
  } as const;
  return {
    table,
    section: {
      title: 'Stations',
      text: `Positions on ${formatDay(plan.network.day)}. ${plan.network.datum.description}${isAdjusted ? ' Shifts are adjusted minus starting positions.' : ''}`,
      figures: [
        { kind: 'map', title: 'Network', layers: [{ kind: 'stations', table: 'stations' }] },
        ...(compared.length > 0 ? [comparisonChart] : []),
      ],
      tables: ['stations'],
    },
    product: stations.map(({ station, observed, adjusted, sigmas, covariance, status }) => ({
      ...placedOnDay(station, adjusted, plan.network.day),
      ...(covariance && { ...observed, status }),
      sigma: sigmas ? Math.max(...sigmas) : station.sigma,
      covariance,
    })),
    agreement:
      compared.length === 0
        ? null
        : {
            distance: rootMeanSquare(compared.map(({ difference }) => norm(difference!))),
            ratio: rootMeanSquare(compared.flatMap((station) => differenceRatios(plan.network, station))),
          },
  };
}
