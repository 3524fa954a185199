import { toCsv } from './projects.ts';

/** Simulated anomalies in the western hemisphere, with the decimals of a field book. Any count begins with the same rows. */
export const surveyRows = (count, first = 0) =>
  Array.from({ length: count }, (_, place) => {
    const index = first + place;
    return {
      id: `P${index}`,
      lat: Number((40 + ((index * 0.618034) % 1)).toFixed(5)),
      lon: Number((-105 + ((index * 0.414214) % 1)).toFixed(5)),
      height: 1000 + index,
      anomaly: Number((30 * Math.sin(1.7 * index)).toFixed(3)),
    };
  });

export const surveyCsv = (count, first) => toCsv(surveyRows(count, first));

/** Simulated range rates of one pass, a minute apart from noon. */
export const passRows = (count, { first = 0, station = 'A', satellite = 'S', hour = 12 } = {}) =>
  Array.from({ length: count }, (_, place) => ({
    station,
    satellite,
    time: `2020-03-02T${hour}:${String(first + place).padStart(2, '0')}:00`,
    'range-rate': Number((5000 * Math.tanh((first + place - 5.3) / 4)).toFixed(5)),
    sigma: 0.01,
  }));
