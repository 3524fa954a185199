import type { Epoch } from '../../earth/time.ts';
import { InputError } from '../../input-error.ts';
import { parseTime, splitKeyword, TIME_SYSTEMS, type Segment } from '../ccsds.ts';
import { atLine, parseNumber, quote, words, type Note } from '../text.ts';

export interface TrackingRecord {
  /** Its line, from zero. */
  readonly index: number;
  readonly keyword: string;
  readonly epoch: Epoch;
  readonly value: number;
}

// CCSDS 503.0-B-2, table 3-3.
const METADATA = new RegExp(
  `^(?:${[
    'TRACK_ID|DATA_TYPES|TIME_SYSTEM|(?:START|STOP)_TIME|MODE|PATH(?:_[12])?|TIMETAG_REF|FREQ_OFFSET',
    '(?:PARTICIPANT|EPHEMERIS_NAME|TRANSMIT_DELAY|RECEIVE_DELAY)_[1-5]|(?:TRANSMIT|RECEIVE)_BAND',
    'TURNAROUND_\\w+|INTEGRATION_(?:INTERVAL|REF)|RANGE_\\w+|ANGLE_TYPE|REFERENCE_FRAME|INTERPOLATION\\w*',
    'DOPPLER_COUNT_\\w+|DATA_QUALITY|CORRECTIONS_APPLIED|CORRECTION_\\w+',
  ].join('|')})$`,
);

/** The data of one segment of a tracking data message. */
export function readTrackingRecords(segment: Segment, note: Note): TrackingRecord[] {
  // Some producers misspell this keyword.
  const system = segment.keywords.find((keyword) => /^(?:TIME.SYSTEM|SYSTEM.TIME)$/.test(keyword));
  const scale = segment.choice(system ?? 'TIME_SYSTEM', TIME_SYSTEMS) ?? segment.missing('TIME_SYSTEM');
  for (const keyword of segment.keywords.filter((candidate) => !METADATA.test(candidate)))
    note(
      `${quote(keyword)} is not a keyword of the standard, and was ${keyword === system ? 'taken for TIME_SYSTEM' : 'not read'}.`,
    );
  const { body } = segment;
  if (body[0]?.text.toUpperCase() !== 'DATA_START') segment.missing('DATA_START after its META_STOP');
  const { index, text } = body[body.length - 1];
  if (text.toUpperCase() !== 'DATA_STOP')
    throw new InputError(`line ${index + 1}: the segment ends without DATA_STOP. It may be cut short.`);
  return body.slice(1, -1).map((line) =>
    atLine(line.index, () => {
      const [keyword, rest] = splitKeyword(line.text);
      const [time, value, ...spare] = words(rest);
      if (spare.length > 0) throw new InputError(`${keyword} must have one time and one value.`);
      return {
        index: line.index,
        keyword,
        epoch: parseTime(time, scale),
        value: parseNumber(value, keyword),
      };
    }),
  );
}
