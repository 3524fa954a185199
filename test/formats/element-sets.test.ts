import Papa from 'papaparse';
import { sgp4, twoline2satrec } from 'satellite.js';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../core/input-error.ts';
import { meanElementsOf, motionOf } from '../../core/orbit/two-line.ts';
import { previewFile } from '../../project/operations/preview.ts';
import { expectWithin, fc } from '../support/numbers.ts';
import { keywordText, OMM, read, xmlText } from '../support/orbit-files.ts';
import { sandbox } from '../support/projects.ts';
import { elementLines, tleText } from '../support/radio.ts';

const { path, write } = sandbox();
const nextDay = (set) => motionOf(set)(set.epoch, 86400).position;

describe('two lines', () => {
  const sets = fc.record({
    number: fc.constantFrom('00005', '44832', 'A0123', 'Z9999'),
    day: fc.double({ min: 1, max: 366, noNaN: true }),
    node: fc.nat(359),
    anomaly: fc.nat(359),
    motion: fc.double({ min: 10, max: 15.9, noNaN: true }),
  });
  const spoilers = fc.subarray([
    (line) => line.slice(0, 68),
    (line) => line.slice(0, 63),
    (line) => `  ${line}\t`,
    (line) => line.replaceAll(' ', '\u00a0'),
    (line) => line.replaceAll('-', '−'),
  ]);

  it('give the orbit that satellite.js reads from them, however they were cut or copied', async () => {
    await fc.assert(
      fc.property(sets, spoilers, fc.constantFrom(null, ' ', '\t'), (set, changes, blank) => {
        const lines = elementLines(set);
        const spoilt = lines.map((line) =>
          blank ? line.replace(/ +/g, blank) : changes.reduce((text, change) => change(text), line),
        );
        const { first } = read(`0 CUBE\n${spoilt.join('\n')}`);
        const { x, y, z } = sgp4(twoline2satrec(...lines), 1440).position;
        // Space-Track's Alpha-5 counts A as 10, and skips I and O.
        const number = { A0123: '100123', Z9999: '339999' }[set.number] ?? set.number;
        expect([first.name, first.catalogueNumber, first.designator]).toEqual(['CUBE', number, '2020-001A']);
        expectWithin(nextDay(first), [1000 * x, 1000 * y, 1000 * z], 1e-4);
      }),
    );
  });

  const withField = (column, text) =>
    tleText({})
      .replace(/^(.{68})./gm, '$1')
      .replace(new RegExp(`(?<=^.{${column - 1}}).{${text.length}}`), text);

  it.each([
    ['-11606-4', -0.11606e-4],
    ['+12345+1', 1.2345],
    ['87000-10', 0.87e-10],
    [' 00000 0', 0],
    ['        ', 0],
  ])('may write B* as "%s"', (text, drag) =>
    expect(meanElementsOf(read(withField(54, text)).first).drag).toBe(drag),
  );

  it('must be for SGP4', () => expect(() => read(withField(63, '4'))).toThrow(/^line 1: .*SGP4-XP/));

  it('stop the import at any damaged digit', async () => {
    const text = tleText({}, { number: 90002 });
    const digits = [...text.matchAll(/\d/g)].map(({ index }) => index);
    await fc.assert(
      fc.property(fc.constantFrom(...digits), fc.integer({ min: 1, max: 9 }), (place, shift) => {
        const damaged = text.slice(0, place) + ((Number(text[place]) + shift) % 10) + text.slice(place + 1);
        expect(() => read(damaged)).toThrow(InputError);
      }),
      { numRuns: 300 },
    );
  });

  it('with a wrong checksum are left out on request, or read if no checksum is right', () => {
    const edited = tleText({}).replace('97.5', '97.6');
    expect(() => read(edited)).toThrow(/^line 2: the checksum.*import.skipBad›\) to read it unchecked/);
    expect(read(edited, { skipBad: true }).notes).toMatch(/read unchecked/);
    const { records, notes } = read(edited + tleText({ number: 90002 }), { skipBad: true });
    expect(records.map(({ catalogueNumber }) => catalogueNumber)).toEqual(['90002']);
    expect(notes).toMatch(/Line 2 was left out: the checksum/);
  });

  it("with a wrong checksum are listed in the wizard's preview", async () => {
    const file = write('edited.tle', tleText({}).replace('97.5', '97.6') + tleText({ number: 90002 }));
    const { omitted, badCount, fault } = await previewFile({ path: path(file), options: {}, isWhole: false });
    expect([omitted.map(({ line }) => line), badCount, fault]).toEqual([[2], 1, undefined]);
  });

  it('may have a zero in place of every checksum', () => {
    expect(read(tleText({}, { number: 90002 }).replace(/\d$/gm, '0')).notes).toMatch(/taken as not computed/);
  });
});

describe('an OMM', () => {
  const asStrings = (set) =>
    Object.fromEntries(Object.entries(set).map(([key, value]) => [key, String(value)]));
  const forms = Object.entries({
    CSV: (sets) => `${Papa.unparse(sets)}\r\n`,
    'CSV under a title': (sets) => `Elements\n${Papa.unparse(sets).replace(/,0,/g, ',0.0,')}\n`,
    'CSV with decimal commas': (sets) =>
      `${Papa.unparse(sets, { delimiter: ';' }).replace(/(;\d+)\./g, '$1,')}\n`,
    JSON: (sets) => JSON.stringify(sets),
    'JSON with strings': (sets) =>
      JSON.stringify(
        sets.map((set) => ({ DECAY_DATE: null, ...asStrings(set) })),
        null,
        1,
      ),
    KVN: (sets) =>
      sets
        .map(
          (set) =>
            `CCSDS_OMM_VERS = 2.0\nCOMMENT simulated\n${keywordText({ ...set, INCLINATION: `${set.INCLINATION} [deg]` })}`,
        )
        .join('\n'),
    XML: (sets) =>
      `<ndm>${sets.map((set) => `<omm version="2.0"><body><segment><data>${xmlText(set).replace('<BSTAR', '<BSTAR units="1/ER"')}</data></segment></body></omm>`).join('')}</ndm>\n`,
  });
  const molniya = {
    ...OMM,
    OBJECT_NAME: 'B, 2',
    NORAD_CAT_ID: 5,
    MEAN_MOTION: 2.00561234,
    ECCENTRICITY: 0.7123456,
    INCLINATION: 63.4,
  };

  it.each(forms)('as %s keeps all its digits', (_, write) => {
    const { records, notes } = read(write([OMM, molniya]));
    expect(records.map(({ name, catalogueNumber }) => [name, catalogueNumber])).toEqual([
      ['CUBE 7', '123456789'],
      ['B, 2', '5'],
    ]);
    expect(notes).toBe('');
    // From Vallado's SGP4, by Python's sgp4 2.27. The digits of two lines would be off by metres.
    expectWithin(nextDay(records[0]), [2938020.168, -3559585.82, 5126374.81], 2e-3);
    expectWithin(nextDay(records[1]), [3543178.448, -9995267.436, 3854194.48], 2e-3);
  });

  it.each(forms)('as %s is refused unless it is whole and for SGP4', (_, write) => {
    for (const [change, cause] of [
      [{ MEAN_ELEMENT_THEORY: 'SGP4-XP' }, /^line \d+: MEAN_ELEMENT_THEORY is "SGP4-XP"/],
      [{ EPHEMERIS_TYPE: 4 }, /SGP4-XP/],
      [{ REF_FRAME: 'GCRF' }, /REF_FRAME/],
      [{ ECCENTRICITY: 1.2 }, /eccentricity/],
      [{ BSTAR: '' }, /BSTAR/],
    ])
      expect(() => read(write([{ ...OMM, ...change }]))).toThrow(cause);
    expect(read(write([{ ...OMM, EPHEMERIS_TYPE: 4 }, molniya]), { skipBad: true }).records).toHaveLength(1);
  });

  it('meets any damage with a plain message, or with finite elements', async () => {
    const texts = fc.constantFrom(...forms.map(([, write]) => write([OMM])));
    await fc.assert(
      fc.property(
        texts,
        fc.nat(400),
        fc.nat(20),
        fc.string({ maxLength: 3 }),
        (text, place, length, filler) => {
          let sets = [];
          try {
            sets = read(text.slice(0, place) + filler + text.slice(place + length)).records;
          } catch (error) {
            expect(error).toBeInstanceOf(InputError);
          }
          for (const { mean } of sets) expect(Object.values(mean).every(Number.isFinite)).toBe(true);
        },
      ),
      { numRuns: 400 },
    );
  });
});
