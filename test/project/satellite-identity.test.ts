import { describe, expect, it } from 'vitest';
import { gatherElements } from '../../core/orbit/element-histories.ts';
import { nameApart } from '../../core/orbit/orbit-pieces.ts';
import { withProject } from '../../project/store/project-file.ts';
import { projectIn } from '../support/in-process.ts';
import { fc } from '../support/numbers.ts';
import { read, sp3Text } from '../support/orbit-files.ts';
import { sandbox } from '../support/projects.ts';
import { receive, SITES, strfText, tleText } from '../support/radio.ts';

const box = sandbox();
let projects = 0;

async function projectOf(files) {
  const project = projectIn(box, String(++projects));
  for (const [name, text] of Object.entries(files)) await project.add(name, text);
  const propagated = async (settings) => {
    const { name } = await project.run('propagate', { hours: 1, ...settings });
    const rows = await project.rows(name, 'ephemeris');
    return Object.fromEntries(
      [...Map.groupBy(rows, ({ satellite }) => satellite)].map(([key, own]) => [key, own.length]),
    );
  };
  return { ...project, propagated };
}

describe('orbits with one code', () => {
  const countOf = (...files) =>
    new Set(nameApart(files.map((file) => read(sp3Text(file)).first)).map(({ satellite }) => satellite)).size;
  const orbits = fc.record({
    radius: fc.integer({ min: 6700, max: 42200 }),
    inclination: fc.nat(150),
    phase: fc.nat(359),
  });

  it('are one satellite across any gap, if they follow one orbit', async () => {
    await fc.assert(
      fc.property(orbits, fc.oneof(fc.nat(1500), fc.nat(4e7)), (orbit, from) => {
        expect(countOf(orbit, { ...orbit, from })).toBe(1);
      }),
    );
  });

  it('are two if plane, size or place differ', async () => {
    const changes = fc.constantFrom(['inclination', 2], ['radius', 900], ['phase', 15]);
    await fc.assert(
      fc.property(orbits, changes, fc.nat(7200), (orbit, [name, change], from) => {
        expect(countOf(orbit, { ...orbit, from, [name]: orbit[name] + change })).toBe(2);
      }),
    );
    expect(countOf({ step: 1800 }, { step: 1800, phase: 11 })).toBe(2);
    expect(countOf({}, { from: 30 * 86400, node: 100 })).toBe(2);
  });

  it('keep all their positions in a run, and days of one satellite join', async () => {
    const { propagated } = await projectOf({
      'a.sp3': sp3Text({ code: 'L01' }),
      'b.sp3': sp3Text({ code: 'L01', inclination: 80 }),
      'a2.sp3': sp3Text({ code: 'L01', from: 1260 }),
      'c.sp3': sp3Text({ code: 'L01', comment: 'Satellite CUBE-C', phase: 90 }),
    });
    const all = { 'L01 (a)': 41, 'L01 (b)': 20, 'CUBE-C': 20 };
    expect(await propagated({ predict: false })).toEqual(all);
    expect(await propagated({ predict: false, satellites: 'L01' })).toEqual(all);
    expect(await propagated({ predict: false, satellites: 'L01 (b)' })).toEqual({ 'L01 (b)': 20 });
    await expect(propagated({ predict: false, satellites: 'TOPEX' })).rejects.toThrow(
      /no orbit of the satellite/,
    );
  });

  it('are adjusted apart, in arcs that end at a flagged manoeuvre', async () => {
    const lines = sp3Text({ count: 30 }).split('\n');
    lines[34] = `${lines[34].padEnd(78)}M`;
    const { run, rows } = await projectOf({
      'a.sp3': lines.join('\n'),
      'b.sp3': sp3Text({ inclination: 80 }),
    });
    await run('orbit', { name: 'fit', degree: 2, manoeuvres: 'listed', positionSigma: 1000 });
    expect((await rows('fit', 'arcs')).map(({ satellite }) => satellite)).toEqual([
      'L61 (a)',
      'L61 (a)',
      'L61 (b)',
    ]);
  });
});

describe('element sets with one number', () => {
  const titled = (title, set) =>
    `${title}\n${tleText({ number: 99999, ...set })
      .replace('20001A', '      ')
      .replace(/\d$/gm, '')}`;
  const namesOf = (...texts) => gatherElements(read(texts.join('')).records).map(({ name }) => name);
  // A day later: 15.1 revolutions less the lag from J2, and a node that follows the Sun.
  const later = { day: 62, anomaly: 10 + 36 - 6.9, node: 121 };

  it('are told apart by their titles, or else by their orbits', () => {
    expect(namesOf(titled('A', {}), titled('B', later), titled('A', { day: 300, motion: 14 }))).toEqual([
      'A',
      'B',
    ]);
    expect(namesOf(titled('TBA - TO BE ASSIGNED', {}), titled('', later))).toEqual(['99999']);
    expect(namesOf(titled('', {}), titled('', { ...later, node: 200 }))).toEqual(['99999 (1)', '99999 (2)']);
    expect(namesOf(titled('', {}), titled('', { anomaly: 10.05 }), titled('', {}))).toEqual([
      '99999 (1)',
      '99999 (2)',
    ]);
  });

  it('stay one satellite when the catalogue renames it, but not in two places at once', () => {
    const own = (title, set) => `${title}\n${tleText({ number: 44832, ...set })}`;
    expect(namesOf(own('OBJECT J', {}), own('CUBE', { day: 62, anomaly: 200 }))).toEqual(['CUBE']);
    expect(namesOf(own('A', {}), own('B', { node: 200 }))).toEqual(['A', 'B']);
  });

  const three = titled('A', { anomaly: 11 }) + titled('B', {}) + titled('C', { node: 300 });

  it('are each propagated, and compared with their own', async () => {
    const { propagated } = await projectOf({ 'three.tle': three, 'c.tle': titled('C', { node: 300 }) });
    expect(await propagated({})).toEqual({ A: 60, B: 60, C: 60 });
    expect(await propagated({ satellites: 'b' })).toEqual({ B: 60 });
    expect(await propagated({ orbit: 'three', compare: 'c' })).toEqual({ C: 60 });
  });

  it('are ranked under their names, and passes must say which they mean', async () => {
    const curve = strfText(receive({}, 24, 437e6)[0]);
    const { add, run } = await projectOf({ 'three.tle': three, 'sites.txt': SITES });
    await add('curve.dat', curve, { satellite: '99999' });
    expect((await run('identify')).summary.satellite).toBe('B');
    await expect(run('orbit')).rejects.toThrow(/99999 may be any of A, B, C/);
  });

  it('answer to both forms of an Alpha-5 number, also where it was stored as written', async () => {
    const { propagated } = await projectOf({ 'one.tle': tleText({ number: 'A0123' }, { number: 44832 }) });
    for (const stored of ['100123', 'A0123']) {
      await withProject(box.path(`${projects}.plumb`), (project) =>
        project.prepare('UPDATE element_sets SET catalogue_number = ? WHERE id = 1').run(stored),
      );
      for (const satellites of ['100123', 'a0123'])
        expect(await propagated({ satellites })).toEqual({ 100123: 60 });
    }
  });
});
