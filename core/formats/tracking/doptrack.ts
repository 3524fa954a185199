import type { Epoch } from '../../earth/time.ts';
import { counted, InputError, listSome } from '../../input-error.ts';
import type { ElementSet } from '../../orbit/two-line.ts';
import type { Station } from '../../tracking/station.ts';
import { parseEpoch } from '../dates.ts';
import { decode } from '../containers/encoding.ts';
import { mapRecords, MAXIMUM_CURVE_ROWS, parseFrequency, siteOf } from './recorded-curve.ts';
import { checkRowCount } from '../tables/table.ts';
import { isTar, readTar } from '../containers/tar.ts';
import type { BinaryFile, Format } from '../format.ts';
import { atLine, parseNumber, quote, type Note } from '../text.ts';
import { readLines } from '../containers/lines.ts';
import { readTle } from '../orbits/tle.ts';

// The files of DopTrack, the tracking station of TU Delft. A pass is a CSV file and a YAML file of the same name.

export interface DoptrackCurve {
  readonly kind: 'curve';
  readonly name: string;
  /** Seconds from the epoch of its description. */
  readonly times: Float64Array;
  readonly frequencies: Float64Array;
  /** As the file gives it, for the first row. */
  readonly firstRangeRate: number;
}

export interface DoptrackDescription {
  readonly kind: 'description';
  readonly name: string;
  readonly isArchived: boolean;
  readonly epoch: Epoch;
  /** In Hz, at the closest approach. */
  readonly frequency: number;
  readonly elements: ElementSet;
  readonly station: Station;
}

export type DoptrackFile = DoptrackCurve | DoptrackDescription;

const CURVE_HEADER = /^\s*"?#?\s*time"?\s*([,;\t])\s*"?frequency"?\s*\1\s*"?rangerate"?\s*$/im;
const HEAD_BYTES = 8192;
const MAXIMUM_DESCRIPTION_LINES = 1000;

async function kindOf(bytes: Uint8Array): Promise<DoptrackFile['kind'] | null> {
  // Finding the encoding is slow. Without its zero bytes, UTF-16 shows these words too.
  const letters = String.fromCharCode(...bytes.subarray(0, HEAD_BYTES).filter(Boolean));
  if (!/rangerate|satellite:/i.test(letters)) return null;
  let head: string;
  try {
    head = (await decode(bytes.subarray(0, HEAD_BYTES), () => undefined)).trimStart();
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
  if (CURVE_HEADER.test(head.split(/[\r\n]/, 1)[0])) return 'curve';
  return /^satellite: *$/m.test(head) && /^(?:station|tracking): *$/m.test(head) ? 'description' : null;
}

function readCurve(name: string, lines: readonly string[], note: Note): DoptrackCurve {
  checkRowCount(lines, MAXIMUM_CURVE_ROWS);
  const header = lines.findIndex((line) => line.trim() !== '');
  const separator = CURVE_HEADER.exec(lines[header])![1];
  let last = -Infinity;
  const rows = mapRecords(lines.with(header, ''), (line) => {
    const fields = line.split(separator).map((field) => field.replaceAll('"', '').replace(',', '.'));
    if (fields.length !== 3)
      throw new InputError(`expected a time, a frequency and a range rate, found ${quote(line)}.`);
    const time = parseNumber(fields[0], 'the time');
    if (!(time > last)) throw new InputError(`the time ${time} s is not later than the one before it.`);
    if (Math.abs(time) > 1e5) throw new InputError(`the time ${time} s is more than a day from the epoch.`);
    last = time;
    return [time, parseFrequency(fields[1], 'the frequency'), parseNumber(fields[2], 'the range rate')];
  });
  if (rows.length === 0) throw new InputError('it has a header, but no frequencies.');
  if (lines[lines.length - 1].trim() !== '')
    note(`Line ${lines.length} of ${name} has no line end. Check that the file was not cut short there.`);
  const [times, frequencies] = [0, 1].map((column) => Float64Array.from(rows, (row) => row[column]));
  return { kind: 'curve', name, times, frequencies, firstRangeRate: rows[0][2] };
}

/** The values of nested block mappings by their dotted paths, which is all the YAML that these files use. */
function readMappings(lines: readonly string[]): Map<string, { text: string; index: number }> {
  if (lines.length > MAXIMUM_DESCRIPTION_LINES)
    throw new InputError(`it has more than the limit of ${counted(MAXIMUM_DESCRIPTION_LINES, 'line')}.`);
  const values = new Map<string, { text: string; index: number }>();
  let parents: { key: string; depth: number }[] = [];
  mapRecords(lines, (line, index) => {
    const match = /^(\s*)([\w -]+):(?:\s(.*))?$/.exec(line.trimEnd());
    if (!match) throw new InputError(`expected "name: value", found ${quote(line)}.`);
    const [, { length: depth }, key, value = ''] = match;
    parents = [...parents.filter((parent) => parent.depth < depth), { key, depth }];
    const text = /^\s*(['"])(.*)\1/.exec(value)?.[2] ?? value.replace(/(?:^|\s)#.*/, '').trim();
    if (!['', 'null', '~'].includes(text))
      values.set(parents.map((parent) => parent.key).join('.'), { text, index });
  });
  return values;
}

function readDescription(name: string, lines: readonly string[], isArchived: boolean): DoptrackDescription {
  const values = readMappings(lines);
  const entry = (path: string): { text: string; index: number } => {
    if (!values.has(path)) throw new InputError(`it gives no ${path}.`);
    return values.get(path)!;
  };
  const parsed = <Value>(path: string, parse: (text: string, path: string) => Value): Value => {
    const { text, index } = entry(path);
    return atLine(index, () => parse(text, path));
  };
  // Each on its own line, so that a complaint has the right number.
  const elementLines = lines.map(() => '');
  for (const { text, index } of ['line1', 'line2'].map((line) => entry(`satellite.tle.${line}`)))
    elementLines[index] = text;
  const [elements] = readTle(elementLines);
  const place = ['latitude', 'longitude', 'altitude'].map((part) => entry(`station.position.${part}`).text);
  return {
    kind: 'description',
    name,
    isArchived,
    epoch: parsed('tracking.epoch', (text) => parseEpoch(text)),
    frequency: parsed('tracking.fca', parseFrequency),
    elements: { ...elements, name: values.get('satellite.name')?.text ?? elements.catalogueNumber },
    station: siteOf(entry('station.name').text, '', place),
  };
}

async function readMember(
  { name, bytes }: BinaryFile,
  isArchived: boolean,
  note: Note,
  encoding?: string,
): Promise<DoptrackFile | null> {
  const kind = await kindOf(bytes);
  if (!kind) return null;
  const lines = (await readLines(bytes, note, encoding)).slice();
  return kind === 'curve' ? readCurve(name, lines, note) : readDescription(name, lines, isArchived);
}

/** What a file, or a tar archive of such files, holds of DopTrack passes; null for another format. `bytes` are unpacked. */
export async function readDoptrack(
  { name, bytes }: BinaryFile,
  note: Note,
  encoding?: string,
): Promise<DoptrackFile[] | null> {
  if (!isTar(bytes)) {
    const file = await readMember({ name, bytes }, false, note, encoding);
    return file && [file];
  }
  const others: string[] = [];
  const files: DoptrackFile[] = [];
  for (const member of await readTar(bytes)) {
    try {
      const file = await readMember(member, true, note, encoding);
      if (file) files.push(file);
      else others.push(member.name);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`in ${member.name}, ${error.message}`);
    }
  }
  if (files.length === 0)
    throw new InputError('this tar archive holds no DopTrack passes. Unpack it, and import its files.');
  if (others.length > 0)
    note(`${name} also holds files that are not DopTrack's, which were left out: ${listSome(others, 4)}.`);
  return files;
}

/** No one file holds a pass, so an import gathers them itself. The lists of formats need only this. */
export const doptrack: Pick<Format, 'name' | 'subject'> = { name: 'DopTrack', subject: 'Doppler' };
