import { describe, expect, it } from 'vitest';
import { DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { epochOfStamp, formatEpoch } from '../../core/earth/time.ts';
import { readText } from '../../core/formats/read-file.ts';

// The files are made up, and each expected value stands in their text.

const CHANNELS = 'Longitude Latitude GPS_Z Radar UTC_Time FA_cor FA_raw FA_lev FA_lev_GRS80';
const survey = (channels = CHANNELS) => `/ ------------------------------
/ XYZ EXPORT [03/15/2019]
/ DATABASE   [.\\survey.gdb]
/
/ ${channels}
/========= ======== ===== ===== ======== ====== ====== ====== ============
//Flight 7
//Date 2019/03/02
Line  1010
 10.000 45.000 1250.5 300 23:59:59.5 385.1 11.0 12.5 27.5
 10.001 45.000 1251.5   * 00:00:00.5 385.2 11.1 12.6 27.6
 10.002 45.000 1252.5 302 00:00:01.5 385.3 11.2    *    *
//Flight 8
//Date 2019/03/04
Tie  1010
 10.001 45.001 1260.0 310 08:15:00.0 388.0 10.0 13.0 28.0
`;
const read = (text, options = {}) => readText({ name: 'survey.xyz', lines: text.split('\n') }, options, []);
const timeOf = ({ time }) => formatEpoch(epochOfStamp(time), 1);

describe('Geosoft XYZ', () => {
  it('gives lines, times past midnight, and the last free-air channel, without rows of dummies', () => {
    const { format, contents, notes } = read(survey());
    expect([format, contents.kind]).toEqual(['Geosoft XYZ', 'anomaly']);
    expect(contents.records.map((point) => [point.line, timeOf(point), point.ellipsoidalHeight])).toEqual([
      ['1010', '2019-03-02T23:59:59.5Z', 1250.5],
      ['1010', '2019-03-03T00:00:00.5Z', 1251.5],
      ['Tie 1010', '2019-03-04T08:15:00.0Z', 1260],
    ]);
    expect(contents.records[1].value / MILLIGAL).toBeCloseTo(12.6, 9);
    expect(contents.records[1].longitude / DEGREE).toBeCloseTo(10.001, 9);
    expect(notes.join(' ')).toMatch(/"FA_lev" was read as the value. To take "FA_raw".*on these lines: 12/);
  });

  it('takes the channel of the quantity that is asked for, or the one that is listed', () => {
    const first = (options) => read(survey(), options).contents.records[0].value / MILLIGAL;
    expect(first({ as: 'disturbance' })).toBeCloseTo(27.5, 9);
    expect(first({ columns: 'lon lat height skip time skip value skip skip'.split(' ') })).toBeCloseTo(11, 9);
    expect(() => first({ columns: ['lon', 'lat'] })).toThrow(/9 channels, and 2 columns/);
  });

  it('asks where the names leave the height or the quantity in doubt', () => {
    expect(() => read(survey(CHANNELS.replace('GPS_Z', 'Z')))).toThrow(/height may be in "Z"/);
    expect(() => read(survey(CHANNELS.replaceAll('FA_', 'C')))).toThrow(/no channel is known to hold/);
  });

  it('refuses a channel whose name is two words, and needs no date', () => {
    expect(() => read(survey(CHANNELS.replace('Radar', 'Radar höhe')))).toThrow(
      /^line 5: it names 10 channels/,
    );
    expect(read(survey().replaceAll(/^\/\/Date.*/gm, '')).contents.records[2].time).toBe(8.25 * 3600);
  });

  it('names the line of a row that is cut short', () => {
    expect(() => read(survey().replace(' 11.1 12.6 27.6', ''))).toThrow(/^line 11: it has 6 values/);
  });
});

it('keeps the times of any table with lines, as seconds or as a clock without a date', () => {
  const text = 'line,time,lat,lon,value\nA,86399,45,10,1\nA,86401.5,45,10.1,2\nB,1:00:02,46,10,3\n';
  const { records } = read(text, { as: 'anomaly' }).contents;
  expect(records.map(({ time }) => time)).toEqual([86399, 86401.5, 3602]);
});
