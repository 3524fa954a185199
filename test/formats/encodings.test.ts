import { expect, it } from 'vitest';
import { decode } from '../../core/formats/containers/encoding.ts';
import { fc } from '../support/numbers.ts';

// Node's Buffer encodes each text, independently of the decoder.

const rows = (count) => Array.from({ length: count }, (_, row) => `P${row},46.${row},10.5,${row}\n`).join('');
const TEXTS = {
  'one accented name': `id,lat,lon,h\nTromsø,69.66,18.94,138\n${rows(300)}`,
  'degree signs': `id,lat,lon,h\n${rows(300).replaceAll('46.', `46°30'`)}`,
  'one µ': `id,lat,lon,g (µGal)\n${rows(300)}`,
  'its first accent late': `id,lat,lon,h\n${rows(15_000)}Mahé,-4.5,55.25,12\n`,
};

async function read(bytes, encoding) {
  const notes = [];
  return { text: await decode(bytes, (note) => notes.push(note), encoding), notes };
}

it.each(Object.entries(TEXTS))('reads a table with %s', async (_, text) => {
  const wide = () => Buffer.from(`\ufeff${text}`, 'utf16le');
  for (const bytes of [Buffer.from(text), Buffer.from(`\ufeff${text}`), wide(), wide().swap16()])
    expect(await read(bytes)).toEqual({ text, notes: [] });
  expect(await read(Buffer.from(text, 'latin1'))).toEqual({
    text,
    notes: [expect.stringContaining('read as Windows-1252')],
  });
});

it.each(['BM1', 'MZ04', 'ID301'])('takes a table that begins with %s for text', async (id) => {
  const text = `${id},46°30',10.5,600\n`;
  expect(await read(Buffer.from(text))).toEqual({ text, notes: [] });
});

it('takes a table with stray zero bytes for text', async () => {
  const text = `Mahé\0,1,2\n${rows(9)}`;
  for (const encoding of ['utf8', 'latin1'])
    expect((await read(Buffer.from(text, encoding))).text).toBe(text);
});

it('reads any text in UTF-8', () =>
  fc.assert(
    fc.asyncProperty(fc.stringMatching(/^[ -~°µéøłЖ水]+$/), async (name) => {
      const text = `${name},1,2\n`;
      expect((await read(Buffer.from(text))).text).toBe(text);
    }),
  ));

it('refuses what is no text, or is not in the stated encoding', async () => {
  for (const bytes of [Buffer.from(Float32Array.of(1.5, -2, 700, 0).buffer), Buffer.alloc(100)])
    await expect(read(bytes)).rejects.toThrow(/not a text file/);
  const western = Buffer.from('Mahé,1,2\n', 'latin1');
  await expect(read(western, 'utf-8')).rejects.toThrow(/not a text file in utf-8/);
  await expect(read(western, 'klingon')).rejects.toThrow(/"klingon" is not known/);
});
