import { describe, expect, it } from 'vitest';
import { classicNetcdf, hdf5Netcdf, readGrids } from '../support/grid-files.ts';

// All values are made up, and what they mean is from the CF conventions and GMT's manual.
const LAYOUT = [10.1, -20, 0.5, 1, 2, 3];
const DIMENSIONS = { lat: 2, lon: 3, time: 1 };
const AXES = {
  lat: { over: ['lat'], data: ['Float32', 10.1, 10.6], units: 'degrees_north' },
  lon: { over: ['lon'], data: ['Float64', -20, -19, -18] },
  time: { over: ['time'], data: ['Int32', 0] },
};
const Z = { over: ['lat', 'lon'], data: ['Float32', 1, 2, 3, 4, 5, 6] };

describe.each([
  ['classic NetCDF', classicNetcdf],
  ['NetCDF-4', hdf5Netcdf],
])('%s', (_, write) => {
  const read = async (variables, options = { as: 'terrain' }) =>
    (await readGrids(await write(DIMENSIONS, { ...AXES, ...variables }), options))[0];

  it.each([
    ['plain values', {}, [1, 2, 3, 4, 5, 6]],
    ['columns first, and one time', { over: ['time', 'lon', 'lat'] }, [1, 3, 5, 2, 4, 6]],
    ['depths', { positive: 'down' }, [-1, -2, -3, -4, -5, -6]],
    [
      'depths by their standard name',
      { standard_name: 'sea_floor_depth_below_geoid' },
      [-1, -2, -3, -4, -5, -6],
    ],
    ['depths by their long name', { long_name: 'Ocean depth' }, [-1, -2, -3, -4, -5, -6]],
    ['a direction in words', { long_name: 'bathymetry (positive down)' }, [-1, -2, -3, -4, -5, -6]],
    ["GMT's unit", { long_name: 'topography [km]' }, [1e3, 2e3, 3e3, 4e3, 5e3, 6e3]],
    ['a valid range', { valid_range: ['Float32', 2, 5] }, [NaN, 2, 3, 4, 5, NaN]],
    [
      'several missing values',
      { missing_value: ['Float64', 1, 4], valid_max: ['Float32', 5] },
      [NaN, 2, 3, NaN, 5, NaN],
    ],
    [
      'unsigned bytes',
      {
        data: ['Int8', 1, 127, -128, -2, -1, 0],
        _Unsigned: 'true',
        _FillValue: ['Int8', -1],
        scale_factor: ['Float32', 0.1],
      },
      [0.1, 12.7, 12.8, 25.4, NaN, 0],
    ],
    [
      'the default fill, and limits for the unpacked values',
      {
        data: ['Int16', -32767, 0, 10, 20, 30, 40],
        add_offset: ['Float64', 100],
        valid_max: ['Float32', 130],
      },
      [NaN, 100, 110, 120, 130, NaN],
    ],
  ])('is read with %s', async (_, z, values) =>
    expect(await read({ z: { ...Z, ...z } })).toMatchObject({ layout: LAYOUT, values }),
  );

  it('may run southwards, and westwards across 180°', async () => {
    const lat = { ...AXES.lat, data: ['Float64', 1, 0] };
    const lon = { ...AXES.lon, data: ['Float64', -179, 180, 179] };
    expect(await read({ lat, lon, z: Z })).toMatchObject({
      layout: [0, -181, 1, 1, 2, 3],
      values: [6, 5, 4, 3, 2, 1],
    });
  });

  it('obeys a vertical system that stands in a variable of text, as GDAL writes it', async () => {
    const crs_wkt =
      'COMPD_CS["",GEOGCS["",UNIT["degree",1]],VERT_CS["",UNIT["foot",0.3048],AXIS["Depth",DOWN]]]';
    const variables = { crs: { over: [], data: 'c', crs_wkt }, z: { ...Z, grid_mapping: 'crs' } };
    expect((await read(variables)).values[0]).toBe(-0.3048);
  });

  it('keeps the sign of gravity that is positive down', async () =>
    expect((await read({ z: { ...Z, positive: 'down' } }, { as: 'anomaly' })).values[0]).toBe(1e-5));

  const other = { ...Z, data: ['Int16', 9, 9, 9, 9, 9, 9] };

  it.each([
    [{ geoid_error: other, geoid: Z }, {}],
    [{ geoid: other, topography: Z }, { as: 'terrain' }],
    [{ rms: other, undulation: Z }, {}],
    [{ mask: other, z: Z }, { as: 'terrain' }],
    [{ bed: other, surface: Z }, { band: 'surface' }],
  ])('gives the variable that is meant: %#', async (variables, options) =>
    expect((await read(variables, options)).values).toEqual([1, 2, 3, 4, 5, 6]),
  );

  it('knows Bouguer anomalies by its title', async () => {
    const bytes = await write(DIMENSIONS, { ...AXES, z: Z }, { title: 'made_Bouguer_2min.grd' });
    expect((await readGrids(bytes, { as: 'anomaly' }))[0].label).toBe('Bouguer anomaly');
  });

  it('knows Bouguer anomalies by their name', async () =>
    expect(
      await read({ z: { ...Z, long_name: 'Complete Bouguer anomaly', units: 'uGal' } }, { as: 'anomaly' }),
    ).toMatchObject({
      quantity: null,
      label: 'Bouguer anomaly',
      unit: 'mGal',
      values: [0.001, 0.002, 0.003, 0.004, 0.005, 0.006],
    }));

  it.each([
    [{ bed: other, surface: Z }, /bed, surface.*import.band/],
    [{ z: Z, lon: { ...AXES.lon, units: 'km' } }, /map projection, and it does not say which/],
    [{ z: Z, lon: { ...AXES.lon, standard_name: 'grid_longitude' } }, /rotated pole/],
    [{ z: Z, lon: { ...AXES.lon, data: ['Float64', 0, 1, 3] } }, /not evenly spaced/],
    [{ z: { ...Z, standard_name: 'height_above_reference_ellipsoid' } }, /above the ellipsoid/],
    [{}, /no variable over/],
  ])('is refused with its cause: %#', (variables, message) =>
    expect(read(variables)).rejects.toThrow(message),
  );

  it('is refused when cut', async () => {
    const bytes = await write(DIMENSIONS, { ...AXES, z: Z });
    await expect(readGrids(bytes.subarray(0, -8))).rejects.toThrow(/cut short/);
  });
});

it.each([
  [0, [-20, -18], [10.1, 10.6]],
  [1, [-20.5, -17.5], [9.85, 10.85]],
])("GMT's old grid is read with the node offset %d", async (offset, x, y) => {
  const pair = (type, numbers) => ({ over: ['side'], data: [type, ...numbers], units: 'user_x_unit' });
  const bytes = classicNetcdf(
    { side: 2, xysize: 6 },
    {
      x_range: pair('Float64', x),
      y_range: pair('Float64', y),
      dimension: pair('Int32', [3, 2]),
      z: { ...Z, over: ['xysize'], node_offset: ['Int32', offset] },
    },
  );
  expect((await readGrids(bytes))[0]).toMatchObject({ layout: LAYOUT, values: [4, 5, 6, 1, 2, 3] });
});

it('CDF-5 is refused with a remedy', () =>
  expect(readGrids(Buffer.from('CDF\x05\0\0\0\0'))).rejects.toThrow(/CDF-5.*nccopy/));
