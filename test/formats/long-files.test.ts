import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { COMMA } from '../../core/formats/numbers.ts';
import { numberTexts, plainNumber, withDigits } from '../../core/formats/text.ts';
import { readAnyFile } from '../support/any-file.ts';

describe("the quick ways with numbers agree with JavaScript's own", () => {
  it('in reading', () =>
    fc.assert(
      fc.property(fc.stringMatching(/^[+-]?\d{1,18}(\.\d{1,24})?$/), (text) => {
        expect([plainNumber(text), plainNumber(text.replace('.', ','), COMMA)]).toEqual([
          Number(text),
          Number(text),
        ]);
      }),
      { numRuns: 1000 },
    ));

  it('in rounding', () => {
    const halves = fc.tuple(fc.integer(), fc.nat(25)).map(([whole, power]) => Number(`${whole}5e-${power}`));
    const values = fc.oneof(
      fc.double(),
      halves,
      fc.integer().map((whole) => whole / 997),
    );
    fc.assert(
      fc.property(values, fc.integer({ min: 1, max: 15 }), (value, digits) => {
        expect(withDigits(value, digits)).toBe(Number(value.toPrecision(digits)));
      }),
      { numRuns: 3000 },
    );
  });

  it('in writing', () =>
    fc.assert(
      fc.property(fc.array(fc.option(fc.double())), (values) => {
        expect(numberTexts(values, 'gap')).toEqual(
          values.map((value) => (Number.isFinite(value) ? String(value) : 'gap')),
        );
      }),
    ));
});

describe('a long table', () => {
  // The only accent lies past what the detector of encodings is shown of the opening.
  const rows = Array.from({ length: 12_000 }, (_, row) => [
    row === 11_999 ? 'Tromsø' : `A station with a long name ${row}`,
    (46 + row / 1e4).toFixed(4),
    (8 + row / 1e5).toFixed(5),
    row % 1000 === 7 ? '-9999' : '500.5',
    row % 3000 === 1 ? '' : (row / 1e3).toFixed(3),
  ]);
  const table = [['id', 'lat', 'lon', 'height', 'value'], ...rows];
  const read = (bytes) => readAnyFile(bytes, { as: 'anomaly' });

  it('gives the same points however a spreadsheet has saved it', async () => {
    const saved = table.map(([id, ...numbers]) => `"${id}";${numbers.join(';').replaceAll('.', ',')}\r\n`);
    const plain = await read(Buffer.from(`${table.join('\n')}\n`));
    const { contents } = await read(Buffer.from(saved.join(''), 'latin1'));
    expect(JSON.stringify(contents.records)).toBe(JSON.stringify(plain.contents.records));
    expect(contents.records.map(({ name, height }) => `${name} ${height}`)).toEqual(
      rows
        .filter((cells) => cells[4])
        .map(([id, , , height]) => `${id} ${height === '-9999' ? null : height}`),
    );
  });
});
