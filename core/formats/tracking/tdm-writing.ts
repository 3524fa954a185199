import { range } from 'd3-array';
import { addSeconds } from '../../earth/time.ts';
import { counted, InputError } from '../../input-error.ts';
import { median } from '../../numeric/statistics.ts';
import type { Pass } from '../../tracking/pass.ts';
import { formatTime, headerLines, oneLine } from '../ccsds.ts';
import type { Note } from '../text.ts';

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
    const sigma = Number(median(rows.map((row) => pass.sigmas[row])).toPrecision(6));
    return [
      '',
      'META_START',
      'COMMENT Plumbline satellite = PARTICIPANT_2',
      designator !== '' && `COMMENT Plumbline designator = ${oneLine(designator)}`,
      `COMMENT Plumbline sigma = ${sigma} m/s`,
      stationAntenna !== 0 && `COMMENT Plumbline station antenna = ${stationAntenna} m above the mark`,
      satelliteAntenna !== 0 &&
        `COMMENT Plumbline satellite antenna = ${satelliteAntenna} m below the centre of mass`,
      pass.ionosphere.some(Boolean) && 'COMMENT The ionosphere has been removed from the values',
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
  if (kept.some(({ sigmas }) => sigmas.some((sigma) => Math.abs(sigma / sigmas[0] - 1) > 1e-6)))
    note('Each segment has one sigma, the median of its values. A .csv file keeps them all.');
  if (kept.some(({ states }) => states))
    note("The satellites' states were not written. A .csv file keeps them.");
  return [...headerLines('TDM', comment, created), ...kept.flatMap(passLines), ''].join('\n');
}
