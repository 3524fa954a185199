import { range } from 'd3-array';
import { beforeAll, expect, it } from 'vitest';
import { hdf5Netcdf, tiff } from '../support/grid-files.ts';
import { sandbox } from '../support/projects.ts';
import { button, dialog, page, pickImport, sitting } from '../support/window.ts';

// All values are made up.
const box = sandbox();
const openWindow = sitting(box);

/** Returns the stored grid, after `answer` has settled the wizard's complaint. */
async function importTerrain(name, complaint, answer) {
  await pickImport(name, 'A terrain model');
  await page.getByRole('alert').getByText(complaint).waitFor();
  await answer();
  await page.getByText(/: 1 grid\./).waitFor();
  await button('Import', dialog()).click();
  const [stem] = name.split('.');
  await page.getByRole('heading', { name: stem, exact: true }).waitFor();
  return box.table('p.plumb', stem, 'grids')[0];
}

beforeAll(async () => {
  const layer = (...values) => ({ over: ['lat', 'lon'], data: ['Float32', ...values] });
  const axis = (name) => ({ over: [name], data: ['Float64', 0, 1] });
  const variables = {
    lat: axis('lat'),
    lon: axis('lon'),
    bed: layer(1, 2, 3, 4),
    surface: layer(5, 6, 7, 8),
  };
  box.write('ice.nc', await hdf5Netcdf({ lat: 2, lon: 2 }, variables));
  box.write('alps.xyz', '46 10 1\n46 11 2\n47 10 3\n47 11 4\n');
  box.plumbline('new', 'p.plumb');
  await openWindow('p.plumb');
});

it('asks which variable of a NetCDF-4 file is meant', async () => {
  const choose = () => page.getByRole('textbox', { name: 'Band or variable' }).fill('surface');
  expect(await importTerrain('ice.nc', /bed, surface/, choose)).toMatchObject({ lowest: 5, highest: 8 });
});

it('asks for the order of bare coordinates', async () => {
  const choose = async () => {
    for (const [column, meaning] of ['lat', 'lon', 'value'].entries())
      await page.getByLabel(`Meaning of column ${column + 1}`).selectOption(meaning);
  };
  expect(await importTerrain('alps.xyz', /both orders/, choose)).toMatchObject({ south: 46, west: 10 });
});

it('makes one terrain model of tiles', async () => {
  const rows = Array.from({ length: 41 }, (_, row) => range(41).map((column) => 900 + row * column));
  for (const west of [10, 11]) box.write(`e${west}.tif`, tiff([{ rows, place: [west, 47, 0.025, 0.025] }]));
  await button('Import', page.getByRole('banner')).click();
  for (const name of ['e10.tif', 'e11.tif']) await button(name).click();
  await button('Choose').click();
  await page.getByRole('checkbox', { name: 'Tiles of one terrain model' }).check();
  await button('Import', dialog()).click();
  await page.getByRole('heading', { name: 'terrain', exact: true }).waitFor();
  expect(box.table('p.plumb', 'terrain', 'grids')).toMatchObject([{ west: 10 }, { west: 11 }]);
});
