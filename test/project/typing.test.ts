import { Command } from 'commander';
import Papa from 'papaparse';
import { beforeAll, describe, expect, it } from 'vitest';
import { numberArgument } from '../../cli/arguments.ts';
import { DEGREE } from '../../core/earth/constants.ts';
import { blocksOfLayout } from '../../core/formats/tables/block-table.ts';
import { InputError } from '../../core/input-error.ts';
import { parseLine } from '../../presentation/profile.ts';
import { columnOf, editorText, quantity } from '../../presentation/table.ts';
import { runRequest } from '../../project/api/job-request.ts';
import { methodNamed } from '../../project/methods/index.ts';
import { numberList, parseSettings } from '../../project/framework/settings.ts';
import { parseOrbits } from '../../project/methods/simulate/scenario.ts';
import { addBlankRecord, createDataset, editCells } from '../../project/operations/edit.ts';
import { listDatasets, readRecords } from '../../project/store/datasets.ts';
import { historyLabels, stepThroughHistory } from '../../project/store/history.ts';
import { withProject } from '../../project/store/project-file.ts';
import { readView } from '../../project/views/dataset-view.ts';
import { aNumber } from '../../project/views/editing.ts';
import { readAnyFile } from '../support/any-file.ts';
import { projectIn } from '../support/in-process.ts';
import { fc } from '../support/numbers.ts';
import { sandbox } from '../support/projects.ts';

const box = sandbox();
const mine = projectIn(box, 'typed');

beforeAll(async () => {
  await mine.add('g.csv', 'id,lat,lon,height,value\nA,1,2,3,4\nB,1.5,2.5,30,6\n', { as: 'anomaly' });
  await mine.add('sites.csv', 'id,lat,lon,height\nS,52.1,4.4,158.3\n', { as: 'stations' });
});

/** Runs `work` on a data set, and takes back whatever it changed. */
const editing = (name, work) =>
  withProject(box.path('typed.plumb'), async (project) => {
    project.exec('BEGIN');
    const dataset = listDatasets(project).find((own) => own.name === name) ?? createDataset(project, name);
    const records = () => readRecords(project, dataset.kind, dataset.id);
    const type = (record, texts) =>
      editCells(
        project,
        dataset,
        Object.entries(texts).map(([column, text]) => ({ record, column, text })),
      );
    try {
      return await work({ project, dataset, records, type, first: records()[0]?.id });
    } finally {
      project.exec('ROLLBACK');
    }
  });

describe('any text', () => {
  const digits = fc.stringMatching(/^\d{1,3}$/);
  const part = (...options) => fc.constantFrom(...options);
  const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
  const sign = part('', '', '-', '+', '−', '–');
  const decimal = joined(
    sign,
    digits,
    part('.', ',', ',', ' ', "'", ''),
    digits,
    part('', '', '', 'e-2', 'D1', ' m'),
  );
  const angle = joined(
    sign,
    fc.nat(74),
    part('°', ' ', ':', 'd'),
    fc.nat(65),
    part("'", ' ', ':'),
    part('', '15"', '7,5', '7.25'),
    part('', 'N', 'S', ' s', 'W'),
  );
  const noise = fc.string({ unit: part(...'0123456789.,-−+eNSWx° '), minLength: 1, maxLength: 6 });
  const odd = part(
    '0x10',
    '0b11',
    'Infinity',
    '1e999',
    'abc',
    '1_000',
    '１２',
    '12%',
    '1,234',
    '1.234',
    '1,234.5',
    '1.234,5',
  );
  const texts = fc.oneof(decimal, angle, noise, odd).filter((text) => text.trim() !== '');

  async function outcome(read) {
    try {
      return Number((await read()).toPrecision(13)) + 0;
    } catch (error) {
      if (error instanceof InputError || error.code === 'commander.invalidArgument') return 'refused';
      throw error;
    }
  }
  async function inFile(cells) {
    const row = { lat: '1', lon: '2', value: '3', ...cells };
    const bytes = Buffer.from(Papa.unparse([row], { delimiter: '\t', quotes: true }));
    return (await readAnyFile(bytes, { as: 'anomaly' })).contents.records[0];
  }
  const inForm = (method, settings) =>
    parseSettings(
      methodNamed(method).settings,
      runRequest.parse({ project: 'p', method, settings }).settings,
    );
  const inFlag = (text, parser) =>
    new Command()
      .exitOverride()
      .configureOutput({ writeErr: () => {} })
      .option('--flag <text>', '', parser)
      .parse([`--flag=${text}`], { from: 'user' })
      .opts().flag;

  // Each place has limits of its own. A number beyond the narrowest, `limit`, tells nothing about reading.
  it.each([
    {
      what: 'number',
      column: 'value',
      limit: 990,
      inPoint: ({ value }) => value * 1e5,
      form: (text) => inForm('synthesis', { height: text }).height,
      flag: (text) => inFlag(text, numberArgument(-Number.MAX_VALUE, Number.MAX_VALUE, false)),
    },
    {
      what: 'latitude',
      column: 'lat',
      limit: 75,
      inPoint: ({ latitude }) => latitude / DEGREE,
      form: (text) => inForm('survey', { latitude: text }).latitude,
      flag: (text) => numberList(inFlag(`${text};4`), 2, 'near', '', ['NS', 'EW'])[0],
    },
  ])(
    'gives one $what in a cell, a form, a flag and a file, or is refused in all',
    ({ column, limit, inPoint, form, flag }) =>
      editing('g', async ({ records, type, first }) => {
        const cell = (text) => (type(first, { [column]: text }), inPoint(records()[0]));
        const file = async (text) => inPoint(await inFile({ [column]: text }));
        const seen = new Set();
        const property = fc.asyncProperty(texts, async (text) => {
          const outcomes = await Promise.all(
            [cell, form, flag, file].map((read) => outcome(() => read(text))),
          );
          fc.pre(outcomes.every((value) => value === 'refused' || Math.abs(value) <= limit));
          expect(outcomes).toEqual(outcomes.map(() => outcomes[0]));
          seen.add(typeof outcomes[0]);
        });
        await fc.assert(property, { numRuns: 300 });
        expect(seen).toEqual(new Set(['number', 'string']));
      }),
  );
});

describe('a cell', () => {
  it('takes decimal commas, hemispheres, minutes and seconds, and the minus of word processors', () =>
    editing('g', ({ records, type, first }) => {
      type(first, {
        id: ' Peak ',
        lat: `35°30'15"N`,
        lon: '46.7W',
        height: '12,5',
        value: '−78.5',
        use: 'No',
      });
      expect(records()[0]).toMatchObject({
        name: 'Peak',
        latitude: expect.closeTo((35 + 30 / 60 + 15 / 3600) * DEGREE, 14),
        longitude: -46.7 * DEGREE,
        height: 12.5,
        value: expect.closeTo(-78.5e-5, 15),
        excluded: true,
      });
      type(first, { height: '' });
      expect(records()[0].height).toBe(null);
    }));

  it.each([
    ['height', 'abc', /Height above sea level is "abc", which is not a number/],
    ['height', '1,234', /may mean 1.234 or 1234/],
    ['height', '-9999', /mark of a missing value/],
    ['value', '-999', /mark of a missing value/],
    ['value', '', /missing/],
    ['sigma', '-1', /negative/],
    ['lat', '46.7W', /not an angle/],
    ['lat', '91', /beyond 90°/],
    ['id', ' ', /must not be empty/],
    ['use', 'perhaps', /must be yes or no/],
    ['size', '1', /cannot be edited/],
  ])('refuses the %s %j, and with it the rest of a paste', (column, text, cause) =>
    editing('g', ({ records, type, first }) => {
      const before = records();
      expect(() => type(first, { lon: '7', [column]: text })).toThrow(cause);
      expect(records()).toEqual(before);
    }),
  );

  it('warns of a value that an import would warn of', () =>
    editing('g', ({ type, first }) => {
      expect(type(first, { value: '45' })).toEqual([]);
      expect(type(first, { value: '979512.3' })).toEqual([expect.stringMatching(/may be measured gravity/)]);
    }));

  it('opens without the noise of x, y and z, and makes no step of undo for the same value', () =>
    editing('sites', ({ project, dataset, type, first }) => {
      const opened = () =>
        ['lat', 'lon', 'height'].map((name) => {
          const column = columnOf(readView(project, dataset).table, name);
          return editorText(column, column.values[0]);
        });
      expect(opened()).toEqual(['52.1', '4.4', '158.3']);
      const labels = historyLabels(project);
      type(first, { height: '158,30', lat: '52 6 N' });
      expect(historyLabels(project)).toEqual(labels);
      type(first, { lon: '46.7W' });
      expect(opened()).toEqual(['52.1', '-46.7', '158.3']);
    }));

  it('is shown and typed in the unit on display', () => {
    const column = quantity('f', 'Frequency', 'Hz', () => 0, { display: { unit: 'MHz', factor: 1e-6 } });
    expect(editorText(column, 401_250_000)).toBe('401.25');
    expect(aNumber('401,25', column)).toBeCloseTo(401_250_000, 6);
  });
});

describe('a new row', () => {
  it('stays out of use if it is pasted so', () =>
    editing('g', ({ project, dataset, records, type }) => {
      type(addBlankRecord(project, dataset), { lat: '1', lon: '2', value: '3', use: 'no' });
      expect(records()[2].excluded).toBe(true);
    }));

  it.each([
    ['g', { lat: '0', value: '0', lon: '0' }, { latitude: 0, longitude: 0, value: 0, excluded: false }],
    ['sites', { lat: '0', lon: '0', height: '10' }, { position: [6378147, 0, 0] }],
    ['sites', { x: '0', y: '6378137', z: '0' }, { position: [0, 6378137, 0] }],
    [
      'ties',
      { from: 'A', to: 'B', dx: '1', dy: '0', dz: '3', sigma: '0,01' },
      { vector: [1, 0, 3], sigma: 0.01 },
    ],
  ])('of %s is in no use until it has %j', (name, texts, expected) =>
    editing(name, ({ project, dataset, records, type }) => {
      const count = records().length;
      const id = addBlankRecord(project, dataset);
      for (const [column, text] of Object.entries(texts)) {
        expect(records()).toHaveLength(count);
        expect(columnOf(readView(project, dataset).table, column).values[count]).toBe(null);
        type(id, { [column]: text });
      }
      expect(records()[count]).toMatchObject(expected);
      expect(readView(project, dataset).lacks).toEqual({});
      stepThroughHistory(project, 'undo');
      expect(readView(project, dataset).lacks).toEqual({ [id]: Object.keys(texts).slice(-1) });
    }),
  );
});

describe('a list of numbers', () => {
  const grid = (text) => numberList(text, 5, 'grid', 'Help.', ['NS', 'NS', 'EW', 'EW']);
  const lengths = (text) => numberList(text, null, 'lengths', 'Help.');

  it('has commas between its entries, or semicolons and then decimal commas', () => {
    expect(grid('32, 34.5,107W,−105,0.25')).toEqual([32, 34.5, -107, -105, 0.25]);
    expect(grid(`32; 34°30'N; 107,5W; -105; 0,25`)).toEqual([32, 34.5, -107.5, -105, 0.25]);
    expect(['12,5', '12,5;', '1,5; 2'].map(lengths)).toEqual([[12, 5], [12.5], [1.5, 2]]);
    expect(parseOrbits('1000/89,5; 850/66').map(({ inclination }) => inclination)).toEqual([
      89.5 * DEGREE,
      66 * DEGREE,
    ]);
    expect(blocksOfLayout('7,5deg')).toEqual(blocksOfLayout('7.5°'));
  });

  it('is refused where a comma may be either', () => {
    expect(() => grid('32,34,5,-107,-105,0,25')).toThrow(/semicolons/);
    expect(() => lengths('1,5, 2,5')).toThrow(/semicolons/);
    expect(() => grid('107W,105W,32,34,1')).toThrow(/Entry 1 is "107W", which is not an angle/);
    for (const line of ['32,5 -107,2 34,5 -105,1', '32,5; 7,2; 34; 5'])
      expect(() => parseLine(line)).toThrow(/decimal marks/);
  });

  it('gives the corners of a line, in pairs or not', () => {
    for (const line of ['32,-107;34.5,-105', `32N 107 W, 34°30'N 105W`])
      expect(parseLine(line)).toEqual([
        [-107, 32],
        [-105, 34.5],
      ]);
  });
});
