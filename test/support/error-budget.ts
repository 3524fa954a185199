import { range } from 'd3-array';
import { DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { gridSites } from '../../core/field/grid-synthesis.ts';
import { toDegree } from '../../core/field/harmonics.ts';
import { writeIcgem } from '../../core/formats/models/icgem.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { builtInModel } from '../../project/reference-data.ts';
import { projectIn } from './in-process.ts';
import { toCsv } from './projects.ts';

// Simulated throughout: a model whose errors differ by order, and cells whose errors grow to the east.
const random = seededRandom(1995);
export const STEP = 0.5;
export const layout = {
  south: 39 * DEGREE,
  west: 3 * DEGREE,
  latitudeStep: STEP * DEGREE,
  longitudeStep: STEP * DEGREE,
  rows: 25,
  columns: 33,
};
export const nodes = gridSites(layout, 0);
export const sigma = nodes.height.map((_, node) => 1 + (node % 33) / 8);
const drawErrors = (values) =>
  values.map((_, index) => (index < 3 ? 0 : Number((4e-9 * random.uniform() ** 2).toExponential(4))));
const base = toDegree(builtInModel(), 36);
export const model = { ...base, errors: { cosine: drawErrors(base.cosine), sine: drawErrors(base.sine) } };
export const PLACES = [
  [45, 11],
  [45.2, 11.6],
  [44.1, 9.3],
  [46.4, 13.1],
  [43.7, 12.8],
];
export const KERNEL = { model: 'stated', cap: 4, modificationDegree: 20 };

export const gravityTable = (noise) =>
  toCsv(
    range(sigma.length).map((node) => ({
      lat: 39 + STEP * Math.floor(node / 33),
      lon: 3 + STEP * (node % 33),
      height: 0,
      value: noise[node] / MILLIGAL,
      sigma: sigma[node],
    })),
  );

/** With the runs `geoid`, of stokes, and `budget`, of accuracy. The last point lies in the edge zone. */
export async function budgetProject(box) {
  const project = projectIn(box, 'errors');
  await project.add('stated.gfc', writeIcgem(model, []));
  await project.add('cells.csv', gravityTable(nodes.height), { as: 'anomaly' });
  await project.add(
    'marks.csv',
    toCsv([...PLACES, [39, 3]].map(([lat, lon], row) => ({ id: `P${row}`, lat, lon, height: 0 }))),
    { as: 'points' },
  );
  await project.run('stokes', { name: 'geoid', ...KERNEL, bias: 'none', at: 'marks' });
  await project.run('accuracy', { name: 'budget', lengths: '100,300,3000' });
  return project;
}
