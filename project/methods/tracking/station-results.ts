import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import { localAxes, toGeodetic } from '../../../core/earth/ellipsoid.ts';
import { formatDay } from '../../../core/earth/time.ts';
import { listSome } from '../../../core/input-error.ts';
import { sumOfSquares } from '../../../core/numeric/dense.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import {
  add,
  apply,
  dot,
  norm,
  subtract,
  turnAboutZ,
  vectorAt,
  type Matrix3,
  type Vector3,
} from '../../../core/numeric/vector.ts';
import { positionOnDay, stationKey, stationsOnDay, type Station } from '../../../core/tracking/station.ts';
import type { Section } from '../../../presentation/figures.ts';
import { quantity, tabulate, text, type ColumnSource, type Table } from '../../../presentation/table.ts';
import type { NetworkStation } from './network.ts';
import type { AdjustmentPlan } from './plan.ts';

interface AdjustedStation extends NetworkStation {
  readonly adjusted: Vector3;
  /** East, north and up; null for a fixed station. */
  readonly correction: Vector3 | null;
  readonly localSigmas: readonly number[] | null;
  readonly sigmas: readonly number[] | null;
  /** Adjusted minus the comparison, east, north and up. */
  readonly difference: Vector3 | null;
}

export interface StationResults {
  readonly table: Table;
  readonly section: Section;
  readonly product: readonly Station[];
  /** The RMS distance from the compared stations in metres, and the RMS of each difference over its error. */
  readonly agreement: { readonly distance: number; readonly ratio: number } | null;
}

const IDENTITY: Matrix3 = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

function adjustStations(
  { network, comparison }: AdjustmentPlan,
  { offsets, root, varianceScale, resting }: Adjustment,
): AdjustedStation[] {
  const compared = stationsOnDay(comparison ?? [], network.day);
  const placeOf = ({ station }: NetworkStation): Vector3 | undefined => {
    const other = compared.get(stationKey(station.code));
    return other && positionOnDay(other, network.day);
  };
  // A held longitude is a choice of datum, so the compared stations are turned to share it.
  const anchor = network.anchor && placeOf(network.anchor);
  const turn = turnAboutZ(
    anchor ? toGeodetic(anchor).longitude - toGeodetic(network.anchor.position).longitude : 0,
  );
  return network.stations.map((entry) => {
    const { column, position } = entry;
    if (column === null || resting.includes(column))
      return {
        ...entry,
        adjusted: position,
        correction: null,
        localSigmas: null,
        sigmas: null,
        difference: null,
      };
    const axes = localAxes(toGeodetic(position));
    const sigmaAlong = (axis: Vector3): number =>
      Math.sqrt(
        varianceScale *
          sumOfSquares(
            Array.from({ length: root.rows }, (_, row) =>
              dot(axis, vectorAt(root.data, row * root.stride + column)),
            ),
          ),
      );
    const adjusted = add(position, vectorAt(offsets, column));
    const other = placeOf(entry);
    return {
      ...entry,
      adjusted,
      correction: apply(axes, vectorAt(offsets, column)),
      localSigmas: axes.map(sigmaAlong),
      sigmas: IDENTITY.map(sigmaAlong),
      difference: other ? apply(axes, subtract(adjusted, apply(turn, other))) : null,
    };
  });
}

export function stationResults(plan: AdjustmentPlan, adjustment: Adjustment): StationResults | null {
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
    read: (station: AdjustedStation) => readonly number[] | null,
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
          ...triple(local, '*-sigma', 'σ *', ({ localSigmas }) => localSigmas, false),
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
      text: `Positions on ${formatDay(plan.network.day)}. ${plan.network.datum}${isAdjusted ? ' Shifts are adjusted minus starting positions.' : ''}`,
      figures: [
        { kind: 'map', title: 'Network', layers: [{ kind: 'stations', table: 'stations' }] },
        ...(compared.length > 0 ? [comparisonChart] : []),
      ],
      tables: ['stations'],
    },
    product: stations.map(({ station, adjusted, sigmas }) => ({
      ...station,
      position: adjusted,
      referenceDay: plan.network.day,
      sigma: sigmas ? Math.max(...sigmas) : station.sigma,
    })),
    agreement:
      compared.length === 0
        ? null
        : {
            distance: rootMeanSquare(compared.map(({ difference }) => norm(difference!))),
            ratio: rootMeanSquare(
              compared.flatMap(({ station, difference, localSigmas }) =>
                difference!
                  .map((value, axis) => value / localSigmas![axis])
                  .slice(station === plan.network.anchor?.station ? 1 : 0),
              ),
            ),
          },
  };
}
