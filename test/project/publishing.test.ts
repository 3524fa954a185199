import { readFileSync } from 'node:fs';
import { fromArrayBuffer } from 'geotiff';
import { beforeAll, describe, expect, it } from 'vitest';
import { toDegree } from '../../core/field/harmonics.ts';
import { writeIcgem } from '../../core/formats/models/icgem.ts';
import { builtInModel } from '../../project/reference-data.ts';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { rms, sandbox, toCsv } from '../support/projects.ts';

const box = sandbox();
const project = projectIn(box, 'p');
const EGM2008_GM = 3.986004415e14;
const SMALL = { grid: '45,46,10,12,1', degree: 30, height: 0 };
const synthesis = (settings) => project.run('synthesis', { ...SMALL, ...settings });
const column = async ({ name }, key) => (await project.rows(name, 'predictions')).map((row) => row[key]);

describe('the errors of a synthesis', () => {
  const world = { grid: '-60,60,0,345,15' };
  beforeAll(() =>
    project.add(
      'short.gfc',
      writeIcgem({ ...toDegree(builtInModel(), 60), name: 'short', gm: EGM2008_GM }, []),
    ),
  );

  it.each([
    ['height-anomaly', 0],
    ['anomaly', 100_000],
  ])('hold for %s at %d m, against the degrees that were cut', async (quantity, height) => {
    const settings = { ...world, quantity, height };
    const cut = await synthesis({ ...settings, model: 'short' });
    const whole = await synthesis({ ...settings, model: builtInModel().name, degree: undefined });
    const truth = await column(whole, 'value');
    const errors = (await column(cut, 'value')).map((value, row) => value - truth[row]);
    // What the whole model omits too is no part of the difference.
    const [own, shared] = [rms(await column(cut, 'sigma')), rms(await column(whole, 'sigma'))];
    const ratio = rms(errors) / Math.sqrt(own ** 2 - shared ** 2);
    expect(ratio).toBeGreaterThan(0.7);
    expect(ratio).toBeLessThan(1.4);
  });

  it('are larger in the Andes than in the open Pacific', async () => {
    const meanSigma = async (grid) => (await synthesis({ grid, model: 'short' })).summary.meanSigma;
    expect(await meanSigma('-25,-15,-75,-65,5')).toBeGreaterThan(
      2 * (await meanSigma('-45,-35,-135,-125,5')),
    );
  });

  it('are smaller for the mean of a block, and where terrain is applied', async () => {
    await project.add('flat.gri', `44 46 9 11 0.1 0.1\n${'100 '.repeat(441)}\n`, { as: 'terrain' });
    const places = [
      [45, ''],
      [45.5, 1],
      [20, ''],
    ].map(([lat, size]) => ({ lat, lon: 10, height: 100, value: 0, 'block-size': size }));
    await project.add('places.csv', toCsv(places), { as: 'anomaly' });
    const settings = { grid: undefined, height: undefined, at: 'places', quantity: 'anomaly', degree: 60 };
    const bare = await column(await synthesis(settings), 'sigma');
    const restored = await column(await synthesis({ ...settings, terrain: 'flat' }), 'sigma');
    expect(bare[1]).toBeLessThan(0.7 * bare[0]);
    expect(restored[0]).toBeLessThan(0.8 * bare[0]);
    expect(restored[2]).toBe(bare[2]);
  });
});

describe('zero levels', () => {
  // The IHRS's W₀ is 7.45 m²/s² below GRS80's U₀. NGA adds -0.53 m and -0.41 m to a geoid without degree 0 on WGS 84.
  it.each([
    ['ihrs', {}, 0.76],
    [62636853.4, {}, 0.76],
    ['NGA-EGM96', { normalField: 'WGS84', degreeZero: false }, -0.53],
    ['NGA-EGM2008', { normalField: 'WGS84', degreeZero: false }, -0.41],
  ])('%s lies where its authors put it', async (geoidPotential, usual, shift) => {
    const { summary, settings } = await synthesis({ normalField: usual.normalField, geoidPotential });
    expectWithin(summary.mean - (await synthesis(usual)).summary.mean, shift, 0.005);
    expectWithin(summary.geoidPotential, settings.geoidPotential, 1e-6);
  });

  it.each(['NGA', '6263685'])('refuses %s, and lists the names', async (geoidPotential) => {
    await expect(synthesis({ geoidPotential })).rejects.toThrow(/IHRS, NGA-EGM2008/);
  });
});

describe('an exported geoid', () => {
  const labels = { referenceFrame: 'ETRS89, EPSG:4258', verticalDatum: 'EVRF2019, EPSG:9389' };
  let run;
  beforeAll(async () => {
    run = await synthesis({ ...labels, model: 'short', tideSystem: 'zero-tide', geoidPotential: 'IHRS' });
  });

  it('has its level and tide system in the summary', () => {
    expect(run.headline).toContainEqual({ label: 'Zero level', value: 'W₀ = 62636853.4 m²/s² (IHRS)' });
    expect(run.summary.tideSystem).toBe('zero-tide');
  });

  it("follows PROJ's profile as a GeoTIFF, with the errors in the second band", async () => {
    await project.exported(run.name, 'geoid.tif');
    const image = await (
      await fromArrayBuffer(new Uint8Array(readFileSync(box.path('geoid.tif'))).buffer)
    ).getImage();
    expect(await image.getGDALMetadata(null)).toMatchObject({
      TYPE: 'VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL',
      target_crs_epsg_code: '9389',
      REFERENCE_MODEL: 'short to degree 30',
      REFERENCE_FRAME: labels.referenceFrame,
      TIDE_SYSTEM: 'zero-tide',
      ZERO_LEVEL: 'W0 = 62636853.4 m2/s2 (IHRS)',
    });
    expect(image.getGeoKeys().GeographicTypeGeoKey).toBe(4258);
    expect((await image.getGDALMetadata(0)).DESCRIPTION).toBe('geoid_undulation');
    const [values, errors] = await image.readRasters();
    const southWest = (await project.rows(run.name, 'predictions'))[0];
    expectWithin(values[3], southWest.value, 1e-9);
    expectWithin(errors[3], southWest.sigma, 1e-9);
  });

  it.each(['geoid-height', 'bouguer'])('is imported again by its values, as %s', async (quantity) => {
    const { name } = await synthesis({ quantity });
    await project.exported(name, `again-${quantity}.tif`);
    await project.importPath(box.path(`again-${quantity}.tif`), { as: 'grid' });
    const numbers = async (source) =>
      (await project.exported(source, `${source}.xyz`)).trim().split(/\s+/).map(Number);
    expect(await numbers(`again-${quantity}`)).toEqual(await numbers(name));
  });

  it('says the same as an ISG, within the 1024 bytes that GDAL searches', async () => {
    const long = { name: 'Ж'.repeat(60), verticalDatum: '高'.repeat(300) };
    await synthesis({ ...labels, ...long, model: 'short', tideSystem: 'zero-tide', geoidPotential: 'IHRS' });
    const [head] = /^[^]*end_of_head.*\n/.exec(await project.exported('last', 'geoid.isg'));
    expect(Buffer.byteLength(head)).toBeLessThan(1024);
    expect(head).toMatch(
      /short to degree 30\nZero level: W0 = 62636853.4 m2\/s2 \(IHRS\)[^]*ref frame +: ETRS89[^]*datum +: 高[^]*zero-tide/,
    );
  });
});
