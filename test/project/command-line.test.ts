import Database from 'better-sqlite3';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { flagOf } from '../../presentation/mentions.ts';
import { METHODS } from '../../project/methods/index.ts';
import { fieldsOf } from '../../project/framework/settings.ts';
import { sandbox, toCsv } from '../support/projects.ts';
import { dorisRinex, ICGEM, SINEX, TLE } from '../support/samples.ts';

const { attempt, command, path, plumbline, read, run, table, write } = sandbox();
const bytes = (name) => readFileSync(path(name));
const copy = (name) => (copyFileSync(path('p.plumb'), path(name)), name);

beforeAll(() => {
  plumbline('new', 'p.plumb');
  run('p.plumb', 'simulate --name sim --degree 4 --hours 6 --network 12 --orbits 1000/80');
  run('p.plumb', 'orbit --name fit --degree 4');
});

describe('the fixed interface', () => {
  it('prints a run as JSON alone on standard output', () => {
    const result = run(copy('json.plumb'), 'orbit --degree 4 --hours 3 --min-elevation 15');
    expect(result).toEqual({
      run: 'orbit-1',
      method: 'orbit',
      warnings: [],
      summary: expect.objectContaining({ rms: expect.any(Number), used: expect.any(Number), rejected: 0 }),
    });
    const residuals = table('json.plumb', 'last', 'residuals');
    expect(residuals.length).toBe(result.summary.used);
    expect(Math.min(...residuals.map(({ elevation }) => elevation))).toBeGreaterThan(15);
    expect(Date.parse(residuals.at(-1).time) - Date.parse(residuals[0].time)).toBeLessThan(3 * 3600e3);
  });

  it('takes settings from a file, lets flags override them, and records what was chosen', () => {
    run(
      copy('settings.plumb'),
      `orbit --settings ${write('s.json', '{"degree": 2, "min-elevation": 20, "solidTides": false}')} --degree 4 --no-sun-moon --drift yes`,
    );
    const { datasets, runs } = JSON.parse(plumbline('list', 'settings.plumb', '--json'));
    expect(datasets.map(({ name, simulated }) => [name, simulated])).toEqual([
      ['sim-stations', true],
      ['sim-passes', true],
      ['sim-orbits', true],
    ]);
    expect(runs.at(-1).settings).toMatchObject({
      degree: 4,
      minElevation: 20,
      solidTides: false,
      sunMoon: false,
      drift: true,
      ionosphere: true,
      model: 'EGM96-approximation',
    });
  });

  it.each(METHODS.map((method) => [method.name, method]))(
    'explains every setting of %s',
    (name, { settings }) => {
      const help = plumbline('run', name, '--help');
      for (const field of fieldsOf(settings)) expect(help).toContain(`--${flagOf(field.name)} `);
      expect(help).not.toContain('undefined');
    },
  );

  it('repeats a simulation from its seed', () => {
    const passes = [1, 1, 2].map((seed, index) => {
      plumbline('new', `seed${index}.plumb`);
      run(`seed${index}.plumb`, `simulate --degree 2 --hours 1 --seed ${seed}`);
      return table(`seed${index}.plumb`, 'simulate-1-passes');
    });
    expect(passes[1]).toEqual(passes[0]);
    expect(passes[2]).not.toEqual(passes[0]);
  });

  it('excludes a pass and includes it again', () => {
    const { used, pass } = table('p.plumb', 'fit', 'passes')[2];
    const all = run(copy('exclude.plumb'), 'orbit --degree 4').summary.used;
    plumbline('exclude', 'exclude.plumb', pass);
    expect(run('exclude.plumb', 'orbit --degree 4').summary.used).toBe(all - used);
    expect(table('exclude.plumb', 'last', 'skipped')).toContainEqual(
      expect.objectContaining({ pass, status: 'excluded' }),
    );
    plumbline('exclude', 'exclude.plumb', pass, '--undo');
    expect(run('exclude.plumb', 'orbit --degree 4').summary.used).toBe(all);
  });

  it("takes a layer run as the next run's model", () => {
    run(copy('chain.plumb'), 'layer --name field --degree 2 --blocks 30deg --output-degree 30');
    const [plain, chained] = ['--degree 2', '--model field'].map(
      (flags) => run('chain.plumb', `orbit ${flags}`).summary.rms,
    );
    expect(chained).toBeLessThan(plain / 5);
  });

  it.each([
    [2, 'frobnicate', /unknown command/],
    [2, 'run p.plumb orbital --degree 3', /no method orbital/],
    [2, 'run p.plumb orbit --degre 3', /unknown option/],
    [2, 'run p.plumb orbit --min-elevation 95', /--min-elevation\) must be at most 89, not 95/],
    [2, 'run p.plumb orbit --degree many', /--degree\) is "many", which is not a number/],
    [2, 'export p.plumb last out.docx', /must end in .csv/],
    [2, 'report p.plumb', /--output/],
    [2, 'run p.plumb layer --blocks 100', /104, 410 or 1640/],
    [2, 'example moon', /no example moon/],
    [1, 'new p.plumb', /already exists/],
    [1, 'list absent.plumb', /no project absent.plumb/],
    [1, 'import p.plumb absent.sp3', /Cannot read absent.sp3: there is no such file/],
    [1, 'run p.plumb orbit --model EGM9', /no gravity model named EGM9/],
    [1, 'run p.plumb orbit --degree 200', /ends at degree 120/],
    [1, 'run p.plumb orbit --name fit', /name fit is already in use/],
    [
      1,
      'run p.plumb orbit --degree 4 --iterations 1',
      /not converged after 1 iteration: the orbit of Sim-01 from 20/,
    ],
    [1, 'run p.plumb simulate --start 2031-04-05', /No Earth orientation for 2031-04-05/],
    [
      1,
      'run p.plumb simulate --orbits 150/50 --area-to-mass 1',
      /For Sim-02, the orbit diverges: it falls below 90 km at 2020-01-01T/,
    ],
    [1, 'export p.plumb fit out.csv --table nothing', /no table nothing. It has: residuals/],
    [1, 'export p.plumb fit out.gfc', /holds no gravity model/],
    [1, 'exclude p.plumb 1 99999', /no pass 99999/],
  ])('exits with %i for "%s", and changes nothing', (code, line, message) => {
    const before = bytes('p.plumb');
    const { status, stdout, stderr } = attempt(line.split(' '));
    expect([status, stdout, stderr]).toEqual([code, '', expect.stringMatching(message)]);
    expect(bytes('p.plumb').equals(before)).toBe(true);
  });
});

describe('bad input', () => {
  it('imports no file if one of them is cut', () => {
    const before = bytes('p.plumb');
    const { status, stderr } = attempt(
      'import',
      'p.plumb',
      write('good.gfc', ICGEM),
      write('cut.snx', SINEX.slice(0, 700)),
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/cut.snx, line \d+: the file is cut short/)]);
    expect(bytes('p.plumb').equals(before)).toBe(true);
  });

  it('names what each step still lacks', () => {
    plumbline('new', 'steps.plumb');
    const complaint = () => attempt('run', 'steps.plumb', 'orbit').stderr;
    expect(complaint()).toMatch(/nothing to adjust/);
    plumbline('import', 'steps.plumb', write('a.rnx', dorisRinex()));
    expect(attempt('import', 'steps.plumb', 'a.rnx').stderr).toMatch(/already in the project, as a\./);
    expect(complaint()).toMatch(/no coordinates for any station of its passes: ABCB/);
    plumbline(
      'import',
      'steps.plumb',
      write('s.csv', 'id,lat,lon,height\nABCB,-80,0,0\n'),
      '--as',
      'stations',
    );
    expect(complaint()).toMatch(/TESTSAT from 2020-03-01T05:5.*no starting orbit/);
    plumbline('import', 'steps.plumb', write('a.tle', TLE));
    expect(complaint()).toMatch(/For TESTSAT from 2020-03-01T05:5.*above the elevation mask/);
  });

  it('skips and lists the passes of an unknown station, and warns of the built-in field on real data', () => {
    const rows = table('p.plumb', 'sim-passes').map((row) =>
      row.pass === 2 ? { ...row, station: 'NOWHERE' } : row,
    );
    plumbline('remove', copy('unknown.plumb'), 'sim-passes');
    plumbline('import', 'unknown.plumb', write('passes.csv', toCsv(rows)), '--as', 'doppler');
    expect(run('unknown.plumb', 'orbit --degree 4').warnings).toEqual([
      expect.stringMatching(/Skipped 1 pass of unknown stations: NOWHERE/),
      expect.stringMatching(/only approximates EGM96/),
      expect.stringMatching(
        /^No space weather for 3 days from 2019-12-30 .* flux of 150 and an Ap of 15 were used/,
      ),
      expect.stringMatching(/^No ocean tide model/),
    ]);
    expect(table('unknown.plumb', 'last', 'skipped')).toContainEqual(
      expect.objectContaining({ station: 'NOWHERE', status: 'unknown station' }),
    );
  });

  it('uses overlapping passes once, and says which of two stations or orbits it took', () => {
    const before = run(copy('twice.plumb'), 'orbit --degree 4').summary;
    const shorter = table('p.plumb', 'sim-passes').filter(
      (row, index, rows) => row.pass === rows[index - 1]?.pass,
    );
    plumbline('import', 'twice.plumb', write('shorter.csv', toCsv(shorter)), '--as', 'doppler', '--separate');
    const stations = table('p.plumb', 'sim-stations');
    plumbline(
      'import',
      'twice.plumb',
      write('stale.csv', toCsv([{ ...stations[11], x: stations[11].x + 3 }])),
      '--as',
      'stations',
    );
    plumbline(
      'import',
      'twice.plumb',
      write('fresh.csv', toCsv([{ ...stations[11], first: 2000, last: 2001 }])),
      '--as',
      'stations',
    );
    const { summary, warnings } = run('twice.plumb', 'orbit --degree 4 --data sim-passes,shorter');
    expect(summary).toEqual(before);
    expect(warnings.join()).toMatch(
      /repeat the measurements of another.*disagree on the position of S12. That in fresh was used/,
    );

    for (const source of ['sim-orbits', 'sim']) {
      plumbline('export', 'twice.plumb', source, `${source}.sp3`);
      plumbline('import', 'twice.plumb', `${source}.sp3`);
    }
    const held = run('twice.plumb', 'orbit --orbits hold');
    expect([held.summary.rms < 1.2e-3, held.warnings.join()]).toEqual([
      true,
      expect.stringContaining('orbits of Sim-01 overlap'),
    ]);
  });

  it.skipIf(process.platform === 'win32')(
    'leaves the project as it was when a run is interrupted',
    async () => {
      const before = bytes('p.plumb');
      const child = spawn(
        ...command('run', 'p.plumb', 'layer', '--integrator', 'runge-kutta-gill', '--cubature', 'morrison'),
      );
      let log = '';
      child.stderr.on('data', (chunk) => {
        log += chunk;
        // A second signal could reach the process as it exits, when it no longer has its handlers.
        if (log.includes('Iteration 1') && !child.killed) child.kill('SIGINT');
      });
      expect(await once(child, 'close')).toEqual([1, null]);
      expect(log).toMatch(/Cancelled/);
      expect(bytes('p.plumb').equals(before)).toBe(true);
      expect(readdirSync(path('')).filter((name) => /partial|journal/.test(name))).toEqual([]);
    },
  );
});

describe('the project file', () => {
  it('is refused if it is foreign or newer', () => {
    new Database(path('foreign.db')).exec('CREATE TABLE t (a)').close();
    new Database(path(copy('newer.plumb'))).exec('PRAGMA user_version = 99').close();
    expect(attempt('list', 'foreign.db').stderr).toMatch(/is not a Plumbline project/);
    expect(
      attempt('list', write('text.plumb', 'some text, long enough to be taken for a header'.repeat(9)))
        .stderr,
    ).toMatch(/is not a Plumbline project/);
    expect(attempt('list', 'newer.plumb').stderr).toMatch(/format version 99, from a newer Plumbline/);
  });

  // Written by version 0.1.0, with every kind of data set and of run. Never regenerate it: add a file for each new format.
  it('opens whole in format version 1', () => {
    copyFileSync(new URL('../fixtures/format-1.plumb', import.meta.url), path('old.plumb'));
    const { datasets, runs } = JSON.parse(plumbline('list', 'old.plumb', '--json'));
    expect(new Set(datasets.map(({ kind }) => kind))).toEqual(
      new Set(['stations', 'ties', 'doppler', 'blocks', 'orbit', 'elements', 'model', 'orientation']),
    );
    for (const { name, kind, count } of datasets)
      expect(table('old.plumb', name).length).toBeGreaterThanOrEqual(kind === 'model' ? 6 : count);
    expect(runs.map(({ method }) => method)).toEqual(['simulate', 'orbit', 'layer']);
    for (const { name } of runs) plumbline('report', 'old.plumb', name, '--output', 'old.html');
    expect(read('old.html')).toContain('Geoid of the layer');
    const { summary } = run(
      'old.plumb',
      `orbit --settings ${write('old.json', JSON.stringify(runs[1].settings))}`,
    );
    expect(summary.used).toBe(runs[1].summary.used);
    expect(summary.rms / runs[1].summary.rms).toBeCloseTo(1, 2);
  });
});

describe('reports', () => {
  it("keep users' text as text", () => {
    const name = `<img src=x>'); DROP TABLE runs; --`;
    plumbline('new', 'text.plumb.db');
    const stations = table('p.plumb', 'sim-stations').map((row, index) => ({
      ...row,
      id: index === 0 ? '=<b>&"' : row.id,
    }));
    plumbline('import', 'text.plumb.db', write('odd.csv', toCsv(stations)), '--as', 'stations');
    run('text.plumb.db', 'simulate --degree 2 --hours 6');
    plumbline('run', 'text.plumb.db', 'orbit', '--degree', 2, '--name', name);
    plumbline('report', 'text.plumb.db', name, '--output', 'odd.html');
    plumbline('report', 'text.plumb.db', '--output', 'odd.pdf');
    expect(read('odd.html')).not.toMatch(/<img|<b>|<script/);
    expect(read('odd.html')).toContain('&#60;img src=x&#62;');
    expect(table('text.plumb.db', name, 'stations')[0].id).toBe(`'=<b>&"`);
  });

  it('hold the result, its provenance and its figures', () => {
    plumbline('report', 'p.plumb', 'fit', '--output', 'out/fit.html');
    plumbline('report', 'p.plumb', 'fit', '--output', 'out/fit.pdf');
    const { rms } = JSON.parse(plumbline('list', 'p.plumb', '--json')).runs[1].summary;
    for (const text of [
      `${(1000 * rms).toPrecision(3)} mm/s`,
      'Simulated data',
      'sim-passes',
      'Sky plot',
      'Residual (mm/s)',
      'Elevation mask',
    ])
      expect(read('out/fit.html')).toContain(text);
    expect(read('out/fit.html')).not.toMatch(/NaN|undefined/);
    expect(bytes('out/fit.pdf').toString('latin1')).toMatch(/^%PDF[^]*%%EOF\s*$/);
  });
});
