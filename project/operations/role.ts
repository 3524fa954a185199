import { UNITS, type FieldPoint, type PointKind } from '../../core/field/field-points.ts';
import type { DataKind } from '../../core/formats/contents.ts';
import { DEPTHS_NOTE, gridContents } from '../../core/formats/grids/grid-contents.ts';
import { unitOfHolding } from '../../core/formats/grids/grid-file.ts';
import { holdingNamed } from '../../core/formats/grids/quantity-names.ts';
import { noteSuspicions } from '../../core/formats/points/point-checks.ts';
import { PointList } from '../../core/formats/points/point-list.ts';
import {
  checkFitForStations,
  fileOfGrids,
  fileOfTerrain,
  noteLossesOfStations,
  pointOfStation,
  rolesOfKind,
  stationOfPoint,
  type Role,
} from '../../core/formats/roles.ts';
import { checkStation } from '../../core/formats/tables/station-table.ts';
import type { Note } from '../../core/formats/text.ts';
import { counted, InputError } from '../../core/input-error.ts';
import type { Station } from '../../core/tracking/station.ts';
import { CODECS } from '../store/codecs.ts';
import {
  datasetById,
  deleteRecords,
  gridHeads,
  insertRecords,
  listDatasets,
  nextId,
  readRecords,
  updateOrigin,
  type Dataset,
} from '../store/datasets.ts';
import { readHeldRecords, type AnyRecord } from '../store/held-records.ts';
import { recordStep, type Keep } from '../store/history.ts';
import { keepAsImported, markAddedByHand } from '../store/imported-rows.ts';
import type { Project } from '../store/project-file.ts';
import { importedForms, recordScopes, wholeDataset } from '../store/snapshots.ts';
import { TileSpool } from '../store/terrain-tiles.ts';

// Giving a data set another role, with the checks that an import for that role makes.

/** The notes that judged the data in their old role. The checks make them anew. */
const OF_OLD_ROLE =
  /^The (?:grid has|tiles have) [\d,]+ gap|no known quantity|their typical size|^Implausible:/;

/** A data set's role, and the others that it can be given. */
export function rolesOf(project: Project, { id, kind, runId }: Dataset): { role: string; others: Role[] } {
  const head = kind === 'grid' ? gridHeads(project, id).at(0) : undefined;
  const role = head?.quantity ?? kind;
  const suits = (other: Role): boolean => {
    const holding = holdingNamed(other);
    return !head?.quantity || !holding || unitOfHolding(holding).symbol === UNITS[head.quantity].symbol;
  };
  const isFixed = runId !== null || Boolean(head?.label);
  return { role, others: isFixed ? [] : rolesOfKind(kind).filter((other) => other !== role && suits(other)) };
}

interface Change {
  readonly project: Project;
  readonly keep: Keep;
  readonly dataset: Dataset;
  readonly note: Note;
}

function setKind({ project, dataset }: Change, kind: DataKind): void {
  project.prepare('UPDATE datasets SET kind = ?, revision = revision + 1 WHERE id = ?').run(kind, dataset.id);
}

/** Leaves the data set without records, and of the new kind. */
function empty(change: Change, kind: DataKind): void {
  const { project, keep, dataset } = change;
  const [from, to] = [CODECS[dataset.kind].table, CODECS[kind].table];
  keep([
    ...wholeDataset(dataset),
    ...(from === to ? [] : [{ table: to, column: 'dataset_id', ids: [dataset.id] }]),
  ]);
  for (const table of [from, 'imported_rows'])
    project.prepare(`DELETE FROM ${table} WHERE dataset_id = ?`).run(dataset.id);
  setKind(change, kind);
}

function changeGrids(change: Change, role: Role): void {
  const { project, dataset, note } = change;
  const file =
    dataset.kind === 'terrain'
      ? fileOfTerrain(readRecords(project, 'terrain', dataset.id))
      : fileOfGrids(readRecords(project, 'grid', dataset.id), dataset.notes);
  const { kind, records } = gridContents(file, holdingNamed(role) ?? 'grid', {}, note);
  empty(change, kind);
  if (kind === 'grid') return insertRecords(project, kind, dataset.id, records);
  const spool = new TileSpool();
  try {
    const tiled = records.map((grid) => spool.add(grid));
    spool.copyInto(project);
    insertRecords(project, kind, dataset.id, tiled);
  } finally {
    spool.close();
  }
}

function checkPoints(kind: PointKind, points: readonly FieldPoint[], note: Note): void {
  const list = new PointList(points.length);
  for (const point of points) list.push(point);
  noteSuspicions(kind, list, note);
}

/** The rows stay as they are, and with them all edits and exclusions. */
function changeObservations(change: Change, kind: PointKind): void {
  const { project, keep, dataset, note } = change;
  checkPoints(kind, readRecords(project, kind, dataset.id), note);
  keep([...recordScopes(dataset, []), importedForms(dataset.id)]);
  setKind(change, kind);
}

/** Each row moves with its imported form, so that a new version of the file can still be told from an edit. */
function moveRows(change: Change, kind: 'stations' | 'points'): void {
  const { project, dataset, note } = change;
  const held = readHeldRecords(project, dataset).sort((first, second) => first.id - second.id);
  const present = held.flatMap((row) => row.present ?? []);
  if (present.length < dataset.count)
    throw new InputError(
      `first fill in or delete its ${counted(dataset.count - present.length, 'new row')}.`,
    );
  if (kind === 'points') {
    noteLossesOfStations(present as Station[], note);
    checkPoints(kind, (present as Station[]).map(pointOfStation), note);
  } else {
    checkFitForStations(present as FieldPoint[], note);
    (present as FieldPoint[]).map(stationOfPoint).forEach(checkStation);
  }
  empty(change, kind);
  const { table } = CODECS[kind];
  const firstId = nextId(project, table);
  const rows = held.map((row, place) => ({ ...row, id: firstId + place }));
  const idsOf = (some: typeof rows): number[] => some.map(({ id }) => id);
  const convert = (record: AnyRecord): AnyRecord =>
    kind === 'points' ? pointOfStation(record as Station) : stationOfPoint(record as FieldPoint);
  const insert = (some: typeof rows, form: 'imported' | 'present'): void => {
    const own = some.filter((row) => row[form]);
    const records = own.map((row) => convert(row[form]!));
    insertRecords<DataKind>(project, kind, dataset.id, records, idsOf(own));
  };
  const touched = rows.filter((row) => row.imported !== row.present);
  insert(rows, 'imported');
  keepAsImported(project, table, idsOf(touched));
  deleteRecords(project, { kind, id: dataset.id }, idsOf(touched));
  insert(touched, 'present');
  markAddedByHand(project, table, idsOf(touched));
}

/** One step of the history. Returns the data set as it is now, and what the checks have noted. */
export function changeRole(
  project: Project,
  name: string,
  role: Role,
): { dataset: Dataset; notes: string[] } {
  const work = (keep: Keep): { dataset: Dataset; notes: string[] } => {
    const dataset = listDatasets(project).find(
      (candidate) => candidate.runId === null && candidate.name.toLowerCase() === name.toLowerCase(),
    );
    if (!dataset) throw new InputError(`The project has no data set ${name}.`);
    const { role: old, others } = rolesOf(project, dataset);
    if (old === role) return { dataset, notes: [`${dataset.name} has this role already.`] };
    const notes: string[] = [];
    const change = { project, keep, dataset, note: (note: string): void => void notes.push(note) };
    try {
      if (!others.includes(role))
        throw new InputError(
          others.length > 0 ? `it can only become ${others.join(', ')}.` : 'its data suit no other role.',
        );
      if (dataset.kind === 'grid' || dataset.kind === 'terrain') changeGrids(change, role);
      else if (role === 'stations' || role === 'points') moveRows(change, role);
      else changeObservations(change, role as PointKind);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${dataset.name} cannot change from ${old} to ${role}: ${error.message}`);
    }
    const kept = dataset.notes.filter((note) => !OF_OLD_ROLE.test(note) && note !== DEPTHS_NOTE);
    const all = new Set([...kept, `Its role was changed from ${old} to ${role}.`, ...notes]);
    updateOrigin(project, dataset.id, { ...dataset, notes: [...all] });
    return { dataset: datasetById(project, dataset.id), notes };
  };
  return recordStep(project, work, ({ dataset }) => `change the role of ${dataset.name} to ${role}`);
}
