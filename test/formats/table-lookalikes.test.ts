import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { readFile } from '../support/any-file.ts';

// Columns, rows and numbers that look like something that they are not.
// All values are made up. Each expected value is read off the table's own text.
const records = (text, as = 'anomaly') => readFile(Buffer.from(text), { as }).contents.records;
const rounded = (value) => value && Number(value.toFixed(8));
const names = (text) => records(text).map(({ name }) => name);

describe('a position', () => {
  // 30′36″ is 0.51°, and 15′18″ is 0.255°.
  const placeOf = (headings, cells) => {
    const [{ latitude, longitude }] = records(`${headings}\n${cells}\n`, 'points');
    return [latitude, longitude].map((angle) => rounded(angle / DEGREE));
  };

  it.each([
    ['lat,lon,sec', '-35.51,-66.255,36000'],
    ['lat,lon,NS,EW', '-35.51,-66.255,1.2,3.4'],
    ['lat,lon,NS,EW', '-35.51,-66.255,S,W'],
    ['order,lat,lon,class', 'S,-35.51,-66.255,x'],
    ['lat,lon,GPS latitude,GPS longitude', '-35.51,-66.255,-35.5101,-66.2551'],
    ['Lat (DMS),Lon (DMS),Lat (deg),Lon (deg)', '35 30 36 S,66 15 18 W,-35.51,-66.255'],
    ['lat_d,lat_m,lon_d,lon_m,Latitude,Longitude', '35,30.6,66,15.3,-35.51,-66.255'],
    ['lat,Min,Sec,lon,Min.1,Sec.1', '-35,30,36,-66,15,18'],
    ['lat,Unnamed: 1,lon,Unnamed: 3', '-35,30.6,-66,15.3'],
    ['lat,lon,min_lat,min_lon', '-35,-66,30.6,15.3'],
    ['lat (deg),lon (deg),lat (arcmin),lon (arcmin)', '-35,-66,30.6,15.3'],
    ['lat_m,lat_d,lon_m,lon_d', '30.6,-35,15.3,-66'],
    ['lat,min,lon,min', '-35,30.6,-66,15.3\n1.5,,2.5,\n1.5,,2.5,'],
    ['lat,min,Hem,lon,min,Hem', '35,30.6,S,66,15.3,W'],
    ['lat,sentido,lon,sentido', '35.51,Sur,66.255,Oeste'],
    ['lat,lon,remark,hemisphere', '35.51,-66.255,x,S'],
    ['"lat" "lon" "remark"', '"1" -35.51 -66.255 "x"'],
  ])('is read from %s', (...call) => expect(placeOf(...call)).toEqual([-35.51, -66.255]));

  it('is not moved by the bounds of its block, or by a letter that changes nothing', () => {
    expect(placeOf('lat,lon,lat_min,lat_max', '45,10,44,46')).toEqual([45, 10]);
    expect(placeOf('lat,lon,class', '45.5,10.5,E')).toEqual([45.5, 10.5]);
  });

  it.each([
    ['lat,lon,remark,a,b', '35.51,66.255,x,S,W', /"a" may give the hemisphere of lat/],
    ['lat,min,lon,q', '35,30,66,15', /"q" may hold their minutes/],
    ['lat,min,sec,lon,min,sec', '35,30,,66,15,18', /line 2: lat-sec is missing/],
    ['lat,lat,lon,lon', '35,30.6,66,15.3', /two columns are both lat/],
  ])('is asked for under %s', (headings, cells, message) =>
    expect(() => placeOf(headings, cells)).toThrow(message),
  );
});

describe('a heading', () => {
  const heightsOf = (headings, cells) => {
    const [{ height, ellipsoidalHeight }] = records(`lat;lon;value;${headings}\n46;10;5;${cells}\n`);
    return [height, ellipsoidalHeight].map(rounded);
  };

  it.each([
    ['h;Hn', '350;304.8'],
    ['h;H_DHHN2016', '350;304.8'],
    ['Hauteur ellipsoïdale;Altitude', '350;304.8'],
    ['Höhe (ell.);Höhe [m ü. NN]', '350;304.8'],
    ['NAD83 ellipsoid height;elev_feet', '350;1000'],
    ['h_ell;Height..ft.', '350;1000'],
    ['h_ell;Elev (ft);Elev (m)', '350;1000;304.8'],
    ['h;H;Time (UTC);Time (local);Line;Line No', '350;304.8;10:00;12:00;L1;1'],
  ])('gives both heights in %s', (...call) => expect(heightsOf(...call)).toEqual([304.8, 350]));

  it('h is in doubt beside the H of an unknown datum, but not beside its error', () => {
    expect(() => heightsOf('h;H_Kronstadt', '350;304.8')).toThrow(/"h" may count from the ellipsoid/);
    expect(heightsOf('h;H_err', '350;0.1')).toEqual([350, undefined]);
  });
});

describe('a table of points', () => {
  const TABLE = 'id,lat,lon,height,value\nA,46.0,10.0,600,10\nB,46.5,10.5,700,20\nC,47.3,11.6,1100,36\n';

  it.each([
    'Overall mean,46.6,10.7,800,22',
    'Mean anomaly,,,,22',
    'min,46.0,10.0,600,10\nrange,1.3,1.6,500,26',
    ',,,Mean:,22\n,,,Std:,13.1',
    '#D,46,10,600,10 doubtful',
    '#D,46,10,600,10,moved',
    'END',
    ...['999', '99.99', '-999.25', '<NA>', 'n.d.', '#NV'].map((mark) => `D,46,10,600,${mark}`),
  ])('has no point in %j', (row) => expect(names(`${TABLE}${row}\n`)).toEqual(['A', 'B', 'C']));

  it('has no statistics for points when it begins in the second column', () =>
    expect(names(`${TABLE}max,47.3,11.6,1100,36\n`.replace(/^(?=.)/gm, ','))).toEqual(['A', 'B', 'C']));

  it('has statistics in an unread column of names, but not in one of categories', () => {
    expect(records(`${TABLE}Mean,46,10,800,22\nD,46,10,600,10\n`.replace('id', 'Ort'))).toHaveLength(4);
    expect(records('type,lat,lon,value\npoint,1,2,3\nmean,2,3,4\npoint,3,1,2\nmean,4,4,1\n')).toHaveLength(4);
  });

  it('keeps a filling station, a height of 999.9 m and a point without a sigma', () =>
    expect(records('id,lat,lon,height,value,sigma\nStation Total,5,10,999.9,1,-99\n')).toMatchObject([
      { name: 'Station Total', height: 999.9, sigma: null },
    ]));

  it('has decimal commas between semicolons, though each has three digits', () => {
    const text = 'lat;lon;height\n47;8;432,125\n';
    expect(records(`${text}48;8;12,345\n`, 'points').map(({ height }) => height)).toEqual([432.125, 12.345]);
    expect(() => records(text, 'points')).toThrow(/may mean 432.125 or 432125/);
  });
});

describe('a table of passes', () => {
  const passesOf = (...rows) =>
    records(
      `station,satellite,range-rate,time\n${rows.map((row, minute) => `${row},2020-01-01T00:0${minute}\n`).join('')}`,
      'doppler',
    ).map(({ station, rangeRates, excluded }) => [station, [...rangeRates], excluded]);

  it('keeps a true -999 where its curve flattens', () =>
    expect(passesOf('A,S,-999', 'A,S,-900', 'A,S,-500')).toEqual([['A', [-999, -900, -500], false]]));

  it('keeps a station called MAX whose value is the largest', () =>
    expect(passesOf('A,S,5', 'A,S,1', 'MAX,S,5').at(-1)).toEqual(['MAX', [5], false]));

  it('keeps a row that was commented out, but not in use', () =>
    expect(passesOf('A,S,1', '#A,S,2', 'A,S,3')).toEqual([
      ['A', [1, 3], false],
      ['#A', [2], true],
    ]));
});
