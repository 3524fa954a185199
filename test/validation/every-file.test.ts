import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readDoptrack } from '../../core/formats/tracking/doptrack.ts';
import { sum } from '../../core/numeric/statistics.ts';
import { readAnyFile } from '../support/any-file.ts';
import { data } from './data.ts';

const FILES = readdirSync(data('.'), { recursive: true, withFileTypes: true })
  .filter((entry) => entry.isFile())
  .map(({ parentPath, name }) => relative(data('.'), join(parentPath, name)).replaceAll('\\', '/'));

// What is counted in the imported records.
const records = (all) => all.length;
const epochs = (all) => sum(all, ({ times }) => times.length);
const nodes = (all) => sum(all, ({ values }) => values.length);
const degree = ([model]) => model.degree;

// Counts made from the text, without the readers.
const lines = (pattern) => (text) => text.split('\n').filter((line) => pattern.test(line)).length;
const stated = (key) => (text) => Number(new RegExp(`${key}\\s+(\\d+)`).exec(text)[1]);
const numbersAfterLabel = (text) => text.trim().split(/\s+/).length - 6;
const estimates = (text) => lines(/ STAX /)(text.split('SOLUTION/ESTIMATE')[1]);

/** Pattern, kind, what to count, the count expected, options. Plain numbers are from the data's README unless noted. */
const IMPORTED = [
  [/\/nmfa(-egm96.*)?$/, 'anomaly', records, 2920, { as: 'anomaly' }],
  [/airborne\/.*\.xyz/, 'anomaly', records, lines(/^ *\d/)],
  [/\/nmdfv$/, 'deflection', records, 384, { as: 'deflection' }],
  [/\/nmgpslev/, 'geoid-height', records, 20, { as: 'geoid-height' }],
  [/\/nmzeta.*\.dat$/, 'height-anomaly', records, 20, { as: 'height-anomaly' }],
  [/\/nm\.h2$/, 'points', records, 121, { as: 'points' }],
  [/\/nm\.h2-/, 'height-anomaly', records, 121, { as: 'height-anomaly' }],
  [/\/nmdtm\.gz$/, 'terrain', ([finest]) => nodes([finest]), 420 * 360, { as: 'terrain' }],
  [/\/nmdtm5$/, 'terrain', nodes, 42 * 36, { as: 'terrain' }],
  [/\/nmdtm30$/, 'terrain', nodes, 21 * 18, { as: 'terrain' }],
  [/\.gri$/, 'grid', nodes, numbersAfterLabel],
  [/\.gdf$/, 'grid', nodes, stated('number_of_gridpoints')],
  [/isg2-example/, 'grid', nodes, 4 * 6],
  [/isg1-example/, 'grid', nodes, (text) => stated('nrows\\s*=')(text) * stated('ncols\\s*=')(text)],
  [/g1999u06/, 'grid', nodes, (18 * 60 + 1) * (19 * 60 + 1)],
  [/egm96_15\.gtx/, 'grid', nodes, 721 * 1440],
  [/etopo1-0\.5deg/, 'terrain', nodes, 361 * 721],
  [/geoid-0\.5deg/, 'grid', nodes, 361 * 721],
  [/south-africa-topography/, 'terrain', nodes, 171 * 211, { as: 'terrain' }],
  // These two sizes are from gdalinfo.
  [/sageoid2010/, 'grid', nodes, 313 * 409],
  [/test_nodata/, 'grid', nodes, 4 * 4],
  [
    /south-africa-gravity/,
    'gravity',
    records,
    14559,
    { as: 'gravity', columns: ['lat', 'lon', 'height', 'value'] },
  ],
  [/five-points/, 'points', records, 5, { as: 'points', columns: ['lat', 'lon', 'height', 'skip'] }],
  [/six-points/, 'geoid-height', records, 6, { as: 'geoid-height', columns: ['lat', 'lon', 'value'] }],
  [/nine-points/, 'anomaly', records, 9, { as: 'anomaly' }],
  ...Object.entries({
    'EGM96.gfc': 360,
    'to362-table': 362,
    EGM2008_120: 120,
    EGM2008_90: 90,
    GGM05S: 180,
    'JGM3.gfc': 70,
    ITU_GGC16: 280,
    'EIGEN-6S4': 3,
    'eigen-6s-truncated': 20,
    g007: 8,
    'ITSG-Grace': 10,
    '21x21': 21,
    'eigen-6s.gfc': 240,
  }).map(([name, count]) => [new RegExp(name), 'model', degree, count]),
  // Beacons that give no count must be named in a note.
  [/cs2rx/, 'doppler', (all, notes) => all.length + notes[0].match(/[A-Z]{4}/g).length, 15],
  // One of the four beacons has no full count.
  [/ja3rx/, 'doppler', epochs, 19],
  [/ITRF2020/, 'stations', records, 198, { as: 'stations' }],
  [/ids19328/, 'stations', records, 49],
  [/ids19335/, 'stations', records, 51],
  [/SLRF2014/, 'stations', records, estimates],
  // SP3 marks an unknown position with zeros.
  [/\.sp3\.gz$/i, 'orbit', epochs, lines(/^P...(?! +0\.0+ +0\.0+ )/)],
  [/\.tle(\.gz)?$|smogp\.txt$/, 'elements', records, lines(/^1 .{60}/)],
  [/strf-.*\.dat$/, 'doppler', epochs, lines(/\S/)],
  [/strf-.*sites\.txt$/, 'stations', records, lines(/^\d{4} /)],
  [/doptrack\/data/, 'curve', epochs, 78388],
  [/doptrack\/metadata/, 'description', records, 98],
  [/TDMExample2|\.tdm$/, 'doppler', epochs, lines(/^\s*RECEIVE_FREQ_1/)],
  [/\.oem\./, 'orbit', epochs, lines(/^2022-/)],
  [/iridium\//, 'doppler', epochs, 436, { carrier: 1626270833 }],
  [/manoeuvres\//, 'manoeuvres', records, lines(/\S/)],
  [/fes2004/, 'tides', records, 18],
  [/SW-All/, 'weather', records, lines(/,(OBS|INT|PRD),/)],
  [
    /SpaceWeather/,
    'weather',
    records,
    (text) => stated('NUM_OBSERVED_POINTS')(text) + stated('NUM_DAILY_PREDICTED_POINTS')(text),
  ],
  [/finals2000A/, 'orientation', records, (Date.UTC(2027, 7, 21) - Date.UTC(1973, 0, 2)) / 864e5 + 1],
];

const NOT_IMPORTED = [
  [/README\.md$/, 'a description'],
  [/^gravimeter\/(?!.*README\.md$)/, "gravimeters' readings, for which there is no method"],
  [/\.log$/, "a log of GRAVSOFT's"],
  [/\/(cov)?table(_nmfa)?\.txt$|\.covt$|\.edg$/, "GRAVSOFT's covariances and degree variances"],
  [/header-only\.isg$/, 'a header without data, which is refused as cut short'],
  [/TDMExample[468]/, 'paths of two or four legs, which are refused'],
  [/OEMExample/, 'an orbit about Mars, which is refused'],
  [/\.orb\.gz$/, "GEORB's own format"],
  [/iers2010\//, 'series of nutation and tides, which are built in'],
  [/Leap_Second|tai-utc/, 'leap seconds, which are built in'],
];

const rowsFor = (list, name) => list.filter(([pattern]) => pattern.test(name));

it('has one entry for each file, and a file for each entry', () => {
  const entries = [...IMPORTED, ...NOT_IMPORTED];
  expect(FILES.filter((name) => rowsFor(entries, name).length !== 1)).toEqual([]);
  expect(entries.filter(([pattern]) => !FILES.some((name) => pattern.test(name)))).toEqual([]);
});

it.each(FILES.filter((name) => rowsFor(IMPORTED, name).length > 0))('imports %s', async (name) => {
  const [[, kind, count, expected, options]] = rowsFor(IMPORTED, name);
  const bytes = readFileSync(data(name));
  const text = () => String(name.endsWith('.gz') ? gunzipSync(bytes) : bytes);
  // These two are halves of passes, which radio.test.ts joins.
  const halves =
    name.includes('doptrack/') && (await readDoptrack({ name, bytes: gunzipSync(bytes) }, expect.fail));
  const { contents, notes } = halves
    ? { contents: { kind: halves[0].kind, records: halves } }
    : await readAnyFile(bytes, options);
  expect([contents.kind, count(contents.records, notes)]).toEqual([
    kind,
    typeof expected === 'number' ? expected : expected(text()),
  ]);
});
