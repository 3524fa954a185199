import { bin, range } from 'd3-array';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { drawChart } from '../../presentation/chart-options.ts';
import { LIGHT } from '../../presentation/figures.ts';
import { orderedRows } from '../../presentation/row-order.ts';
import {
  histogramOf,
  MOST_MARKED_ROWS,
  sampleOf,
  sampleRemark,
  SPREAD_ROWS,
  withRows,
} from '../../presentation/sample.ts';
import { columnOf, quantity, rowCount, tabulate, text, whole } from '../../presentation/table.ts';
import { deleteRows, editCells } from '../../project/operations/edit.ts';
import { addDataset } from '../../project/store/datasets.ts';
import { stepThroughHistory } from '../../project/store/history.ts';
import { createProject, inTransaction, withProject } from '../../project/store/project-file.ts';
import { insertRun } from '../../project/store/runs.ts';
import { watchingRecords } from '../../project/views/record-changes.ts';
import { TableReader } from '../../project/views/table-reader.ts';

const SOURCE = { project: '', runId: 1, name: 'residuals' };
const cells = (table, name) => columnOf(table, name).values;
/** Row 31,337 has the largest simulated residual, and row 40,001 the least. */
const residualOf = (row) => (row === 31_337 ? 9 : row === 40_001 ? -8 : Math.sin(row * row));
const residuals = (statusOf) =>
  tabulate('residuals', 'Residuals', range(60_000), [
    whole('row', 'Row', (row) => row),
    whole('pass', 'Pass', (row) => Math.floor(row / 50)),
    quantity('residual', 'Residual', 'm/s', residualOf, { display: { unit: 'mm/s', factor: 1000 } }),
    text('status', 'Status', statusOf),
  ]);
const long = residuals((row) => (row % 997 === 5 ? 'rejected' : row % 991 === 7 ? 'flagged' : 'used'));

describe('a sample', () => {
  const sample = sampleOf(long, SOURCE);
  const draw = (chart, table) => drawChart(chart, table, { palette: LIGHT, font: '', mostPoints: 8000 });

  it('holds true rows, with the extreme, rejected and flagged ones, and says what it is', () => {
    const rows = cells(sample, 'row');
    expect(rows).toEqual(sample.sample.rows);
    expect(cells(sample, 'residual')).toEqual(rows.map(residualOf));
    const held = new Set(rows);
    const marked = range(60_000).filter((row) => row % 997 === 5 || row % 991 === 7);
    expect([0, 59_999, 31_337, 40_001, ...marked].filter((row) => !held.has(row))).toEqual([]);
    expect(rows.length).toBeLessThan(SPREAD_ROWS + 500);
    expect(sampleRemark([sample])).toMatch(/^A sample: 20,\d+ of 60,000 points/);
    // 61 rows are rejected.
    expect(draw({ kind: 'scatter', x: 'row', y: ['residual'] }, sample).remark).toMatch(/of 59,939 points/);
  });

  it('stays bounded when every row is rejected, and does not fall in stripes', () => {
    const rows = cells(
      sampleOf(
        residuals(() => 'rejected'),
        SOURCE,
      ),
      'row',
    );
    expect(rows.length).toBeLessThan(SPREAD_ROWS + MOST_MARKED_ROWS + 500);
    for (const stripe of range(3))
      expect(rows.filter((row) => row % 3 === stripe).length / rows.length).toBeCloseTo(1 / 3, 1);
  });

  it('draws the histogram of the whole table', () => {
    const bars = (table) => draw({ kind: 'histogram', x: 'residual' }, table).option.series[0].data;
    expect(bars(sample)).toEqual(bars(long));
    expect(bars(sample).reduce((sum, [, count]) => sum + count, 0)).toBe(59_939);
  });

  it('counts as d3 does', () =>
    fc.assert(
      fc.property(
        fc.array(fc.integer({ min: -400, max: 400 }), { minLength: 1, maxLength: 30 }),
        (values) => {
          const expected = bin().thresholds(6)(values.map((value) => value * 0.25));
          expect(histogramOf(values, range(values.length), 0.25)).toEqual(
            expected.map((members) => [(members.x0 + members.x1) / 2, members.length]),
          );
        },
      ),
      { seed: 1 },
    ));
});

describe('the order of rows', () => {
  const rows = [
    ['b', 0.002],
    ['Ä', null],
    ['a', -0.001],
    [null, 0.002],
    ['Cab', 0.01],
  ];
  const table = tabulate('t', 'T', rows, [
    text('name', 'Name', ([name]) => name),
    quantity('speed', 'Speed', 'm/s', ([, speed]) => speed, { display: { unit: 'mm/s', factor: 1000 } }),
  ]);

  it.each([
    ['name', false, [3, 2, 1, 0, 4]],
    ['speed', false, [1, 2, 0, 3, 4]],
    ['speed', true, [4, 0, 3, 2, 1]],
  ])('sorts by %s, descending %s', (column, descending, expected) =>
    expect(orderedRows(table, { sort: { column, descending } })).toEqual(expected),
  );

  it.each([
    ['name', 'contains', ['A'], [2, 4]],
    ['name', 'contains', ['.'], []],
    ['name', 'doesNotContain', ['b'], [1, 2, 3]],
    ['name', 'startsWith', ['c'], [4]],
    ['name', 'endsWith', ['b'], [0, 4]],
    ['name', 'isAnyOf', ['a', 'B'], [0, 2]],
    ['name', 'not', ['a'], [0, 1, 3, 4]],
    ['name', 'isEmpty', [], [3]],
    ['speed', '>', ['2'], [4]],
    ['speed', '<=', ['2'], [0, 2, 3]],
    ['speed', '!=', ['2'], [1, 2, 4]],
    ['speed', 'isAnyOf', ['-1', '10'], [2, 4]],
    ['speed', '=', [], [0, 1, 2, 3, 4]],
  ])('filters in the unit shown: %s %s %j', (column, operator, terms, expected) =>
    expect(orderedRows(table, { filter: { column, operator, terms } })).toEqual(expected),
  );
});

describe('the reader', () => {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-'));
  const path = join(folder, 'long.plumb');
  createProject(path);
  afterAll(() => rmSync(folder, { recursive: true }));
  const reader = new TableReader();
  const ask = (question, input) => withProject(path, (project) => reader[question](project, input));

  it('pages through a run, finds a whole pass, and tells grids from tables', async () => {
    const grid = {
      name: 'grid',
      title: 'Grid',
      unit: '',
      south: 0,
      west: 0,
      step: 1,
      columns: 1,
      values: [1],
    };
    const run = { name: 'r', method: 'orbit', version: '', finished: '', seconds: 0, simulated: true };
    const lists = {
      settings: {},
      inputs: [],
      summary: {},
      warnings: [],
      headline: [],
      conventions: [],
      sections: [],
    };
    await withProject(path, (project) => insertRun(project, { ...run, ...lists }, [long, grid]));
    const order = {
      sort: { column: 'row', descending: true },
      filter: { column: 'status', operator: 'equals', terms: ['rejected'] },
    };
    const page = await ask('page', { source: SOURCE, order, start: 58, count: 10 });
    expect([page.total, page.ids, cells(page.table, 'row')]).toEqual([61, [1999, 1002, 5], [1999, 1002, 5]]);

    const excerpt = await ask('excerpt', { source: SOURCE, column: 'pass', cell: 700 });
    const joined = withRows(await ask('part', SOURCE), excerpt.table, excerpt.rows);
    const ofPass = cells(joined, 'row').filter((_, index) => cells(joined, 'pass')[index] === 700);
    expect(ofPass.sort()).toEqual(range(35_000, 35_050));
    expect(await ask('shapes', { runId: 1 })).toEqual({ residuals: 'table', grid: 'grid' });
  });

  it('follows edits, deletions and undo by reading only their records, and is never stale', async () => {
    const point = { longitude: 0, eta: null, sigma: 1e-5, blockSize: null, excluded: false, value: 1e-5 };
    const records = range(12_000).map((row) => ({
      ...point,
      name: `P${row}`,
      latitude: row * 1e-5,
      height: row / 2,
    }));
    const dataset = await withProject(path, (project) =>
      inTransaction(project, () =>
        addDataset(project, { name: 'g', source: '', format: '' }, { kind: 'anomaly', records }),
      ),
    );
    const source = { project: path, dataset: dataset.id };
    const highest = async () => {
      const order = { sort: { column: 'height', descending: true } };
      const { table, ids, total } = await ask('page', { source, order, start: 0, count: 2 });
      return [total, ...cells(table, 'id'), ...ids];
    };
    const announced = (change) =>
      withProject(path, (project) =>
        watchingRecords(project, () => change(project)).changes.forEach((each) =>
          reader.cache.announce(path, each),
        ),
      );
    expect(await highest()).toEqual([12_000, 'P11999', 'P11998', 12_000, 11_999]);

    // Behind the revision's back, so that it shows only if every record is read again.
    await withProject(path, (project) =>
      project.exec(
        `UPDATE field_points SET name = 'reread' WHERE id = 11999; UPDATE datasets SET revision = ${dataset.revision}`,
      ),
    );
    await announced((project) =>
      editCells(project, dataset, [{ record: 12_000, column: 'height', text: '-5' }]),
    );
    await announced((project) => editCells(project, dataset, [{ record: 7, column: 'use', text: 'no' }]));
    expect(await highest()).toEqual([12_000, 'P11998', 'P11997', 11_999, 11_998]);
    expect(cells((await ask('view', source)).regions.parts[0], 'id')).toEqual(['P6']);
    await announced((project) => deleteRows(project, dataset, [3, 11_998]));
    expect(await highest()).toEqual([11_998, 'P11998', 'P11996', 11_999, 11_997]);
    await announced((project) => stepThroughHistory(project, 'undo'));
    expect((await ask('page', { source, order: {}, start: 1, count: 3 })).ids).toEqual([2, 3, 4]);

    // Another program's edit, and then one of the window's.
    await withProject(path, (project) =>
      editCells(project, dataset, [{ record: 11_998, column: 'height', text: '0' }]),
    );
    await announced((project) => editCells(project, dataset, [{ record: 1, column: 'height', text: '1' }]));
    expect(await highest()).toEqual([12_000, 'reread', 'P11996', 11_999, 11_997]);
    expect(rowCount((await ask('view', source)).table)).toBe(12_000);
  });
});
