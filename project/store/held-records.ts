import { createHash } from 'node:crypto';
import { OBSERVED_KINDS } from '../../core/field/field-points.ts';
import type { Contents, DataKind, Records } from '../../core/formats/contents.ts';
import { GRID_LIKENESS, pointLikeness } from '../../core/repeats/field.ts';
import { Register, type Likeness, type RecordPart } from '../../core/repeats/register.ts';
import { PASS_LIKENESS, TIE_LIKENESS } from '../../core/repeats/tracking.ts';
import { CODECS, compound } from './codecs.ts';
import { listDatasets, readRecords, type Dataset } from './datasets.ts';
import { readImportedForms } from './imported-rows.ts';
import type { Project } from './project-file.ts';

// Which of a file's records the project holds already, whatever the user has done to them since.

export type AnyRecord = Records[DataKind];

export interface HeldRecord {
  readonly id: number;
  /** Null if it was added by hand. Unless it was edited, this is `present` itself. */
  readonly imported: AnyRecord | null;
  /** Null if it was deleted. */
  readonly present: AnyRecord | null;
}

/** What a file has in common with one data set. */
export interface Share {
  readonly dataset: Dataset;
  readonly parts: number;
  /** They are most of the file or of the data set, so one is a version of the other. */
  readonly isMost: boolean;
  /** By the place of the file's record. */
  readonly twins: ReadonlyMap<number, HeldRecord>;
}

export interface Comparison {
  readonly likeness: Likeness<AnyRecord>;
  readonly parts: number;
  /** The parts that are in no data set. */
  readonly fresh: readonly RecordPart[];
  /** The largest comes first. */
  readonly shares: readonly Share[];
  recordsOf(dataset: Dataset): readonly HeldRecord[];
}

interface HeldSet {
  readonly dataset: Dataset;
  readonly records: readonly HeldRecord[];
  /** These are in the register a second time, after all the others. */
  readonly edited: readonly HeldRecord[];
  readonly parts: number;
}

const LIKENESSES: Partial<Record<DataKind, Likeness<AnyRecord>>> = {
  ...Object.fromEntries(OBSERVED_KINDS.map((kind) => [kind, pointLikeness(kind)])),
  doppler: PASS_LIKENESS,
  ties: TIE_LIKENESS,
  grid: GRID_LIKENESS,
};

/** Whether records of this kind are known again after they have been through other formats. */
export function isMeasured(kind: DataKind): boolean {
  return kind in LIKENESSES;
}

/** Other records are the same only if all their columns are. */
function exactLikeness(kind: DataKind): Likeness<AnyRecord, RecordPart & { readonly checksum: string }> {
  const field = compound<AnyRecord>(CODECS[kind].fields);
  return {
    partsOf: (records) =>
      records.map((item, record) => {
        const hash = createHash('sha256');
        for (const cell of Object.values(field.write(item)))
          hash.update(cell instanceof Uint8Array ? cell : `${JSON.stringify(cell)},`);
        return { record, checksum: hash.digest('base64') };
      }),
    cellsOf: ({ checksum }) => [checksum],
    isSame: () => true,
  };
}

export function readHeldRecords(project: Project, dataset: Dataset): HeldRecord[] {
  const forms = readImportedForms(project, dataset);
  const held = readRecords(project, dataset.kind, dataset.id).map((present): HeldRecord => {
    const form = forms.get(present.id);
    forms.delete(present.id);
    return { id: present.id, imported: form === undefined ? present : form, present };
  });
  for (const [id, imported] of forms) if (imported) held.push({ id, imported, present: null });
  return held;
}

/** Reads a data set once, when a file of its kind comes, and again only if it has changed. */
export class HeldRecords {
  readonly #project: Project;
  readonly #registers = new Map<DataKind, Register<AnyRecord, HeldSet>>();
  readonly #sets = new Map<number, HeldSet>();

  constructor(project: Project) {
    this.#project = project;
  }

  #enter(register: Register<AnyRecord, HeldSet>, dataset: Dataset): void {
    const held = readHeldRecords(this.#project, dataset);
    // A file that was exported from the project has a record in its edited form.
    const edited = held.filter(({ imported, present }) => imported && present && imported !== present);
    const forms = held.map(({ imported, present }) => imported ?? present!);
    const parts = register.likeness.partsOf(forms.concat(edited.map(({ present }) => present!)));
    const own = parts.findLastIndex(({ record }) => record < held.length) + 1;
    const set = { dataset, records: held, edited, parts: own };
    register.add(set, parts);
    this.#sets.set(dataset.id, set);
  }

  /** Null if the project has no data set of the kind. */
  compare(contents: Contents): Comparison | null {
    const { kind } = contents;
    const datasets = listDatasets(this.#project).filter((own) => own.kind === kind && own.runId === null);
    if (datasets.length === 0) return null;
    const register = this.#registers.get(kind) ?? new Register(LIKENESSES[kind] ?? exactLikeness(kind));
    this.#registers.set(kind, register);
    for (const dataset of datasets)
      if (this.#sets.get(dataset.id)?.dataset.revision !== dataset.revision) this.#enter(register, dataset);
    const parts = register.likeness.partsOf(contents.records);
    const { shared, fresh } = register.match(parts);
    const shares = [...shared]
      .filter(([set]) => this.#sets.get(set.dataset.id) === set)
      .map(([set, share]) => ({
        dataset: set.dataset,
        parts: share.parts,
        isMost: 2 * share.parts > Math.min(parts.length, set.parts),
        twins: new Map(
          Array.from(share.twins, ([given, known]) => [
            given,
            set.records[known] ?? set.edited[known - set.records.length],
          ]),
        ),
      }))
      .sort((a, b) => b.parts - a.parts || a.dataset.id - b.dataset.id);
    return {
      likeness: register.likeness,
      parts: parts.length,
      fresh,
      shares,
      recordsOf: ({ id }) => this.#sets.get(id)!.records,
    };
  }
}
