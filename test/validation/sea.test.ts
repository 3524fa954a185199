import { expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { wholeGrid } from '../../core/field/raster/raster.ts';
import { groundAndSurface } from '../../core/field/terrain/heights.ts';
import { floodTerrain, liesUnderSea } from '../../core/field/terrain/sea.ts';
import { Inputs } from '../../project/framework/inputs.ts';
import { builtInCoastline } from '../../project/reference-data.ts';
import { withProject } from '../../project/store/project-file.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox } from '../support/projects.ts';
import { data, linesOf } from './data.ts';

// Which places are sea is common geography.

const box = sandbox();
const sea = { mask: () => () => undefined, coastline: builtInCoastline() };

it("tells ETOPO1's dry basins from its seas", async () => {
  await projectIn(box, 'etopo').importPath(data('gravity/topography/etopo1-0.5deg.nc.gz'), { as: 'terrain' });
  const given = await withProject(box.path('etopo.plumb'), (project) =>
    new Inputs(project).read('terrain').map((grid) => wholeGrid(grid)),
  );
  const { grids } = floodTerrain(given, sea);
  const at = ([latitude, longitude]) => groundAndSurface(grids, latitude * DEGREE, longitude * DEGREE);
  // Qattara, and the plain north of the Caspian.
  for (const [ground, surface] of [
    [29.5, 27],
    [47.5, 49.5],
  ].map(at)) {
    expect(ground).toBeLessThan(-10);
    expect(surface).toBe(ground);
  }
  // The Black Sea, the Baltic, the Persian Gulf, the Pacific at 180°, and the Caspian.
  expect(
    [
      [43, 34],
      [57, 20],
      [27, 52],
      [0, 180],
      [39, 51],
    ].map((place) => at(place)[1]),
  ).toEqual([0, 0, 0, 0, -28]);
});

it('finds all 200 South African stations with a negative height at sea', () => {
  const places = linesOf('gravity/south-africa/south-africa-gravity.ast.gz')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .map(([latitude, longitude, height]) => ({
      latitude: latitude * DEGREE,
      longitude: longitude * DEGREE,
      height,
    }));
  expect(places.filter((place) => liesUnderSea(sea, [], place))).toHaveLength(200);
});
