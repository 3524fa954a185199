import { beforeAll, expect, it } from 'vitest';
import { sandbox } from '../support/projects.ts';

const { plumbline, run, table, write } = sandbox();

beforeAll(() => {
  plumbline('new', 'p.plumb');
  run(
    'p.plumb',
    'simulate --preset witte-1971 --degree 7 --orbits 900/80 --hours 8 --network 16 --start 1969-05-01 --displacement 0',
  );
});

it("fits passes simulated with Witte's models down to their noise", () => {
  expect(run('p.plumb', 'orbit --preset witte-1971 --stations fixed').summary.rms).toBeLessThan(1.1e-3);
  expect(table('p.plumb', 'last', 'force-sizes').map(({ force }) => force)).toEqual([
    'Field beyond GM/r²',
    'Moon',
    'Sun',
    'Drag',
    'Radiation pressure',
  ]);
});

it('ends arcs at a listed manoeuvre, and leaves out the passes during it', () => {
  const passes = table('p.plumb', 'simulate-1', 'passes');
  const { time } = passes[passes.length >> 1];
  plumbline(
    'import',
    'p.plumb',
    write('burns.csv', `satellite,start\nsim 01,${time}\nOther,1969-05-01T01:00\n`),
    '--as',
    'manoeuvres',
  );
  const { summary } = run('p.plumb', 'orbit --preset witte-1971 --stations fixed');
  expect(summary).toMatchObject({ arcs: 2, manoeuvres: 1 });
  expect(table('p.plumb', 'last', 'skipped')).toContainEqual(
    expect.objectContaining({ time, status: 'during a manoeuvre' }),
  );
  const [first, second] = table('p.plumb', 'last', 'arcs');
  expect(Date.parse(first.time) + 3.6e6 * first.hours).toBeLessThan(Date.parse(time));
  expect(Date.parse(second.time)).toBeGreaterThan(Date.parse(time));
});
