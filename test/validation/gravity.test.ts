import { beforeAll, expect, it } from 'vitest';
import { sandbox } from '../support/projects.ts';
import { data, further, linesOf } from './data.ts';

// Precise orbits: CNES, the International DORIS Service and the ILRS analysis centres. EGM2008: NGA.
const { plumbline, read, run } = sandbox();
const MODEL = 'gravity/models/EGM2008_120.gfc.gz';
const ORBITS = [
  'ssasp501.b10170.e10181.D__',
  'ssaja102.b03007.e03017.DGS',
  'grgtop03.b97344.e97348.D_S',
  'grgja203.b08243.e08247.D_S',
  'ssaja320.b19330.e19340.DG_',
  'nsgf.orb.ajisai.211220.v00',
  'nsgf.orb.stella.v00',
];

beforeAll(() => {
  plumbline('new', 'p.plumb');
  plumbline('import', 'p.plumb', data(MODEL), '--name', 'M');
  plumbline(
    'import',
    'p.plumb',
    data('orbit/earth/finals2000A.all.gz'),
    ORBITS.map((name) => data(`orbit/sp3/${name}.sp3.gz`)),
  );
});

/** Straight from the text of two ICGEM files, with none of the product's code. */
function correlation(first, second, lowest, highest) {
  const [a, b] = [first, second].map((lines) =>
    lines
      .map((line) => line.trim().split(/\s+/))
      .filter(([key, degree]) => key === 'gfc' && degree >= lowest && degree <= highest)
      .flatMap((fields) => fields.slice(3, 5).map(Number)),
  );
  expect([a.length, b.length]).toEqual(
    [1, 1].map(() => (highest + 1) * (highest + 2) - lowest * (lowest + 1)),
  );
  const product = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0);
  return product(a, b) / Math.sqrt(product(a, a) * product(b, b));
}

it.each(['SPOT-5,Jason-1', ...further('TOPEX,Jason-2', 'Jason-2,Ajisai,Stella', 'Jason-3')])(
  'recovers degrees 8 to 15 of EGM2008 from %s',
  (satellites) => {
    const { summary, warnings } = run(
      'p.plumb',
      `layer --model M --degree 7 --blocks 1640 --arc-hours 3 --hours 168 --satellites ${satellites}`,
    );
    plumbline('export', 'p.plumb', 'last', 'layer.gfc');
    const [narrow, wide] = [15, 20].map((highest) =>
      correlation(read('layer.gfc').split('\n'), linesOf(MODEL), 8, highest),
    );
    console.log(
      `${satellites}: correlation ${narrow.toFixed(5)} in degrees 8-15 and ${wide.toFixed(4)} in 8-20; ${JSON.stringify(summary)}`,
    );
    // Frozen, as docs/validation.md gives them.
    expect(narrow).toBeGreaterThanOrEqual(
      {
        'SPOT-5,Jason-1': 0.99996,
        'TOPEX,Jason-2': 0.9986,
        'Jason-2,Ajisai,Stella': 0.9991,
        'Jason-3': 0.997,
      }[satellites],
    );
    expect(summary.correlation).toBeCloseTo(narrow, 6);
    // The IDS lists one manoeuvre in these spans: Jason-3's, on 2019-12-03 at 15:26.
    expect(warnings.filter((warning) => !/^No (space weather|ocean tide)/.test(warning))).toEqual(
      satellites === 'Jason-3'
        ? [expect.stringMatching(/manoeuvre: Jason-3 from 2019-12-03T13:59:23Z\.$/)]
        : [],
    );
  },
);
