import type { Format } from '../format.ts';
import { orientationTable } from './iers-csv.ts';
import { finals, c04 } from './iers.ts';
import { oceanTides } from './ocean-tides.ts';
import { spaceWeather } from './space-weather.ts';

export const EARTH_FORMATS: readonly Format[] = [spaceWeather, oceanTides, finals, c04, orientationTable];
