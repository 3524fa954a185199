import { range } from 'd3-array';
import { addSeconds } from '../../earth/time.ts';
import { counted, InputError } from '../../input-error.ts';
import type { Pass } from '../../tracking/pass.ts';
import { formatTime, headerLines, oneLine } from '../ccsds.ts';
import type { Note } from '../text.ts';
import { remarkLine, valueLines } from './tdm-remarks.ts';

/** In seconds. A receiver's clock makes counts differ by less, which changes a range rate by micrometres a second. */
const SAME_LENGTH = 1e-7;

/** A segment has one length of count, so a pass may need several. They share a TRACK_ID. */
function passLines(pass: Pass, place: number): string[] {
  const { designator, stationAntenna, satelliteAntenna, nominalFrequency, pressure } = pass;
  const path = pass.link === 'up' ? [1, 2] : [2, 1];
  const timeOf = (row: number): string => formatTime(addSeconds(pass.start, pass.times[row]));
  const [usual] = pass.intervals;
  const counts = Map.groupBy(range(pass.times.length), (row) =>
    Number((Math.abs(pass.intervals[row] - usual) < SAME_LENGTH ? usual : pass.intervals[row]).toFixed(9)),
  );
  return [...counts].flatMap(([interval, rows]) => {
    const keyword = interval > 0 ? 'DOPPLER_INTEGRATED' : 'DOPPLER_INSTANTANEOUS';
    const valueOf = (row: number): string =>
      ((pass.rangeRates[row] + pass.ionosphere[row]) / 1000).toFixed(12);
    const [sigmas, ionosphere] = [pass.sigmas, pass.ionosphere].map((column) =>
      rows.map((row) => column[row]),
    );
    return [
      '',
      'META_START',
      remarkLine('satellite', 'PARTICIPANT_2'),
      designator !== '' && remarkLine('designator', oneLine(designator)),
      ...valueLines('sigma', sigmas, 'm/s'),
      stationAntenna !== 0 && remarkLine('station antenna', `${stationAntenna} m above the mark`),
      satelliteAntenna !== 0 &&
        remarkLine('satellite antenna', `${satelliteAntenna} m below the centre of mass`),
      !!pass.isReduced && remarkLine('reduced', 'to the mark and the centre of mass'),
      ...(ionosphere.some(Boolean) ? valueLines('ionosphere', ionosphere, 'm/s, added to remove it') : []),
      `TRACK_ID = ${place + 1}`,
      'TIME_SYSTEM = UTC',
      `PARTICIPANT_1 = ${oneLine(pass.station)}`,
      `PARTICIPANT_2 = ${oneLine(pass.satellite)}`,
      'MODE = SEQUENTIAL',
      `PATH = ${path.join()}`,
      'TIMETAG_REF = RECEIVE',
      ...(interval > 0 ? [`INTEGRATION_INTERVAL = ${interval}`, 'INTEGRATION_REF = END'] : []),
      'META_STOP',
      '',
      'DATA_START',
      nominalFrequency !== null && `TRANSMIT_FREQ_${path[0]} = ${timeOf(rows[0])} ${nominalFrequency}`,
      pressure !== null && `PRESSURE = ${timeOf(rows[0])} ${(pressure / 100).toFixed(3)}`,
      ...rows.map((row) => `${keyword} = ${timeOf(row)} ${valueOf(row)}`),
      'DATA_STOP',
    ].filter((line) => line !== false);
  });
}

/** Range rates in km/s, positive when receding, tagged in UTC at the end of each count. */
export function writeTdm(passes: readonly Pass[], comment: string, created: Date, note: Note): string {
  const kept = passes.filter(({ excluded }) => !excluded);
  if (kept.length === 0) throw new InputError('Every pass is excluded, so there is nothing to write.');
  if (kept.length < passes.length)
    note(`The file leaves out ${counted(passes.length - kept.length, 'excluded pass')}.`);
  if (kept.some(({ ionosphere }) => ionosphere.some(Boolean)))
    note('The values were written with the ionosphere removed.');
  if (kept.some(({ states }) => states))
    note("The satellites' states were not written. A .csv file keeps them.");
  return [...headerLines('TDM', comment, created), ...kept.flatMap(passLines), ''].join('\n');
}
