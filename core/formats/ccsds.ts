import { calendarOf, epochOfOverflowing, formatEpoch, type Epoch, type TimeScale } from '../earth/time.ts';
import { counted, InputError } from '../input-error.ts';
import { keywordLinesOfXml } from './ccsds-xml.ts';
import { parseEpoch } from './dates.ts';
import { atLine, cutShort, parseNumber, quote } from './text.ts';

// The keyword-value notation that the tracking and the orbit data messages share: CCSDS 503.0-B-2 and 502.0-B-3.

type Message = 'TDM' | 'OEM' | 'OMM';

export interface Line {
  readonly index: number;
  readonly text: string;
}

const isXml = (lines: readonly string[]): boolean =>
  /^\s*</.test(lines.find((line) => line.trim() !== '') ?? '');

export function isMessage(lines: readonly string[], message: Message): boolean {
  const start = lines.slice(0, 100).map((line) => line.slice(0, 4000));
  return isXml(start)
    ? new RegExp(`<(?:\\w+:)?${message}[\\s>]`, 'i').test(start.join('\n'))
    : new RegExp(`^\\s*CCSDS_${message}_VERS\\s*=`, 'i').test(
        start.find((line) => !/^\s*(?:COMMENT\b|$)/i.test(line)) ?? '',
      );
}

export function splitKeyword(text: string): [keyword: string, value: string] {
  const sign = text.indexOf('=');
  if (sign < 1) throw new InputError(`${quote(text)} is not of the form KEYWORD = value.`);
  return [text.slice(0, sign).trim().toUpperCase(), text.slice(sign + 1).trim()];
}

const TIME = /^(\d{4}-(?:\d\d-\d\d|\d{3}))T(\d\d):(\d\d):(\d\d(?:\.\d+)?)Z?$/i;

export function parseTime(text: string, scale: TimeScale): Epoch {
  const match = TIME.exec(text);
  if (!match)
    throw new InputError(
      `${quote(text)} is not a time such as 2019-12-02T14:30:05.5 or 2019-336T14:30:05.5.`,
    );
  const [year, month, day] = calendarOf(parseEpoch(match[1], 'TAI'), 'TAI', 0);
  const [hour, minute, second] = match.slice(2).map(Number);
  return epochOfOverflowing([year, month, day, hour, minute, second], scale);
}

export const TIME_SYSTEMS: readonly TimeScale[] = ['UTC', 'TAI', 'TT', 'GPS'];

/** A block of metadata, and the lines that follow it. */
export class Segment {
  /** The line of META_START, from zero. */
  readonly index: number;
  readonly comments: string[] = [];
  readonly body: Line[] = [];
  readonly #values = new Map<string, Line>();
  readonly #noun: string;

  constructor(index: number, noun: string = 'segment') {
    this.index = index;
    this.#noun = noun;
  }

  add({ index, text }: Line): void {
    const [keyword, value] = splitKeyword(text);
    if (this.#values.has(keyword)) throw new InputError(`${keyword} is given twice in one ${this.#noun}.`);
    this.#values.set(keyword, { index, text: value });
  }

  get keywords(): string[] {
    return [...this.#values.keys()];
  }

  text(keyword: string): string | undefined {
    return this.#values.get(keyword)?.text || undefined;
  }

  /** Names the keyword's line in any complaint. */
  read<Value>(keyword: string, parse: (text: string) => Value): Value | undefined {
    const line = this.#values.get(keyword);
    return line?.text ? atLine(line.index, () => parse(line.text)) : undefined;
  }

  missing(keyword: string): never {
    throw new InputError(`line ${this.index + 1}: this ${this.#noun} has no ${keyword}.`);
  }

  /** A unit in brackets can only repeat the standard's own. */
  number(keyword: string, unit: string): number | undefined {
    return this.read(keyword, (text) => parseNumber(text.replace(`[${unit}]`, ''), keyword));
  }

  choice<Option extends string>(keyword: string, options: readonly Option[]): Option | undefined {
    return this.read(keyword, (text) => {
      const option = options.find((candidate) => candidate === text.toUpperCase());
      if (!option)
        throw new InputError(`${keyword} is ${quote(text)}. Only these are read: ${options.join(', ')}.`);
      return option;
    });
  }
}

const MAXIMUM_LINES = 4e6;

/** The lines that say something, of the keyword-value form or of XML. */
export function keywordLines(lines: readonly string[]): Line[] {
  if (lines.length > MAXIMUM_LINES)
    throw new InputError(
      `it has more than the limit of ${counted(MAXIMUM_LINES, 'line')} for a CCSDS message.`,
    );
  if (isXml(lines)) return keywordLinesOfXml(lines);
  return lines.map((line, index) => ({ index, text: line.trim() })).filter(({ text }) => text !== '');
}

export function readSegments(lines: readonly string[]): Segment[] {
  const segments: Segment[] = [];
  let isInMetadata = false;
  for (const { index, text } of keywordLines(lines)) {
    const segment = segments.at(-1);
    if (/^COMMENT\b/i.test(text)) segment?.comments.push(text.slice('COMMENT'.length).trim());
    else
      atLine(index, () => {
        if (/^META_ST(?:ART|OP)$/i.test(text)) {
          if (isInMetadata !== /STOP/i.test(text))
            throw new InputError('META_START and META_STOP must come in turn.');
          isInMetadata = !isInMetadata;
          if (isInMetadata) segments.push(new Segment(index));
        } else if (!segment) splitKeyword(text);
        else if (/^CCSDS_..._VERS/i.test(text))
          throw new InputError('a second message begins here. Import joined files one by one.');
        else if (isInMetadata) segment.add({ index, text });
        else segment.body.push({ index, text });
      });
  }
  if (segments.length === 0) throw cutShort(lines, 'it has no META_START');
  if (isInMetadata) throw cutShort(lines, 'it has no META_STOP');
  return segments;
}

/** In UTC, to a nanosecond, without idle zeros. */
export function formatTime(epoch: Epoch): string {
  return formatEpoch(epoch, 9).replace(/0{0,6}Z$/, '');
}

/** A name must not break its line. */
export const oneLine = (text: string): string => text.replace(/\s+/g, ' ');

export function headerLines(message: Message, comment: string, created: Date): string[] {
  return [
    `CCSDS_${message}_VERS = 2.0`,
    `COMMENT ${oneLine(comment)}`,
    `CREATION_DATE = ${created.toISOString().slice(0, 19)}`,
    'ORIGINATOR = Plumbline',
  ];
}
