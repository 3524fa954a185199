import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { POINT_KINDS, UNITS } from '../../core/field/field-points.ts';
import { exportSource } from '../../project/operations/export.ts';
import { readFiles } from '../../project/operations/read-files.ts';
import { TileSpool } from '../../project/store/terrain-tiles.ts';
import { addDataset } from '../../project/store/datasets.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { fc } from '../support/numbers.ts';
import { QUIET_JOB, sandbox } from '../support/projects.ts';

// Random records go out through `export` and come back through `import`. Grids, orbits and models have such tests beside their formats.
const { path } = sandbox();
const file = path('p.plumb');
createProject(file);
let count = 0;

async function roundTrip(kind, records, extension, options = {}) {
  const [name, output] = [`set${++count}`, path(`set${count}.${extension}`)];
  await withProject(file, async (project) => {
    addDataset(project, { name, source: 'a test', format: 'table' }, { kind, records });
    await exportSource(project, { source: name, output });
  });
  const [{ contents }] = await readFiles([output], options, new TileSpool(), QUIET_JOB);
  return { kind: contents.kind, records: contents.records };
}

/** To the 15 digits that a workbook keeps. */
function near(value, digits = 1e-11) {
  if (typeof value === 'number')
    return expect.toSatisfy((other) => Math.abs(other - value) <= digits * Math.abs(value), `near ${value}`);
  if (value === null || typeof value !== 'object') return value;
  if ('length' in value) return Array.from(value, (entry) => near(entry));
  return Object.fromEntries(Object.entries(value).map(([name, entry]) => [name, near(entry)]));
}
const plain = (value) =>
  JSON.parse(JSON.stringify(value, (_, entry) => (ArrayBuffer.isView(entry) ? [...entry] : entry)));
const check = (records, test) => fc.assert(fc.asyncProperty(records, test), { numRuns: 8 });

// The odd last digit keeps them clear of the marks of gaps.
const between = (low, high, size = 1) =>
  fc.integer({ min: low * 100, max: high * 100 - 1 }).map((whole) => (whole / 100 + 0.001) * size);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const NAMES = ['7', '007', 'Old mill', '#1', '% z', '=1+1', '-3', 'x,y', 'a;b', 'Süd', '1e5', 'MAX', '1,234'];
const name = fc.constantFrom(...NAMES);
const list = (item, selector) => fc.uniqueArray(item, { minLength: 1, maxLength: 6, selector });

function points(kind) {
  const size = UNITS[kind]?.size;
  const [none, value] = [
    fc.constant(null),
    kind === 'gravity' ? between(978000, 983000, size) : between(-90, 90, size),
  ];
  const isSeparation = kind === 'geoid-height' || kind === 'height-anomaly';
  return list(
    fc.record({
      name,
      latitude: between(-90, 90, DEGREE),
      longitude: between(-180, 360, DEGREE),
      // A lone ellipsoidal height of GNSS/levelling is completed on import.
      height: isSeparation ? between(-400, 5000) : fc.option(between(-400, 5000)),
      ellipsoidalHeight: maybe(between(-400, 5000)),
      value: kind === 'points' ? none : value,
      eta: kind === 'deflection' ? fc.option(value) : none,
      sigma: kind === 'points' ? none : fc.option(between(0, 9, size)),
      blockSize: fc.option(between(0, 5, DEGREE)),
      excluded: fc.boolean(),
      line: maybe(name),
      time: maybe(fc.integer({ min: 0, max: 7e8 })),
    }),
  );
}

const epoch = fc.record({
  day: fc.integer({ min: 41400, max: 60000 }),
  seconds: fc.integer({ min: 100, max: 80000 }),
});
const day = fc.option(fc.integer({ min: 40000, max: 60000 }));
const vector = (low, high, size) => fc.tuple(...Array(3).fill(between(low, high, size)));
const series = (item) =>
  fc.array(item, { minLength: 3, maxLength: 3 }).map((values) => Float64Array.from(values));

const RECORDS = {
  ...Object.fromEntries(POINT_KINDS.map((kind) => [kind, points(kind)])),
  stations: list(
    fc.record({
      code: name,
      name: fc.constantFrom('', ...NAMES),
      position: fc
        .record({
          latitude: between(-90, 90, DEGREE),
          longitude: between(-180, 180, DEGREE),
          height: between(0, 5000),
        })
        .map((site) => toCartesian(site)),
      velocity: vector(-9, 9, 0.01),
      referenceDay: fc.integer({ min: 40000, max: 60000 }),
      firstDay: day,
      lastDay: day,
      status: fc.constantFrom('fixed', 'weighted', 'free'),
      sigma: between(0, 9),
      antennaHeight: between(0, 9),
      eccentricities: maybe(vector(-9, 9).map((offset) => [{ firstDay: null, lastDay: null, offset }])),
    }),
    ({ code }) => code,
  ),
  ties: list(
    fc.record({ from: name, to: fc.constant('B'), vector: vector(-2000, 2000), sigma: between(0, 1) }),
  ),
  blocks: list(
    fc.record({
      band: fc.integer({ min: -9, max: 8 }),
      west: between(-180, 180, DEGREE),
      height: between(-9, 5000),
      density: between(-2e4, 2e4),
    }),
    ({ band }) => band,
  ).map((blocks) =>
    blocks.map(({ band, ...rest }) => ({
      ...rest,
      south: band * 10 * DEGREE,
      north: (band + 1) * 10 * DEGREE,
      east: rest.west + 0.2,
    })),
  ),
  manoeuvres: list(
    fc
      .tuple(name, epoch)
      .map(([satellite, start]) => ({ satellite, start, end: { ...start, seconds: start.seconds + 90 } })),
  ),
  doppler: list(
    fc.record({
      station: name,
      satellite: name,
      designator: fc.constant(''),
      link: fc.constantFrom('up', 'down'),
      nominalFrequency: fc.constantFrom(null, 2036.25e6),
      stationAntenna: between(0, 2),
      satelliteAntenna: between(0, 2),
      pressure: fc.option(between(700, 1050, 100)),
      excluded: fc.boolean(),
      isReduced: fc.constantFrom(undefined, true),
      start: epoch,
      times: fc.constant(Float64Array.of(0, 10, 30)),
      intervals: series(fc.constantFrom(0, 10)),
      rangeRates: series(between(-7000, 7000)),
      ionosphere: series(between(-1, 1)),
      sigmas: series(between(0, 1)),
    }),
    ({ start }) => start.day,
  ).map((passes) => passes.toSorted((first, second) => first.start.day - second.start.day)),
};

describe.each(['csv', 'xlsx'])('exported as .%s, and imported with no options', (extension) => {
  it.each(Object.keys(RECORDS))('%s come back the same', (kind) =>
    check(RECORDS[kind], async (records) => {
      expect(plain(await roundTrip(kind, records, extension))).toEqual(near(plain({ kind, records })));
    }),
  );
});

// The format has no place for a kind, and none for what is dropped here.
it.each(POINT_KINDS)('%s come back from GRAVSOFT points, with their sigmas', (kind) =>
  check(points(kind), async (all) => {
    const records = all.map((point) => ({ ...point, excluded: false }));
    const kept = records.map((point) => ({
      ...point,
      ellipsoidalHeight: undefined,
      line: undefined,
      time: undefined,
      blockSize: null,
    }));
    expect(plain((await roundTrip(kind, records, 'dat', { as: kind })).records)).toEqual(near(plain(kept)));
  }),
);
