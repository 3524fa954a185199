import { describe, expect, it } from 'vitest';
import { DEGREE, SPEED_OF_LIGHT } from '../../core/earth/constants.ts';
import { toGeodetic } from '../../core/earth/ellipsoid.ts';
import { readFile } from '../support/any-file.ts';
import { writeCsv } from '../../core/formats/tables/csv.ts';
import { expectRelative, expectWithin, fc } from '../support/numbers.ts';

const read = (text, as, options) => readFile(Buffer.from(text), { as, ...options });
const records = (...call) => read(...call).contents.records;

describe('a table of stations', () => {
  it.each([
    ['plain', 'id,lat,lon,height\nMahé,-4.5,55.25,12.5\n'],
    [
      'with semicolons and decimal commas',
      'ID;Latitude;Longitude;Height (m)\r\nMahé;-4,5;55,25;12,5\r\n;;;\r\n',
    ],
    [
      'with a title, comments and tabs',
      'Survey of 1971\n\n# checked\nCode\tLat [deg]\tLong [deg]\th\n\nMahé\t-4.5\t55.25\t1.25D+01\n',
    ],
    ['with spaces and a commented header', '# id lat lon height\n  Mahé   -4.5  55.25  12.5'],
    ['in degrees, minutes and seconds', `id,lat,lon,height\nMahé,"4°30'00""S",E 55 15,12.5\n`],
    ['with every field quoted', '"id","lat","lon","height"\n"Mahe\u0301","-4.5","55.25","12.5"\n'],
    [
      'with its columns given',
      '7 Mahé 55.25 -4.5 12.5\n',
      { columns: ['skip', 'id', 'lon', 'lat', 'height'] },
    ],
  ])('is read %s', (_, text, options) => {
    const [station, ...others] = records(text, 'stations', options);
    const { latitude, longitude, height } = toGeodetic(station.position);
    expect([station.code, station.status, others]).toEqual(['Mahé', 'fixed', []]);
    expectWithin([latitude / DEGREE, longitude / DEGREE, height], [-4.5, 55.25, 12.5], 1e-8);
  });

  it('is refused beyond the limits on rows and on lines', () => {
    expect(() => read(`id,x,y,z\n${'A,1,2,3\n'.repeat(100_001)}`, 'stations')).toThrow(
      /limit is 100,000 rows/,
    );
    expect(() => read(`id${'\n'.repeat(10_000_001)}`, 'stations')).toThrow(/limit of 10,000,000 lines/);
  });

  it('takes a year as an epoch, and the rest of a line as a name', () => {
    const [station] = records('A 1 2 3 0.01 0 0 2010.0 Two words\n', 'stations', {
      columns: 'id lat lon height vx vy vz epoch name'.split(' '),
    });
    expect(station).toMatchObject({ name: 'Two words', referenceDay: 55197 });
    expect(() =>
      read('id,lat,lon,height (fathoms)\nA,1,2,3\n', 'stations', { columns: ['id', 'lat', 'lon', 'height'] }),
    ).toThrow(/in a unit/);
  });

  it('says where spare words may have shifted the columns', () => {
    expect(read('id lat lon height remark\nSite 2 10 20 30 old\n', 'stations').notes.join()).toMatch(
      /Spare words .* lines: 2\./,
    );
  });

  it("takes the largest of a run's three sigmas", () =>
    expect(
      records('id,status,x,y,z,x-sigma,y-sigma,z-sigma\nA,weighted,6378137,0,0,0.1,0.3,0.2\n', 'stations'),
    ).toMatchObject([{ status: 'weighted', sigma: 0.3 }]));

  it('is weighted where it has a sigma, and says which columns it left', () => {
    const { contents, notes } = read('id,x,y,z,sigma,owner\nA,6378137,0,0,0.5,me\n', 'stations');
    expect(contents.records[0]).toMatchObject({ status: 'weighted', sigma: 0.5 });
    expect(notes).toEqual(['Columns not read: "owner".']);
  });

  it('keeps any name through writing and reading, and never as a formula', async () => {
    await fc.assert(
      fc.property(fc.stringMatching(/^[=+@\-a-z][ -~]{0,12}[a-z]$/), (name) => {
        const text = writeCsv([
          ['id', 'A'],
          ['name', name],
          ['x', 6378137],
          ['y', -5],
          ['z', 0],
        ]);
        expect(text).not.toMatch(/^A,"?[=+@-]/m);
        expect(records(text, 'stations')[0]).toMatchObject({ name, position: [6378137, -5, 0] });
      }),
      { numRuns: 300 },
    );
  });
});

describe('a table of Doppler observations', () => {
  const [high, low, rangeRate, ionosphere] = [400e6, 150e6, -5000, 0.3];
  const received = (nominal) =>
    nominal * (1 - (rangeRate - ionosphere * (high / nominal) ** 2) / SPEED_OF_LIGHT);

  it('turns two frequencies into a range rate without the ionosphere', () => {
    const [pass] = records(
      `station,satellite,time,frequency,nominal,frequency2,nominal2,sigma\nA,S,1970-05-01T10:00:00,${received(high)},${high},${received(low)},${low},0.02\n`,
      'doppler',
    );
    expectWithin([pass.rangeRates[0] + pass.ionosphere[0], pass.intervals[0]], [rangeRate, 0], 1e-6);
    expectRelative(pass.sigmas[0], (0.02 * SPEED_OF_LIGHT) / high, 1e-12);
  });

  it('turns Transit counts against an offset reference into the same', () => {
    const channel = (nominal) => [120 * (nominal * 1.00008 - received(nominal)), nominal, nominal * 1.00008];
    const [pass] = records(
      `station,satellite,mjd,interval,count,nominal,reference,count2,nominal2,reference2\nA,S,40707.5,120,${channel(high)},${channel(low)}\n`,
      'doppler',
    );
    expectWithin([pass.rangeRates[0] + pass.ionosphere[0], pass.intervals[0]], [rangeRate, 120], 1e-6);
  });

  it('joins a date and a time, and drops a row that is there twice', () => {
    const { contents, notes } = read(
      `station,satellite,date,time,range-rate\n${'A,S,2020-01-01,10:00:00,5\n'.repeat(2)}`,
      'doppler',
    );
    expect(contents.records).toMatchObject([
      { start: { day: 58849, seconds: 36037 }, rangeRates: Float64Array.of(5) },
    ]);
    expect(notes.join()).toMatch(/repeat an earlier one, and were left out: 3/);
  });

  it('sorts its rows into passes, and says what it assumed', () => {
    const rows = ['A,10:01', 'B,10:00', 'A,12:00', 'A,10:00'].map(
      (row) => row.replace(',', ',2020-01-01 ') + ',100',
    );
    const { contents, notes } = read(`station,time,range-rate\n${rows.join('\n')}`, 'doppler', {
      satellite: 'S',
    });
    expect(contents.records.map(({ station, times }) => [station, ...times])).toEqual([
      ['B', 0],
      ['A', 0, 60],
      ['A', 0],
    ]);
    expect(notes.join()).toMatch(/0.01 m\/s.*satellite is taken to transmit/);
  });
});

it('reads blocks across 0° and 180°', () => {
  const blocks = records('south,north,west,east\n0,10,350,10\n0,10,170,-170\n0,10,10,20\n', 'blocks');
  expectWithin(
    blocks.map(({ west, east }) => (east - west) / DEGREE),
    [20, 20, 10],
    1e-12,
  );
});

const DOPPLER = 'station,satellite,time,range-rate,sigma\nA,S,2020-01-01T00:00:00,1,0.1\n';

it.each([
  ['stations', 'id,lat,lon,height,sigma\nA,1,2,3,1\nB,1,2,3,0\n', /line 3: the sigma of station B is 0/],
  ['stations', 'id,lat,lon,height\nA,1,2,3\nB,1,2', /line 3: it has 3 values for 4 columns/],
  ['stations', 'id,lat,lon,height\nA,91,2,3\n', /line 2: lat is "91", beyond 90°/],
  ['stations', 'id,lat,lon,height\nA,1,2,3\na,1,2,3\n', /line 3: station a is already on line 2/],
  [
    'stations',
    'id,lat,lon,height (fathoms)\nA,1,2,3\n',
    /line 1: the column "height \(fathoms\)" is in a unit/,
  ],
  ['stations', 'id,x,y,z\nA,6378.137,0,0\n', /line 2: station A lies -63\d\d.\d km from the ellipsoid/],
  ['stations', 'id,lat,lon\nA,1,2\n', /no column height/],
  ['stations', 'id;lat;lon;height\nA;1,5;2,5;1.234\n', /line 2: height is "1.234", .* decimal commas/],
  [
    'stations',
    'id,lat,lon,height,vx (mm/day),vy,vz,epoch\nA,1,2,3,0.1,0,0,2020\n',
    /"vx \(mm\/day\)" is in a unit/,
  ],
  [
    'stations',
    'id,lat,lon,height,vx,vy,vz,epoch\nA,1,2,3,-11.4,0,0,2020\n',
    /line 2: the station moves 11.4 m a year/,
  ],
  ['stations', 'id,lat,lon,Elevation\nA,1,2,3\n', /no column height.*"Elevation"/],
  [
    'doppler',
    'station,satellite,time,frequency,nominal,sigma (m/s)\nA,S,58849,4e8,4e8,1\n',
    /"sigma \(m\/s\)" is in a unit/,
  ],
  [
    'doppler',
    'station,satellite,time,frequency,nominal\nA,S,58849,437.151,437.15\n',
    /line 2: nominal is 437.15, which is below 1 MHz/,
  ],
  [
    'doppler',
    'station,satellite,time,count,interval,nominal,frequency2\nA,S,58849,1,1,4e8,1e8\n',
    /frequency2 cannot go with count/,
  ],
  ['stations', 'A,1,2,3\n', /no header line/],
  ['doppler', `${DOPPLER}A,S,2020-01-01T00:00:10,1,0\n`, /line 3: sigma is 0/],
  [
    'doppler',
    `${DOPPLER}A,S,2020-01-01T00:00:00,2,1\n`,
    /line 3: this pass already has another value at this time, on line 2/,
  ],
  ['doppler', `${DOPPLER}A,S,2020-01-01T00:00:10,inf,1\n`, /line 3: range-rate is "inf"/],
  [
    'doppler',
    'station,satellite,time,frequency,nominal\nA,S,58849,437.15,437150000\n',
    /line 2: frequency 437.15 means a range rate/,
  ],
  ['blocks', 'south,north,west,east\n0,1,0,1\n#DIV/0!,10,5,10\n', /line 3: south is "#DIV\/0!"/],
  [
    'blocks',
    'south,north,west,east,density\n0,1,0,1,"1,000"\n',
    /line 2: density is "1,000", which may mean 1.000 or 1000/,
  ],
  [
    'blocks',
    'south,north,west,east\n0,10,350,10\n5,15,5,20\n',
    /line 3: this block overlaps the one on line 2/,
  ],
  ['ties', 'from,to,dx,dy,dz,sigma\nA,B,1,2,3,0\n', /line 2: the sigma of the tie from A to B is 0/],
])('refuses bad %s: %#', (kind, text, message) => {
  expect(() => read(text, kind)).toThrow(message);
});
