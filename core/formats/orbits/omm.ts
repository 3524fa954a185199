import Papa from 'papaparse';
import { DEGREE } from '../../earth/constants.ts';
import { InputError, messageOf } from '../../input-error.ts';
import { isPlaceholder, plainNumber } from '../../orbit/satellites.ts';
import { DAILY_REVOLUTION, type ElementSet } from '../../orbit/two-line.ts';
import { isMessage, keywordLines, Segment, splitKeyword, TIME_SYSTEMS, type Line } from '../ccsds.ts';
import { parseEpoch } from '../dates.ts';
import type { TextFormat } from '../format.ts';
import { isContent } from '../tables/fields.ts';
import { atLine, quote } from '../text.ts';
import { checkElements, checkEphemerisType, readSets } from './element-sets.ts';

// The orbit mean-elements message: CCSDS 502.0-B-3, §4. CelesTrak and Space-Track also give its keywords as CSV and JSON.

/** The keywords of one set, as lines of the plain form. */
interface Entry {
  readonly index: number;
  readonly lines: Line[];
  readonly fault?: string;
}

const KEYWORDS =
  /^(?:OBJECT_(?:NAME|ID)|CENTER_NAME|REF_FRAME|TIME_SYSTEM|EPOCH|MEAN_(?:ELEMENT_THEORY|MOTION|ANOMALY)|ECCENTRICITY|INCLINATION|RA_OF_ASC_NODE|ARG_OF_PERICENTER|EPHEMERIS_TYPE|NORAD_CAT_ID|BSTAR)\s*=/i;

function setOf({ index, lines, fault }: Entry): ElementSet {
  if (fault) throw new InputError(fault);
  const segment = new Segment(index, 'element set');
  for (const line of lines.filter(({ text }) => KEYWORDS.test(text)))
    atLine(line.index, () => segment.add(line));
  // CSV and JSON may leave out what all sets of the catalogue share.
  segment.choice('MEAN_ELEMENT_THEORY', ['SGP4', 'SGP/SGP4', 'SDP4', 'SGP4/SDP4', 'TLE']);
  segment.read('EPHEMERIS_TYPE', checkEphemerisType);
  segment.choice('CENTER_NAME', ['EARTH']);
  segment.choice('REF_FRAME', ['TEME']);
  const scale = segment.choice('TIME_SYSTEM', TIME_SYSTEMS);
  const number = (keyword: string, unit: string): number =>
    segment.number(keyword, unit) ?? segment.missing(keyword);
  const angle = (keyword: string): number => DEGREE * number(keyword, 'deg');
  const designator = segment.text('OBJECT_ID') ?? '';
  const catalogueNumber = segment.read('NORAD_CAT_ID', (text) => {
    if (/^\d{1,9}$/.test(plainNumber(text))) return plainNumber(text);
    throw new InputError(`NORAD_CAT_ID is ${quote(text)}, which is not a number of up to nine digits.`);
  });
  return checkElements({
    name: segment.text('OBJECT_NAME') ?? '',
    catalogueNumber: catalogueNumber ?? '0',
    designator: isPlaceholder(designator) ? '' : designator,
    epoch:
      segment.read('EPOCH', (text) => parseEpoch(text.replace(/(?<=-\d{3}T.*)Z$/, ''), scale)) ??
      segment.missing('EPOCH'),
    firstLine: '',
    secondLine: '',
    mean: {
      meanMotion: DAILY_REVOLUTION * number('MEAN_MOTION', 'rev/day'),
      eccentricity: number('ECCENTRICITY', ''),
      inclination: angle('INCLINATION'),
      node: angle('RA_OF_ASC_NODE'),
      perigee: angle('ARG_OF_PERICENTER'),
      meanAnomaly: angle('MEAN_ANOMALY'),
      drag: number('BSTAR', '1/ER'),
    },
  });
}

function entriesOfMessages(lines: readonly string[]): Entry[] {
  const entries: Entry[] = [];
  for (const line of keywordLines(lines).filter(
    ({ text }) => !/^(?:COMMENT\b|\w+_ST(?:ART|OP)$)/i.test(text),
  )) {
    const [keyword] = atLine(line.index, () => splitKeyword(line.text));
    if (/^CCSDS_..._VERS$/.test(keyword))
      entries.push({
        index: line.index,
        lines: [],
        fault:
          keyword === 'CCSDS_OMM_VERS'
            ? undefined
            : 'this message is not an OMM. Import it from a file of its own.',
      });
    else entries.at(-1)?.lines.push(line);
  }
  return entries;
}

function entryOf(index: number, values: readonly (readonly [string, unknown])[]): Entry {
  const given = values.filter(([, value]) => typeof value === 'string' || typeof value === 'number');
  return {
    index,
    lines: given.map(([keyword, value]) => ({ index, text: `${keyword.trim()} = ${String(value)}` })),
  };
}

function entriesOfJson(lines: readonly string[]): Entry[] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(lines.join('\n'));
  } catch (error) {
    throw new InputError(`the JSON is damaged or cut short: ${messageOf(error)}.`);
  }
  const places = lines.flatMap((line, index) => Array.from(line.matchAll(/\{/g), () => index));
  return [parsed].flat().map((set, place) => entryOf(places[place] ?? 0, Object.entries(set ?? {})));
}

const isHeader = (line: string): boolean =>
  [/\bMEAN_MOTION\b/i, /\bRA_OF_ASC_NODE\b/i].every((keyword) => keyword.test(line));

function entriesOfCsv(lines: readonly string[]): Entry[] {
  const first = lines.findIndex(isHeader);
  const header = lines[first];
  const delimiter = /[,;\t]/.exec(header)?.[0] ?? ',';
  const split = (line: string): string[] => Papa.parse<string[]>(line, { delimiter, newline: '\n' }).data[0];
  const keywords = split(header);
  return lines.flatMap((line, index) => {
    // The header comes again where downloads were joined.
    if (index < first || !isContent(line) || line === header) return [];
    // Spreadsheets may write decimal commas, and whole numbers with a point.
    const fields = split(line).map((field) =>
      field.replace(/^([+-]?\d*),(\d+(?:e[+-]?\d+)?)$/i, '$1.$2').replace(/^(\d+)\.0$/, '$1'),
    );
    if (fields.length !== keywords.length)
      return {
        index,
        lines: [],
        fault: `the row has ${fields.length} fields, and the header ${keywords.length}.`,
      };
    return entryOf(
      index,
      keywords.map((keyword, column) => [keyword, fields[column]]),
    );
  });
}

function formOfOmm(
  description: Pick<TextFormat, 'name' | 'extensions' | 'hasEndMark' | 'recognises'>,
  entriesOf: (lines: readonly string[]) => Entry[],
): TextFormat {
  return {
    ...description,
    subject: 'Orbits',
    takes: ['skipBad'],
    read: ({ lines }, options, note) => ({
      kind: 'elements',
      records: readSets(entriesOf(lines), setOf, options, note),
    }),
  };
}

export const omm: TextFormat = formOfOmm(
  {
    name: 'CCSDS OMM',
    extensions: ['omm', 'kvn', 'xml'],
    recognises: ({ lines }) => isMessage(lines, 'OMM'),
  },
  entriesOfMessages,
);

export const ommJson: TextFormat = formOfOmm(
  {
    name: 'OMM as JSON',
    extensions: ['json'],
    hasEndMark: true,
    recognises({ lines }) {
      const start = lines
        .slice(0, 100)
        .map((line) => line.slice(0, 4000))
        .join('');
      return /^\s*[[{]/.test(start) && isHeader(start);
    },
  },
  entriesOfJson,
);

export const ommCsv: TextFormat = formOfOmm(
  { name: 'OMM as CSV', extensions: [], recognises: ({ lines }) => lines.slice(0, 20).some(isHeader) },
  entriesOfCsv,
);
