import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { toGeodetic } from '../../core/earth/ellipsoid.ts';
import { formatEpoch } from '../../core/earth/time.ts';
import { readNumber } from '../../core/formats/numbers.ts';
import { readFile } from '../support/any-file.ts';
import { fc } from '../support/numbers.ts';

// All values are made up. Each expected value is read off the table's own text.
const read = (text, as = 'anomaly', options = {}) => readFile(Buffer.from(text), { as, ...options });
const records = (...call) => read(...call).contents.records;
const notes = (...call) => read(...call).notes.join('\n');
const names = (...call) => records(...call).map(({ name, code }) => code ?? name);
const rounded = (value) => value && Number(value.toFixed(8));
const values = (...call) => records(...call).map(({ value }) => rounded(value * 1e5));
const heights = (...call) => records(...call).map(({ height }) => height);

const HEADER = 'id,lat,lon,height,value\n';
const ROWS = 'A,46.0,10.0,600,10\nB,46.5,10.5,700,20\nC,47.3,11.6,1100,36\n';

describe('a gap', () => {
  const withHeight = (mark) => `${HEADER}${ROWS}D,46,10,${mark},5\n`;
  const withValue = (mark) => `${HEADER}${ROWS}D,46,10,500,${mark}\n`;
  const MARKS = [
    '',
    'NaN',
    'n/a',
    '#N/A',
    '-',
    '-99',
    '-99.9',
    '-999',
    '-999.99',
    '-9999',
    '-9999.0',
    '9999',
    '9999.99',
    '-32768',
    '99999',
    '-3.4e38',
    '1.70141e38',
  ];

  it.each(MARKS)('marked as "%s" is no height and no value', (mark) => {
    expect(heights(withHeight(mark))).toEqual([600, 700, 1100, null]);
    expect(names(withValue(mark))).toEqual(['A', 'B', 'C']);
    expect(notes(withValue(mark))).toMatch(/want of a value: 1 row, on these lines: 5/);
  });

  it('is not seen in a number that its neighbours bear out', () => {
    expect(heights(`${HEADER}A,1,2,-700,1\nB,1,2,-999,1\nC,1,2,999,1\n`)).toEqual([-700, -999, 999]);
    expect(heights(`${HEADER}A,1,2,9990,1\nB,1,2,9999,1\n`)).toEqual([9990, 9999]);
    expect(values(`${HEADER}A,1,2,0,-80\nB,1,2,0,-99.9\nC,1,2,0,99.9\n`)).toEqual([-80, -99.9, 99.9]);
    expect(values('lat,lon,value (µGal)\n1,2,-999\n1,2,-800\n')).toEqual([-0.999, -0.8]);
    expect(values('lat,lon,value (nm/s²)\n46,2,9805434600\n', 'gravity')).toEqual([980543.46]);
  });

  it('is no sigma, and no station', () => {
    expect(
      records('lat,lon,value,sigma\n1,2,3,-999\n1,2,3,9999\n').map(({ sigma }) => rounded(sigma)),
    ).toEqual([null, 0.09999]);
    for (const mark of [-999, 9999])
      expect(() => read(`id,lat,lon,height\nA,1,2,${mark}\n`, 'stations')).toThrow(
        /line 2: height is .*the mark of an unknown/,
      );
  });

  it('in a pass is told by the curve', () => {
    const pass = (...rates) => [
      ...records(
        `station,satellite,time,range-rate\n${rates.map((rate, row) => `A,S,2020-01-01T00:0${row},${rate}\n`).join('')}`,
        'doppler',
      )[0].rangeRates,
    ];
    expect(pass(-1500, -999, -480, -9999, 'NaN', 1000)).toEqual([-1500, -999, -480, 1000]);
    expect(pass(-999, 3000, 3500)).toEqual([3000, 3500]);
  });
});

describe('a row of statistics', () => {
  it.each([
    'Total,139.8,32.1,2400,66',
    'Mean,46.6,10.7,800,22',
    'AVERAGE (n = 3),46,10,800,22',
    'Line 1 Total,,,,66',
    'Summe;',
    'avg,46.6,10.7,800,22\nmin,46.0,10.0,600,10\nmax,47.3,11.6,1100,36\nsd,0.66,0.82,264.6,13.1',
    'MEAN,46.6,10.7,800,22',
    'rms,,,,24.5',
    ',46.6,10.7,800,22',
    'Source: the survey of 2019',
  ])('such as %j is no point and no station', (footer) => {
    const text = `${HEADER}${ROWS}\n${footer.replace(';', '')}\n`;
    expect(names(text)).toEqual(['A', 'B', 'C']);
    expect(names(text.replace('value', 'sigma'), 'stations')).toEqual(['A', 'B', 'C']);
    expect(notes(text)).toMatch(/skipped as (?:totals or statistics|comments): 6/);
  });

  it('may stand among the rows, or in a column of numbers', () => {
    expect(names(`${HEADER}${ROWS}Subtotal,1,2,3,4\n${HEADER}D,1,2,3,4\n`)).toEqual(['A', 'B', 'C', 'D']);
    expect(values('lat,lon,value\n1,2,3\nMean,2,3\n')).toEqual([3]);
  });

  it.each(['MAX', 'MEAN', 'Mean Creek', 'N', ''])('is not seen in a point called "%s"', (name) =>
    expect(records(`${HEADER}${ROWS}${name},46.2,10.2,650,15\n`)).toHaveLength(4),
  );
});

describe('a line that begins with # or %', () => {
  it('is a row if it is complete', () => {
    const text = `${HEADER}#12,46,10,600,10\n%7,46,10,600,10\n# 13,46,10,600,10\n#checked,by,two,of,us\n#14,46\nB,46,10,600,10\n`;
    expect(records(text).map(({ name, excluded }) => [name, excluded])).toEqual([
      ['#12', false],
      ['%7', false],
      ['B', false],
    ]);
    expect(notes(text)).toMatch(/comments: 4, 5, 6/);
    expect(names('1 46 10 600 10\n#2 46 10 600 10 # moved\n')).toEqual(['1', '#2']);
    expect(values('lat,lon,value\n#46,10,1\n46,10,2\n')).toEqual([2]);
  });

  it('is kept out of use where it looks set aside', () => {
    const text = `${HEADER}P1,46,10,600,10\n#P2,46,10,600,10\nP3,46,10,600,10\n`;
    expect(records(text).map(({ excluded }) => excluded)).toEqual([false, true, false]);
    expect(notes(text)).toMatch(/commented out.*#P2/);
  });
});

describe('a quoted cell', () => {
  it('may hold line breaks, and later lines keep their numbers', () => {
    const text =
      'id,lat,lon,"height\n(ft)",value,remark\n"Old\nmill",46,10,1000,1,"by the\n\n""red"" door, 2 m"\nB,46,10,0,2,\n';
    expect(records(text)).toMatchObject([{ name: 'Old mill', height: 304.8 }, { name: 'B' }]);
    expect(() => read(`${text}C,x,10,0,2,\n`)).toThrow(/line 8: lat/);
  });

  it('does not swallow rows between stray quotation marks', () =>
    expect(() => read(`${HEADER}"A,46,10,600,10\nB,46,10,600,10\nC",46,10,600,10\n`)).toThrow(
      /line 2: a quotation mark/,
    ));
});

describe('a number', () => {
  it.each([
    [`${HEADER}${ROWS}D,46.5,10.5,"1,234",5.5\n`, /line 5: height is "1,234", which may mean 1.234 or 1234/],
    ['lat\tlon\theight\tvalue\n46.125\t10.5\t1,234\t1.125\n', /line 2: height is "1,234"/],
    [`${HEADER}${ROWS}D,46.5,10.5,1,234,5.5\n`, /line 5: .* If height is "1,234"/],
    [
      'id,lat,lon,height,value,sigma\nA,46.5,10.5,600,5.5,\nD,46.5,10.5,1,234,5.5,\n',
      /line 3: .* If height is "1,234"/,
    ],
  ])('in doubt is blamed in its own column: %#', (text, message) =>
    expect(() => read(text)).toThrow(message),
  );

  it('is settled by the others', () => {
    expect(heights('lat;lon;height;value\n46,125;10;1,234;5\n')).toEqual([1.234]);
    expect(heights('lat,lon,height,value\n46,10,"1,234","980,543.46"\n', 'gravity')).toEqual([1234]);
    expect(heights('lat;lon;height;value\n46;10;1.234;980.543,46\n', 'gravity')).toEqual([1234]);
    expect(values('lat;lon;value\n46.5;10.5;1.125\n46.5;10.5;2.5\n46.5;10.5;3.5\n46.5;10.5;12,5\n')).toEqual([
      1.125, 2.5, 3.5, 12.5,
    ]);
  });

  it('is the same in the style of any country', async () => {
    const styles = ['en-US', 'de-DE', 'fr-FR', 'de-CH', 'sv-SE'].map(
      (locale) => new Intl.NumberFormat(locale, { minimumFractionDigits: 2 }),
    );
    await fc.assert(
      fc.property(fc.integer({ min: -2e9, max: 2e9 }), fc.constantFrom(...styles), (hundredths, style) => {
        expect(readNumber(style.format(hundredths / 100), 'it')).toBe(hundredths / 100);
      }),
    );
  });

  it.each(['1,23,4', '1.2.3', '12 5', '0x10', '1e999', '1,234.5,6', '--1', '.'])('is not %s', (text) =>
    expect(() => readNumber(text, 'it')).toThrow(/not a number/),
  );
});

describe('an angle in several columns', () => {
  // 30′36″ is 0.51°, and 15′18″ is 0.255°.
  const placeOf = (heading, cells, options) => {
    const [{ position }] = records(`id,${heading},height\nA,${cells},100\n`, 'stations', options);
    const { latitude, longitude } = toGeodetic(position);
    return [latitude, longitude].map((angle) => rounded(angle / DEGREE));
  };
  const PARTS = [
    'lat',
    'lat-min',
    'lat-sec',
    'lat-hemisphere',
    'lon',
    'lon-min',
    'lon-sec',
    'lon-hemisphere',
  ];

  it.each([
    ['LatD,LatM,LatS,NS,LonD,LonM,LonS,EW', '35,30,36,S,66,15,18,W'],
    ['lat_d,lat_m,lat_s,lat_h,lon_d,lon_m,lon_s,lon_h', '35,30,36,S,66,15,18,W'],
    ['Lat (deg),Lat (min),Lat (sec),Lon (deg),Lon (min),Lon (sec)', '-35,30,36,-66,15,18'],
    ['lat,lon,lat_min,lon_min,lat_sec,lon_sec', '-35,-66,-30,-15,-36,-18'],
    ['lat,lon,lat_dir,lon_dir', '35.51,66.255,South,West'],
    ['side,Latitud,minutos,side,Longitud,minutos', 'S,35,30.6,O,66,15.3'],
    ['lat,lon', '35°30′36″ S,66°15′18″ O'],
    ['a,b,c,d,e,f,g,h2', '35,30,36,S,66,15,18,W', { columns: ['id', ...PARTS, 'height'] }],
  ])('is read from %s', (...call) => expect(placeOf(...call)).toEqual([-35.51, -66.255]));

  it('is read under two rows of headings', () => {
    const text =
      'Name,Latitude,,,,Longitude,,,,Height\n,Deg,Min,Sec,N/S,Deg,Min,Sec,E/W,ft\nA,35,30,36,S,66,15,18,W,1000\n';
    const [{ latitude, longitude, height }] = records(text, 'points');
    expect([latitude / DEGREE, longitude / DEGREE, height].map(rounded)).toEqual([-35.51, -66.255, 304.8]);
  });

  it('takes no column that may be something else', () => {
    expect(placeOf('lat,lon,m', '35,66,15')).toEqual([35, 66]);
    expect(() => placeOf('lat,lon,course', '35,66,W')).toThrow(/"course" may give the hemisphere of lon/);
  });

  it.each(["30'", '35°15″', "35 15''"])('is not %s, which lacks a part', (text) =>
    expect(() => placeOf('lat,lon', `${text},10`)).toThrow(/not an angle/),
  );

  it('keeps the sign of no degrees', () => {
    expect(placeOf('lat,min,lon,min', '-0,30,0,-15')).toEqual([-0.5, -0.25]);
  });

  it('takes O for east in a German table, and asks where it may be either', () => {
    expect(placeOf('Breite,Länge', '48 N,11.5 O')).toEqual([48, 11.5]);
    expect(placeOf('lat,lon', '48.4 N,4.5 O')).toEqual([48.4, -4.5]);
    expect(() => placeOf('lat,lon', '48 N,11.5 O')).toThrow(/O may mean east/);
    expect(() => read('lat,lon,value\n1,78 W,3\n35,139 O,3\n')).toThrow(/line 3: .*O may mean east/);
  });

  it('is not cut to whole degrees under unknown headings', () =>
    expect(() => placeOf('lat,p,q,lon,r,t', '35,30,36,66,15,18')).toThrow(/"p" may hold their minutes/));
});

describe('a table of passes', () => {
  const table = (heading, ...times) =>
    `station,satellite,${heading},range-rate\n${times.map((time) => `A,S,${time},1\n`).join('')}`;
  const startOf = (...call) => formatEpoch(records(...call)[0].start);

  // Day 43812 is 2019-12-13 in a spreadsheet; MJD 43874 was 1979-01-01.
  it('must say what its day numbers count, where they may be either', () => {
    expect(() => read(table('time', 43812.5), 'doppler')).toThrow(
      /1978-10-31 .* 2019-12-13 .*import.dayNumbers/,
    );
    expect(startOf(table('time', 43812.5), 'doppler', { dayNumbers: 'spreadsheet' })).toBe(
      '2019-12-13T12:00:00Z',
    );
    expect(startOf(table('MJD', 43812.5), 'doppler')).toBe('1978-10-31T12:00:00Z');
    expect(startOf(table('time', 43812.5, 58000), 'doppler')).toBe('1978-10-31T12:00:00Z');
  });

  it('is not split by a slip in a name', () => {
    const rows = ['brus', 'BRUS', 'BRUS.', 'ＢＲＵＳ'].map(
      (name, row) => `${name},S,2020-01-01T00:0${row},1\n`,
    );
    expect(records(table('time') + rows.join(''), 'doppler')).toMatchObject([
      { station: 'BRUS', times: { length: 4 } },
    ]);
  });
});

it('refuses values that cannot be of their kind', () => {
  expect(() => read('lat,lon,value\n1,2,978100\n1,2,978101\n1,2,978102\n')).toThrow(
    /may be measured gravity.*import.as/,
  );
  expect(() => read('lat,lon,value,quantity\n1,2,3,disturbance\n')).toThrow(/its quantity is disturbance/);
});
