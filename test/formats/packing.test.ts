import { zipSync } from 'fflate';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { decompress, unpackFile } from '../../core/formats/containers/unpack.ts';
import { previewFile } from '../../project/operations/preview.ts';
import { fc } from '../support/numbers.ts';
import { sandbox } from '../support/projects.ts';

// Node's zlib, fflate and the program compress pack these, and none of them unpacks them.

const box = sandbox();
const TABLE = Buffer.from('lat,lon,value\n35,16,777\n');
const rows = (count, row) => Array.from({ length: count }, (_, index) => `${row(index)}\n`).join('');

it('unpacks a .Z file across changes of width and a fresh start', () => {
  // `compress -b 10` packed this text, and began a new table after the numbers changed.
  const text = `lat,lon,value\n${rows(2400, (row) => `46,10,${row % 7}`)}${rows(200, (row) => `-33.5,-71.25,${row % 3}`)}`;
  const packed = readFileSync(new URL('../fixtures/points.csv.Z', import.meta.url));
  expect(String(Buffer.from(decompress(packed)))).toBe(text);
});

describe('gzip', () => {
  it('gives the bytes of all its members', () =>
    fc.assert(
      fc.property(fc.array(fc.uint8Array(), { minLength: 1, maxLength: 4 }), (parts) =>
        Buffer.concat(parts).equals(decompress(Buffer.concat(parts.map((part) => gzipSync(part))))),
      ),
    ));

  it.each(['777', '888'])('is refused with a wrong digit in the member that holds %s', (digits) => {
    const bytes = Buffer.concat([TABLE, '36,16,888\n'].map((text) => gzipSync(text, { level: 0 })));
    bytes[bytes.indexOf(digits)] ^= 1;
    expect(() => decompress(bytes)).toThrow(/damaged \(incorrect data check\)/);
  });

  it('stops when enough is there', () =>
    expect(decompress(gzipSync(Buffer.alloc(1e6)), 1000).length).toBeLessThan(1e5));
});

describe('a zip archive', () => {
  const zip = (members, options) => Buffer.from(zipSync(members, options));
  const opened = (bytes) => unpackFile({ name: 'download.zip', bytes });
  const declaring = (size) => {
    const bytes = zip({ 'a.csv': Buffer.alloc(1e6) });
    bytes.writeUInt32LE(size, 22);
    bytes.writeUInt32LE(size, bytes.indexOf('PK\x01\x02') + 24);
    return bytes;
  };

  it.each([
    [{ 'survey.csv': TABLE }],
    [{ 'data/': {}, 'data/survey.csv': TABLE, '__MACOSX/data/._survey.csv': TABLE, 'data/.DS_Store': TABLE }],
    [{ 'README.txt': TABLE, 'survey.prj': TABLE, 'survey.csv.gz': gzipSync(TABLE) }],
  ])('gives its one data file under its own name (%#)', async (members) => {
    const { name, bytes } = await opened(zip(members));
    expect([name, Buffer.from(bytes)]).toEqual(['survey.csv', TABLE]);
  });

  it('is shown in the wizard', async () => {
    const path = box.path(box.write('survey.csv.zip', zip({ 'survey.csv': TABLE })));
    expect(await previewFile({ path, options: {}, isWhole: false })).toMatchObject({ guess: 'anomaly' });
  });

  it('is refused with several files, a wrong digit, or more than it may or claims to hold', async () => {
    await expect(opened(zip({ 'a.csv': TABLE, 'b.csv': TABLE }))).rejects.toThrow('files: a.csv, b.csv.');
    const changed = zip({ 'a.csv': TABLE }, { level: 0 });
    changed[changed.indexOf('777')] ^= 1;
    for (const bytes of [changed, changed.subarray(0, 50), declaring(10)])
      await expect(opened(bytes)).rejects.toThrow(/cut short or damaged/);
    await expect(opened(declaring(2e9))).rejects.toThrow(/limit of 500 MB/);
  });
});
