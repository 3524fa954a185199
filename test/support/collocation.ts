import { addCovariances, tabulateCovariances } from '../../core/collocation/assembly.ts';
import { signalCount } from '../../core/collocation/signals.ts';
import { COLLOCATION_TASKS } from '../../core/collocation/tasks.ts';
import { DEGREE } from '../../core/earth/constants.ts';
import { rowOf, Workspace } from '../../core/numeric/workspace.ts';

export const workspace = new Workspace();

/** Runs the pool's tasks in the calling thread. */
export const executor = Object.fromEntries(
  Object.entries(COLLOCATION_TASKS).map(([name, task]) => [name, async (input) => task(workspace, input)]),
);

/** From rows of latitude and longitude in degrees, and height. */
export const sitesOf = (rows) => ({
  latitude: Float64Array.from(rows, ([latitude]) => latitude * DEGREE),
  longitude: Float64Array.from(rows, ([, longitude]) => longitude * DEGREE),
  height: Float64Array.from(rows, ([, , height]) => height),
});

export const scatter = (random, count, [latitude, longitude], size, top = 2000) =>
  sitesOf(
    Array.from({ length: count }, () => [
      latitude + size * (random.uniform() - 0.5),
      longitude + (size * (random.uniform() - 0.5)) / Math.cos(latitude * DEGREE),
      top * random.uniform(),
    ]),
  );

export function covarianceRows(
  model,
  rows,
  columns,
  tables = tabulateCovariances(model, rows, columns),
  space = workspace,
) {
  const count = (sets) => sets.reduce((total, set) => total + signalCount(set), 0);
  return space.scope(() => {
    const matrix = space.matrix(count(rows), count(columns));
    addCovariances(space, tables, matrix, rows, columns);
    return Array.from({ length: matrix.rows }, (_, row) => [...rowOf(matrix, row)]);
  });
}
