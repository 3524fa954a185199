import { describe, expect, it } from 'vitest';
import { ARCSECOND } from '../../core/earth/constants.ts';
import { secondsBetween } from '../../core/earth/time.ts';
import { parseEpoch } from '../../core/formats/dates.ts';
import { earthFixed } from '../../core/orbit/celestial-ephemeris.ts';
import { orientationTable } from '../../project/reference-data.ts';
import { expectWithin } from '../support/numbers.ts';
import { OEM_METADATA, oemText, read, stateLines, xmlText } from '../support/orbit-files.ts';

const stateAt = (time, metadata) =>
  read(oemText([{ TIME_SYSTEM: 'TT', ...metadata }, [`${time} 5000 4000 3000 -4 1 6`]])).first;

describe('the frame of an OEM', () => {
  // In the GCRF, from ERFA 2.0: pmat06; pnm06a; and pnm06a turned by gst06a less gmst82.
  it.each([
    [
      '1975-06-01T03:00:00',
      [4970753.69, 4027405.95, 3011911.2],
      [4971099.27, 4027013.43, 3011865.68],
      [4970836.88, 4027337.78, 3011865.07],
    ],
    [
      '2021-03-15T12:00:00',
      [5025077.69, 3976234.3, 2989674.73],
      [5024696.9, 3976642.78, 2989771.45],
      [5024984.96, 3976279.21, 2989770.87],
    ],
    [
      '2060-11-05T18:30:00',
      [5071613.72, 3931470.5, 2970231.3],
      [5071392.76, 3931805.11, 2970165.65],
      [5071562.67, 3931586.71, 2970164.65],
    ],
  ])('may be that of the equinox of %s', (time, mean, actual, teme) => {
    const halted = (REF_FRAME) =>
      stateAt('2000-01-01T00:00:00', { REF_FRAME, REF_FRAME_EPOCH: time }).positions;
    expectWithin(stateAt(time, { REF_FRAME: 'MOD' }).positions, mean, 0.01);
    expectWithin(stateAt(time, { REF_FRAME: 'TOD' }).positions, actual, 0.2);
    expectWithin(halted('MOE_EARTH'), mean, 0.01);
    expectWithin(halted('TOD'), actual, 0.2);
    expectWithin(halted('TEME'), teme, 0.3);
  });

  it.each(['TDR', 'GTOD', 'EFG'])('lacks only polar motion in %s', (REF_FRAME) => {
    const orbit = stateAt('2021-03-15T12:00:00', { REF_FRAME });
    const values = Float64Array.of(0.1 * ARCSECOND, 0.4 * ARCSECOND, 0, 0, 0);
    const { positions } = earthFixed(orbit, (start) => ({
      ...orientationTable().span(start, 0),
      rotation: { start: 0, step: 86400, width: 5, values },
    }));
    // From ERFA's pom00.
    expectWithin(positions, [5000001.4544, 3999994.1822, 3000005.3329], 1e-4);
  });
});

// From ERFA's dtdb and tcgtt.
it.each([
  ['TDB', -0.00157614, 1e-5],
  ['TCG', -0.97213567, 1e-8],
])('reads times in %s', (TIME_SYSTEM, shift, tolerance) => {
  const { start } = stateAt('2021-03-15T12:00:00', { TIME_SYSTEM });
  expectWithin(secondsBetween(parseEpoch('2021-03-15T12:00 TT'), start), shift, tolerance);
});

describe('the segments of an OEM', () => {
  const namesOf = (...segments) => read(oemText(...segments)).records.map(({ satellite }) => satellite);
  const unknown = { OBJECT_NAME: 'UNKNOWN', OBJECT_ID: 'UNKNOWN' };

  it('stay apart if their identifiers or their orbits differ', () => {
    const [first, later] = [stateLines(), stateLines({ from: 3600 })];
    expect(namesOf([{ OBJECT_ID: '2021-900A' }, first], [{ OBJECT_ID: '2021-900B' }, later])).toEqual([
      'CUBE (2021-900A)',
      'CUBE (2021-900B)',
    ]);
    expect(namesOf([{ ...unknown, OBJECT_ID: '7' }, first], [{ ...unknown, OBJECT_ID: '8' }, first])).toEqual(
      ['7', '8'],
    );
    expect(namesOf([unknown, first], [unknown, stateLines({ from: 3600, phase: 40 })])).toEqual([
      'UNKNOWN (1)',
      'UNKNOWN (2)',
    ]);
    expect(namesOf([unknown, first], [unknown, later])).toEqual(['UNKNOWN']);
  });

  it('join at a manoeuvre that turns the plane', () => {
    const [before, after] = [{ from: -600 }, { inclination: 30 }].map((orbit) =>
      stateLines({ phase: 0, ...orbit }),
    );
    expect(namesOf([unknown, before], [unknown, after])).toEqual(['UNKNOWN']);
  });
});

describe('the XML form', () => {
  const message = (kind, metadata, data) =>
    `<?xml version="1.0"?>\n<${kind} version="2.0">\n<body><segment>\n<metadata>\n${xmlText(metadata)}</metadata>\n<data>\n${data}</data></segment></body></${kind}>\n`;
  const vectors = stateLines().map((line) => {
    const [EPOCH, X, Y, Z, X_DOT, Y_DOT, Z_DOT] = line.split(' ');
    return `<stateVector>${xmlText({ EPOCH, X, Y, Z, X_DOT, Y_DOT, Z_DOT })}</stateVector>`;
  });
  const covariance = `<covarianceMatrix>${xmlText({ CX_X: 1 })}</covarianceMatrix>`;
  const xml = message('oem', OEM_METADATA, vectors.join('') + covariance.repeat(2));

  it('of an OEM gives what the plain form does', () => {
    expect(read(xml.replaceAll('<X>', '<X units="km">')).records).toEqual(
      read(oemText([{}, stateLines()])).records,
    );
    expect(() => read(xml.replace('<X>', '<X units="m">'))).toThrow(/^line 11: x is .*\[m\]/);
    expect(() => read(xml.slice(0, 400))).toThrow(/^line \d+: the XML is damaged or cut short/);
  });

  it('of a TDM gives its range rates', () => {
    const metadata = { TIME_SYSTEM: 'UTC', PARTICIPANT_1: 'CUBE', PARTICIPANT_2: 'ROOF', PATH: '1,2' };
    const observation = xmlText({ EPOCH: '2021-03-15T12:00:00', DOPPLER_INSTANTANEOUS: -1.5 });
    const { first } = read(message('tdm', metadata, `<observation>${observation}</observation>`));
    expect([first.station, ...first.rangeRates]).toEqual(['ROOF', -1500]);
  });
});
