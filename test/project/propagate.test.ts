import { readFileSync } from 'node:fs';
import { range } from 'd3-array';
import { beforeAll, describe, expect, it } from 'vitest';
import { EarthFrames } from '../../core/earth/frames.ts';
import { addSeconds, stampOf } from '../../core/earth/time.ts';
import { parseEpoch } from '../../core/formats/dates.ts';
import { writeOem } from '../../core/formats/orbits/oem.ts';
import { readFile } from '../support/any-file.ts';
import { addScaled, apply, scale, unit } from '../../core/numeric/vector.ts';
import { predictPasses } from '../../core/tracking/visibility.ts';
import { builtInModel, orientationTable } from '../../project/reference-data.ts';
import { newProject } from '../support/open-project.ts';
import { kepler, ORIGIN } from '../support/orbits.ts';
import { sandbox } from '../support/projects.ts';

const { path, write, read } = sandbox();
const stamp = (text) => stampOf(parseEpoch(text));
const expectNear = (actual, expected, tolerance) =>
  expect(Math.abs(actual - expected)).toBeLessThan(tolerance);

describe('from two-line elements', () => {
  // Written by make-skyfield.py. Skyfield leaves out light time and polar motion.
  const { lines, events, curve } = JSON.parse(
    readFileSync(new URL('../fixtures/skyfield.json', import.meta.url), 'utf8'),
  );
  const project = newProject(path, 'elements.plumb');
  beforeAll(async () => {
    await project.add([path(write('sat.tle', `${lines.join('\n')}\n`))]);
    await project.add([path(write('site.csv', 'id,lat,lon,height\nHOME,52,4.4,100\n'))], { as: 'stations' });
  });

  it("gives Skyfield's passes and range rates", async () => {
    const run = await project.run('propagate', { minElevation: 5, frequency: 437e6, curveStep: 60 });
    const passes = await run.rows('passes');
    expect(3 * passes.length).toBe(events.length);
    passes.forEach((pass, index) => {
      const [rise, top, set] = events.slice(3 * index);
      for (const [name, { time }] of Object.entries({ rise, culmination: top, set }))
        expectNear(pass[name], stamp(time), 0.05);
      expectNear(pass['rise-azimuth'], rise.azimuth, 0.01);
      expectNear(pass['set-azimuth'], set.azimuth, 0.01);
      expectNear(pass.elevation, top.elevation, 0.01);
    });
    const points = await run.rows('curves');
    const shown = curve.filter(({ elevation }) => elevation > 5);
    expect(shown.length).toBeGreaterThan(8);
    for (const { time, elevation, azimuth, range: distance, rangeRate } of shown) {
      const point = points.find((candidate) => Math.abs(candidate.time - stamp(time)) < 1e-3);
      expectNear(point.elevation, elevation, 0.01);
      expectNear(point.azimuth, azimuth, 0.02);
      expectNear(point.range, distance, 70);
      expectNear(point['range-rate'], rangeRate, 0.4);
      expectNear(point.received, 437e6 * (1 - rangeRate / 299792458), 0.6);
    }
  });

  it('needs no Earth orientation, and says what it lacks', async () => {
    const { warnings } = await project.run('propagate', { start: '2023-06-01', hours: 1, stations: 'none' });
    expect(warnings.join()).toMatch(/more than 10 days away.*taken as zero/);
  });

  it.each([
    [{ start: 'soon' }, /‹start›/],
    [{ satellites: 'Other' }, /no orbit of the satellite Other/],
    [{ stations: 'AWAY' }, /no station or set of stations named AWAY/],
    [{ hours: 744, outputStep: 1 }, /the limit is/],
    [{ frequency: 437.15 }, /at least 1000000/],
  ])('refuses %j', (settings, cause) => expect(project.run('propagate', settings)).rejects.toThrow(cause));
});

it('finds a pass that is shorter than the step of its search', () => {
  // A straight flight 500 km above the pole is within 1° of the zenith for 2 × 500 km × tan 1° / (7 km/s).
  const frames = new EarthFrames(orientationTable().span(ORIGIN, 600));
  const [east, , up] = frames.rotation(0);
  const orbit = {
    position: (time) => addScaled(scale(up, 6856752), east, 7000 * (time - 314)),
    velocity: () => scale(east, 7000),
  };
  const watch = { marks: [[0, 0, 6356752]], minimumElevation: (89 * Math.PI) / 180, step: 1 };
  const [{ rise, set, isCut }, ...others] = predictPasses(orbit, frames, [0, 600], watch);
  expectNear(set.time - rise.time, (1e6 * Math.tan(Math.PI / 180)) / 7000, 0.003);
  expect([isCut, others]).toEqual([false, []]);
});

it('finds the flat top of a distant pass between the steps of its search', () => {
  // Light time shows this climbing satellite lower than it is, by more than the top rises within a step.
  const frames = new EarthFrames(orientationTable().span(ORIGIN, 7200));
  const [outwards, , north] = frames.rotation(0);
  const orbit = {
    position: (time) => addScaled(scale(outwards, 4e7), north, 500 * time),
    velocity: () => scale(north, 500),
  };
  const watch = { marks: [[4e6, 0, 4.95e6]], minimumElevation: 0, step: 5 };
  const [{ culmination, curve }] = predictPasses(orbit, frames, [0, 7200], watch);
  expect(culmination.elevation).toBeGreaterThanOrEqual(Math.max(...curve.map(({ elevation }) => elevation)));
});

describe('from an ephemeris', () => {
  // Kepler's ellipse in closed form, as an inertial OEM.
  const { gm } = builtInModel();
  const START = [7.1e6, 0, 0, 0, 4000, 6400];
  const stateAt = (start, time) => {
    const [before, position, after] = [-0.01, 0, 0.01].map((lead) => kepler(start, gm, time + lead));
    return { position, velocity: after.map((value, axis) => (value - before[axis]) / 0.02) };
  };
  const oem = (name, times, stateOf = (time) => stateAt(START, time), start = ORIGIN) => {
    const states = times.map(stateOf);
    const [positions, velocities] = ['position', 'velocity'].map((part) =>
      Float64Array.from(states.flatMap((state) => state[part])),
    );
    const orbit = {
      satellite: 'Ball',
      start,
      times: Float64Array.from(times),
      positions,
      velocities,
      frame: 'GCRF',
    };
    return path(
      write(
        `${name}.oem`,
        writeOem([orbit], '', new Date(0), () => undefined),
      ),
    );
  };
  const TWO_BODIES = {
    preset: 'quick',
    degree: 0,
    sunMoon: false,
    solidTides: false,
    dragCoefficient: 0,
    radiationCoefficient: 0,
  };
  const project = newProject(path, 'orbits.plumb');
  const minutes = (from, to, step = 1) => range(60 * from, 60 * to + 1, 60 * step);

  beforeAll(() => {
    const { position, velocity } = stateAt(START, 3630);
    const burnt = [...position, ...addScaled(velocity, unit(velocity), 0.05)];
    const moved = (time) => {
      const state = stateAt(START, time);
      // 3 m outwards, and 5 m along the orbit's pole.
      return {
        ...state,
        position: addScaled(addScaled(state.position, unit(state.position), 3), unit([0, -6400, 4000]), 5),
      };
    };
    return project.add([
      oem('whole', minutes(0, 360)),
      oem('hourly', minutes(0, 240, 60)),
      oem('moved', [...minutes(30, 60), ...minutes(120, 150)], moved),
      oem('burn', minutes(0, 300), (time) =>
        time < 3630 ? stateAt(START, time) : stateAt(burnt, time - 3630),
      ),
      oem('future', minutes(0, 10), undefined, addSeconds(ORIGIN, 10 * 365 * 86400)),
    ]);
  });

  it.each([
    [1, true],
    [-1, false],
  ])('warns of negative drag only if the orbit gains energy (%i)', async (sign, warns) => {
    // A steady thrust along the track makes a circular orbit rise evenly, and lag with the square of the time.
    const [radius, thrust] = [6.8e6, sign * 3e-6];
    const rate = Math.sqrt(gm / radius ** 3);
    const spiral = (time) => {
      const angle = rate * time - (1.5 * thrust * time ** 2) / radius;
      const position = scale([Math.cos(angle), Math.sin(angle), 0], radius + (2 * thrust * time) / rate);
      return { position, velocity: scale([-Math.sin(angle), Math.cos(angle), 0], radius * rate) };
    };
    const own = newProject(path, `spiral${sign}.plumb`);
    await own.add([oem('spiral', minutes(0, 300, 2), spiral)]);
    const { warnings } = await own.run('propagate', { ...TWO_BODIES, dragCoefficient: 2.2, hours: 0.1 });
    expect(/drag coefficient of Ball .* is negative/.test(warnings.join())).toBe(warns);
  });

  it('continues hourly states, and exports what it predicts', async () => {
    const { summary, name } = await project.run('propagate', {
      ...TWO_BODIES,
      orbit: 'hourly',
      compare: 'whole',
      hours: 2,
    });
    expect(summary).toMatchObject({ compared: 121, positions: 121 });
    // The quick models leave out the 2 cm of sub-daily Earth orientation with which the files are made Earth-fixed.
    expect(summary.largest).toBeLessThan(0.05);
    const frames = new EarthFrames(orientationTable().span(ORIGIN, 6 * 3600));
    for (const file of ['out.sp3', 'out.oem']) {
      await project.save(name, file);
      const [{ positions }] = readFile(Buffer.from(read(file))).contents.records;
      apply(frames.rotation(21600), kepler(START, gm, 21600)).forEach((value, axis) =>
        expectNear(positions.at(axis - 3), value, 0.1),
      );
    }
  });

  it('compares two orbits as they are, outside their gaps', async () => {
    const run = await project.run('propagate', { orbit: 'moved', compare: 'whole', predict: false });
    const [radial, along, across] = await run.rows('comparison');
    expect(run.summary).toMatchObject({ compared: 62, positions: 62 });
    [radial.mean - 3, along.rms, across.mean - 5, run.summary.rms - Math.hypot(3, 5)].forEach((error) =>
      expectNear(error, 0, 0.002),
    );
  });

  it('fits only what follows a manoeuvre', async () => {
    const settings = {
      ...TWO_BODIES,
      orbit: 'burn',
      compare: 'burn',
      start: '2020-03-01T04:00 TAI',
      hours: 1,
    };
    const { summary, warnings } = await project.run('propagate', settings);
    expect(warnings.join()).toMatch(/manoeuvre near 2020-03-01T00:59/);
    expect(summary.largest).toBeLessThan(0.1);
  });

  it.each([
    [{ orbit: 'hourly', predict: false }, /too far apart/],
    [{ orbit: 'whole', start: '2020-02-01' }, /needs 4 positions before/],
    [{ orbit: 'whole', start: '2020-03-02', predict: false }, /nothing of Ball to take/],
    [{ orbit: 'whole', compare: 'moved', hours: 0.1 }, /moved has no position in the span/],
    [{ orbit: 'future' }, /future is inertial.*No Earth orientation for 2030/],
  ])('refuses %j', (settings, cause) =>
    expect(project.run('propagate', { ...TWO_BODIES, ...settings })).rejects.toThrow(cause),
  );
});
