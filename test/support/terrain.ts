import { DEGREE } from '../../core/earth/constants.ts';
import { TERRAIN_TASKS } from '../../core/field/terrain/effects.ts';
import { Workspace } from '../../core/numeric/workspace.ts';

const workspace = new Workspace();

/** Runs the tasks in this thread. */
export const terrainPool = Object.fromEntries(
  Object.entries(TERRAIN_TASKS).map(([name, task]) => [name, async (input) => task(workspace, input)]),
);

/** A simulated square grid about a centre. All angles are in degrees, those given to `heightAt` from the centre. */
export function gridAbout([latitude, longitude], half, step, heightAt) {
  const count = 2 * Math.round(half / step) + 1;
  const offset = (index) => (index - (count - 1) / 2) * step;
  return {
    south: (latitude + offset(0)) * DEGREE,
    west: (longitude + offset(0)) * DEGREE,
    latitudeStep: step * DEGREE,
    longitudeStep: step * DEGREE,
    rows: count,
    columns: count,
    values: Float64Array.from({ length: count * count }, (_, cell) =>
      heightAt(offset(Math.floor(cell / count)), offset(cell % count)),
    ),
  };
}

/** From rows of latitude, longitude (degrees) and height. */
export const sitesOf = (rows) => ({
  latitude: Float64Array.from(rows, (row) => row[0] * DEGREE),
  longitude: Float64Array.from(rows, (row) => row[1] * DEGREE),
  height: Float64Array.from(rows, (row) => row[2]),
});

/** Simulated mountains, with waves from 200 km down to 8 km whose heights fall with their length. */
export function mountains(north, east) {
  let height = 2000;
  for (let wave = 0; wave < 15; wave++) {
    const phase = 3.5 * 1.26 ** wave * (north * Math.cos(2.4 * wave) + east * Math.sin(2.4 * wave));
    height += 350 * 0.88 ** wave * Math.sin(phase + wave * wave);
  }
  return height;
}
