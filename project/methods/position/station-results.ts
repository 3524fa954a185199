import { range } from 'd3-array';
import { errorEllipse, type ErrorEllipse } from '../../../core/adjustment/ellipse.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import { localAxes, toGeodetic } from '../../../core/earth/ellipsoid.ts';
import {
  add,
  apply,
  multiply,
  norm,
  subtract,
  transpose,
  vectorAt,
  ZERO,
  type Vector3,
} from '../../../core/numeric/vector.ts';
import { evidence, type Fix } from '../../../core/positioning/fix.ts';
import { mountAntenna, type Station } from '../../../core/tracking/station.ts';
import { quantity, tabulate, text, type ColumnSource, type Table } from '../../../presentation/table.ts';
import { ellipseColumns } from '../../framework/results/station-columns.ts';
import type { ChosenPass } from './passes.ts';

export interface FoundStation {
  readonly code: string;
  /** The mean modified Julian date of its passes. */
  readonly day: number;
  readonly passes: readonly ChosenPass[];
  readonly fix: Fix;
  readonly rival: Fix | undefined;
  readonly listed: Station | undefined;
}

const LOCAL_AXES = ['east', 'north', 'up'];
const metres = { decimals: 3 };

export function ellipseOf({ covariance }: Fix): ErrorEllipse {
  return errorEllipse(covariance[0][0], covariance[1][1], covariance[0][1]);
}

/** From the standard ellipse to that of 95 %, when the variance is estimated: the root of 2 F(2, redundancy). */
export function confidenceFactor({ redundancy, correlationFactor }: Fix): number {
  const freedom = Math.max(1, redundancy / correlationFactor);
  return Math.sqrt(freedom * (0.05 ** (-2 / freedom) - 1));
}

/** Found minus listed: east, north and up. What was found is the antenna, less any height that the passes state. */
export function differenceOf({ listed, fix, day, passes }: FoundStation): Vector3 | undefined {
  if (!listed) return undefined;
  const stated = passes[0].pass.stationAntenna;
  const { stationAntenna, stationOffset } = mountAntenna(listed, fix.position, day, passes[0].pass);
  return subtract(
    ZERO,
    add(apply(localAxes(toGeodetic(fix.position)), stationOffset), [0, 0, stationAntenna - stated]),
  );
}

function siteColumns<Row>(read: (row: Row) => Fix): ColumnSource<Row>[] {
  const site = (row: Row): ReturnType<typeof toGeodetic> => toGeodetic(read(row).position);
  return [
    quantity('lat', 'Latitude', '°', (row) => site(row).latitude / DEGREE, { decimals: 7 }),
    quantity('lon', 'Longitude', '°', (row) => site(row).longitude / DEGREE, { decimals: 7 }),
    quantity('height', 'Height', 'm', (row) => site(row).height, metres),
  ];
}

export function stationTable(found: readonly FoundStation[]): Table {
  const triple = (
    axes: readonly string[],
    [name, label]: readonly [string, string],
    read: (station: FoundStation, axis: number) => number | undefined,
    detail: boolean,
  ): ColumnSource<FoundStation>[] =>
    axes.map((axis, index) =>
      quantity(name.replace('*', axis), label.replace('*', axis), 'm', (row) => read(row, index), {
        ...metres,
        detail,
      }),
    );
  return tabulate('stations', 'Stations', found, [
    text('id', 'Station', ({ code }) => code),
    ...siteColumns<FoundStation>(({ fix }) => fix),
    ...triple(
      LOCAL_AXES,
      ['*-sigma', 'σ *'],
      ({ fix }, axis) => Math.sqrt(fix.covariance[axis][axis]),
      false,
    ),
    ...ellipseColumns<FoundStation>(({ fix }) => ellipseOf(fix)),
    quantity('factor', 'Factor for 95 %', '', ({ fix }) => confidenceFactor(fix), { decimals: 2 }),
    ...triple(['x', 'y', 'z'], ['*', '*'], ({ fix }, axis) => fix.position[axis], true),
  ]);
}

export function differenceTable(found: readonly FoundStation[]): Table {
  return tabulate('differences', 'Found minus listed', found, [
    text('id', 'Station', ({ code }) => code),
    ...['East', 'North', 'Up'].map((label, axis) =>
      quantity<FoundStation>(LOCAL_AXES[axis], label, 'm', (station) => differenceOf(station)![axis], metres),
    ),
    quantity('distance', 'Distance', 'm', (station) => norm(differenceOf(station)!), metres),
  ]);
}

export function rivalTable(found: readonly FoundStation[]): Table {
  return tabulate('mirrors', 'Mirror solutions', found, [
    text('id', 'Station', ({ code }) => code),
    ...siteColumns<FoundStation>(({ rival }) => rival!),
    quantity('distance', 'Distance', 'm', ({ fix, rival }) => norm(subtract(rival!.position, fix.position)), {
      display: { unit: 'km', factor: 1e-3 },
      decimals: 1,
    }),
    quantity('probability', 'Probability', '%', ({ fix, rival }) => 100 * rivalProbability(fix, rival!), {
      decimals: 1,
    }),
  ]);
}

/** If both were equally likely beforehand. */
export function rivalProbability(fix: Fix, rival: Fix): number {
  return 1 / (1 + Math.exp(evidence(fix, rival) / 2));
}

const OUTLINE_POINTS = 120;
const MOST_OUTLINES = 6;

/** Outlines about each found position. A single station has both its ellipses, and its listed position. */
export function outlineTable(found: readonly FoundStation[]): Table {
  const outline = (
    label: string,
    fix: Fix,
    factor: number,
  ): { label: string; east: number; north: number }[] => {
    const { major, minor, azimuth } = ellipseOf(fix);
    return range(OUTLINE_POINTS + 1).map((point) => {
      const turn = (2 * Math.PI * point) / OUTLINE_POINTS;
      const [along, across] = [factor * major * Math.cos(turn), factor * minor * Math.sin(turn)];
      const [sine, cosine] = [Math.sin(azimuth), Math.cos(azimuth)];
      return { label, east: along * sine + across * cosine, north: along * cosine - across * sine };
    });
  };
  const [{ fix }] = found;
  const difference = differenceOf(found[0]);
  const rows =
    found.length > 1
      ? found
          .slice(0, MOST_OUTLINES)
          .flatMap((station) => outline(station.code, station.fix, confidenceFactor(station.fix)))
      : [
          ...outline('Standard', fix, 1),
          ...outline('95 %', fix, confidenceFactor(fix)),
          ...(difference ? [{ label: 'Listed', east: -difference[0], north: -difference[1] }] : []),
        ];
  return tabulate('ellipses', 'Outlines of the ellipses', rows, [
    text('outline', 'Outline', ({ label }) => label),
    quantity('east', 'East', 'm', ({ east }) => east, metres),
    quantity('north', 'North', 'm', ({ north }) => north, metres),
  ]);
}

/** The stations were found apart, so their covariances with each other are zero. */
export function stationRecord({ code, day, fix }: FoundStation, place: number): Station {
  const axes = localAxes(toGeodetic(fix.position));
  const [east, north, up] = fix.covariance.map((row) => vectorAt(row, 0));
  const own = multiply(transpose(axes), multiply([east, north, up], axes));
  const covariance = new Float64Array(9 * (place + 1));
  covariance.set(own.flat(), 9 * place);
  return {
    code,
    name: '',
    position: fix.position,
    velocity: ZERO,
    referenceDay: day,
    firstDay: null,
    lastDay: null,
    status: 'weighted',
    sigma: Math.sqrt(Math.max(...own.map((row, axis) => row[axis]))),
    antennaHeight: 0,
    covariance,
  };
}
