import { DEGREE } from '../../../core/earth/constants.ts';
import { toGeodetic } from '../../../core/earth/ellipsoid.ts';
import { rootMeanSquare, sum } from '../../../core/numeric/statistics.ts';
import { norm, subtract, type Vector3 } from '../../../core/numeric/vector.ts';
import {
  confidenceFactor,
  ellipseOf,
  ellipseOutline,
  rivalProbability,
  sigmasOf,
  stationOfFix,
} from '../../../core/positioning/fix-errors.ts';
import type { Fix } from '../../../core/positioning/fix.ts';
import { formatNumber, tabulate, text, type Table } from '../../../presentation/table.ts';
import {
  metres,
  SHOWN_IN_KILOMETRES,
  textColumns,
  unitColumn,
  unitless,
} from '../../framework/results/columns.ts';
import { worldMap } from '../../framework/results/figures.ts';
import { fact, merge, type Drawing, type Findings } from '../../framework/results/findings.ts';
import {
  axisColumns,
  CARTESIAN_AXES,
  ellipseColumns,
  LOCAL_AXES,
  siteColumns,
} from '../../framework/results/station-columns.ts';
import type { ChosenPass } from './passes.ts';

export interface FoundStation {
  readonly code: string;
  /** The mean modified Julian date of its passes. */
  readonly day: number;
  readonly passes: readonly ChosenPass[];
  readonly fix: Fix;
  readonly rival: Fix | undefined;
  /** Found minus listed, if the project lists the station: east, north and up. */
  readonly difference: Vector3 | undefined;
}

const MOST_OUTLINES = 6;
const CODE = text<FoundStation>('id', 'Station', ({ code }) => code);

export function placeInWords({ position }: Fix, decimals: number): string {
  const { latitude, longitude } = toGeodetic(position);
  const angle = (value: number, sides: string): string =>
    `${Math.abs(value / DEGREE).toFixed(decimals)}° ${sides[Number(value < 0)]}`;
  return `${angle(latitude, 'NS')}, ${angle(longitude, 'EW')}`;
}

function stationTable(found: readonly FoundStation[]): Table {
  return tabulate('stations', 'Stations', found, [
    CODE,
    ...siteColumns<FoundStation>(({ fix }) => fix.position, 7),
    ...axisColumns<FoundStation>(LOCAL_AXES, '*-sigma', 'σ *', ({ fix }) => sigmasOf(fix)),
    ...ellipseColumns<FoundStation>(({ fix }) => ellipseOf(fix)),
    unitless('factor', 'Factor for 95 %', ({ fix }) => confidenceFactor(fix), 2),
    ...axisColumns<FoundStation>(CARTESIAN_AXES, '*', '*', ({ fix }) => fix.position, { detail: true }),
  ]);
}

function differenceTable(compared: readonly FoundStation[]): Table {
  return tabulate('differences', 'Found minus listed', compared, [
    CODE,
    ...axisColumns<FoundStation>(LOCAL_AXES, '*', 'Difference *', ({ difference }) => difference),
    metres('distance', 'Distance', ({ difference }) => norm(difference!)),
  ]);
}

function rivalTable(mirrored: readonly FoundStation[]): Table {
  const apart = ({ fix, rival }: FoundStation): number => norm(subtract(rival!.position, fix.position));
  const percent = unitColumn({ symbol: '%', size: 0.01 }, { decimals: 1 });
  return tabulate('mirrors', 'Mirror solutions', mirrored, [
    CODE,
    ...siteColumns<FoundStation>(({ rival }) => rival!.position, 7),
    metres('distance', 'Distance', apart, SHOWN_IN_KILOMETRES),
    percent('probability', 'Probability', ({ fix, rival }) => rivalProbability(fix, rival!)),
  ]);
}

/** Outlines about each found position. A single station has both its ellipses, and its listed position. */
function ellipseFigure(found: readonly FoundStation[]): Drawing {
  type Vertex = { outline: string; east: number; north: number };
  const line = (outline: string, fix: Fix, factor: number): Vertex[] =>
    ellipseOutline(fix, factor).map((point) => ({ outline, ...point }));
  const [{ fix, difference }] = found;
  const rows =
    found.length > 1
      ? found.slice(0, MOST_OUTLINES).flatMap((own) => line(own.code, own.fix, confidenceFactor(own.fix)))
      : [
          ...line('Standard', fix, 1),
          ...line('95 %', fix, confidenceFactor(fix)),
          ...(difference ? [{ outline: 'Listed', east: -difference[0], north: -difference[1] }] : []),
        ];
  const table = tabulate('ellipses', 'Outlines of the ellipses', rows, [
    ...textColumns('outline'),
    metres('east', 'East', ({ east }) => east),
    metres('north', 'North', ({ north }) => north),
  ]);
  const title = found.length > 1 ? 'Ellipses of 95 %, of the first stations' : 'Error ellipse';
  return { kind: 'plan', title, table };
}

function singleStation({ fix }: FoundStation): Findings {
  const { latitude, longitude, height } = toGeodetic(fix.position);
  const { major, minor, azimuth } = ellipseOf(fix);
  const [, , heightSigma] = sigmasOf(fix);
  const [lat, lon] = [latitude / DEGREE, longitude / DEGREE];
  return {
    summary: { lat, lon, height, major, minor, azimuth: azimuth / DEGREE, heightSigma },
    headline: [
      fact('Position', placeInWords(fix, 6)),
      fact('Height', `${height.toFixed(2)} ± ${heightSigma.toFixed(2)} m`),
      fact('Standard ellipse', `${formatNumber(major, 3)} by ${formatNumber(minor, 3)} m`),
    ],
  };
}

export function foundStationFindings(found: readonly FoundStation[]): Findings {
  const [mirrored, compared] = [found.filter(({ rival }) => rival), found.filter((own) => own.difference)];
  const [isMirrored, isCompared] = [mirrored.length > 0, compared.length > 0];
  const stationDistance = rootMeanSquare(compared, ({ difference }) => norm(difference!));
  const varianceFactor = sum(found, ({ fix }) => fix.squares) / sum(found, ({ fix }) => fix.redundancy);
  const table = stationTable(found);
  const records = found.map(({ fix, code, day }, place) => stationOfFix(fix, code, day, place));
  return merge(
    found.length === 1 ? singleStation(found[0]) : { headline: [fact('Stations', found.length)] },
    {
      summary: { stations: found.length, varianceFactor, ...(isCompared && { stationDistance }) },
      headline: [isCompared && fact('From the listed position', `${formatNumber(stationDistance, 3)} m`)],
      sections: [
        {
          title: 'Position',
          text: [
            'Found from the passes alone.',
            isMirrored &&
              "One pass fits on either side of the satellite's track, and only the Earth's rotation tells the sides apart.",
          ],
          figures: [ellipseFigure(found), worldMap('Map', { kind: 'stations', table })],
          tables: [table, isCompared && differenceTable(compared), isMirrored && rivalTable(mirrored)],
        },
      ],
      products: [{ kind: 'stations', records }],
    },
  );
}
