import type { EvenSamples } from '../numeric/interpolation.ts';
import { DAY, HOUR } from './constants.ts';
import { addSeconds, type Epoch } from './time.ts';

/** Fluxes are those observed at 10.7 cm, in units of 1e-22 W/m²/Hz. */
export interface WeatherDay {
  readonly day: number;
  readonly flux: number;
  /** Over the 81 days centred on this one. */
  readonly meanFlux: number;
  /** The geomagnetic index of each three hours. */
  readonly ap: Float64Array;
  readonly predicted: boolean;
}

/** Stands in for a day that no table holds. */
export const MODERATE_WEATHER: { readonly flux: number; readonly ap: number } = { flux: 150, ap: 15 };

export interface WeatherSpan {
  /** Flux, mean flux and ap, by the seconds from the origin at which the air responds to them. */
  readonly samples: EvenSamples;
  readonly missingDays: readonly number[];
  readonly isPredicted: boolean;
}

const STEP = 3 * HOUR;
// Jacchia 1971.
const FLUX_LAG = DAY;
const AP_LAG = 6.7 * HOUR;

/** A daily flux beyond this many times the mean was measured during a radio burst, which heats nothing. */
const FLARE_RATIO = 2;

export function weatherSpan(
  days: ReadonlyMap<number, WeatherDay>,
  origin: Epoch,
  duration: number,
): WeatherSpan {
  const wanted = new Set<number>();
  const dayAt = ({ day }: Epoch): WeatherDay | undefined => {
    wanted.add(day);
    return days.get(day);
  };
  // Each sample lies in the middle of the three hours whose index it carries.
  const start = ((((AP_LAG + STEP / 2 - origin.seconds) % STEP) + STEP) % STEP) - STEP;
  const count = Math.ceil((duration - start) / STEP) + 1;
  const values = new Float64Array(3 * count);
  for (let sample = 0; sample < count; sample++) {
    const solar = dayAt(addSeconds(origin, start + sample * STEP - FLUX_LAG));
    const storm = addSeconds(origin, start + sample * STEP - AP_LAG);
    values.set(
      [
        solar ? Math.min(solar.flux, FLARE_RATIO * solar.meanFlux) : MODERATE_WEATHER.flux,
        solar?.meanFlux ?? MODERATE_WEATHER.flux,
        dayAt(storm)?.ap[Math.floor(storm.seconds / STEP)] ?? MODERATE_WEATHER.ap,
      ],
      3 * sample,
    );
  }
  return {
    samples: { start, step: STEP, width: 3, values },
    missingDays: [...wanted].filter((day) => !days.has(day)).sort((a, b) => a - b),
    isPredicted: [...wanted].some((day) => days.get(day)?.predicted),
  };
}
