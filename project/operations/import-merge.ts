import { isDeepStrictEqual } from 'node:util';
import type { DataKind } from '../../core/formats/contents.ts';
import { counted, InputError, listSome, mention } from '../../core/input-error.ts';
import { Register, type Likeness } from '../../core/repeats/register.ts';
import { CODECS } from '../store/codecs.ts';
import { deleteRecords, insertRecords, nextId, updateOrigin, type Dataset } from '../store/datasets.ts';
import { isMeasured, type AnyRecord, type Comparison, type HeldRecord } from '../store/held-records.ts';
import type { Keep } from '../store/history.ts';
import { forgetImportedForms, keepAsImported } from '../store/imported-rows.ts';
import type { Project } from '../store/project-file.ts';
import { importedForms, recordScopes } from '../store/snapshots.ts';
import { VIEWS } from '../views/index.ts';
import { isList, partNoun } from './import-overlap.ts';
import type { ReadFile } from './read-files.ts';

// Bringing a file into a data set that exists. Both ways return sentences that say what happened.

interface Merge {
  readonly dataset: Dataset;
  readonly file: ReadFile;
  readonly comparison: Comparison;
}

/** Twins agree in these, though another file may write them otherwise. */
const PLACE = ['latitude', 'longitude'];
/** And in these, unless the file has corrected them. */
const VALUES = ['value', 'eta'];
/** A number that differs by a smaller share has only been through another unit. */
const ROUNDING = 1e-4;

const propertyOf = (record: AnyRecord, name: string): unknown => record[name as keyof AnyRecord];

function differences(kind: DataKind, first: AnyRecord, second: AnyRecord): string[] {
  if (first === second) return [];
  return Object.keys(CODECS[kind].fields).filter(
    (name) => !isDeepStrictEqual(propertyOf(first, name), propertyOf(second, name)),
  );
}

function isRevised(name: string, imported: AnyRecord, given: AnyRecord): boolean {
  const [before, now] = [imported, given].map((record) => propertyOf(record, name));
  if (PLACE.includes(name) || VALUES.includes(name) || now === null || now === undefined) return false;
  return typeof before === 'number' && typeof now === 'number'
    ? Math.abs(now - before) > ROUNDING * Math.abs(before)
    : !isDeepStrictEqual(before, now);
}

/** The properties that the user has changed. */
function editsOf(kind: DataKind, { imported, present }: HeldRecord): string[] {
  return imported && present ? differences(kind, imported, present) : [];
}

/** The file's record with those of the user's edits that the file has not overtaken. Null if it was deleted. */
function withEdits(
  kind: DataKind,
  given: AnyRecord,
  twin: HeldRecord,
  isCorrected: boolean,
): AnyRecord | null {
  const { imported, present } = twin;
  if (!present) return null;
  const edits = imported
    ? editsOf(kind, twin).filter(
        (name) => !isRevised(name, imported, given) && !(isCorrected && VALUES.includes(name)),
      )
    : differences(kind, given, present).filter((name) => name === 'excluded');
  if (edits.length === 0) return given;
  return { ...given, ...Object.fromEntries(edits.map((name) => [name, propertyOf(present, name)])) };
}

function nameOf({ id, imported }: HeldRecord): string {
  const { code, name } = imported as { code?: string; name?: string };
  return code ?? name ?? String(id);
}

type Twins = Map<number, HeldRecord>;

/** No two of the file's records share a twin. */
function oneToOne(twins: Iterable<[number, HeldRecord]>): Twins {
  const claimed = new Set<HeldRecord>();
  return new Map([...twins].filter(([, twin]) => !claimed.has(twin) && claimed.add(twin)));
}

function twinsIn({ id }: Dataset, comparison: Comparison): Twins {
  return oneToOne(comparison.shares.find(({ dataset }) => dataset.id === id)?.twins ?? []);
}

/** The file's records without a twin that correct one of `unpaired`. A deleted row comes back once it is corrected. */
function correctionsOf(
  likeness: Likeness<AnyRecord> | undefined,
  records: readonly AnyRecord[],
  twins: Twins,
  unpaired: readonly HeldRecord[],
): Twins {
  const held = unpaired.filter(({ present }) => present);
  if (!likeness || held.length === 0) return new Map();
  const register = new Register<AnyRecord, null>(likeness);
  register.add(null, likeness.partsOf(held.map(({ imported }) => imported!)));
  const { shared } = register.match(likeness.partsOf(records).filter(({ record }) => !twins.has(record)));
  return oneToOne(Array.from(shared.get(null)?.twins ?? [], ([place, twin]) => [place, held[twin]]));
}

/** Records by their ids. Null deletes one. */
type Rows = Map<number, AnyRecord | null>;

/** Writes the rows as the file has them, and then as the user has changed some of those. */
function store(project: Project, keep: Keep, dataset: Dataset, imported: Rows, changed: Rows): void {
  const write = (rows: Rows): void => {
    deleteRecords(project, dataset, [...rows.keys()]);
    const ids = [...rows.keys()].filter((id) => rows.get(id));
    insertRecords(
      project,
      dataset.kind,
      dataset.id,
      ids.map((id) => rows.get(id)!),
      ids,
    );
  };
  const ids = [...imported.keys()];
  keep([...recordScopes(dataset, ids), importedForms(dataset.id)]);
  forgetImportedForms(project, dataset.id, ids);
  write(imported);
  keepAsImported(project, CODECS[dataset.kind].table, [...changed.keys()]);
  write(changed);
}

/** Rows that were added by hand stay. */
export function replaceRecords(project: Project, keep: Keep, { dataset, file, comparison }: Merge): string[] {
  const { kind } = dataset;
  const records: readonly AnyRecord[] = file.contents.records;
  const twins = twinsIn(dataset, comparison);
  const unpairedWith = (...found: Twins[]): HeldRecord[] => {
    const paired = new Set(found.flatMap((own) => [...own.values()]));
    return comparison.recordsOf(dataset).filter((held) => held.imported && !paired.has(held));
  };
  const corrected = correctionsOf(comparison.likeness.corrected, records, twins, unpairedWith(twins));
  const gone = unpairedWith(twins, corrected);
  const overtaken = gone.filter((held) => !held.present || editsOf(kind, held).length > 0);
  const stored: Rows = new Map(gone.map(({ id }) => [id, null]));
  const changed: Rows = new Map();
  let next = nextId(project, CODECS[kind].table);
  for (const [place, given] of records.entries()) {
    const twin = twins.get(place) ?? corrected.get(place);
    // Records that are no measurements may depend on their order, which is that of their ids.
    const id = twin && isMeasured(kind) ? twin.id : next++;
    if (twin && id !== twin.id) stored.set(twin.id, null);
    const edited = twin ? withEdits(kind, given, twin, corrected.has(place)) : given;
    if (twin && editsOf(kind, twin).some((name) => differences(kind, edited!, twin.present!).includes(name)))
      overtaken.push(twin);
    if (edited !== given) changed.set(id, edited);
    const isAsStored =
      id === twin?.id &&
      twin.imported === twin.present &&
      differences(kind, given, twin.present!).length === 0;
    if (!isAsStored) stored.set(id, given);
  }
  store(project, keep, dataset, stored, changed);
  updateOrigin(project, dataset.id, { ...file, simulated: file.options.simulated });

  const { noun } = VIEWS[kind];
  const excluded = [...corrected.values()].filter(
    ({ id }) => changed.has(id) && propertyOf(changed.get(id)!, 'excluded'),
  );
  const [added, removed] = [
    records.length - twins.size - corrected.size,
    gone.filter(({ present }) => present).length,
  ].map((count) => count.toLocaleString('en-US'));
  const corrections = corrected.size > 0 ? ` corrected ${corrected.size.toLocaleString('en-US')},` : '';
  return [
    `Matched ${counted(twins.size, noun)},${corrections} added ${added} and removed ${removed}.`,
    changed.size > 0 && `Your changes to ${counted(changed.size, noun)} were kept.`,
    excluded.length > 0 &&
      `Still excluded, though the file has corrected the value: ${listSome(excluded.map(nameOf))}.`,
    overtaken.length > 0 &&
      `Your changes to ${counted(overtaken.length, noun)} no longer apply, since the file has changed or left out: ${listSome(overtaken.map(nameOf))}.`,
  ].filter((remark) => remark !== false);
}

/** Adds what no data set has. New samples of a known pass join that pass. */
export function addFreshRecords(
  project: Project,
  keep: Keep,
  { dataset, file, comparison }: Merge,
): string[] {
  const { kind, name } = dataset;
  if (!isList(kind))
    throw new InputError(
      `${file.source}: rows cannot be added to ${name}. Replace it (${mention('import.replace')}).`,
    );
  const { likeness, parts, fresh } = comparison;
  if (fresh.length === 0) return [`${file.source} has nothing new.`];
  const twins = twinsIn(dataset, comparison);
  const stored: Rows = new Map();
  const changed: Rows = new Map();
  let next = nextId(project, CODECS[kind].table);
  for (const [place, own] of Map.groupBy(fresh, ({ record }) => record)) {
    const [given, twin] = [file.contents.records[place], twins.get(place)];
    if (twin?.imported && twin.present) {
      stored.set(twin.id, likeness.join!(twin.imported, given, own));
      if (twin.present !== twin.imported) changed.set(twin.id, likeness.join!(twin.present, given, own));
    } else stored.set(next++, likeness.join?.(null, given, own) ?? given);
  }
  store(project, keep, dataset, stored, changed);
  const added = counted(fresh.length, `new ${partNoun(kind)}`);
  const notes = new Set([...dataset.notes, `${added} came from ${file.source}.`, ...file.notes]);
  updateOrigin(project, dataset.id, {
    ...dataset,
    simulated: dataset.simulated || file.options.simulated,
    notes: [...notes],
  });
  const known = (parts - fresh.length).toLocaleString('en-US');
  return [`Took ${added} from ${file.source}, and passed over ${known} that the project has.`];
}
