import { beforeAll, expect, it } from 'vitest';
import { hdf5Netcdf } from '../support/grid-files.ts';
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
