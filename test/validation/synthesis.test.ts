import { expect, it } from 'vitest';
import { ARCSECOND, DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { applyFunctional, derivativeOrder } from '../../core/field/functionals.ts';
import { gridSites, synthesiseGrid } from '../../core/field/grid-synthesis.ts';
import { convertModel } from '../../core/field/harmonics.ts';
import { disturbingHarmonics, NORMAL_FIELDS, normalGravity } from '../../core/field/normal-field.ts';
import { synthesisePoints } from '../../core/field/synthesis.ts';
import { readIcgem } from '../../core/formats/models/icgem.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { sitesOf } from '../support/fields.ts';
import { largestDifference } from '../support/numbers.ts';
import { linesOf } from './data.ts';

// Values: the ICGEM service, B. Bucha's GrafLab, and GRAVSOFT's GEOCOL. Models: NASA and NIMA; Tapley et al. 1996.
const { GRS80, WGS84 } = NORMAL_FIELDS;
const workspace = new Workspace();
const modelOf = (file) => readIcgem(linesOf(`gravity/models/${file}`), () => undefined);
const MODELS = { EGM96: modelOf('EGM96.gfc.gz'), JGM3: modelOf('JGM3.gfc') };
const disturbing = disturbingHarmonics(MODELS.EGM96, GRS80, { lowestDegree: 0, degree: 360 });
const numbersIn = (lines) =>
  lines.map((line) =>
    line
      .trim()
      .split(/[\s,]+/)
      .map(Number),
  );

const derivativesOf = (harmonics, sites, order, frame) =>
  synthesisePoints(workspace, { harmonics, ellipsoid: GRS80, sites, order, frame });
const predict = (functional, sites, frame = 'geocentric') =>
  applyFunctional(
    functional,
    derivativesOf(disturbing, sites, derivativeOrder(functional), frame),
    sites,
    GRS80,
    frame,
  );

function expectAgreement(name, actual, expected, unit, tolerance) {
  const largest = largestDifference(
    actual.map((value) => value / unit),
    expected,
  );
  console.log(`${name}: largest difference ${largest.toExponential(1)}`);
  expect(largest).toBeLessThan(tolerance);
}

/** The size of a gradient in the geodetic frame, with the centrifugal acceleration of `rate`. */
function magnitudes({ north, east, up }, { latitude, height }, ellipsoid, rate) {
  return up.map((_, site) => {
    const at = latitude[site];
    const outward =
      rate ** 2 * toCartesian({ latitude: at, longitude: 0, height: height[site] }, ellipsoid)[0];
    return Math.hypot(north[site] - outward * Math.sin(at), east[site], up[site] + outward * Math.cos(at));
  });
}

const [header, ...lines] = linesOf('gravity/synthesis-reference/icgem-EGM96-nine-points.csv');
const nine = numbersIn(lines);
const column = (name) => nine.map((row) => row[header.trim().split(',').indexOf(name)]);
const raised = (heights) =>
  sitesOf(nine.map(([longitude, latitude], site) => [latitude, longitude, heights[site]]));
const onEllipsoid = raised([]);
const levelled = column('h_over_geoid');
const onSurface = raised(predict('height-anomaly', onEllipsoid).map((value, site) => value + levelled[site]));
const whole = (sites) => derivativesOf(MODELS.EGM96, sites, 1, 'geodetic');
const gravity = (sites, rate = GRS80.rotationRate) => magnitudes(whole(sites), sites, GRS80, rate);
const lessNormal = (values, heights) =>
  values.map((value, site) => value - normalGravity(GRS80, onEllipsoid.latitude[site], heights[site]));

const deflection = (functional) => predict(functional, raised(levelled), 'geodetic');
const brunsOnSurface = () =>
  predict('potential', onSurface).map(
    (value, site) => value / normalGravity(GRS80, onSurface.latitude[site], 0),
  );
const onTelluroid = () => brunsOnSurface().map((value, site) => onSurface.height[site] - value);

// The columns at the Earth's surface rest on ICGEM's own approximations of it and of the deflection, so they agree
// less closely. `geoid` needs ICGEM's model of the topography.
it.each([
  ['height_anomaly_ell', 'm', 1e-7, () => predict('height-anomaly', onEllipsoid)],
  ['second_r_derivative', 'E', 1e-8, () => predict('gradient', onEllipsoid)],
  ['gravitation', 'mGal', 1e-8, () => gravity(onEllipsoid, 0)],
  ['potential_ell', 'm²/s²', 1e-6, () => whole(onEllipsoid).potential],
  ['gravity_ell', 'mGal', 1e-8, () => gravity(onEllipsoid)],
  ['gravity_disturbance_sa', 'mGal', 1e-7, () => predict('disturbance', onEllipsoid)],
  ['gravity_anomaly_sa', 'mGal', 1e-7, () => predict('anomaly', onEllipsoid)],
  ['gravity_disturbance', 'mGal', 1e-3, () => lessNormal(gravity(onSurface), onSurface.height)],
  ['gravity_anomaly', 'mGal', 1e-3, () => lessNormal(gravity(onSurface), onTelluroid())],
  ['height_anomaly', 'm', 1e-3, brunsOnSurface],
  ['dov_ns', '″', 1e-3, () => deflection('xi')],
  ['dov_ew', '″', 1e-3, () => deflection('eta')],
  ['dov_abs', '″', 1e-3, () => deflection('xi').map((xi, site) => Math.hypot(xi, deflection('eta')[site]))],
])("matches ICGEM's %s at nine points", (name, unit, tolerance, compute) => {
  const size = { mGal: MILLIGAL, E: 1e-9, '″': ARCSECOND }[unit] ?? 1;
  expectAgreement(`ICGEM ${name} (${unit})`, compute(), column(name), size, tolerance);
});

it.each(
  ['EGM96', 'JGM3'].flatMap((model) => ['potential', 'gravitation', 'gravity'].map((kind) => [model, kind])),
)("matches ICGEM's grid of %s's %s", (model, kind) => {
  const text = linesOf(`gravity/synthesis-reference/icgem-${model}-${kind}.gdf`);
  const nodes = numbersIn(text.slice(text.findIndex((line) => line.startsWith('end_of_head')) + 1));
  nodes.sort((a, b) => a[1] - b[1] || a[0] - b[0]);
  // JGM3 is a zero-tide model, though its file does not say so. One of its grids is tide free.
  const source = model === 'JGM3' ? { ...MODELS.JGM3, tideSystem: 'zero_tide' } : MODELS.EGM96;
  const harmonics = convertModel(source, {
    ...source,
    tideSystem: /tide_system\s+(\w+)/.exec(text.join('\n'))[1],
  });
  const step = 10 * DEGREE;
  const layout = {
    south: -9 * step,
    west: -18 * step,
    latitudeStep: step,
    longitudeStep: step,
    rows: 19,
    columns: 37,
  };
  const grid = synthesiseGrid(workspace, {
    harmonics,
    ellipsoid: WGS84,
    layout,
    heights: 0,
    order: 1,
    frame: 'geodetic',
  });
  const [name, expected] = [`ICGEM ${model} ${kind}`, nodes.map((node) => node[2])];
  // The change of tide system is 0.59 m²/s² at the poles, and ICGEM's constant for it differs from the IERS's by 0.7 %.
  const tolerance = harmonics.tideSystem === source.tideSystem ? 1e-6 : 6e-3;
  if (kind === 'potential') return expectAgreement(`${name} (m²/s²)`, grid.potential, expected, 1, tolerance);
  // At the poles, ICGEM's values hold the vertical component alone.
  for (const values of [grid.north, grid.east]) values.fill(0, 0, layout.columns).fill(0, -layout.columns);
  const sizes = magnitudes(grid, gridSites(layout, 0), WGS84, kind === 'gravity' ? WGS84.rotationRate : 0);
  expectAgreement(`${name} (mGal)`, sizes, expected, MILLIGAL, 1e-8);
});

it("matches GrafLab's disturbing potential, at both poles too", () => {
  const rows = numbersIn(linesOf('gravity/synthesis-reference/graflab-EGM96-five-points.txt'));
  expectAgreement(
    'GrafLab (m²/s²)',
    predict('potential', sitesOf(rows)),
    rows.map((row) => row[3]),
    1,
    1e-7,
  );
});

it("matches GEOCOL's EGM96 height anomalies to a millimetre", () => {
  const rows = numbersIn(linesOf('gravity/new-mexico/gravsoft-results/nmzeta-egm96.dat'));
  expect(rows).toHaveLength(20);
  const actual = predict('height-anomaly', sitesOf(rows.map((row) => row.slice(1))));
  expectAgreement(
    'GEOCOL (m)',
    actual,
    rows.map((row) => row[4] - row[5]),
    1,
    1e-3,
  );
});
