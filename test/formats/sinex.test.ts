import { expect, it } from 'vitest';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { dayOfDate } from '../../core/earth/time.ts';
import { writeSinex } from '../../core/formats/stations/sinex-writing.ts';
import { readSinex } from '../../core/formats/stations/sinex.ts';
import { eccentricityOn, mountAntenna, validOn } from '../../core/tracking/station.ts';
import { previewFile } from '../../project/operations/preview.ts';
import { readRecords } from '../../project/store/datasets.ts';
import { withProject } from '../../project/store/project-file.ts';
import { expectWithin, fc } from '../support/numbers.ts';
import { newProject } from '../support/open-project.ts';
import { sandbox } from '../support/projects.ts';
import { SINEX } from '../support/samples.ts';

const { path, write } = sandbox();
const year = (number) => dayOfDate(number, 1, 1);
const ORIGIN = { output: 'Made up', software: 'Test', created: new Date('2020-02-01T12:00:00Z') };

function withBlock(name, ...lines) {
  const notes = [];
  const text = `${SINEX}%=SNX 2.02\n+${name}\n${lines.join('\n')}\n-${name}\n%ENDSNX\n`;
  return { stations: readSinex(text.split('\n'), (note) => notes.push(note)), notes };
}

it('takes the spans of solutions from their discontinuities', () => {
  const { stations, notes } = withBlock(
    'SOLUTION/DISCONTINUITY',
    ' ABCD  A    1 D 00:000:00000 13:001:00000 P - Earthquake',
    ' ABCD  A    2 D 13:001:00000 18:001:43200 P - New mast',
    ' ABCD  A    3 D 18:001:43200 00:000:00000 P -',
    ' ABCD  A    1 D 00:000:00000 00:000:00000 V -',
    ' ABCD  A    1 D 13:001:00000 00:000:00000 E -',
    ' ELSE  A    1 D 00:000:00000 00:000:00000 P -',
  );
  expect(stations).toHaveLength(3);
  expect([year(2012) + 100, year(2014), year(2019)].map((day) => validOn(stations, day))).toMatchObject([
    { position: [6378140, 10, 20], firstDay: null, lastDay: year(2013) },
    { position: [6378141, 10, 20], firstDay: year(2013), lastDay: year(2018) + 0.5 },
    { position: [6378141, 10, 20], firstDay: year(2018) + 0.5, lastDay: null },
  ]);
  expect(notes).toEqual([
    expect.stringContaining('type E'),
    expect.stringContaining('ABCD have no position'),
  ]);
});

it('reads eccentricities on both kinds of axes, each for its span', () => {
  const { stations } = withBlock(
    'SITE/ECCENTRICITY',
    ' ABCD  A    1 D 99:001:00000 14:001:00000 UNE   3.0000   2.0000-101.0000',
    ' ABCD  A    1 D 14:001:00000 00:000:00000 XYZ   0.5000   0.2000   0.3000',
    ' ABCD  B    1 D 00:000:00000 00:000:00000 UNE   9.0000   9.0000   9.0000',
  );
  const later = stations[1];
  expect(eccentricityOn(later, year(2013))).toEqual([-101, 2, 3]);
  // On the x axis, east is y, north is z and up is x.
  expectWithin(eccentricityOn(later, year(2015)), [0.2, 0.3, 0.5], 1e-5);
  const mounted = (passHeight) =>
    mountAntenna({ ...later, antennaHeight: 1 }, later.position, year(2010) + 3652.5, {
      stationAntenna: passHeight,
    });
  expectWithin(mounted(0).stationOffset, [0, 0.2 + 0.2, 0.3 - 0.1], 1e-5);
  expectWithin([mounted(0).stationAntenna, mounted(0.507).stationAntenna], [1.5, 1.507], 1e-5);
});

it.each([
  ['SITE/ECCENTRICITY', ' ABCD  A    1 D 00:000:00000 00:000:00000 NEU   3.0000   2.0000   1.0000', /"NEU"/],
  ['SITE/ECCENTRICITY', ' ABCD  A    1 D 00:000:00000 00:000:00000 UNE   3.0000   2.0000', /is missing/],
  ['SOLUTION/DISCONTINUITY', ' ABCD  A    1 D 00:000:00000 13:001:00000', /no type/],
])('names the line of a bad %s', (name, line, message) => {
  expect(() => withBlock(name, line)).toThrow(message);
  expect(() => withBlock(name, line)).toThrow(/^line 23: /);
});

it('applies lists in files of their own to the positions of the same import', async () => {
  const file = (name, block, line) =>
    path(write(name, `%=SNX 2.02\n+${block}\n${line}\n-${block}\n%ENDSNX\n`));
  const breaks = file('soln.snx', 'SOLUTION/DISCONTINUITY', ' ABCD  A    1 D 00:000:00000 11:001:00000 P -');
  const offset = ' ABCD  A    1 D 00:000:00000 00:000:00000 UNE   3.0000   2.0000   1.0000';
  const positions = path(write('positions.snx', SINEX));
  const project = newProject(path, 'lists.plumb');
  const added = await project.add([breaks, positions, file('ecc.snx', 'SITE/ECCENTRICITY', offset)], {
    name: 'all',
  });
  expect(added).toMatchObject([{ name: 'all', notes: ['It was read together with soln.snx, ecc.snx.'] }]);
  const [first] = await withProject(path('lists.plumb'), (open) =>
    readRecords(open, 'stations', added[0].id),
  );
  expect(first).toMatchObject({ firstDay: null, lastDay: year(2011) });
  expect(eccentricityOn(first, year(2005))).toEqual([1, 2, 3]);

  expect((await previewFile({ path: breaks, options: {}, isWhole: true })).fault).toBeUndefined();
  await expect(project.add([breaks])).rejects.toThrow(/no station positions in soln.snx/);
  const bad = file('bad.snx', 'SITE/ECCENTRICITY', offset.replace('UNE', 'NEU'));
  await expect(project.add([positions, bad])).rejects.toThrow(/bad.snx, line 3/);
  const foreign = file('other.snx', 'SITE/ECCENTRICITY', offset.replace('ABCD', 'ELSE'));
  expect((await project.add([positions, foreign]))[0].notes[0]).toMatch(/names none of its stations/);
});

const between = (min, max) => fc.double({ min, max, noNaN: true });
const day = fc.option(
  fc.integer({ min: 4 * year(1951), max: 4 * year(2050) }).map((quarters) => quarters / 4),
);
const tenths = fc
  .integer({ min: -9999, max: 9999 })
  .filter(Boolean)
  .map((count) => count / 1e4);
const some = (fields) =>
  fc.option(fc.array(fc.record(fields), { minLength: 1, maxLength: 3 }), { nil: undefined, freq: 2 });
const station = fc.record({
  code: fc.oneof(fc.stringMatching(/^[A-Z0-9]{1,4}$/), fc.constantFrom('SAME', 'Höhenweg, 2')),
  name: fc.string({ unit: 'grapheme', maxLength: 30 }),
  position: fc
    .record({ latitude: between(-1.57, 1.57), longitude: between(-3.14, 3.14), height: between(-400, 8000) })
    .map((site) => toCartesian(site)),
  velocity: fc.tuple(between(-0.1, 0.1), between(-0.1, 0.1), between(-0.1, 0.1)),
  referenceDay: day.filter((value) => value !== null),
  firstDay: day,
  lastDay: day,
  status: fc.constantFrom('fixed', 'free'),
  sigma: fc.constantFrom(null, 0.00123, 45),
  antennaHeight: fc.constantFrom(0, 1.25),
  eccentricities: some({ firstDay: day, lastDay: day, offset: fc.tuple(tenths, tenths, tenths) }),
  postSeismic: some({
    shape: fc.constantFrom('logarithmic', 'exponential'),
    axis: fc.constantFrom(0, 1, 2),
    day: fc.constantFrom(year(2004), year(2011) + 0.25),
    amplitude: tenths,
    relaxationYears: fc.constantFrom(0.03, 7.5),
  }),
});

it('writes any stations within 80 columns of ASCII, and reads them back whole', async () => {
  const ignore = () => {};
  await fc.assert(
    fc.property(fc.array(station, { minLength: 1, maxLength: 5 }), (stations) => {
      const lines = writeSinex(stations, ORIGIN, ignore).split('\n');
      for (const line of lines) expect(line).toMatch(/^[ -~]{0,80}$/);
      const read = readSinex(lines, ignore);
      expect(read).toHaveLength(stations.length);
      read.forEach(({ position, velocity, ...exact }, index) => {
        expect({ ...stations[index], position: undefined, velocity: undefined }).toEqual(exact);
        expectWithin(
          [...position, ...velocity],
          [...stations[index].position, ...stations[index].velocity],
          1e-8,
        );
      });
    }),
  );
});

it('puts each field in the columns of SINEX 2.02, and the covariance under the right numbers', () => {
  const plain = {
    name: '',
    velocity: [0, 0, 0],
    firstDay: null,
    lastDay: null,
    sigma: null,
    antennaHeight: 0,
  };
  const free = { ...plain, status: 'free', referenceDay: year(2020) + 1.5 };
  const position = toCartesian({ latitude: -0.5 * (Math.PI / 180), longitude: -Math.PI / 2, height: 12 });
  const own = [4, 1, -2, 1, 9, 3, -2, 3, 16];
  const notes = [];
  const lines = writeSinex(
    [
      { ...free, code: 'ONE', position: [-6378137, 0, 0], covariance: Float64Array.from(own) },
      { ...free, code: 'Höhenweg', position, status: 'fixed' },
      {
        ...free,
        code: 'TWO',
        position,
        covariance: Float64Array.of(0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, ...own),
      },
    ],
    ORIGIN,
    (note) => notes.push(note),
  ).split('\n');
  expect(notes).toEqual([expect.stringContaining('Höhenweg as 0001')]);
  expect(lines).toEqual(
    expect.arrayContaining([
      '%=SNX 2.02 PLB 20:032:43200 PLB 20:002:43200 20:002:43200 D 00009 0 S',
      ' 0001  A --------- D Hohenweg               270  0  0.0  -0 30  0.0    12.0',
      '     1 STAX   ONE   A    1 20:002:43200 m    2 -.637813700000000E+07 .200000E+01',
      '     3     1 -.200000000000000E+01 0.300000000000000E+01 0.160000000000000E+02',
      '     8     1 0.400000000000000E+00 0.500000000000000E+00 0.600000000000000E+00',
      '     8     7 0.100000000000000E+01 0.900000000000000E+01',
    ]),
  );
});
