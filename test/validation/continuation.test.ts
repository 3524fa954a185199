import { beforeAll, describe, expect, it } from 'vitest';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { rms, sandbox } from '../support/projects.ts';
import { latticeOf, missOf, synthesisedProject, truthOf } from '../support/synthesised.ts';
import { data, isFull, recordsOf } from './data.ts';

// EGM2008: NGA. New Mexico: the GRAVSOFT example data (C. C. Tscherning, R. Forsberg).
const box = sandbox();
const EGM2008 = 'gravity/models/EGM2008-to362-table.txt.gz';
const known = (rows) => rows.filter(({ value }) => value !== null);

describe('EGM2008 to degree 360 over the Alps, on a simulated terrain, above a reference of degree 120', () => {
  const truth = truthOf(recordsOf(EGM2008)[0], 360);
  const project = synthesisedProject(box, 'alps', truth);
  const reference = { degree: 120, approximation: 'ellipsoidal' };
  const nodes = latticeOf(
    41,
    2,
    0.1,
    101,
    151,
    (lat, lon) => 2000 + 1500 * Math.sin(5 * lat) * Math.cos(4 * lon),
  );
  beforeAll(async () => {
    await project.importPath(data(EGM2008));
    await project.observe('surface', 'anomaly', nodes);
    await project.run('continuation', { ...reference, observations: 'surface', name: 'down' });
  });

  it('comes down to the synthesis at sea level', async () => {
    const rows = known(await project.rows('down'));
    const expected = truth(rows, 'anomaly');
    const miss = missOf(rows, expected);
    console.log(
      `Down: correction ${rms(rows.map(({ correction }) => correction)).toFixed(2)}, error ${miss.toFixed(3)} mGal RMS`,
    );
    expectWithin(
      rows.map(({ value }) => value),
      expected,
      0.1,
    );
  });

  it('closes up and down again to 0.1 mGal', async () => {
    await project.run('continuation', { ...reference, observations: 'down', height: 4000, name: 'up' });
    const high = known(await project.rows('up'));
    const miss = missOf(high, truth(high, 'anomaly'));
    await project.run('continuation', { ...reference, observations: 'up', name: 'again' });
    const key = ({ lat, lon }) => `${lat.toFixed(3)} ${lon.toFixed(3)}`;
    const start = new Map((await project.rows('down')).map((row) => [key(row), row.value]));
    const misclosures = known(await project.rows('again')).map((row) => row.value - start.get(key(row)));
    const largest = Math.max(...misclosures.map(Math.abs));
    console.log(
      `Up to 4 km: error ${miss.toFixed(3)}. Down again: ${rms(misclosures).toFixed(3)} RMS, at most ${largest.toFixed(3)} mGal`,
    );
    expect(miss).toBeLessThan(0.1);
    expect(rms(misclosures)).toBeLessThan(0.1);
  });

  it('gives the vector aloft, within its stated truncation error', async () => {
    const heights = [4e3, 10e3, 50e3, 300e3];
    const layer = (height) => latticeOf(45.2, 7.7, 0.37, 5, 10, () => height);
    const path = heights.flatMap(layer);
    await project.addRows('path', 'points', path);
    const down = truth(path, 'disturbance');
    await project.run('aloft', { ...reference, observations: 'surface', at: 'path' });
    const [rows, local, budget] = await Promise.all(
      ['predictions', 'local', 'error-budget'].map((name) => project.rows('last', name)),
    );
    heights.forEach((height, level) => {
      const at = (all) => all.slice(50 * level, 50 * level + 50);
      const arcsecond = (at(rows)[0].normal * Math.PI) / 648000;
      const vertical = missOf(at(rows), at(down));
      const horizontal =
        arcsecond * rms(['xi', 'eta'].map((part) => missOf(at(local), truth(at(path), part), part)));
      const stated = ['vertical', 'horizontal'].map((part) => at(budget)[0][`truncation-${part}`]);
      const signal = rms(at(down).map((value, index) => value - at(rows)[index].model));
      console.log(
        `${height / 1000} km: signal, vertical, horizontal, stated`,
        ...[signal, vertical, horizontal, ...stated].map((value) => value.toFixed(3)),
      );
      expect(vertical).toBeLessThan(Math.max(0.1, 3 * stated[0]));
      // It is never worse than the model alone.
      expect(vertical).toBeLessThan(1.001 * signal);
      expect(horizontal).toBeLessThan(Math.max(0.1, 3 * stated[1]));
    });
  });
});

describe.runIf(isFull)('New Mexico', () => {
  it('agrees with collocation 5 km up', async () => {
    const project = projectIn(box, 'new-mexico');
    await project.importPath(data(EGM2008));
    await project.importPath(data('gravity/new-mexico/nmfa'), { as: 'anomaly' });
    await project.importPath(data('gravity/new-mexico/nmdtm.gz'), { as: 'terrain' });
    const settings = { degree: 360, grid: '32.7,33.8,-107,-106,0.1', height: 5000, quantity: 'disturbance' };
    await project.run('collocation', settings);
    const expected = (await project.rows('last')).map(({ value }) => value);
    await project.run('aloft', settings);
    const rows = await project.rows('last');
    const miss = missOf(rows, expected);
    console.log(
      `Aloft less collocation: ${miss.toFixed(2)} mGal RMS, of ${rms(known(rows).map(({ integral }) => integral)).toFixed(2)}`,
    );
    expect(miss).toBeLessThan(0.3);
  });
});
