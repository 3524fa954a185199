import { toCsv } from './projects.ts';

/**
 * Synthesises a model at the centres of cells of `step` degrees, and imports the values as a point set.
 * `change` may alter each row.
 */
export async function addGlobalSet(project, name, { step, reach = 90, change = (row) => row, ...settings }) {
  const [north, east] = [reach - step / 2, 180 - step / 2];
  await project.run('synthesis', { ...settings, grid: [-north, north, -east, east, step].join(',') });
  const rows = await project.rows('last', 'predictions');
  const points = rows.map(({ lat, lon, height, value }) => change({ lat, lon, height, value }));
  await project.add(`${name}.csv`, toCsv(points), { as: settings.quantity });
}
