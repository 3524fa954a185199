import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { pointLikeness } from '../../core/repeats/field.ts';
import { Register } from '../../core/repeats/register.ts';
import { Inputs } from '../../project/framework/inputs.ts';
import { chooseMeans } from '../../project/framework/layer/gravity-means.ts';
import { readOnce } from '../../project/framework/field/observations.ts';
import { passesOnce } from '../../project/framework/tracking/repeated-passes.ts';
import { editCells } from '../../project/operations/edit.ts';
import { importFiles } from '../../project/operations/import.ts';
import { runMethod } from '../../project/operations/run.ts';
import { addDataset, listDatasets, readRecords } from '../../project/store/datasets.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { QUIET_JOB, sandbox, toCsv } from '../support/projects.ts';
import { passRows, surveyCsv, surveyRows } from '../support/surveys.ts';

const { path, write } = sandbox();
const DEGREE = Math.PI / 180;
const FIELD = { degree: 4, grid: '40.2,40.8,-104.8,-104.2,0.3' };
let projects = 0;

/** `copy` stores a data set again, as older releases allowed. */
function inProject(work) {
  createProject(path(`${++projects}.plumb`));
  return withProject(path(`${projects}.plumb`), (project) => {
    project.pragma('synchronous = OFF');
    return work({
      project,
      load: (name, contents, as = 'anomaly', remedy = undefined) =>
        importFiles(project, [path(write(name, contents))], { as, remedy }, QUIET_JOB),
      run: (method, settings) => runMethod(project, { method, settings }, QUIET_JOB),
      copy(name, change = (records) => records) {
        const { kind, id } = listDatasets(project).find((dataset) => dataset.name === name);
        const records = change(readRecords(project, kind, id));
        addDataset(project, { name: `${name}-2`, source: 'copy', format: 'table' }, { kind, records });
      },
    });
  });
}

it('pairs two lists as multisets, across the date line and the edges of cells', async () => {
  const likeness = pointLikeness('anomaly');
  const lists = fc.array(fc.nat(12), { maxLength: 30 });
  await fc.assert(
    fc.property(lists, lists, fc.nat(1e6), (first, second, seed) => {
      const partsOf = (numbers, error) =>
        likeness.partsOf(
          numbers.map((number) => ({
            latitude: (seed * 1.37e-5 + error) * DEGREE,
            longitude: (180 + (number % 3) * 1.7e-4 + error) * DEGREE,
            value: (seed / 7e3 + Math.floor(number / 3) * 0.0301 + error) * 1e-5,
            eta: null,
          })),
        );
      const register = new Register(likeness);
      register.add('first', partsOf(first, -6e-6));
      const left = [...first];
      const expected = second.filter(
        (number) => !left.includes(number) || !left.splice(left.indexOf(number), 1),
      );
      expect(register.match(partsOf(second, 6e-6)).fresh.map(({ record }) => second[record])).toEqual(
        expected,
      );
    }),
    { seed: 5, numRuns: 300 },
  );
});

// Each run on the copies must give what the same run gives on the data alone.
describe('a run on two copies', () => {
  it.each([
    ['collocation', FIELD],
    ['covariance', { degree: 4 }],
    ['grid', { degree: 4 }],
  ])('by %s takes the larger, and the exclusions of both', (method, settings) =>
    inProject(async ({ load, copy, run }) => {
      const rows = surveyRows(60).map((row) => ({
        ...row,
        anomaly: 20 * Math.sin(5 * row.lat) * Math.cos(4 * row.lon) + row.anomaly / 30,
      }));
      await load('alone.csv', toCsv(rows.map((row, index) => ({ ...row, use: index === 7 ? 'no' : 'yes' }))));
      const expected = await run(method, settings);
      copy('alone', (points) => points.map((point) => ({ ...point, excluded: false })));
      copy('alone-2', (points) =>
        points.slice(0, 55).map((point, index) => ({ ...point, excluded: index === 7 })),
      );
      const { summary, warnings } = await run(method, { ...settings, observations: 'alone-2-2,alone-2' });
      expect(summary).toEqual(expected.summary);
      expect(warnings.join()).toContain('Left out all of alone-2-2, as already in alone-2.');
    }),
  );

  it('takes a value that was mended in either copy, and not its old form too', () =>
    inProject(async ({ project, load }) => {
      await load('first.csv', surveyCsv(8));
      await load('grown.csv', surveyCsv(10), 'anomaly', 'separate');
      const [first, grown] = listDatasets(project);
      const type = (dataset, place, column, text) =>
        editCells(project, dataset, [
          { record: readRecords(project, 'anomaly', dataset.id)[place].id, column, text },
        ]);
      type(first, 0, 'value', '70');
      type(grown, 0, 'sigma', '2');
      type(grown, 1, 'lat', '45');
      type(first, 2, 'value', '71');
      type(grown, 2, 'value', '72');
      const inputs = new Inputs(project);
      const points = readOnce(inputs, [first, grown]).flatMap((set) => set.points);
      expect(points).toHaveLength(10);
      expect(inputs.warnings).toContain('Your edits of 2 points in first apply to grown too.');
      expect(points.slice(0, 3)).toMatchObject([
        { value: 70 * 1e-5, sigma: 2e-5 },
        { latitude: 45 * DEGREE },
        { value: 72 * 1e-5 },
      ]);
    }));

  it('takes from a pass that overlaps another the samples that only it has', () =>
    inProject(async ({ project, load }) => {
      await load('early.csv', toCsv(passRows(8)), 'doppler');
      await load('late.csv', toCsv(passRows(7, { first: 5 })), 'doppler', 'separate');
      const inputs = new Inputs(project);
      const [early, late] = inputs.read('doppler');
      const samples = passesOnce(inputs, [early, late]).kept.flatMap(({ start, times, rangeRates }) =>
        Array.from(times, (time, row) => [start.seconds + time - early.start.seconds, rangeRates[row]]),
      );
      expect(samples).toEqual(passRows(12).map((row, minute) => [60 * minute, row['range-rate']]));
      expect(inputs.warnings.join()).toContain('Shortened 1 pass');
      expect(passesOnce(inputs, [early, { ...late, excluded: true }]).kept).toEqual([]);
    }));

  it('counts base stations once, and withholds the points of a control', () =>
    inProject(async ({ load, run }) => {
      await load('south.csv', surveyCsv(30));
      await load('north.csv', surveyCsv(20, 27));
      await load('check.csv', surveyCsv(4), 'anomaly', 'separate');
      const { summary, warnings } = await run('collocation', { ...FIELD, control: 'check' });
      expect(summary.used + summary.rejected).toBe(30 + 20 - 3 - 4);
      expect(warnings.join()).toMatch(
        /4 points of south, as already in check.*3 points of north, as already in south/,
      );
    }));

  it('of a global grid takes it once, but keeps whole a grid that agrees by chance', () =>
    inProject(async ({ load, copy, run }) => {
      const values = Array.from({ length: 6 * 12 }, (_, node) => Math.sin(node).toFixed(3));
      await load('globe.gri', `-75 75 0 330 30 30\n${values.join('\n')}\n`);
      const settings = { degree: 4, noise: '1' };
      const expected = await run('spherical-collocation', settings);
      copy('globe');
      expect((await run('spherical-collocation', settings)).summary).toEqual(expected.summary);
      copy('globe-2', ([grid]) => [
        { ...grid, values: grid.values.map((value, node) => (node === 5 ? value : 2 * value + 1e-5)) },
      ]);
      const both = await run('spherical-collocation', { ...settings, observations: 'globe,globe-2-2' });
      expect(both.warnings.join()).not.toContain('Left out');
    }));

  it('of gravity means takes them once', () =>
    inProject(async ({ project, load, copy }) => {
      await load('means.csv', 'lat,lon,size,anomaly\n5,5,10,1\n15,5,10,2\n25,5,10,3\n');
      copy('means', (means) => means.map((mean, index) => ({ ...mean, excluded: index === 0 })));
      const blocks = [{ south: 0, north: 1, west: 0, east: 1, height: 0, density: 0 }];
      expect(chooseMeans(new Inputs(project), { gravitySigma: 5 }, blocks).map(({ name }) => name)).toEqual([
        '2',
        '3',
      ]);
    }));

  it('of passes and ties takes them once, and no pass that either excludes', () =>
    inProject(async ({ project, load, copy, run }) => {
      await runMethod(
        project,
        {
          method: 'simulate',
          name: 'sim',
          settings: { degree: 2, orbits: '1000/80', hours: 3, network: 12 },
        },
        QUIET_JOB,
      );
      const stations = readRecords(
        project,
        'stations',
        listDatasets(project).find(({ name }) => name === 'sim-stations').id,
      );
      const passes = readRecords(
        project,
        'doppler',
        listDatasets(project).find(({ name }) => name === 'sim-passes').id,
      );
      const [from, to] = [...new Set(passes.map(({ station }) => station))].map((code) =>
        stations.find((station) => station.code === code),
      );
      const vector = to.position.map((part, axis) => part - from.position[axis] + 0.02);
      await load('ties.csv', `from,to,dx,dy,dz,sigma\n${from.code},${to.code},${vector},0.01\n`, 'ties');
      const settings = { degree: 2, stations: 'weighted', stationSigma: 1 };
      const last = passes.at(-1).id;
      project.exec(`UPDATE passes SET excluded = 1 WHERE id = ${last}`);
      const expected = await run('orbit', settings);
      copy('ties');
      // Another nominal frequency makes another radio link of the same received frequencies.
      const SHIFT = 1e-9;
      copy('sim-passes', (own) =>
        own.map((pass) => ({
          ...pass,
          excluded: false,
          nominalFrequency: pass.nominalFrequency && pass.nominalFrequency * (1 + SHIFT),
          rangeRates: pass.nominalFrequency
            ? pass.rangeRates.map((rate) => (rate + 299792458 * SHIFT) / (1 + SHIFT))
            : pass.rangeRates,
        })),
      );
      const { summary, warnings } = await run('orbit', { ...settings, data: 'sim-passes,sim-passes-2' });
      expect(summary).toEqual(expected.summary);
      expect(warnings.join()).toContain('all of ties-2, as already in ties');
    }));
});
