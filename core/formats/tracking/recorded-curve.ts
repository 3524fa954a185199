import { DEGREE, SPEED_OF_LIGHT } from '../../earth/constants.ts';
import { toCartesian } from '../../earth/ellipsoid.ts';
import { InputError } from '../../input-error.ts';
import { rangeRateOfFrequency, type Pass } from '../../tracking/pass.ts';
import { plainStation, type Station } from '../../tracking/station.ts';
import { isContent } from '../tables/fields.ts';
import { checkStation } from '../tables/station-table.ts';
import { atLine, parseNumber } from '../text.ts';

// What STRF and DopTrack have in common: frequencies read off a spectrogram, at a site given in degrees.

export const MAXIMUM_CURVE_ROWS: number = 3e6;
/** No Earth satellite and no oscillator in order comes near this, in m/s. */
const LARGEST_RANGE_RATE = 1e5;

export interface RecordedCurve extends Pick<
  Pass,
  'station' | 'satellite' | 'designator' | 'start' | 'times'
> {
  /** These three are in Hz. */
  readonly frequencies: Float64Array;
  readonly nominal: number;
  readonly sigma: number;
}

/** Reads each line that is neither blank nor a comment. */
export function mapRecords<Result>(
  lines: readonly string[],
  read: (line: string, index: number) => Result,
): Result[] {
  return lines.flatMap((line, index) => (isContent(line) ? [atLine(index, () => read(line, index))] : []));
}

export function parseFrequency(text: string | undefined, what: string): number {
  const frequency = parseNumber(text, what);
  if (frequency < 1e6)
    throw new InputError(`${what} is ${frequency}, which is below 1 MHz. Frequencies must be in Hz.`);
  return frequency;
}

export function isFarFrom(nominal: number, frequency: number): boolean {
  return Math.abs(rangeRateOfFrequency(frequency, nominal)) > LARGEST_RANGE_RATE;
}

export function passOfCurve({ frequencies, nominal, sigma, ...known }: RecordedCurve): Pass {
  return {
    ...known,
    link: 'down',
    nominalFrequency: nominal,
    stationAntenna: 0,
    satelliteAntenna: 0,
    pressure: null,
    excluded: false,
    intervals: new Float64Array(frequencies.length),
    rangeRates: frequencies.map((frequency) => rangeRateOfFrequency(frequency, nominal)),
    ionosphere: new Float64Array(frequencies.length),
    sigmas: frequencies.map(() => (sigma * SPEED_OF_LIGHT) / nominal),
  };
}

/** `place` is the latitude and longitude in degrees, and the height in metres. */
export function siteOf(code: string, name: string, place: readonly (string | undefined)[]): Station {
  const [latitude, longitude, height] = ['the latitude', 'the longitude', 'the height'].map((what, index) =>
    parseNumber(place[index], what),
  );
  if (Math.abs(latitude) > 90 || Math.abs(longitude) > 360)
    throw new InputError(`${latitude}, ${longitude} is not a latitude and a longitude in degrees.`);
  const position = toCartesian({ latitude: latitude * DEGREE, longitude: longitude * DEGREE, height });
  return checkStation(plainStation(code, name, position));
}
