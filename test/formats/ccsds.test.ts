import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SPEED_OF_LIGHT } from '../../core/earth/constants.ts';
import { addSeconds, formatEpoch, secondsBetween } from '../../core/earth/time.ts';
import { parseEpoch } from '../../core/formats/dates.ts';
import { writeOem } from '../../core/formats/orbits/oem.ts';
import { readFile } from '../support/any-file.ts';
import { writeTdm } from '../../core/formats/tracking/tdm-writing.ts';
import { InputError } from '../../core/input-error.ts';
import { norm, subtract } from '../../core/numeric/vector.ts';
import { earthFixed } from '../../core/orbit/celestial-ephemeris.ts';
import { covers } from '../../core/orbit/ephemeris.ts';
import { packSamples } from '../../core/tracking/pass.ts';
import { orientationTable } from '../../project/reference-data.ts';

const read = (text, options = {}) => {
  const { contents, notes } = readFile(new TextEncoder().encode(text), options);
  return { records: contents.records, notes: notes.join('\n') };
};
const keywords = (values) =>
  Object.entries(values).flatMap(([keyword, value]) => (value === null ? [] : `${keyword} = ${value}`));
const message = (kind, ...segments) => `CCSDS_${kind}_VERS = 2.0\nORIGINATOR = Test\n${segments.join('')}`;
const block = (metadata, body) => ['META_START', ...keywords(metadata), 'META_STOP', ...body, ''].join('\n');
const ignore = () => undefined;

const track = (metadata, ...records) =>
  block({ TIME_SYSTEM: 'UTC', PARTICIPANT_1: 'DELFT', PARTICIPANT_2: 'CUBE', PATH: '2,1', ...metadata }, [
    'DATA_START',
    ...records.map((record) => record.replace(' @', ' = 2020-061T12:00:')),
    'DATA_STOP',
  ]);
const tdm = (metadata, ...records) => message('TDM', track(metadata, ...records));

describe('TDM', () => {
  it('turns received frequencies with their offset and corrections into range rates', () => {
    const { records, notes } = read(
      tdm(
        { FREQ_OFFSET: '4e8 [Hz]', CORRECTION_RECEIVE: 10, CORRECTIONS_APPLIED: 'NO' },
        'TRANSMIT_FREQ_2 @00 400000000',
        'RECEIVE_FREQ_1 @00 3990',
        'ANGLE_1 @00 12',
      ),
    );
    // 4000 Hz in 400 MHz is 1e-5 of the speed of light, approaching.
    expect(records[0].rangeRates[0]).toBeCloseTo(-1e-5 * SPEED_OF_LIGHT, 6);
    expect(records[0].sigmas[0]).toBeCloseTo(SPEED_OF_LIGHT / 4e8, 9);
    expect(records[0]).toMatchObject({ station: 'DELFT', satellite: 'CUBE', link: 'down' });
    expect(notes).toMatch(/"ANGLE_1" were not read[^]*"CUBE" was taken for the satellite/);
  });

  it('finds the transmitted frequency in a segment of its own, and names degraded data', () => {
    const carrier = (...records) =>
      track({ PARTICIPANT_1: 'CUBE', PARTICIPANT_2: 'DELFT', PATH: '1,2' }, ...records);
    const received = track({ DATA_QUALITY: 'DEGRADED' }, 'RECEIVE_FREQ_1 @00 400004000');
    const { records, notes } = read(message('TDM', received, carrier('TRANSMIT_FREQ_1 @00 4e8')));
    expect(records[0].rangeRates[0]).toBeCloseTo(-1e-5 * SPEED_OF_LIGHT, 6);
    expect(notes).toMatch(/line 3 is marked as DEGRADED/);
    expect(notes).not.toMatch(/Left out|median/);
    expect(() => read(message('TDM', received, carrier('TRANSMIT_FREQ_RATE_1 @00 2')))).toThrow(
      /frequency changes/,
    );
  });

  it('takes the carrier from the user, or else says what stands for it', () => {
    const text = tdm({}, 'RECEIVE_FREQ @00 437150400');
    expect(read(text, { carrier: 437.1e6 }).records[0].nominalFrequency).toBe(437.1e6);
    expect(read(text).notes).toMatch(/437.15 MHz, the median/);
  });

  it.each([
    [{ INTEGRATION_REF: 'START' }, '12:00:40.0'],
    [{ INTEGRATION_REF: 'MIDDLE' }, '12:00:35.0'],
    [{ INTEGRATION_REF: 'END', RECEIVE_DELAY_1: 0.5 }, '12:00:29.5'],
    // In 2020, GPS time was 18 s ahead of UTC.
    [{ INTEGRATION_REF: 'END', TIME_SYSTEM: 'GPS' }, '12:00:12.0'],
  ])('dates a count by its end with %j', (metadata, end) => {
    const [pass] = read(
      tdm({ INTEGRATION_INTERVAL: 10, ...metadata }, 'DOPPLER_INTEGRATED @30Z -1.5'),
    ).records;
    expect([formatEpoch(pass.start, 1), ...pass.intervals, ...pass.rangeRates]).toEqual([
      `2020-03-01T${end}Z`,
      10,
      -1500,
    ]);
  });

  it.each([
    [{ PARTICIPANT_2: 'Jason-3' }, {}],
    [{ PARTICIPANT_2: '2019-084A' }, {}],
    [{ EPHEMERIS_NAME_2: 'orbit' }, {}],
    [{}, { satellite: 'cube' }],
  ])('knows an uplink from %j or %j', (metadata, options) => {
    const { records } = read(tdm({ PATH: '1,2', ...metadata }, 'DOPPLER_INSTANTANEOUS @00 1'), options);
    expect(records[0]).toMatchObject({ station: 'DELFT', link: 'up' });
  });

  it('names a segment that it leaves out', () => {
    const segments = ['2,1', '1,2,1'].map((PATH) => track({ PATH }, 'DOPPLER_INSTANTANEOUS @00 1'));
    const { records, notes } = read(message('TDM', ...segments));
    expect(records).toHaveLength(1);
    expect(notes).toMatch(/1 segment, from line 12: its path 1,2,1 is not one-way/);
  });

  const doppler = 'DOPPLER_INSTANTANEOUS @00 1';
  it.each([
    [tdm({ PATH: '1,2,1' }, doppler), /line 3: .*not one-way/],
    [tdm({ MODE: 'SINGLE_DIFF' }, doppler), /differences/],
    [tdm({ TIMETAG_REF: 'TRANSMIT' }, doppler), /transmission/],
    [tdm({ TIME_SYSTEM: 'MET' }, doppler), /line 4: TIME_SYSTEM is "MET"/],
    [tdm({ TIME_SYSTEM: null }, doppler), /no TIME_SYSTEM/],
    [tdm({ CORRECTION_DOPPLER: 0.1 }, doppler), /no CORRECTIONS_APPLIED/],
    [tdm({}, 'RANGE @00 900'), /no Doppler, only RANGE/],
    [tdm({}, 'RECEIVE_FREQ_2 @00 4e8'), /only RECEIVE_FREQ_2/],
    [tdm({}, 'RECEIVE_FREQ_1 @00 -409'), /FREQ_OFFSET/],
    [tdm({}, 'TRANSMIT_FREQ_RATE_2 @00 0.5', 'RECEIVE_FREQ_1 @00 4e8'), /frequency changes/],
    [tdm({}, 'DOPPLER_INTEGRATED @00 1'), /no INTEGRATION_INTERVAL/],
    [tdm({}, 'DOPPLER_INSTANTANEOUS @00 6500'), /line 10: .*km\/s/],
    [tdm({}, doppler, doppler), /same time/],
    [tdm({}, doppler).replace('DATA_STOP', ''), /cut short/],
    [tdm({}, doppler).repeat(2), /second message/],
    ['<?xml version="1.0"?>\n<tdm id="CCSDS_TDM_VERS" version="2.0">', /XML/],
  ])('refuses case %#: $1', (text, cause) => expect(() => read(text)).toThrow(cause));

  it('reads back what it writes, across a leap second', async () => {
    const sample = fc.record({
      step: fc.integer({ min: 1, max: 30e6 }),
      interval: fc.constantFrom(0, 4.6, 10),
      rangeRate: fc.double({ min: -8000, max: 8000, noNaN: true }),
    });
    const property = (link, rows) => {
      let time = 0;
      const samples = rows.map((row) => ({
        ...row,
        time: (time += row.step / 1e5),
        ionosphere: 0.25,
        sigma: 4e-4,
      }));
      const identity = {
        ...{ station: 'A 1', satellite: 'B', designator: '2016-002A', link, nominalFrequency: 2036.25e6 },
        ...{ stationAntenna: 0.5, satelliteAntenna: 1.1, pressure: 98000, excluded: false },
      };
      const start = parseEpoch('2016-12-31T23:58:00');
      const { records } = read(
        writeTdm([{ ...identity, start, ...packSamples(samples) }], '', new Date(0), ignore),
      );
      expect(records).toMatchObject([identity]);
      const [back] = records;
      samples.forEach(({ time, interval, rangeRate }, row) => {
        expect(secondsBetween(start, back.start) + back.times[row]).toBeCloseTo(time, 8);
        expect(back.rangeRates[row]).toBeCloseTo(rangeRate, 8);
        expect([back.intervals[row], back.sigmas[row], back.ionosphere[row]]).toEqual([interval, 4e-4, 0.25]);
      });
    };
    await fc.assert(
      fc.property(fc.constantFrom('up', 'down'), fc.array(sample, { minLength: 1 }), property),
      {
        seed: 5,
        numRuns: 40,
      },
    );
  });
});

const ephemeris = (metadata, ...body) =>
  block(
    { OBJECT_NAME: 'CUBE', CENTER_NAME: 'Earth', REF_FRAME: 'ITRF2014', TIME_SYSTEM: 'UTC', ...metadata },
    body,
  );
const oem = (metadata, ...body) => message('OEM', ephemeris(metadata, ...body));
const state = (minute, x = 7000) => `2020-03-01T12:${String(minute).padStart(2, '0')}:00 ${x} 0 0 0 7.5 0`;

describe('OEM', () => {
  // From ERFA 2.0 (c2t06a, bp06, gmst82), with polar motion and UT1 - UTC at zero.
  it.each([
    ['GCRF', [428916.5002, 6379599.1861, 3019394.7838], [-2992.98485, -2317.64182, 5984.43321]],
    ['EME2000', [428916.8605, 6379598.9086, 3019395.319], [-2992.98521, -2317.64209, 5984.43292]],
    ['TEME', [494315.978, 6384015.3285, 3000000.0], [-2997.23551, -2274.18292, 6000.0]],
  ])('makes a state in %s Earth-fixed', (REF_FRAME, position, velocity) => {
    const [orbit] = read(oem({ REF_FRAME }, '2040-04-06T07:51:28 5000 4000 3000 -4 1 6')).records;
    const { positions, velocities, frame } = earthFixed(orbit, (start, duration) =>
      orientationTable().span(start, duration, true),
    );
    expect(norm(subtract(positions, position))).toBeLessThan(2e-3);
    expect(norm(subtract(velocities, velocity))).toBeLessThan(1e-4);
    expect(frame).toBeUndefined();
  });

  it('joins segments within their useable spans, and passes over covariances and accelerations', () => {
    const covariance = ['COVARIANCE_START', 'EPOCH = 2020-03-01T12:00:00', '1e-4', 'COVARIANCE_STOP'];
    const { records, notes } = read(
      message(
        'OEM',
        ephemeris({ USEABLE_START_TIME: '2020-061T12:01:00' }, state(0), state(1), state(2), ...covariance),
        ephemeris({ STOP_TIME: '2020-061T12:09:00' }, state(2, 7001), `${state(3, 7002)} 0 0 0`),
      ),
    );
    expect(records).toHaveLength(1);
    expect([...records[0].times]).toEqual([0, 60, 120]);
    expect([0, 3, 6].map((place) => records[0].positions[place])).toEqual([7000e3, 7001e3, 7002e3]);
    expect(notes).toMatch(/covariances[^]*useable[^]*cut short[^]*2 segments were joined/);
  });

  it('never interpolates between states that lie far apart', () => {
    const { records, notes } = read(oem({}, ...[0, 15, 30, 45].map((minute) => state(minute))));
    expect(covers(records[0], addSeconds(records[0].start, 1000))).toBe(false);
    expect(notes).toMatch(/too far apart/);
  });

  it.each([
    [oem({ CENTER_NAME: 'MOON' }, state(0)), /line 5: the centre is "MOON"/],
    [oem({ REF_FRAME: 'RTN' }, state(0)), /line 6: REF_FRAME is "RTN"/],
    [oem({ REF_FRAME: 'TOE' }, state(0)), /needs its epoch/],
    [oem({ TIME_SYSTEM: 'UT1' }, state(0)), /UT1/],
    [oem({}, state(1), state(0)), /line 10: .*not later/],
    [oem({}, state(0, 700)), /inside the Earth/],
    [oem({}, state(0).replace('7.5', '7500')), /km\/s/],
    [oem({}, state(0).slice(0, -2)), /5 numbers/],
    [oem({}, state(0), 'COVARIANCE_START'), /cut short/],
    [oem({}), /no states/],
  ])('refuses case %#: $1', (text, cause) => expect(() => read(text)).toThrow(cause));

  it.each(['ITRF', 'GCRF', 'TEME'])('writes %s as it is, with a new segment after a gap', (REF_FRAME) => {
    const { records } = read(
      oem({ REF_FRAME }, ...[0, 1, 2, 20, 21].map((minute) => state(minute, 7000.1234567))),
    );
    const text = writeOem(records, 'two\nlines', new Date(0), ignore);
    expect(text.match(/META_START/g)).toHaveLength(2);
    expect(read(text).records).toEqual(records);
  });
});

it('reads or refuses any damaged message, and never crashes', async () => {
  const texts = [
    tdm({ FREQ_OFFSET: 4e8 }, 'RECEIVE_FREQ_1 @00 1', 'PRESSURE @01 990'),
    oem({}, state(0), state(1)),
  ];
  const property = (text, place, length, filling) => {
    try {
      const { records } = read(text.slice(0, place) + filling + text.slice(place + length));
      expect(records.every((record) => (record.positions ?? record.rangeRates).every(Number.isFinite))).toBe(
        true,
      );
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  };
  await fc.assert(
    fc.property(fc.constantFrom(...texts), fc.nat(280), fc.nat(40), fc.string({ maxLength: 3 }), property),
    {
      seed: 6,
      numRuns: 500,
    },
  );
});

describe("a table of shifts with the satellite's states", () => {
  const table = [
    'Time/s,Sat number,Doppler/kHz,sat_x (km),sat_y (km),sat_z (km),sat_vx,sat_vy,sat_vz,User_latitude',
    '10,7,16,7000,0,0,0,7500,0,22',
    '12,7,-16,7000,15,0,0,7500,0,',
    '',
  ].join('\n');

  it('is recognised, and says what it assumes', () => {
    const { records, notes } = read(table, { carrier: 1.6e9 });
    expect(records).toMatchObject([{ station: 'receiver', satellite: '7', nominalFrequency: 1.6e9 }]);
    expect(records[0].rangeRates[0]).toBeCloseTo(-1e-5 * SPEED_OF_LIGHT, 6);
    expect([...records[0].states.slice(6)]).toEqual([7e6, 15e3, 0, 0, 7500, 0]);
    expect(notes).toMatch(/not read: "User_latitude"[^]*called receiver[^]*no date[^]*Earth-fixed/);
    expect(notes).not.toMatch(/times as far/);
    expect(read(table.replace('12,7', '11,7'), { carrier: 1.6e9 }).notes).toMatch(/2.00 times as far/);
  });

  it.each([
    [table, {}, /import.carrier/],
    [table, { carrier: 1626.27 }, /must be in Hz/],
    [table.replaceAll(' (km)', ''), { carrier: 1.6e9 }, /line 2: .*inside the Earth/],
    [table.replace('sat_vz', 'other'), { carrier: 1.6e9, as: 'doppler' }, /no column satellite-vz/],
    ['station,satellite,time (s),range-rate\nA,B,10,5\n', { as: 'doppler' }, /time in seconds/],
  ])('refuses case %#: $2', (text, options, cause) => expect(() => read(text, options)).toThrow(cause));
});
