import { DEGREE } from '../../../core/earth/constants.ts';
import { toGeodetic } from '../../../core/earth/ellipsoid.ts';
import { listSome, mention } from '../../../core/input-error.ts';
import { rootMeanSquare, sum } from '../../../core/numeric/statistics.ts';
import { norm } from '../../../core/numeric/vector.ts';
import { HEIGHT_SIGMA, type Fix } from '../../../core/positioning/fix.ts';
import type { Fact } from '../../../presentation/figures.ts';
import { formatNumber } from '../../../presentation/table.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { MethodResult } from '../../framework/method.ts';
import { merge, type Findings } from '../../framework/results/findings.ts';
import type { SkippedPass } from '../../framework/tracking/repeated-passes.ts';
import { countFindings } from '../../framework/tracking/results.ts';
import { residualResults } from './residual-results.ts';
import type { PositionSettings } from './settings.ts';
import {
  differenceOf,
  differenceTable,
  ellipseOf,
  outlineTable,
  rivalProbability,
  rivalTable,
  stationRecord,
  stationTable,
  type FoundStation,
} from './station-results.ts';

/** A mirror solution that is more probable than this gets a warning. */
const DOUBT = 0.001;

function placeOf({ position }: Fix, decimals: number): string {
  const { latitude, longitude } = toGeodetic(position);
  const angle = (value: number, sides: string): string =>
    `${Math.abs(value / DEGREE).toFixed(decimals)}° ${sides[Number(value < 0)]}`;
  return `${angle(latitude, 'NS')}, ${angle(longitude, 'EW')}`;
}

function warnOfWeaknesses(inputs: Inputs, { near }: PositionSettings, found: readonly FoundStation[]): void {
  for (const { code, fix, rival } of found) {
    if (rival && near === undefined && rivalProbability(fix, rival) > DOUBT)
      inputs.warn(
        `${code} may as well be at ${placeOf(rival, 2)}, across the track. Add a pass, or choose the side (${mention('near')}).`,
      );
  }
  const loose = found
    .filter(({ fix }) => fix.covariance[2][2] > (HEIGHT_SIGMA / 2) ** 2)
    .map(({ code }) => code);
  if (loose.length > 0)
    inputs.warn(
      `The passes barely determine the height of ${listSome(loose)}, which rests on a prior of 0 ± ${HEIGHT_SIGMA} m. Hold it if you know it (${mention('height')}).`,
    );
}

function conventions(settings: PositionSettings, found: readonly FoundStation[]): Fact[] {
  const sharing = found.filter(({ fix }) => fix.sharesBias).map(({ code }) => code);
  const bias =
    sharing.length === found.length
      ? 'One for all passes of a station'
      : `One for each pass${sharing.length > 0 ? `, but one for all those of ${listSome(sharing)}` : ''}`;
  const passes = found.flatMap((station) => station.passes);
  const orbitSigma = passes.reduce((largest, pass) => Math.max(largest, pass.orbitSigma), 0);
  const small = passes.some(({ orbit }) => orbit)
    ? ' With an orbit, solid Earth tides and the relativistic clock term are applied.'
    : '';
  return [
    { label: 'Frames', value: 'That of the orbits. Latitudes and heights on GRS80. Times in UTC.' },
    {
      label: 'Doppler',
      value: `One-way range rate, positive when receding, ${settings.troposphere === 'none' ? 'with no' : "with Saastamoinen's and Niell's"} troposphere.${small}`,
    },
    { label: 'Frequency bias', value: `${bias}${settings.drift ? ', and a drift for each pass' : ''}.` },
    {
      label: 'Height',
      value:
        settings.height === undefined
          ? `Adjusted, with a prior of 0 ± ${HEIGHT_SIGMA} m.`
          : `Held at ${settings.height} m.`,
    },
    {
      label: 'Errors',
      value: `One standard deviation, scaled by the size and the serial correlation of the residuals. ${orbitSigma > 0 ? `They include an orbit error of up to ${orbitSigma} m that is new in each pass, but none that passes share.` : 'The orbits are taken as free of error.'}`,
    },
  ];
}

function singleStation({ fix }: FoundStation): Pick<MethodResult, 'summary' | 'headline'> {
  const { latitude, longitude, height } = toGeodetic(fix.position);
  const { major, minor, azimuth } = ellipseOf(fix);
  const heightSigma = Math.sqrt(fix.covariance[2][2]);
  return {
    summary: {
      lat: latitude / DEGREE,
      lon: longitude / DEGREE,
      height,
      major,
      minor,
      azimuth: azimuth / DEGREE,
      heightSigma,
    },
    headline: [
      { label: 'Position', value: placeOf(fix, 6) },
      { label: 'Height', value: `${height.toFixed(2)} ± ${heightSigma.toFixed(2)} m` },
      { label: 'Standard ellipse', value: `${formatNumber(major, 3)} by ${formatNumber(minor, 3)} m` },
    ],
  };
}

export function positionResult(
  inputs: Inputs,
  settings: PositionSettings,
  found: readonly FoundStation[],
  skipped: readonly SkippedPass[],
): Findings {
  warnOfWeaknesses(inputs, settings, found);
  const residuals = residualResults(inputs, found, skipped);
  const [mirrored, compared] = [found.filter(({ rival }) => rival), found.filter(({ listed }) => listed)];
  const distance = rootMeanSquare(compared.map((station) => norm(differenceOf(station)!)));
  const lead =
    found.length === 1
      ? singleStation(found[0])
      : { summary: {}, headline: [{ label: 'Stations', value: String(found.length) }] };
  const stationTables = [
    stationTable(found),
    ...(compared.length > 0 ? [differenceTable(compared)] : []),
    ...(mirrored.length > 0 ? [rivalTable(mirrored)] : []),
  ];
  const own: Findings = {
    summary: {
      ...lead.summary,
      stations: found.length,
      varianceFactor: sum(found.map(({ fix }) => fix.squares)) / sum(found.map(({ fix }) => fix.redundancy)),
      ...(compared.length > 0 && { stationDistance: distance }),
    },
    headline: [
      ...lead.headline,
      ...(compared.length > 0
        ? [{ label: 'From the listed position', value: `${formatNumber(distance, 3)} m` }]
        : []),
    ],
    conventions: conventions(settings, found),
    sections: [
      {
        title: 'Position',
        text: `Found from the passes alone.${mirrored.length > 0 ? " One pass fits on either side of the satellite's track, and only the Earth's rotation tells the sides apart." : ''}`,
        figures: [
          {
            kind: 'plan',
            title: found.length > 1 ? 'Ellipses of 95 %, of the first stations' : 'Error ellipse',
            table: 'ellipses',
          },
          { kind: 'map', title: 'Map', layers: [{ kind: 'stations', table: 'stations' }] },
        ],
        tables: stationTables.map(({ name }) => name),
      },
    ],
    parts: [...stationTables, outlineTable(found)],
    products: [{ kind: 'stations', records: found.map(stationRecord) }],
  };
  return merge(own, residuals, countFindings(found.flatMap(({ fix }) => fix.groups)));
}
