import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { formatEpoch } from '../../core/earth/time.ts';
import { readFile } from '../support/any-file.ts';
import { expectWithin } from '../support/numbers.ts';

const records = (text, as, options) => readFile(Buffer.from(text), { as, ...options }).contents.records;

describe('an angle', () => {
  const COLUMNS = ['id', 'lat', 'lon', 'height', 'value'];
  const PACKED = 'id,lat (dms),lon (dms),h,dg\n1,-35.3036,16.1518,1500,3\n';
  const BARE = '1 -35 30 36 16 15 18.0 1500 3\n';

  // 30′36″ is 0.51°, and 15′18″ is 0.255°.
  it.each([
    ['under headings set to the right', 'id       lat      lon    h dg\n 1 -35 30 36 16 15 18 1500  3\n'],
    ['between spaces, before a remark', 'id lat lon h dg remark\n1 35 30 36 S 16 15 18 E 1500 3 new mark\n'],
    ['with its letter apart', 'id h dg lat lon remark\n1 1500 3 S 35.51 E 16.255 old\n'],
    ['without a header', BARE, { columns: COLUMNS }],
    [
      'in three columns',
      'id,lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec,h,dg\n1,-35,30,36,16,15,18,1500,3\n',
    ],
    ['under merged headings', 'id;h;dg;Latitude;;;Longitude;;\n1;1500;3;-35;30;36,0;16;15;18,0\n'],
    ['with a column for its letter', 'id,lat,N/S,lon,E/W,h,dg\n1,35.51,S,16.255,E,1500,3\n'],
    ['counted southwards', 'id,Lat (°S),Lon (decimal degrees),h (m a.s.l.),dg\n1,35.51,16.255,1500,3\n'],
    ['with letters or dashes', 'id,lat,lon,h,dg\n1,35-30-36S,16d15m18s,1500,3\n'],
    ['packed', PACKED, { units: { lat: 'dd.mmss', lon: 'dd.mmss' } }],
    ['below a title that names columns', 'Survey, lat, lon\nid,lat,lon,h,dg\n1,-35.51,16.255,1500,3\n'],
    ['between spaces, below headings with commas', '# id, lat, lon, h, dg\n1 -35.51 16.255 1500 3\n'],
  ])('is read %s', (_, text, options) => {
    const [{ name, latitude, longitude, height, value }] = records(text, 'anomaly', options);
    expect(name).toBe('1');
    expectWithin(
      [latitude / DEGREE, longitude / DEGREE, height, value * 1e5],
      [-35.51, 16.255, 1500, 3],
      1e-9,
    );
  });

  it('keeps its degrees from a name of two words in fixed columns', () => {
    const text = 'id            lat       lon dg\nOld mark 35 30 36  16 15 18  3\n';
    expect(records(text, 'anomaly')[0]).toMatchObject({
      name: 'Old mark',
      latitude: expect.closeTo(35.51 * DEGREE, 9),
    });
  });

  it('is not made of whole numbers in columns that are skipped', () => {
    const [point] = records(BARE, 'anomaly', { columns: [...COLUMNS, 'skip'] });
    expectWithin([point.latitude / DEGREE, point.longitude / DEGREE], [-35, 30], 1e-9);
  });

  it.each([
    [PACKED, /line 2: lat is "-35.3036", one number .*dd\.mmss/],
    ['lat,lon,dg\n35.5-,16,3\n', /not an angle/],
    [BARE, /may be in degrees, minutes and seconds/],
    ['lat,lon (°W),dg\n35,-106,3\n', /both negative and W/],
  ])('is refused where it is ambiguous', (text, message) => {
    expect(() => records(text, 'anomaly')).toThrow(message);
  });
});

it.each([
  // GPS time was 18 s ahead of UTC in 2019, and TAI 37 s.
  ['Time (GPS)', '2019-12-02 14:30:23'],
  ['Date (TAI)', '2019-12-02 14:30:42'],
  ['year,month,day,hour,minute,second', '2019,12,2,14,30,5'],
  ['date,hour,min,sec', '2019-12-02,14,30,5'],
  ['year,doy,sod', '2019,336,52205'],
  ['mjd,seconds', '58819,52205'],
  ['time,seconds', '2019-12-02T14:30:05,77'],
  ['time', '20191202T143005Z'],
])('reads the time of a pass from %s', (headings, cells) => {
  const [{ start }] = records(
    `Station ID,Satellite Name,${headings},range-rate\nA,S,${cells},1\n`,
    'doppler',
  );
  expect(formatEpoch(start)).toBe('2019-12-02T14:30:05Z');
});
