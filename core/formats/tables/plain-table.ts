import type { FileReading, ReadOptions, TextToRead } from '../format.ts';
import { readManoeuvreTable } from '../orbits/manoeuvres.ts';
import { readPointTable } from '../points/point-table.ts';
import type { Note } from '../text.ts';
import { readBlockTable } from './block-table.ts';
import { readDopplerTable } from './doppler-table.ts';
import { readStationTable, readTieTable } from './station-table.ts';

/** The kinds whose tables are no format of their own. */
export type PlainKind = Exclude<ReadOptions['as'], 'terrain' | 'grid' | 'model' | undefined>;

export function readPlainTable(
  file: TextToRead,
  kind: PlainKind,
  options: ReadOptions,
  note: Note,
): FileReading {
  switch (kind) {
    case 'stations':
      return { kind, records: readStationTable(file.lines, options, note) };
    case 'ties':
      return { kind, records: readTieTable(file.lines, options, note) };
    case 'manoeuvres':
      return { kind, records: readManoeuvreTable(file.lines, options, note) };
    case 'doppler':
      return { kind, records: readDopplerTable(file.lines, options, note) };
    case 'blocks':
      return { kind, records: readBlockTable(file.lines, options, note) };
    default:
      return readPointTable(file.lazyLines, kind, options, note);
  }
}
