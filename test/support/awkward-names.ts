import { importFiles } from '../../project/operations/import.ts';
import { runMethod } from '../../project/operations/run.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { QUIET_JOB, toCsv } from './projects.ts';

export const NAMES = ['<script>alert(1)</script>', '=1+1', "'; DROP TABLE stations;--"];
export const LETTERS = 'ξηζσγ′″²₀±Łódź-Жук';

/**
 * Made-up stations and gravity anomalies with those names, in data sets called by the first two.
 * The run `fit` adjusts simulated passes, and the run with the third name is a synthesis at the points.
 */
export async function awkwardProject({ path, write }) {
  const rows = [...NAMES, LETTERS, '北京'].map((id, row) => ({
    id,
    lat: 60 - 12 * row,
    lon: 170 + 9 * row,
    height: 10,
  }));
  const stations = rows.map((row) => ({ ...row, status: 'weighted', sigma: 1 }));
  const points = rows.map((row, value) => ({ ...row, value }));
  createProject(path('p.plumb'));
  await withProject(path('p.plumb'), async (project) => {
    const load = (file, table, options) =>
      importFiles(project, [path(write(file, toCsv(table)))], options, QUIET_JOB);
    const run = (method, name, settings) => runMethod(project, { method, name, settings }, QUIET_JOB);
    await load('stations.csv', stations, { as: 'stations', name: NAMES[0] });
    await load('points.csv', points, { as: 'anomaly', name: NAMES[1] });
    await run('simulate', 'truth', { degree: 2, orbits: '1500/90', hours: 12, interval: 120 });
    await run('orbit', 'fit', { degree: 2 });
    await run('synthesis', NAMES[2], { degree: 8, quantity: 'anomaly', at: NAMES[1] });
  });
  return path('p.plumb');
}
