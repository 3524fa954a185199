import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { DEGREE, GRAVITATIONAL_CONSTANT, MILLIGAL } from '../../core/earth/constants.ts';
import { standardBlocks } from '../../core/field/blocks.ts';
import { applyFunctional } from '../../core/field/functionals.ts';
import { toDegree } from '../../core/field/harmonics.ts';
import { blockOfMean, layerAnomalies, modelAnomalies, shareIn } from '../../core/field/mean-anomalies.ts';
import { disturbingHarmonics, NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { synthesisePoints } from '../../core/field/synthesis.ts';
import { innerProduct } from '../../core/numeric/dense.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { sum } from '../../core/numeric/statistics.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { builtInModel } from '../../project/reference-data.ts';
import { projectIn } from '../support/in-process.ts';
import { expectRelative, expectWithin, fc } from '../support/numbers.ts';
import { rms, sandbox, toCsv } from '../support/projects.ts';

const box = sandbox();
const workspace = new Workspace();
const { GRS80 } = NORMAL_FIELDS;
const meanAt = (latitude, longitude, size) =>
  blockOfMean({
    latitude: latitude * DEGREE,
    longitude: longitude * DEGREE,
    height: 0,
    blockSize: size * DEGREE,
  });

/** By the midpoint rule. `valuesAt` takes latitudes and longitudes. */
function average({ south, north, west, east }, valuesAt, steps = 10) {
  const cells = range(steps ** 2);
  const latitude = Float64Array.from(
    cells,
    (cell) => south + ((north - south) * (Math.floor(cell / steps) + 0.5)) / steps,
  );
  const longitude = Float64Array.from(
    cells,
    (cell) => west + ((east - west) * ((cell % steps) + 0.5)) / steps,
  );
  const weights = latitude.map(Math.cos);
  return innerProduct(weights, valuesAt(latitude, longitude)) / sum(weights);
}

function anomaliesOf(degree) {
  const harmonics = disturbingHarmonics(toDegree(toDegree(builtInModel(), degree), 20), GRS80, {
    lowestDegree: 0,
    degree: 20,
  });
  return (latitude, longitude) => {
    const sites = { latitude, longitude, height: new Float64Array(latitude.length) };
    const derivatives = synthesisePoints(workspace, {
      harmonics,
      ellipsoid: GRS80,
      order: 1,
      frame: 'geocentric',
      sites,
    });
    return applyFunctional('anomaly', derivatives, sites, GRS80, 'geocentric');
  };
}

it('shares any mean out wholly among the blocks of the Earth', async () => {
  const blocks = standardBlocks(104);
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  await fc.assert(
    fc.property(between(-90, 90), between(-360, 360), between(0.1, 90), (...place) =>
      expectWithin(sum(blocks.map((block) => shareIn(meanAt(...place), block))), 1, 1e-9),
    ),
  );
});

it('gives a layer of degree n the anomaly 4πG (n - 1)/(2n + 1) times its density', () => {
  const blocks = standardBlocks(1640);
  const means = [meanAt(20, -3, 30), meanAt(-47, 181, 24), meanAt(75, 80, 30), meanAt(0, 33, 20)];
  const rows = layerAnomalies(workspace, means, blocks);
  for (const degree of [0, 1, 2, 5]) {
    const density = (latitude, longitude) =>
      latitude.map((value, place) => Math.cos(value) ** degree * Math.cos(degree * longitude[place] + 0.4));
    const densities = blocks.map((block) => average(block, density, 3));
    expectWithin(
      rows.map((row) => innerProduct(row, densities) / (4 * Math.PI * GRAVITATIONAL_CONSTANT)),
      means.map((mean) => ((degree - 1) / (2 * degree + 1)) * average(mean, density, 30)),
      // Steps of 5° blur a wave by about this much.
      3e-4 * (1 + degree ** 2),
    );
  }
});

it("averages a model's anomalies as a fine grid does", () => {
  const means = [meanAt(20, -3, 30), meanAt(88, 10, 5), meanAt(-33, 200, 1)];
  for (const degree of [2, 20]) {
    expectWithin(
      modelAnomalies(workspace, means, toDegree(builtInModel(), degree), GRS80),
      means.map((mean) => average(mean, anomaliesOf(degree), 60)),
      0.02 * MILLIGAL,
    );
  }
});

it('fills the polar gap of a simulated satellite, against a harmonic truth', async () => {
  const project = projectIn(box, 'gap');
  await project.run('simulate', {
    preset: 'quick',
    degree: 8,
    orbits: '1200/45',
    hours: 18,
    network: 24,
    interval: 90,
    displacement: 0,
  });
  const random = seededRandom(2);
  const truth = anomaliesOf(8);
  const means = range(-82.5, 90, 15).flatMap((lat) =>
    range(-172.5, 180, 15).map((lon) => ({
      lat,
      lon,
      size: 15,
      value: average(meanAt(lat, lon, 15), truth, 5) / MILLIGAL + random.normal(),
      sigma: 1,
    })),
  );
  await project.add('means.csv', toCsv(means), { as: 'anomaly' });
  await project.add('point.csv', 'lat,lon,value\n10,10,500\n', { as: 'anomaly' });
  const layer = { preset: 'quick', degree: 4, blocks: 410, outputDegree: 8, outlierThreshold: 0 };
  await expect(project.run('layer', { ...layer, gravity: 'point' })).rejects.toThrow(/has no block means/);

  const reference = anomaliesOf(4);
  async function errors(gravity) {
    const { summary } = await project.run('layer', { ...layer, gravity });
    const polar = (await project.rows('last', 'anomaly')).filter(
      ({ lat, lon }) => Math.abs(lat) > 60 && lon % 20 === 0,
    );
    const places = ['lat', 'lon'].map((name) => Float64Array.from(polar, (row) => row[name] * DEGREE));
    const [whole, known] = [truth(...places), reference(...places)];
    const degrees = await project.rows('last', 'degrees');
    return {
      summary,
      polar: rms(polar.map(({ value }, place) => value - (whole[place] - known[place]) / MILLIGAL)),
      geoid: Math.hypot(...degrees.map(({ difference }) => difference)),
    };
  }
  const [alone, joint] = [await errors('none'), await errors(undefined)];
  console.log(
    `Without and with gravity means: ${alone.polar.toFixed(2)} and ${joint.polar.toFixed(2)} mGal beyond 60°; geoid ${alone.geoid.toFixed(2)} and ${joint.geoid.toFixed(2)} m`,
  );
  expect(joint.polar).toBeLessThan(alone.polar / 3);
  expect(joint.geoid).toBeLessThan(alone.geoid / 2);
  expect(joint.summary.gravityMeans).toBe(288);
  expect(joint.summary.gravityRms).toBeLessThan(0.25 * joint.summary.gravitySignal);
  expectWithin(joint.summary.varianceFactor, 1, 0.2);
  // Steps of 10° miss about as much of a mean as its noise does, and the variance component must take up both.
  expect(joint.summary.gravityFactor).toBeGreaterThan(1);
  expect(joint.summary.gravityFactor).toBeLessThan(2);
  const rows = await project.rows('last', 'gravity');
  expectRelative(rms(rows.map(({ residual }) => residual)) * MILLIGAL, joint.summary.gravityRms, 1e-9);
});
