import { describe, expect, it } from 'vitest';
import { addSeconds, formatEpoch, secondsBetween } from '../../core/earth/time.ts';
import { parseEpoch } from '../../core/formats/dates.ts';
import { writeOem } from '../../core/formats/orbits/oem.ts';
import { writeSp3 } from '../../core/formats/orbits/sp3-writing.ts';
import { expectWithin, fc } from '../support/numbers.ts';
import { circle, oemText, read, slopeOf, sp3Text, stateLines } from '../support/orbit-files.ts';

it('an SP3 file may leave its version and mode blank', () =>
  expect(read(sp3Text({}).replace(/^#..(.*\n)/, '#  $1## \n')).first).toEqual(read(sp3Text({})).first));

describe('the frame of an SP3 file', () => {
  it.each(['IGS14', 'IGb08', 'ITR20', 'ITRF14', 'SLR08', 'WGS84', 'DPOD', '  ECF', 'PZ-90'])(
    'is Earth-fixed for %s',
    (label) => expect(read(sp3Text({ label }))).toMatchObject({ first: { frame: undefined }, notes: '' }),
  );

  it.each([
    ['GCRF', 'GCRF'],
    ['ICRF', 'GCRF'],
    ['EME00', 'EME2000'],
    ['J2000', 'EME2000'],
    ['TOD', 'TOD'],
    ['MOD', 'MOD'],
    ['TEME', 'TEME'],
  ])('is for %s what an OEM means by %s', (label, REF_FRAME) => {
    const { first, notes } = read(sp3Text({ label, isInertial: true, count: 11, speedUnit: 1e-4 }));
    const twin = read(oemText([{ REF_FRAME }, stateLines({ isInertial: true })])).first;
    expect(first.frame).toBe(label === 'TEME' ? 'TEME' : 'GCRF');
    expectWithin([...first.positions, ...first.velocities], [...twin.positions, ...twin.velocities], 1e-3);
    expect(notes).not.toMatch(/but it moves/);
  });

  it('shows in the motion of any orbit, where the label is unknown', async () => {
    const orbits = fc.record({
      radius: fc.oneof(fc.integer({ min: 6600, max: 45000 }), fc.constant(42164)),
      inclination: fc.integer({ min: 0, max: 180 }),
      phase: fc.nat(359),
      label: fc.constantFrom('UNDEF', '', 'ECI'),
    });
    await fc.assert(
      fc.property(orbits, (orbit) => {
        expect(read(sp3Text(orbit)).notes).toMatch(/taken as Earth-fixed. The motion agrees/);
        expect(() => read(sp3Text({ ...orbit, isInertial: true }))).toThrow(/line 1: .*inertial.*47 to 51/);
      }),
    );
  });

  it('is that of the label, with a note, where the motion disagrees', () => {
    expect(read(sp3Text({ isInertial: true })).notes).toMatch(/moves as in an inertial frame/);
    expect(read(sp3Text({ label: 'GCRF' })).notes).toMatch(/moves as in an Earth-fixed frame/);
  });
});

describe('the times of an SP3 file', () => {
  // TAI less each scale, by its definition. TAI - UTC has been 37 s since 2017.
  it.each(
    Object.entries({ GPS: 19, GAL: 19, QZS: 19, IRN: 19, BDT: 33, UTC: 37, GLO: 37, TAI: 0, TT: -32.184 }),
  )('may be in %s', (system, lag) =>
    expectWithin(
      secondsBetween(parseEpoch('2021-03-15T12:00 TAI'), read(sp3Text({ system })).first.start),
      lag,
      1e-9,
    ),
  );

  const startOf = (clock) => read(sp3Text({ count: 1 }).replace(/^\* .*/m, `*  ${clock}`)).first.start;

  it.each([
    ['2021 3 15 24 0 0.0', '2021-03-16T00:00:00Z'],
    ['2021 3 15 12 60 0.0', '2021-03-15T13:00:00Z'],
    ['2021 3 15 23 59 60.0', '2021-03-16T00:00:00Z'],
    ['2021 12 32 0 0 0.0', '2022-01-01T00:00:00Z'],
    ['2022 1 0 6 0 0.0', '2021-12-31T06:00:00Z'],
    ['2016 12 31 23 59 60.0', '2016-12-31T23:59:60Z'],
    ['2016 12 31 23 60 0.0', '2017-01-01T00:00:00Z'],
    ['2016 12 31 24 0 0.0', '2017-01-01T00:00:00Z'],
  ])('carry %s to %s', (clock, expected) => expect(formatEpoch(startOf(clock))).toBe(expected));

  it.each(['2021 2 30 0 0 0.0', '2021 3 15 25 0 0.0', '2021 3 15 1 61 0.0', '2021 13 1 0 0 0.0'])(
    'cannot be %s',
    (clock) => expect(() => startOf(clock)).toThrow(/^line 4: /),
  );
});

describe('the records of an SP3 file', () => {
  const changed = (text, row, change) => {
    let count = 0;
    return text.replace(/^P.*/gm, (line) => (count++ === row ? change(line) : line));
  };

  it.each(['      0.000000', ' 999999.999999', '-999999.999999'])('leave a gap at "%s"', (mark) => {
    const { first } = read(changed(sp3Text({ speedUnit: 1e-4 }), 1, () => `PL61${mark.repeat(3)}`));
    expect([...first.times.slice(0, 3), first.velocities.length]).toEqual([0, 120, 180, 60]);
  });

  it('flag a manoeuvre since the epoch before, and may have correlations between them', () => {
    const text = changed(sp3Text(), 5, (line) => `${line.padEnd(78)}MP\nEP    55   55   55     222`);
    const { first, notes } = read(text);
    expect(first.manoeuvres).toEqual([
      { start: parseEpoch('2021-03-15T12:04'), end: parseEpoch('2021-03-15T12:05') },
    ]);
    expect(notes).toMatch(/1 position flagged as predicted/);
    expect(read(writeSp3([first], '')).first.manoeuvres).toEqual(first.manoeuvres);
  });

  it.each([1e-4, 1e-3, 1].flatMap((speedUnit) => [60, 1800].map((step) => [speedUnit, step])))(
    'give velocities in units of %f km/s, at steps of %i s',
    (speedUnit, step) => {
      const expected = slopeOf(circle(), 0).map((value) => 1000 * value);
      expectWithin(read(sp3Text({ speedUnit, step })).first.velocities.slice(0, 3), expected, 1e-3);
    },
  );
});

it.each([
  [{ code: 'L01' }, 'L01'],
  [{ code: 'L01', radius: 7714, inclination: 66 }, 'TOPEX'],
  [{ code: 'L01', radius: 7714, inclination: 66, comment: 'Satellite: TOPEX/Poseidon' }, 'TOPEX'],
  [{ code: 'L01', radius: 7714, inclination: 66, comment: 'Satellite CUBE-2' }, 'CUBE-2'],
  [{ code: 'L51', radius: 12163, inclination: 52.6 }, 'L51'],
  [{ comment: 'Spacecraft name = Swarm A' }, 'Swarm A'],
  [{ comment: 'Satellite orbits' }, 'L61'],
  [{ comment: 'SATELLITE POSITIONS' }, 'L61'],
])('names the satellite of %j %s', (file, name) => expect(read(sp3Text(file)).first.satellite).toBe(name));

describe('a written orbit', () => {
  const names = ['TOPEX', 'Jason-3', 'L01', 'L99', 'G07', 'Ørsted 2', 'x'.repeat(60), 'UNKNOWN'];
  const start = parseEpoch('2016-12-31T23:55:00.25');
  const orbitsIn = (frames, speeds) =>
    fc.uniqueArray(
      fc
        .record({
          satellite: fc.constantFrom(...names),
          identifier: fc.constantFrom(undefined, 'L01'),
          frame: fc.constantFrom(...frames),
          hasSpeed: fc.constantFrom(...speeds),
          radius: fc.integer({ min: 6700, max: 42200 }),
          inclination: fc.nat(180),
          from: fc.nat(10),
        })
        .map(({ satellite, identifier, frame, hasSpeed, from, ...shape }) => {
          const track = circle({ ...shape, isInertial: frame === 'GCRF' || frame === 'TEME' });
          const times = Float64Array.from([0, 1, 2, 3, 4, 12, 13, 14, 15], (row) => 30 * (from + row));
          const metres = (at) => Float64Array.from([...times].flatMap(at), (value) => 1000 * value);
          const velocities = hasSpeed ? metres((time) => slopeOf(track, time)) : null;
          const named = satellite.length > 7 ? identifier : undefined;
          return { satellite, identifier: named, frame, start, times, positions: metres(track), velocities };
        }),
      { minLength: 1, maxLength: 4, selector: ({ satellite }) => satellite },
    );

  it.each([
    ['SP3', orbitsIn([undefined], [true, false]), (orbits) => writeSp3(orbits, 'test')],
    [
      'OEM',
      orbitsIn([undefined, 'GCRF', 'TEME', 'TDR'], [true]),
      (orbits) => writeOem(orbits, 'test', new Date(0), () => 0),
    ],
  ])('comes back the same from %s', async (_, orbits, write) => {
    await fc.assert(
      fc.property(orbits, (given) => {
        const { records } = read(write(given));
        expect(records).toHaveLength(given.length);
        given.forEach(({ satellite, frame, times, positions, velocities }, place) => {
          const back = records[place];
          expect([back.satellite, back.frame]).toEqual([satellite, frame]);
          expectWithin(
            back.times.map((time) => secondsBetween(start, addSeconds(back.start, time))),
            times,
            1e-8,
          );
          expectWithin(back.positions, positions, 5.1e-4);
          if (velocities) expectWithin(back.velocities, velocities, 1e-7);
          else expect(back.velocities).toBeNull();
        });
      }),
    );
  });
});
