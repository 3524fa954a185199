import { expect, it } from 'vitest';
import { dayOfDate } from '../../core/earth/time.ts';
import { readSinex, siteListsAlone } from '../../core/formats/stations/sinex.ts';
import { placedOnDay, positionOnDay } from '../../core/tracking/station.ts';
import { readRecords } from '../../project/store/datasets.ts';
import { withProject } from '../../project/store/project-file.ts';
import { expectWithin } from '../support/numbers.ts';
import { newProject } from '../support/open-project.ts';
import { sandbox } from '../support/projects.ts';

const { path, write } = sandbox();
const EARTHQUAKE = dayOfDate(2012, 1, 1);

const estimate = (type, identity, epoch, unit, value) =>
  `     1 ${type.padEnd(6)} ${identity} ${epoch} ${unit.padEnd(4)} 2 ${value.toExponential(14).padStart(21)} 1.00000e-03`;
const triple = (kind, identity, values, unit = 'm', epoch = '15:001:00000') =>
  values.map((value, axis) => estimate(kind + 'XYZ'[axis], identity, epoch, unit, value));
// On the y axis, east is -x, north is z and up is y.
const position = (identity = 'ABCD  A    1', x = 0) => triple('STA', identity, [x, 6378137, 0]);
const term = (kind, amplitude, years, unit = 'm') => [
  estimate(`A${kind}`, 'ABCD  A ----', '12:001:00000', unit, amplitude),
  estimate(`T${kind}`, 'ABCD  A ----', '12:001:00000', 'm', years),
];
const block = (name, lines) => [`+${name}`, ...lines, `-${name}`];
const site = (domes, mark = 'ABCD  A') => ` ${mark} ${domes} P Made up`;
const file = (estimates, ...blocks) => [
  '%=SNX 2.02',
  ...blocks.flat(),
  ...block('SOLUTION/ESTIMATE', estimates),
  '%ENDSNX',
  '',
];

function read(lines, ...others) {
  const notes = [];
  const stations = readSinex(lines, (note) => notes.push(note), others.map(siteListsAlone));
  return { stations, notes: notes.join(' ') };
}

const MODEL = file([
  ...term('LOG_E', 0.1, 0.5),
  ...term('EXP_N', 0.02, 1),
  ...term('EXP_N', -50, 4, 'mm'),
  ...term('LOG_H', 0.01, 2),
  ...term('EXP_U', 0.03, 2),
]);
// The ITRF's formulae, two years after the earthquake.
const MOTION = [
  -0.1 * Math.log(5),
  0.01 * Math.LN2 + 0.03 * (1 - Math.exp(-1)),
  0.02 * (1 - Math.exp(-2)) - 0.05 * (1 - Math.exp(-0.5)),
];

it('adds post-seismic motion from the earthquake on, to every solution, and once', async () => {
  const positions = file([...position(), ...position('ABCD  A    2')]);
  const paths = [MODEL, positions, MODEL].map((lines, place) =>
    path(write(`${place}.snx`, lines.join('\n'))),
  );
  const project = newProject(path, 'motion.plumb');
  const [{ id }] = await project.add(paths);
  const stations = await withProject(path('motion.plumb'), (open) => readRecords(open, 'stations', id));
  expect(stations).toHaveLength(2);
  for (const station of stations) {
    expect(positionOnDay(station, EARTHQUAKE - 1)).toEqual([0, 6378137, 0]);
    expectWithin(
      positionOnDay(station, EARTHQUAKE + 730.5),
      [MOTION[0], 6378137 + MOTION[1], MOTION[2]],
      1e-8,
    );
  }
  await expect(project.add([paths[0]])).rejects.toThrow(/no station positions in 0.snx.*post-seismic/);
});

it('does not add the motion again to a position that was found after the earthquake', () => {
  const [station] = read(file(position()), MODEL).stations;
  const found = [1, 6378139, 3];
  expectWithin(positionOnDay(placedOnDay(station, found, EARTHQUAKE + 99), EARTHQUAKE + 99), found, 1e-7);
});

it('gives no motion to another point, or to a namesake with another DOMES number', () => {
  expect(read(file(position('ABCD  B    1')), MODEL).stations[0].postSeismic).toBeUndefined();
  const { stations, notes } = read(
    file(position(), block('SITE/ID', [site('10001M001')])),
    file(term('LOG_E', 0.1, 1), block('SITE/ID', [site('20002M001')])),
  );
  expect(stations[0].postSeismic).toBeUndefined();
  expect(notes).toMatch(/other DOMES numbers for ABCD A/);
});

it('keeps two points of one site apart, by their dates or else by their codes', () => {
  const estimates = [...position(), ...position('ABCD  B    1', 30)];
  const epochs = block('SOLUTION/EPOCHS', [
    ' ABCD  A    1 P 00:000:00000 11:365:86400',
    ' ABCD  B    1 P 11:366:00000 00:000:00000',
  ]);
  expect(read(file(estimates)).stations.map(({ code }) => code)).toEqual(['ABCD-A', 'ABCD-B']);
  expect(read(file(estimates, epochs)).stations).toMatchObject([
    { code: 'ABCD', lastDay: EARTHQUAKE },
    { code: 'ABCD', firstDay: EARTHQUAKE },
  ]);
});

it('converts units, and takes the epoch of the position and not that of the velocity', () => {
  const identity = 'ABCD  A    1';
  const [station] = read(
    file([
      ...triple('VEL', identity, [10, 0, -20], 'mm/y', '00:000:00000'),
      ...triple('STA', identity, [0, 6378.137, 0], 'km'),
    ]),
  ).stations;
  expectWithin(positionOnDay(station, dayOfDate(2015, 1, 1) + 365.25), [0.01, 6378137, -0.02], 1e-8);
  expect(station.sigma).toBe(1);
});

const velocity = triple('VEL', 'ABCD  A    1', [0.01, 0, 0], 'm/y');
it.each([
  [
    'two estimates of one thing',
    [file([...position(), ...position(undefined, 5)])],
    /line 6: line 3 has STAX/,
  ],
  [
    'two marks under one code',
    [
      file(
        [...position(), ...position('ABCD  A    2')],
        block('SITE/ID', [site('10001M001'), site('10001M002')]),
      ),
    ],
    /10001M001, 10001M002/,
  ],
  ['part of a velocity', [file([...position(), velocity[0]])], /no VELY/],
  [
    'a velocity without an epoch',
    [file([...position().map((line) => line.replace('15:001', '00:000')), ...velocity])],
    /need one epoch/,
  ],
  ['day 400', [file(position().map((line) => line.replace(':001', ':400')))], /line 3: .* too many days/],
  ['feet', [file(triple('STA', 'ABCD  A    1', [0, 2e7, 0], 'ft'))], /line 3: STAX has the unit "ft"/],
  [
    'a position far from the ground',
    [file(triple('STA', 'ABCD  A    1', [0, 6378.137, 0]))],
    /line 3: .*ABCD/,
  ],
  [
    'an amplitude alone',
    [file([...position(), term('LOG_E', 0.1, 1)[0]])],
    /line 6: ALOG_E of ABCD has no TLOG_E/,
  ],
  ['no relaxation time', [file([...position(), ...term('EXP_N', 0.1, 0)])], /greater than zero/],
  ['two models', [file(position()), MODEL, file(term('LOG_E', 0.2, 1))], /different post-seismic motion/],
])('refuses %s', (_, files, message) => expect(() => read(...files)).toThrow(message));
