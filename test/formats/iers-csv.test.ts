import { expect, it } from 'vitest';
import { ARCSECOND } from '../../core/earth/constants.ts';
import { readFile } from '../support/any-file.ts';
import { expectWithin, fc } from '../support/numbers.ts';

const HEADER =
  'MJD;Year;Month;Day;Type;x_pole;sigma_x_pole;y_pole;sigma_y_pole;Type;UT1-UTC;Type;dPsi;dEpsilon;dX;dY';

/** Three made-up days from 2020-01-01. The last has a predicted UT1, and all have predicted offsets. */
function file([x, y, ut1], offsets, type = 'final') {
  const rows = [1, 2, 3].map((day) =>
    [
      58848 + day,
      2020,
      '01',
      `0${day}`,
      type,
      x,
      0.1,
      y,
      0.1,
      type && day === 3 ? 'prediction' : type,
      ut1,
      type && 'prediction',
      offsets,
    ].join(';'),
  );
  return [HEADER, ...rows, `58852;2020;01;04${';'.repeat(12)}`, ''].join('\n');
}

function read(text) {
  const { contents, notes } = readFile(Buffer.from(text));
  const { poleX, poleY, ut1MinusUtc, offsetX, offsetY } = contents.records[0];
  const [x, y, dX, dY] = [poleX, poleY, offsetX, offsetY].map((angle) => angle / ARCSECOND);
  return { days: contents.records, first: [x, y, ut1MinusUtc, dX, dY], notes: notes.join(' ') };
}

const MAIN = [0.076, 0.282, -0.177];
const FINALS = file(MAIN, ';;1.312;-0.004');

it.each([
  ['finals2000A', FINALS],
  ['C04', file(MAIN, ';;0.001312;-0.000004', '')],
  ['Bulletin B', file(['76.000', '282.000', '-177.000'], '-108.1;-7.2;1.312;-0.004')],
  ['a copy with the MJD last', FINALS.replace(/^(\w+);(.*)/gm, '$2;$1')],
  ['a copy with NaN for empty cells', FINALS.replace(/;(?=;|$)/gm, ';NaN')],
  ['a copy with decimal commas', FINALS.replaceAll('.', ',')],
  ['a copy with commas between fields', FINALS.replaceAll(';', ',')],
  [
    'a copy with quoted decimal commas',
    FINALS.replace(/[^;\n]+/g, '"$&"')
      .replaceAll(';', ',')
      .replaceAll('.', ','),
  ],
  [
    'a copy with tabs, and without empty cells at the ends',
    FINALS.replace(/;+$/gm, '').replaceAll(';', '\t'),
  ],
])('reads %s in its own units', (_, text) => {
  const { days, first, notes } = read(text);
  expectWithin(first, [...MAIN, 0.001312, -0.000004], 1e-12);
  expect(days.map(({ day }) => day)).toEqual([58849, 58850, 58851]);
  expect(notes).toMatch(/1 day without values/);
});

it('takes a day as predicted by its pole and UT1, not by its offsets', () => {
  expect(read(FINALS).days.map(({ predicted }) => predicted)).toEqual([false, false, true]);
});

it('never takes dPsi and dEpsilon for dX and dY, however small they are', () => {
  const c04 = [1, 2].map(
    (day) => `2020 1 ${day} ${58848 + day} 0.076000 0.282000 -0.1770000 0.0004 0.000300 0.000200\n`,
  );
  for (const text of [file(MAIN, '0.3;0.2;;'), `Date MJD x y UT1-UTC LOD dPsi dEps\n${c04.join('')}`]) {
    expectWithin(read(text).first, [...MAIN, 0, 0], 1e-12);
    expect(read(text).notes).toMatch(/dPsi and dEpsilon.*left out/);
  }
});

it('finds the unit of any offsets', async () => {
  const microarcseconds = fc.integer({ min: -1500, max: 1500 }).filter((value) => value % 1000 !== 0);
  await fc.assert(
    fc.property(microarcseconds, microarcseconds, fc.constantFrom(1e3, 1e6), (dX, dY, divisor) =>
      expectWithin(
        read(file(MAIN, `;;${dX / divisor};${dY / divisor}`)).first.slice(3),
        [dX / 1e6, dY / 1e6],
        1e-12,
      ),
    ),
  );
});

it.each([
  [FINALS.replace('58850;2020;01;02', '58850;2020;02;01'), /line 3: MJD 58850 is not 2020-2-1/],
  [FINALS.replace(/58850.*\n/, ''), /line 3: 2020-01-03 does not follow 2020-01-01/],
  [FINALS.replace('58849', '58849.5'), /line 2: the MJD must be a whole number/],
  [FINALS.replace('0.282', 'x'), /line 2: y_pole is "x"/],
  [FINALS.replace('0.282', '282'), /line 2: the pole or UT1 - UTC is too large/],
  [FINALS.slice(0, FINALS.lastIndexOf('177')), /line 4: the file is cut short/],
])('names the line of fault %#', (text, message) => expect(() => read(text)).toThrow(message));
