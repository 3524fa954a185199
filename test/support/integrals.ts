import { rms, toCsv } from './projects.ts';

/** Synthesises a band of a model's degrees, and imports it as observations named `name`. */
export async function addBand(project, name, { quantity, keep = () => true, ...settings }) {
  await project.run('synthesis', { quantity, ...settings });
  const rows = (await project.rows('last', 'predictions')).filter(keep);
  const points = rows.map(({ lat, lon, height, value }) => ({ lat, lon, height, value, sigma: 0 }));
  await project.add(`${name}.csv`, toCsv(points), { as: quantity });
}

/** The RMS of the last run's `columns` less those of a synthesis, over the nodes that are not masked. */
export async function misfitToBand(project, columns, settings) {
  const computed = await project.rows('last', 'predictions');
  await project.run('synthesis', settings);
  const truth = await project.rows('last', 'predictions');
  const rows = [...computed.keys()].filter((row) => computed[row].value !== null);
  const over = (read) => rms(columns.flatMap((column) => rows.map((row) => read(row, column))));
  return {
    count: rows.length,
    misfit: over((row, column) => computed[row][column] - truth[row][column]),
    signal: over((row, column) => truth[row][column]),
    sigma: rms(rows.map((row) => computed[row].sigma)),
  };
}
