import { DEGREE, SPEED_OF_LIGHT } from '../../../core/earth/constants.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { counted } from '../../../core/input-error.ts';
import type { PredictedPass, Sighting } from '../../../core/tracking/visibility.ts';
import type { Section } from '../../../presentation/figures.ts';
import {
  instant,
  quantity,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type Table,
} from '../../../presentation/table.ts';
import type { Outcome } from './results.ts';
import type { PropagateSettings } from './settings.ts';

interface ListedPass extends PredictedPass {
  readonly satellite: string;
  readonly code: string;
  /** The time stamp from which its times count. */
  readonly origin: number;
}

interface CurvePoint extends Sighting {
  readonly pass: ListedPass;
  readonly number: number;
}

const angle = <Row>(name: string, label: string, read: (row: Row) => number): ColumnSource<Row> =>
  quantity(name, label, '°', (row) => read(row) / DEGREE, { decimals: 1 });

function passTable(passes: readonly ListedPass[]): Table {
  return tabulate('passes', 'Predicted passes', passes, [
    whole('number', 'No.', (_, index) => index + 1),
    text('satellite', 'Satellite', ({ satellite }) => satellite),
    text('station', 'Station', ({ code }) => code),
    instant('rise', 'Rise', ({ origin, rise }) => origin + rise.time),
    instant('culmination', 'Culmination', ({ origin, culmination }) => origin + culmination.time),
    instant('set', 'Set', ({ origin, set }) => origin + set.time),
    angle('elevation', 'Greatest elevation', ({ culmination }) => culmination.elevation),
    angle('rise-azimuth', 'Rise azimuth', ({ rise }) => rise.azimuth),
    {
      ...angle<ListedPass>('azimuth', 'Culmination azimuth', ({ culmination }) => culmination.azimuth),
      detail: true,
    },
    angle('set-azimuth', 'Set azimuth', ({ set }) => set.azimuth),
    quantity('minutes', 'Length', 'min', ({ rise, set }) => (set.time - rise.time) / 60, {
      decimals: 1,
      detail: true,
    }),
    text('cut', 'Cut', ({ isCut }) => (isCut ? 'yes' : 'no')),
  ]);
}

function curveTable(passes: readonly ListedPass[], frequency: number | undefined): Table {
  const points = passes.flatMap((pass, index) =>
    pass.curve.map((point): CurvePoint => ({ ...point, pass, number: index + 1 })),
  );
  const shift = ({ rangeRate }: CurvePoint): number => (-frequency! * rangeRate) / SPEED_OF_LIGHT;
  return tabulate('curves', 'Doppler curves', points, [
    whole('number', 'No.', ({ number }) => number),
    text('satellite', 'Satellite', ({ pass }) => pass.satellite),
    text('station', 'Station', ({ pass }) => pass.code),
    instant('time', 'Time', ({ pass, time }) => pass.origin + time),
    quantity(
      'minutes',
      'Time from culmination',
      'min',
      ({ pass, time }) => (time - pass.culmination.time) / 60,
      {
        decimals: 2,
      },
    ),
    angle('azimuth', 'Azimuth', ({ azimuth }) => azimuth),
    angle('elevation', 'Elevation', ({ elevation }) => elevation),
    quantity('range', 'Range', 'm', ({ range }) => range, {
      display: { unit: 'km', factor: 1e-3 },
      decimals: 1,
    }),
    quantity('range-rate', 'Range rate', 'm/s', ({ rangeRate }) => rangeRate, { decimals: 2 }),
    ...(frequency
      ? [
          quantity('shift', 'Doppler shift', 'Hz', shift, { decimals: 1 }),
          quantity<CurvePoint>('received', 'Received', 'Hz', (point) => frequency + shift(point), {
            decimals: 1,
          }),
        ]
      : []),
  ]);
}

/** Null if there are no stations. */
export function passResults(
  outcomes: readonly Outcome[],
  { frequency, minElevation }: PropagateSettings,
): { count: number; section: Section; tables: Table[] } | null {
  if (outcomes[0].stations.length === 0) return null;
  const passes = outcomes
    .flatMap(({ passes: own, stations, course: { known, start } }) =>
      own.map((pass): ListedPass => ({
        ...pass,
        satellite: known.name,
        code: stations[pass.station].code,
        origin: stampOf(start),
      })),
    )
    .sort((a, b) => a.origin + a.rise.time - (b.origin + b.rise.time));
  const value = frequency ? 'shift' : 'range-rate';
  const remarks = [
    `${counted(passes.length, 'pass')} above ${minElevation}°.`,
    passes.some(({ isCut }) => isCut) && 'One that is cut begins or ends with the span, not at the mask.',
    frequency
      ? `The shifts are those of ${frequency / 1e6} MHz from the satellite.`
      : 'Give a frequency for curves in Hz.',
  ];
  return {
    count: passes.length,
    tables: [passTable(passes), curveTable(passes, frequency)],
    section: {
      title: 'Passes',
      text: remarks.filter(Boolean).join(' '),
      figures: passes.some(({ curve }) => curve.length > 0)
        ? [
            { kind: 'scatter', title: 'Doppler curves', table: 'curves', x: 'minutes', y: [value] },
            { kind: 'sky', title: 'Sky plot', table: 'curves', value },
          ]
        : [],
      tables: ['passes'],
      longTables: ['curves'],
    },
  };
}
