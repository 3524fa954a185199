import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { toGeodetic } from '../../core/earth/ellipsoid.ts';
import { formatEpoch } from '../../core/earth/time.ts';
import { joinDoptrack } from '../../core/formats/tracking/doptrack-passes.ts';
import { readDoptrack } from '../../core/formats/tracking/doptrack.ts';
import { readFile } from '../support/any-file.ts';
import { InputError } from '../../core/input-error.ts';
import { receivedFrequency } from '../../core/tracking/identification.ts';
import { previewFile } from '../../project/operations/preview.ts';
import { plumblineHere } from '../support/command.ts';
import { expectWithin, fc } from '../support/numbers.ts';
import { sandbox } from '../support/projects.ts';
import { elementLines, importInto, SITES } from '../support/radio.ts';

const { path, write } = sandbox();
const read = (text, options) => readFile(Buffer.from(text), options);
const frequenciesOf = (pass) => Array.from(pass.times, (_, row) => receivedFrequency(pass, row));

const CURVE = `58909.500000\t437158000.000\t 9.1\t0042
58909.502500\t437142400.000\t inf\t42
58909.501250\t437150100.000\t12.0\t0042
58909.501250\t437150100.000\t12.0\t0042
58909.501000\t437151000.000\t 3.0\t7000
58909.600000\t437155000.000\t 4.0\t0042
`;

describe('STRF', () => {
  it('reads curves by site and silence, and says what it assumed', () => {
    const { format, contents, notes } = read(CURVE);
    expect(format).toBe('STRF curve');
    const [first] = contents.records;
    expect(contents.records.map(({ station, times }) => `${station} ${times.length}`)).toEqual([
      '0042 4',
      '7000 1',
      '0042 1',
    ]);
    expect(first).toMatchObject({ satellite: 'unidentified', link: 'down', nominalFrequency: 437150000 });
    expect(formatEpoch(first.start)).toBe('2020-03-01T12:00:00Z');
    expectWithin(first.times, [0, 108, 108, 216], 1e-5);
    expectWithin(frequenciesOf(first), [437158000, 437150100, 437150100, 437142400], 1e-6);
    expect(notes).toEqual([
      expect.stringMatching(/nominal.*50 Hz.*import.satellite/),
      expect.stringMatching(/kept.*: 4\./),
    ]);
  });

  it('reads a curve that NumPy has saved with exponents', () => {
    const saved = CURVE.replace(/[\d.]+/g, (number) => Number(number).toExponential(18).replace('e+', 'e+0'));
    expect(read(saved).contents).toEqual(read(CURVE).contents);
  });

  it('takes a name, a carrier, and a sigma in Hz', () => {
    const [pass] = read(CURVE, { satellite: 'Cube', carrier: 437.16e6, sigma: 437.16 }).contents.records;
    expect(pass.satellite).toBe('Cube');
    expect(pass.sigmas[0]).toBeCloseTo(299.792458, 9);
  });

  it('names a damaged first line, and leaves a table with a header to its own reader', () => {
    expect(() => read(CURVE.replace('437158000.000', 'nan'))).toThrow(/line 1: the frequency/);
    const table = '# mjd frequency nominal station\n58909.5 437158000 437150000 0042\n';
    expect(read(table, { as: 'doppler', satellite: 'Cube' }).format).toBe('table');
  });

  it.each([
    ['58909.51 437150000 1.0', /line 7: expected a date/],
    ['58909.51 437.15 1.0 0042', /line 7: .*must be in Hz/],
    ['58909.503 145000000 1.0 0042', /line 7: .*too far/],
    ['58909.51 437150000 1.0 0042 9999', /line 7: .*radar/],
    ['2458909.51 437150000 1.0 0042', /line 7: .*not a modified Julian/],
  ])('refuses %s', (line, complaint) => expect(() => read(`${CURVE}${line}\n`)).toThrow(complaint));

  it('reads sites, and refuses one that is listed twice', () => {
    const [site] = read(SITES).contents.records;
    const { latitude, longitude, height } = toGeodetic(site.position);
    expect(site).toMatchObject({ code: '0042', name: 'Roof antenna', status: 'fixed' });
    expectWithin([(latitude * 180) / Math.PI, (longitude * 180) / Math.PI, height], [48.2, 11.5, 520], 1e-6);
    expect(() => read(`${SITES}42 CD 1.0 2.0 3\n`)).toThrow('line 3: site 0042 is already on line 2');
    expect(() => read(`${SITES}43 CD 120.0 2.0 3\n`)).toThrow(/line 3: .*not a latitude/);
  });
});

const CSV = '# time,frequency,rangerate\n1.0e+01,1.45002e+08,-4135.068\n1.05e+01,1.45e+08,0\n';
const yaml = (hour, [first, second] = elementLines()) => `satellite:
  name: Cube
  tle:
    line1: ${first}
    line2: '${second}'
station:
  name: Roof # on the faculty
  position:
    altitude: 520
    latitude: 48.2
    longitude: 11.5
tracking:
  epoch: 2020-03-01 ${hour}:00:03.5
  fca: 145000000.0
  tca: null
`;
const FILES = { 'a.csv': CSV, 'b.csv': CSV, 'a.yml': yaml(15), 'b.yml': yaml(11) };

function tar(files) {
  const blocks = Object.entries(files).flatMap(([name, text]) => {
    const header = Buffer.alloc(512);
    header.write(`folder/${name}`);
    header.write(text.length.toString(8).padStart(11, '0'), 124);
    header.write(`${' '.repeat(8)}0`, 148);
    header.write('ustar', 257);
    header.write(
      `${header
        .reduce((sum, byte) => sum + byte)
        .toString(8)
        .padStart(6, '0')}\0`,
      148,
    );
    return [header, Buffer.from(text), Buffer.alloc(-text.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

async function join(files) {
  const notes = [];
  const note = (message) => notes.push(message);
  const halves = [];
  for (const [name, text] of Object.entries(files))
    halves.push(...((await readDoptrack({ name, bytes: Buffer.from(text) }, note)) ?? []));
  return { ...joinDoptrack(halves, {}, note), notes };
}

describe('DopTrack', () => {
  it('joins the halves of each pass, in any order', async () => {
    const { passes, stations, elements, notes } = await join(FILES);
    expect(passes.map(({ start }) => formatEpoch(start, 1))).toEqual([
      '2020-03-01T11:00:13.5Z',
      '2020-03-01T15:00:13.5Z',
    ]);
    expect(passes[0]).toMatchObject({ station: 'Roof', satellite: 'Cube', designator: '2020-001A' });
    // The range rates of the file itself.
    expectWithin([...passes[0].times, ...passes[0].rangeRates], [0, 0.5, -4135.068, 0], 1e-3);
    expect([stations.length, elements.length, notes.length]).toEqual([1, 1, 2]);
    await fc.assert(
      fc.asyncProperty(fc.shuffledSubarray(Object.entries(FILES), { minLength: 4 }), async (entries) => {
        expect((await join({ 'all.tar': tar(Object.fromEntries(entries)) })).passes).toEqual(passes);
      }),
      { numRuns: 10 },
    );
  });

  it.each([
    [{ 'a.csv': CSV }, /No YAML file came with a\.csv/],
    [{ ...FILES, 'c.yml': yaml(12) }, /No CSV file came with c\.yml/],
    [{ ...FILES, 'x/a.csv': CSV }, /given twice/],
    [{ ...FILES, 'a.yml': yaml(15).replace('48.2', '49.2') }, /different places/],
    [{ ...FILES, 'a.yml': yaml(15).replace(/ {2}fca.*\n/, '') }, /gives no tracking\.fca/],
    [{ ...FILES, 'a.yml': yaml(15).replace('97.5', '97.6') }, /line 5: the checksum/],
    [{ 'x.tar': tar({ ...FILES, 'a.csv': `${CSV}9,1.45e8,0\n` }) }, /in folder\/a\.csv, line 4: .*not later/],
    [{ 'x.tar': tar(FILES).subarray(0, 1500) }, /cut short/],
    [{ 'x.tar': tar({ 'notes.txt': 'text' }) }, /holds no DopTrack/],
  ])('refuses fault %#', (files, complaint) => expect(join(files)).rejects.toThrow(complaint));

  it('notes what an archive holds besides, and halves that disagree', async () => {
    const archive = tar({
      'a.yml': yaml(15).replace('145000000', '145000100'),
      'b.yml': yaml(11),
      README: 'text',
    });
    expect((await join({ 'a.csv': CSV, 'meta.tar': archive })).notes.join()).toMatch(
      /README.*b\.yml.*belong together/,
    );
  });

  it('is imported as three data sets, and shown in the wizard', async () => {
    const curves = path(write('data.tar.gz', gzipSync(tar({ 'a.csv': CSV, 'b.csv': CSV }))));
    const files = [path(write('b.yml', yaml(11))), curves, path(write('a.yml', yaml(15)))];
    const datasets = await importInto(path('p.plumb'), files, { name: 'March' });
    expect(datasets.map(({ name, count }) => `${name} ${count}`)).toEqual([
      'March 2',
      'March-stations 1',
      'March-elements 1',
    ]);
    const { format, fault } = await previewFile({ path: curves, options: {}, isWhole: false });
    expect([format, fault]).toEqual(['DopTrack, with the frequencies of 2 passes', undefined]);
  });

  it('replaces all three when a pass has come, and guards each of its files', async () => {
    const files = Object.entries(FILES).map(([name, text]) => path(write(name, text)));
    const project = path('grown.plumb');
    await importInto(project, [path('a.csv'), path('a.yml')]);
    await expect(plumblineHere('import', project, ...files)).rejects.toThrow('2 of these 4 samples');
    expect(await plumblineHere('import', project, ...files, '--replace')).toMatch(
      /Replaced Cube .* 2 passes.*\nReplaced Cube-stations .*\nReplaced Cube-elements /,
    );
    await expect(plumblineHere('export', project, 'Cube', path('b.csv'))).rejects.toThrow(
      'imported as Cube.',
    );
  });
});

it('reads or refuses a damaged file, and never crashes', async () => {
  const damage = (text, place, patch) =>
    text.slice(0, place % text.length) + patch + text.slice((place % text.length) + 2);
  await fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.string({ maxLength: 3, unit: fc.constantFrom(...'0.9e-:, #\n') }),
      async (place, patch) => {
        const attempts = [
          ...[CURVE, SITES].map((text) => () => read(damage(text, place, patch))),
          ...['a.csv', 'a.yml'].map(
            (name) => () => join({ ...FILES, [name]: damage(FILES[name], place, patch) }),
          ),
        ];
        for (const attempt of attempts) {
          try {
            await attempt();
          } catch (error) {
            expect(error).toBeInstanceOf(InputError);
          }
        }
      },
    ),
    { numRuns: 300 },
  );
});
