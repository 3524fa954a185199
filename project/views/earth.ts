import { ARCSECOND } from '../../core/earth/constants.ts';
import type { OrientationDay } from '../../core/earth/orientation.ts';
import type { WeatherDay } from '../../core/earth/space-weather.ts';
import { formatDay, stampOf } from '../../core/earth/time.ts';
import type { TideWave } from '../../core/field/ocean-tides.ts';
import { mean } from '../../core/numeric/statistics.ts';
import type { Manoeuvre } from '../../core/orbit/manoeuvres.ts';
import { instant, quantity, tabulate, text, whole } from '../../presentation/table.ts';
import type { View } from './view.ts';

// The tables that the force model draws on.

export const orientationView: View<OrientationDay> = {
  noun: 'day',
  table: (days) =>
    tabulate('orientation', 'Earth orientation', days, [
      text('date', 'Date', ({ day }) => formatDay(day)),
      quantity('x', 'Pole x', '″', ({ poleX }) => poleX / ARCSECOND, { decimals: 6 }),
      quantity('y', 'Pole y', '″', ({ poleY }) => poleY / ARCSECOND, { decimals: 6 }),
      quantity('ut1-utc', 'UT1-UTC', 's', ({ ut1MinusUtc }) => ut1MinusUtc, { decimals: 7 }),
      quantity('dx', 'dX', '″', ({ offsetX }) => offsetX / ARCSECOND, { decimals: 6 }),
      quantity('dy', 'dY', '″', ({ offsetY }) => offsetY / ARCSECOND, { decimals: 6 }),
      text('quality', 'Quality', ({ predicted }) => (predicted ? 'predicted' : 'observed')),
    ]),
};

export const weatherView: View<WeatherDay> = {
  noun: 'day',
  table: (days) =>
    tabulate('weather', 'Space weather', days, [
      text('date', 'Date', ({ day }) => formatDay(day)),
      quantity('flux', 'F10.7', 'sfu', ({ flux }) => flux, { decimals: 1 }),
      quantity('mean-flux', '81-day mean', 'sfu', ({ meanFlux }) => meanFlux, { decimals: 1 }),
      quantity('ap', 'Ap', '', ({ ap }) => mean(ap), { decimals: 0 }),
      text('quality', 'Quality', ({ predicted }) => (predicted ? 'predicted' : 'observed')),
    ]),
};

export const tideView: View<TideWave> = {
  noun: 'wave',
  table: (waves) =>
    tabulate('waves', 'Ocean tides', waves, [
      text('wave', 'Wave', ({ name }) => name),
      text('doodson', 'Doodson number', ({ doodson }) => (doodson / 1000).toFixed(3)),
      whole('degree', 'Degree', ({ degree }) => degree),
      quantity('largest', 'Largest coefficient', '', ({ coefficients }) =>
        coefficients.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0),
      ),
    ]),
};

export const manoeuvreView: View<Manoeuvre> = {
  noun: 'manoeuvre',
  table: (manoeuvres) =>
    tabulate('manoeuvres', 'Manoeuvres', manoeuvres, [
      text('satellite', 'Satellite', ({ satellite }) => satellite),
      instant('start', 'Start', ({ start }) => stampOf(start)),
      instant('end', 'End', ({ end }) => stampOf(end)),
    ]),
};
