import { mean } from 'd3-array';
import { addSeconds, formatEpoch, stampOf } from '../../core/earth/time.ts';
import { STATE_NAMES } from '../../core/formats/tracking/satellite-states.ts';
import { InputError } from '../../core/input-error.ts';
import type { Pass } from '../../core/tracking/pass.ts';
import { instant, quantity, tabulate, text, whole, type Table } from '../../presentation/table.ts';
import { choiceIn, notEditable, numberIn, textIn, type View } from './view.ts';

type StoredPass = Pass & { readonly id: number };

const editable = true;
const LINKS = ['up', 'down'] as const;
const ANSWERS = ['no', 'yes'] as const;

function passTable(passes: readonly StoredPass[]): Table {
  return tabulate('passes', 'Passes', passes, [
    whole('pass', 'Pass', ({ id }) => id),
    text('excluded', 'Excluded', ({ excluded }) => ANSWERS[Number(excluded)], { editable, choices: ANSWERS }),
    text('station', 'Station', ({ station }) => station, { editable }),
    text('satellite', 'Satellite', ({ satellite }) => satellite, { editable }),
    instant('time', 'Start', ({ start }) => stampOf(start)),
    quantity('minutes', 'Length', 'min', ({ times }) => times[times.length - 1] / 60, { decimals: 1 }),
    whole('samples', 'Samples', ({ times }) => times.length),
    text('observable', 'Observable', ({ intervals }) => (intervals[0] > 0 ? 'count' : 'frequency')),
    text('link', 'Link', ({ link }) => link, { editable, choices: LINKS }),
    quantity('sigma', 'σ', 'm/s', ({ sigmas }) => mean(sigmas), { editable }),
    quantity('nominal', 'Frequency', 'Hz', ({ nominalFrequency }) => nominalFrequency, {
      display: { unit: 'MHz', factor: 1e-6 },
      decimals: 3,
    }),
    quantity('station-antenna', 'Station antenna', 'm', ({ stationAntenna }) => stationAntenna, {
      decimals: 3,
      editable,
    }),
    quantity('satellite-antenna', 'Satellite antenna', 'm', ({ satelliteAntenna }) => satelliteAntenna, {
      decimals: 3,
      editable,
    }),
  ]);
}

/** One row a sample, in the columns that the importer reads. */
function observationTable(passes: readonly StoredPass[]): Table {
  const rows = passes.flatMap((pass) => Array.from(pass.times, (time, row) => ({ pass, row, time })));
  return tabulate('observations', 'Observations', rows, [
    whole('pass', 'Pass', ({ pass }) => pass.id),
    text('station', 'Station', ({ pass }) => pass.station),
    text('satellite', 'Satellite', ({ pass }) => pass.satellite),
    text('time', 'Time', ({ pass, time }) => formatEpoch(addSeconds(pass.start, time), 9)),
    quantity('range-rate', 'Range rate', 'm/s', ({ pass, row }) => pass.rangeRates[row]),
    quantity('interval', 'Interval', 's', ({ pass, row }) => pass.intervals[row]),
    quantity('ionosphere', 'Ionosphere', 'm/s', ({ pass, row }) => pass.ionosphere[row]),
    quantity('sigma', 'σ', 'm/s', ({ pass, row }) => pass.sigmas[row]),
    text('link', 'Link', ({ pass }) => pass.link),
    quantity('nominal', 'Frequency', 'Hz', ({ pass }) => pass.nominalFrequency),
    quantity('pressure', 'Pressure', 'hPa', ({ pass }) => pass.pressure && pass.pressure / 100),
    quantity('station-antenna', 'Station antenna', 'm', ({ pass }) => pass.stationAntenna),
    quantity('satellite-antenna', 'Satellite antenna', 'm', ({ pass }) => pass.satelliteAntenna),
    text('excluded', 'Excluded', ({ pass }) => ANSWERS[Number(pass.excluded)]),
    ...(passes.some(({ states }) => states) ? STATE_NAMES : []).map((name, part) =>
      quantity<(typeof rows)[number]>(
        name,
        name,
        part < 3 ? 'm' : 'm/s',
        ({ pass, row }) => pass.states?.[6 * row + part],
      ),
    ),
  ]);
}

export const passView: View<Pass> = {
  noun: 'pass',
  table: passTable,
  fullTable: observationTable,
  edit(pass, column, cell) {
    switch (column) {
      case 'excluded':
        return { ...pass, excluded: choiceIn(column, cell, ANSWERS) === 'yes' };
      case 'station':
        return { ...pass, station: textIn(column, cell) };
      case 'satellite':
        return { ...pass, satellite: textIn(column, cell), designator: '' };
      case 'link':
        return { ...pass, link: choiceIn(column, cell, LINKS) };
      case 'station-antenna':
        return { ...pass, stationAntenna: numberIn(column, cell) };
      case 'satellite-antenna':
        return { ...pass, satelliteAntenna: numberIn(column, cell) };
      case 'sigma': {
        const factor = numberIn(column, cell) / mean(pass.sigmas)!;
        if (!(factor > 0)) throw new InputError('sigma must be greater than zero.');
        return { ...pass, sigmas: pass.sigmas.map((sigma) => sigma * factor) };
      }
      default:
        throw notEditable(column);
    }
  },
};
