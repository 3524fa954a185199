import { beforeAll, expect, it } from 'vitest';
import { least, max } from '../../core/numeric/statistics.ts';
import { projectIn } from '../support/in-process.ts';
import { rms, sandbox, toCsv } from '../support/projects.ts';
import { data, further, linesOf } from './data.ts';

// New Mexico: the GRAVSOFT example data (C. C. Tscherning, R. Forsberg). EGM2008: NGA. The faults are put in here,
// and each result is judged against the same solver's result from the data as they are.
const project = projectIn(sandbox(), 'faults');
const rows = linesOf('gravity/new-mexico/nmfa').map((line) => {
  const [id, lat, lon, height, value] = line.trim().split(/\s+/).map(Number);
  return { id, lat, lon, height, value };
});
const middle = least(rows, ({ lat, lon }) => Math.hypot(lat - 33.2, lon + 106.5));
const [west, east] = [rows.filter(({ lon }) => lon < -106.4), rows.filter(({ lon }) => lon >= -106.4)];
const SETS = {
  west,
  east,
  potsdam: east.map((row) => ({ ...row, value: row.value + 14 })),
  slipped: east.map((row) => ({ ...row, value: row.value + 2 })),
  mistyped: west.map((row) => (row === middle ? { ...row, value: row.value + 100 } : row)),
};

beforeAll(async () => {
  for (const [name, own] of Object.entries(SETS))
    await project.add(`${name}.csv`, toCsv(own), { as: 'anomaly' });
  await project.importPath(data('gravity/new-mexico/nmdtm.gz'), { as: 'terrain' });
  await project.importPath(data('gravity/models/EGM2008-to362-table.txt.gz'));
});

it.each(['collocation', ...further('spline', 'stokes')])(
  'mends a survey that is 14 mGal off and a value that is 100 mGal off, in %s',
  async (method) => {
    const solve = async (observations) => {
      const run = await project.run(method, { observations, grid: '32.6,33.8,-107.1,-105.9,0.1' });
      return { ...run, values: (await project.rows('last')).map(({ value }) => value) };
    };
    const [clean, spoilt] = [await solve('west,east'), await solve('mistyped,potsdam')];
    const changes = spoilt.values.map((value, node) => value - clean.values[node]);
    console.log(method, `RMS ${rms(changes)} m, at most ${max(changes, Math.abs)} m`, spoilt.warnings);
    // Stations 7743 and 5290 have heights far beneath the ground around them.
    expect([clean.summary.rejected, clean.settings.bias]).toEqual([2, 'none']);
    expect([spoilt.summary.rejected, spoilt.settings.bias]).toEqual([3, 'potsdam']);
    expect(rms(changes)).toBeLessThan(spoilt.summary.meanSigma);
  },
);

it.each(['stokes', ...further('collocation', 'spline')])(
  'finds that one of two neighbouring surveys is 2 mGal off, in %s',
  async (method) => {
    const run = await project.run(method, {
      observations: 'west,slipped',
      grid: '33,33.4,-106.6,-106.2,0.1',
    });
    expect(run.settings.bias).toBe('slipped');
    expect(run.warnings.join()).not.toMatch(/seems offset/);
  },
);
