import { copyFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compareFacts, compareValues } from '../../presentation/comparison.ts';
import { installedPath } from '../../project/installation.ts';
import {
  addBlankRecord,
  createDataset,
  deleteRows,
  editCells,
  excludePasses,
} from '../../project/operations/edit.ts';
import { removeEntry, renameEntry } from '../../project/operations/entries.ts';
import { settingsToday } from '../../project/operations/repeat.ts';
import { addDataset, contentChecksum, listDatasets, readRecords } from '../../project/store/datasets.ts';
import { linkInputs, MOST_RECORDS_TO_REREAD, staleInputs } from '../../project/store/freshness.ts';
import { historyLabels, MOST_STEPS, stepThroughHistory } from '../../project/store/history.ts';
import { inTransaction, withProject } from '../../project/store/project-file.ts';
import { insertRun, listParts, listRuns, readPart, requireRun } from '../../project/store/runs.ts';
import { readWithDrafts } from '../../project/views/dataset-view.ts';
import { plumblineHere } from '../support/command.ts';
import { sandbox } from '../support/projects.ts';

const { path } = sandbox();
const ORIGIN = { source: 'test', format: 'table' };
let copies = 0;

function copyOf(format) {
  const copy = path(`${++copies}.plumb`);
  copyFileSync(installedPath(`test/fixtures/format-${format}.plumb`), copy);
  return copy;
}
const inCopy = (format, work) =>
  withProject(
    copyOf(format),
    (project) => (project.pragma('synchronous = OFF'), work(project)),
    () => undefined,
  );
const named = (project, name) => listDatasets(project).find((dataset) => dataset.name === name);
const idsOf = (project, dataset) => readWithDrafts(project, dataset).records.map((record) => record.id);
const stale = (project, name) => staleInputs(project, requireRun(project, name));
const undo = (project) => stepThroughHistory(project, 'undo');

/** All that a user can see. It also holds the cached counts and checksums against the records. */
function stateOf(project) {
  const datasets = listDatasets(project).map((dataset) => {
    const [ids, checksum] = [idsOf(project, dataset), contentChecksum(project, dataset)];
    expect(dataset.count).toBe(ids.length);
    expect([null, checksum]).toContain(dataset.checksum);
    return { ...dataset, revision: 0, checksum, ids };
  });
  const runs = listRuns(project).map((run) => [run, listParts(project, run.id), staleInputs(project, run)]);
  return JSON.stringify([datasets, runs]);
}

describe('undo and redo', () => {
  it('retrace any series of changes exactly', async () => {
    const own = (project, kind) =>
      listDatasets(project).filter((set) => set.runId === null && (!kind || set.kind === kind));
    const pick = (list, number) => list[number % list.length];
    const entry = (project, number) => pick([...own(project), ...listRuns(project)], number).name;
    const onRow = (kind, change) => (project, number) => {
      const dataset = pick(own(project, kind), number);
      if (dataset?.count > 0) change(project, dataset, pick(idsOf(project, dataset), number), number);
    };
    const changes = [
      onRow('stations', (project, dataset, id, number) =>
        editCells(project, dataset, [{ record: id, column: 'antenna', text: String(number / 97) }]),
      ),
      onRow('doppler', (project, dataset, id, number) =>
        editCells(project, dataset, [{ record: id, column: 'sigma', text: String(1 / (number + 3)) }]),
      ),
      onRow('doppler', (project, _, id, number) => excludePasses(project, [id], number % 3 > 0)),
      onRow(undefined, (project, dataset, id) => deleteRows(project, dataset, [id])),
      onRow('stations', addBlankRecord),
      (project) => createDataset(project, 'ties'),
      (project, number, step) => renameEntry(project, entry(project, number), `name ${step}`),
      (project, number) => removeEntry(project, entry(project, number)),
    ];
    const series = fc.array(fc.tuple(fc.constantFrom(...changes), fc.nat(99)), {
      minLength: 8,
      maxLength: 10,
    });
    const retraces = (steps) =>
      inCopy(1, (project) => {
        const states = [stateOf(project)];
        for (const [step, [change, number]] of steps.entries()) {
          change(project, number, step);
          states[project.prepare('SELECT count(*) FROM history').pluck().get()] = stateOf(project);
        }
        for (const state of states.toReversed().slice(1))
          expect((undo(project), stateOf(project))).toBe(state);
        expect(() => undo(project)).toThrow('nothing to undo');
        for (const state of states.slice(1))
          expect((stepThroughHistory(project, 'redo'), stateOf(project))).toBe(state);
        expect(project.pragma('foreign_key_check')).toEqual([]);
      });
    await fc.assert(fc.asyncProperty(series, retraces), { seed: 3, numRuns: 5 });
  });

  it('bring back a run with its tables and products', () =>
    inCopy(1, (project) => {
      const { id } = requireRun(project, 'layer-1');
      const before = [stateOf(project), readPart(project, id, 'blocks')];
      renameEntry(project, 'layer-1', 'Layer-1');
      expect(named(project, 'layer-1')).toBeUndefined();
      removeEntry(project, 'layer-1');
      expect(listDatasets(project).filter(({ runId }) => runId === id)).toEqual([]);
      expect([undo(project).label, undo(project).label]).toEqual([
        'remove Layer-1',
        'rename layer-1 to Layer-1',
      ]);
      expect([stateOf(project), readPart(project, id, 'blocks')]).toEqual(before);
    }));

  it('keep a bounded history, without refused changes or what a new change has overtaken', () =>
    inCopy(1, (project) => {
      for (let step = 0; step < MOST_STEPS + 5; step++) excludePasses(project, [1], step % 2 === 0);
      expect(project.prepare('SELECT count(*) FROM history').pluck().get()).toBe(MOST_STEPS);
      undo(project);
      expect(() => excludePasses(project, [2, 9999], true)).toThrow('no pass 9999');
      expect(() => renameEntry(project, 'ties', 'ORBIT-1')).toThrow('already in use');
      expect(historyLabels(project)).toEqual({ undo: 'include pass 1', redo: 'exclude pass 1' });
      excludePasses(project, [2, 3], true);
      expect(historyLabels(project)).toEqual({ undo: 'exclude 2 passes', redo: null });
    }));

  it('give a restored data set another name if its own is taken', () =>
    inCopy(1, (project) => {
      removeEntry(project, 'ties');
      addDataset(project, { ...ORIGIN, name: 'ties' }, { kind: 'ties', records: [] });
      expect(undo(project).notes[0]).toMatch('ties is back as ties-2');
      expect([named(project, 'ties').count, named(project, 'ties-2').count]).toEqual([0, 1]);
    }));

  it('bring back a large grid, and leave the earlier steps', () =>
    inCopy(3, (project) => {
      const grid = { south: 0, west: 0, latitudeStep: 1e-4, longitudeStep: 1e-4, rows: 1600, columns: 1600 };
      const values = new Float64Array(1600 ** 2).fill(7, 1e6);
      const large = addDataset(
        project,
        { ...ORIGIN, name: 'large' },
        { kind: 'terrain', records: [{ ...grid, values }] },
      );
      const checksum = contentChecksum(project, large);
      removeEntry(project, 'large');
      expect([undo(project).label, undo(project).label]).toEqual(['remove large', 'remove survey-control']);
      expect(contentChecksum(project, named(project, 'large'))).toBe(checksum);
    }));
});

describe('a run', () => {
  it('of format 1 is out of date just while an input differs', () =>
    inCopy(1, (project) => {
      const changed = [{ name: 'simulate-1-passes', state: 'changed' }];
      expect(listRuns(project).flatMap((run) => staleInputs(project, run))).toEqual([]);
      excludePasses(project, [1], true);
      expect([stale(project, 'orbit-1'), stale(project, 'simulate-1')]).toEqual([changed, []]);
      excludePasses(project, [1], false);
      expect(stale(project, 'orbit-1')).toEqual([]);
      project.exec('UPDATE passes SET station_antenna = 3');
      expect(stale(project, 'orbit-1')).toEqual(changed);
    }));

  it('follows an input that is renamed, and accepts the same data imported again', () =>
    inCopy(3, (project) => {
      expect(stale(project, 'geoid')).toEqual([{ name: 'survey-control', state: 'removed' }]);
      expect(settingsToday(project, requireRun(project, 'geoid')).asked.observations).toBe('gravity');
      undo(project);
      const records = readRecords(project, 'geoid-height', named(project, 'survey-control').id);
      const importAgain = (points) => {
        removeEntry(project, 'survey-control');
        addDataset(project, { ...ORIGIN, name: 'survey-control' }, { kind: 'geoid-height', records: points });
        return stale(project, 'geoid');
      };
      expect(importAgain(records.slice(1))).toEqual([{ name: 'survey-control', state: 'changed' }]);
      expect(importAgain(records)).toEqual([]);
    }));

  it('on many points is judged without reading them, before and after an undo', () =>
    inCopy(3, (project) => {
      const [point] = readRecords(project, 'gravity', named(project, 'gravity').id);
      const records = Array(MOST_RECORDS_TO_REREAD + 1).fill(point);
      const many = inTransaction(project, () =>
        addDataset(project, { ...ORIGIN, name: 'many' }, { kind: 'gravity', records }),
      );
      const inputs = [{ ...ORIGIN, name: 'many', kind: 'gravity', checksum: contentChecksum(project, many) }];
      const run = insertRun(project, { ...requireRun(project, 'geoid'), name: 'large', inputs }, []);
      linkInputs(project, run, listDatasets(project));
      editCells(project, many, [{ record: idsOf(project, many)[7], column: 'use', text: 'no' }]);
      expect(stale(project, 'large')).toEqual([{ name: 'many', state: 'changed' }]);
      undo(project);
      // Any query of the records would now fail.
      project.exec('ALTER TABLE field_points RENAME TO hidden');
      expect([stale(project, 'large'), named(project, 'many').count]).toEqual([[], records.length]);
    }));

  it('is compared with another in numbers and units', () => {
    const facts = (...values) => values.map((value, index) => ({ label: `fact ${index}`, value }));
    const rows = compareFacts(
      facts('0.786 mm/s', '1,200', '3 m', '1 to 2 m', 'a'),
      facts('0.78 mm/s', '1,250', '3 km', '1 to 3 m', 'a', 'b'),
    );
    expect(rows.map(({ difference }) => difference)).toEqual(['-0.006 mm/s', '+50', '', '', '', '']);
    expect(rows.map(({ differs }) => differs)).toEqual([true, true, true, true, false, true]);
    expect(compareValues({ rms: 0.1 }, { rms: 0.3 })).toMatchObject([{ first: '0.1', difference: '+0.2' }]);
  });
});

it('lists, undoes, redoes, renames and copies on the command line', async () => {
  const [project, copy] = [copyOf(3), path('copy.plumb')];
  expect(await plumblineHere('list', project)).toMatch(/geoid .* Out of date: survey-control was removed/);
  expect(await plumblineHere('undo', project)).toBe('Undone: remove survey-control');
  expect(await plumblineHere('redo', project)).toBe('Redone: remove survey-control');
  await plumblineHere('rename', project, 'last', 'final');
  await plumblineHere('copy', project, copy);
  expect(JSON.parse(await plumblineHere('list', copy, '--json')).runs).toMatchObject([
    { outOfDate: false, staleInputs: [] },
    { name: 'final', outOfDate: true, staleInputs: [{ name: 'survey-control', state: 'removed' }] },
  ]);
  await expect(plumblineHere('undo', copy)).rejects.toThrow('There is nothing to undo.');
});
