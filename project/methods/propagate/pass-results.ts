import { SPEED_OF_LIGHT } from '../../../core/earth/constants.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { counted } from '../../../core/input-error.ts';
import type { PredictedPass, Sighting } from '../../../core/tracking/visibility.ts';
import {
  instant,
  quantity,
  rowCount,
  tabulate,
  text,
  whole,
  type Table,
} from '../../../presentation/table.ts';
import { degrees, hertz, metres, SHOWN_IN_KILOMETRES, unitColumn } from '../../framework/results/columns.ts';
import { scatterChart } from '../../framework/results/figures.ts';
import { fact, type Findings } from '../../framework/results/findings.ts';
import type { OrbitPrediction } from './results.ts';
import type { PropagateSettings } from './settings.ts';

interface ListedPass extends PredictedPass {
  readonly satellite: string;
  readonly code: string;
  /** The time stamp from which its times count. */
  readonly origin: number;
}

const CONVENTION =
  'Times are those of reception at the station, with light time and without refraction. Azimuths run clockwise from north. A range rate is positive when receding, and a shift is -f/c times it.';
const DETAIL = { decimals: 1, detail: true };
const minutes = unitColumn({ symbol: 'min', size: 60 });

function passTable(passes: readonly ListedPass[]): Table {
  return tabulate('passes', 'Predicted passes', passes, [
    whole('number', 'No.', (_, index) => index + 1),
    text('satellite', 'Satellite', ({ satellite }) => satellite),
    text('station', 'Station', ({ code }) => code),
    instant('rise', 'Rise', ({ origin, rise }) => origin + rise.time),
    instant('culmination', 'Culmination', ({ origin, culmination }) => origin + culmination.time),
    instant('set', 'Set', ({ origin, set }) => origin + set.time),
    degrees('elevation', 'Greatest elevation', ({ culmination }) => culmination.elevation, 1),
    degrees('rise-azimuth', 'Rise azimuth', ({ rise }) => rise.azimuth, 1),
    degrees('azimuth', 'Culmination azimuth', ({ culmination }) => culmination.azimuth, DETAIL),
    degrees('set-azimuth', 'Set azimuth', ({ set }) => set.azimuth, 1),
    minutes('minutes', 'Length', ({ rise, set }) => set.time - rise.time, DETAIL),
    text('cut', 'Cut', ({ isCut }) => (isCut ? 'yes' : 'no')),
  ]);
}

function curveTable(passes: readonly ListedPass[], frequency: number | undefined): Table {
  const points = passes.flatMap((pass, index) =>
    pass.curve.map((point) => ({ ...point, pass, number: index + 1 })),
  );
  const shift = ({ rangeRate }: Sighting): number => (-frequency! * rangeRate) / SPEED_OF_LIGHT;
  return tabulate('curves', 'Doppler curves', points, [
    whole('number', 'No.', ({ number }) => number),
    text('satellite', 'Satellite', ({ pass }) => pass.satellite),
    text('station', 'Station', ({ pass }) => pass.code),
    instant('time', 'Time', ({ pass, time }) => pass.origin + time),
    minutes('minutes', 'Time from culmination', ({ pass, time }) => time - pass.culmination.time, 2),
    degrees('azimuth', 'Azimuth', ({ azimuth }) => azimuth, 1),
    degrees('elevation', 'Elevation', ({ elevation }) => elevation, 1),
    metres('range', 'Range', ({ range }) => range, SHOWN_IN_KILOMETRES),
    quantity('range-rate', 'Range rate', 'm/s', ({ rangeRate }) => rangeRate, { decimals: 2 }),
    !!frequency && hertz('shift', 'Doppler shift', shift),
    !!frequency && hertz('received', 'Received', (point) => frequency + shift(point)),
  ]);
}

export function predictedPassFindings(
  predictions: readonly OrbitPrediction[],
  { frequency, minElevation }: PropagateSettings,
): Findings {
  const passes = predictions
    .flatMap(({ passes: own, stations, course: { known, start } }) =>
      own.map((pass): ListedPass => ({
        ...pass,
        satellite: known.name,
        code: stations[pass.station].code,
        origin: stampOf(start),
      })),
    )
    .sort((a, b) => a.origin + a.rise.time - (b.origin + b.rise.time));
  const curves = curveTable(passes, frequency);
  const value = frequency ? 'shift' : 'range-rate';
  return {
    summary: { passes: passes.length },
    headline: [fact('Passes', passes.length)],
    conventions: { Passes: CONVENTION },
    sections: [
      {
        title: 'Passes',
        text: [
          `${counted(passes.length, 'pass')} above ${minElevation}°.`,
          passes.some(({ isCut }) => isCut) &&
            'One that is cut begins or ends with the span, not at the mask.',
          frequency
            ? `The shifts are those of ${frequency / 1e6} MHz from the satellite.`
            : 'Give a frequency for curves in Hz.',
        ],
        figures:
          rowCount(curves) > 0
            ? [
                scatterChart('Doppler curves', curves, 'minutes', [value]),
                { kind: 'sky', title: 'Sky plot', table: curves, value },
              ]
            : [],
        tables: [passTable(passes)],
        longTables: [curves],
      },
    ],
  };
}
