import type { Contents, DataKind } from '../../core/formats/contents.ts';
import { counted, InputError, listSome, mention } from '../../core/input-error.ts';
import { CODECS } from '../store/codecs.ts';
import { listDatasets, type Dataset } from '../store/datasets.ts';
import { isMeasured, type Comparison, type HeldRecords } from '../store/held-records.ts';
import type { Project } from '../store/project-file.ts';
import { VIEWS } from '../views/index.ts';
import type { ReadFile } from './read-files.ts';

// How a file stands to the data sets of the project, and what the user can do about it.

export const REMEDIES = ['replace', 'add', 'separate'] as const;
export type Remedy = (typeof REMEDIES)[number];

/** For the user. */
export interface Overlap {
  /** The name of the data set that could be replaced or added to. */
  readonly dataset: string;
  readonly finding: string;
  /** What each remedy that makes sense would do. */
  readonly offers: Partial<Record<Remedy, string>>;
  /** The import stops unless one is chosen. */
  readonly needsChoice: boolean;
}

export interface Standing {
  readonly comparison: Comparison | null;
  /** The data set of which the file may be a version. */
  readonly target: Dataset | undefined;
  readonly overlap: Overlap | undefined;
}

export type Candidate = Pick<ReadFile, 'contents' | 'source' | 'stem' | 'options'>;

export class RepeatError extends InputError {
  readonly source: string;
  readonly overlap: Overlap;

  constructor(source: string, overlap: Overlap) {
    const remedies = Object.entries(overlap.offers).map(
      ([remedy, offer]) => `${mention(`import.${remedy}`)} to ${offer}`,
    );
    super(`${source}: ${overlap.finding} Use ${remedies.join(', or ')}.`);
    this.source = source;
    this.overlap = overlap;
  }
}

/** Other data may be wanted twice, say as a copy to edit, or as a surface to compare. */
export function holdsObservations(contents: Contents): boolean {
  if (contents.kind !== 'grid') return isMeasured(contents.kind);
  return contents.records.some(
    ({ quantity }) => quantity && quantity !== 'geoid-height' && quantity !== 'height-anomaly',
  );
}

/** Whether a data set of this kind is a plain list, to which rows can be added. */
export function isList(kind: DataKind): boolean {
  return ['field_points', 'passes', 'ties', 'stations', 'element_sets', 'manoeuvres'].includes(
    CODECS[kind].table,
  );
}

export function partNoun(kind: DataKind): string {
  return kind === 'doppler' ? 'sample' : VIEWS[kind].noun;
}

function describeShares(kind: DataKind, { parts, fresh, shares }: Comparison): string {
  const [noun, known] = [partNoun(kind), parts - fresh.length];
  const names = listSome(shares.map(({ dataset }) => dataset.name));
  const deleted = [...shares[0].twins.values()].filter(({ present }) => !present).length;
  const aside =
    deleted > 0 ? ` That includes ${counted(deleted, VIEWS[kind].noun)} that you have deleted.` : '';
  if (fresh.length === 0)
    return `${parts === 1 ? `This ${noun} is` : `These ${counted(parts, noun)} are`} already in the project, as ${names}.${aside}`;
  return `${known.toLocaleString('en-US')} of these ${counted(parts, noun)} ${known === 1 ? 'is' : 'are'} already in ${names}.${aside}`;
}

function overlapOf({ contents }: Candidate, comparison: Comparison | null, target: Dataset): Overlap {
  const { kind } = contents;
  const { name, source, count } = target;
  const fresh = comparison?.fresh.length;
  const isShared = comparison !== null && comparison.shares.length > 0;
  return {
    dataset: name,
    finding: isShared
      ? describeShares(kind, comparison)
      : `The project already has ${name}, with ${counted(count, VIEWS[kind].noun)} from ${source}.`,
    offers: {
      replace: `replace ${name}`,
      ...(isList(kind) && fresh && { add: `add the ${counted(fresh, `new ${partNoun(kind)}`)} to ${name}` }),
      // A part of a set may serve as its control, but the whole again is of no use.
      ...((fresh !== 0 || contents.records.length < count || !holdsObservations(contents)) && {
        separate: 'make a separate data set',
      }),
    },
    needsChoice:
      isShared &&
      holdsObservations(contents) &&
      (fresh === 0 || comparison.shares.some(({ isMost }) => isMost)),
  };
}

/** The target is known by the name in the options, else by the records that it shares, else by the file's name. */
export function standingOf(project: Project, held: HeldRecords, file: Candidate): Standing {
  const { contents, source, stem, options } = file;
  const isAsked = options.remedy === 'replace' || options.remedy === 'add';
  const comparison = isAsked || holdsObservations(contents) ? held.compare(contents) : null;
  const own = listDatasets(project).filter(({ kind, runId }) => kind === contents.kind && runId === null);
  const named = (name: string | undefined): Dataset | undefined =>
    own.find((dataset) => dataset.name.toLowerCase() === name?.trim().toLowerCase());
  const namesake = named(stem) ?? own.find((dataset) => dataset.source === source);
  const versions = comparison?.shares.filter(({ isMost }) => isMost || comparison.fresh.length === 0) ?? [];
  const version = versions.find(({ dataset }) => dataset.id === namesake?.id) ?? versions.at(0);
  const target = named(options.name) ?? version?.dataset ?? namesake;
  return { comparison, target, overlap: target && overlapOf(file, comparison, target) };
}

/** The data set does not exist yet, or not in this form, so the user knows it only by its file. */
export function overlapWithinImport({ dataset, offers }: Overlap, earlier: string): Overlap {
  return {
    dataset,
    finding: `It is a version of ${earlier}, which is in the same import, so one of them can be left out.`,
    offers: { add: 'take only its new rows', ...(offers.separate && { separate: offers.separate }) },
    needsChoice: true,
  };
}

/** For a file that becomes a data set beside those that share its records. */
export function remarksOnShares({ contents }: Candidate, comparison: Comparison | null): string[] {
  if (!comparison?.shares.length || !holdsObservations(contents)) return [];
  return [`${describeShares(contents.kind, comparison)} A run counts each only once.`];
}
