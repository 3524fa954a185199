import { range } from 'd3-array';
import { DEGREE, MEAN_RADIUS, MILLIGAL } from '../../core/earth/constants.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { UNITS } from '../../core/field/field-points.ts';
import { applyFunctional } from '../../core/field/functionals.ts';
import { harmonicCount, harmonicIndex } from '../../core/field/harmonics.ts';
import { NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { pointMassField } from '../../core/field/simulated-region.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { sitesOf } from './fields.ts';
import { projectIn } from './in-process.ts';
import { toCsv } from './projects.ts';
import { truthOf } from './synthesised.ts';

// A simulated region with plains in the south, mountains in the north, the sea in the east and two gaps in the survey.
// Its field owes nothing to a covariance model: it is random coefficients, and buried masses that are heavier in the
// mountains. Places are given by x and y, which run from -1 to 1 towards the east and the north.

const { GRS80 } = NORMAL_FIELDS;
const [LATITUDE, LONGITUDE, HALF_SIDE] = [45, 10, 1.2];
const HALF_METRES = MEAN_RADIUS * HALF_SIDE * DEGREE;
const [MODEL_DEGREE, TRUE_DEGREE] = [200, 400];
/** Moritz 1980, normalised. */
const NORMAL_ZONALS = { 0: 1, 2: -4.84166854896e-4, 4: 7.90304072883e-7, 6: -1.68725117565e-9 };
/** Depths in metres, and the anomaly in mGal above a usual mass of the plains. */
const LAYERS = [
  [6e3, 1.5],
  [14e3, 2],
];
/** Masses in the mountains are this many times heavier. */
const CONTRAST = 5;
const GAPS = [
  [-0.3, -0.5],
  [0.1, 0.55],
];
const [GAP_RADIUS, EDGE_WIDTH] = [0.15, 0.2];

const [STATIONS, STARS, BENCHMARKS] = [1000, 100, 30];
/** In mGal. */
const [SHEET_ERROR, SURVEY_ERROR, POTSDAM] = [0.4, 0.7, 14];
/** In metres: the levelling's offset. */
const DATUM = 0.3;

const mountainous = ({ y }) => Math.min(1, Math.max(0, (y + 0.05) / 0.3));
const toSea = ({ x, y }) => 0.85 + 0.15 * Math.sin(4 * y) - x;
const isInGap = ({ x, y }) => GAPS.some(([east, north]) => Math.hypot(x - east, y - north) < GAP_RADIUS);

function zoneOf(place) {
  if (Math.min(toSea(place), 1 + place.x, 1 - Math.abs(place.y)) < EDGE_WIDTH) return 'edges';
  return place.y < -0.2 ? 'plains' : place.y > 0.3 ? 'mountains' : 'foothills';
}

function placeAt(x, y) {
  const height = 200 + mountainous({ y }) * (1000 + 500 * Math.sin(17 * x) * Math.sin(13 * y));
  const lon = LONGITUDE + (x * HALF_SIDE) / Math.cos(LATITUDE * DEGREE);
  return { x, y, lat: LATITUDE + y * HALF_SIDE, lon, height };
}

/** The true field has half of Kaula's rule above the model's degree. The model states errors like EGM2008's, and has `excess` times those. */
function drawModels(random, excess) {
  const [cosine, sine] = [0, 1].map(() => new Float64Array(harmonicCount(TRUE_DEGREE)));
  const lines = [];
  for (const n of range(TRUE_DEGREE + 1)) {
    const sigma = n < 2 ? 0 : 5e-11 * Math.min(1, (n / 90) ** 2);
    for (const m of range(n + 1)) {
      const draw = (size) => [size * random.normal(), m && size * random.normal()];
      const index = harmonicIndex(n, m);
      if (n > MODEL_DEGREE) [cosine[index], sine[index]] = draw(5e-6 / n ** 2);
      else {
        cosine[index] = (m === 0 && NORMAL_ZONALS[n]) || 0;
        const [first, second] = draw(excess * sigma);
        lines.push(`gfc ${n} ${m} ${cosine[index] + first} ${second} ${sigma} ${m && sigma}`);
      }
    }
  }
  const [gm, radius] = [GRS80.gm, GRS80.semimajorAxis];
  const header = `product_type gravity_field\nmodelname faulty\nearth_gravity_constant ${gm}\nradius ${radius}\nmax_degree ${MODEL_DEGREE}\nerrors calibrated\ntide_system tide_free\nend_of_head`;
  return {
    truth: { gm, radius, degree: TRUE_DEGREE, cosine, sine },
    file: `${[header, ...lines].join('\n')}\n`,
  };
}

/** Each is compensated at twice its depth, and they go on beyond the region. */
function drawMasses(random) {
  const reach = 1.3;
  return LAYERS.flatMap(([depth, anomaly]) =>
    range(Math.round(((2 * reach * HALF_METRES) / depth) ** 2 / 2)).flatMap(() => {
      const place = placeAt(reach * (2 * random.uniform() - 1), reach * (2 * random.uniform() - 1));
      const gm = anomaly * MILLIGAL * CONTRAST ** mountainous(place) * depth ** 2 * random.normal();
      const [latitude, longitude] = [place.lat * DEGREE, place.lon * DEGREE];
      const at = (below) => toCartesian({ latitude, longitude, height: place.height - below });
      return [
        { position: at(depth), gm },
        { position: at(2 * depth), gm: -gm },
      ];
    }),
  );
}

/**
 * A project with the model `faulty`, the surveys `west` and `east`, `stars`, `benchmarks` and the points `targets`.
 * The gravity states no error. It has 1 mGal of noise, five blunders, and an offset for each map sheet of 50 km and
 * for each survey. In every third region, `east` is in the Potsdam system. In every other, the model errs twice as
 * much as it states.
 */
export async function unevenRegion(box, seed) {
  const random = seededRandom(seed);
  const { truth, file } = drawModels(random, seed % 2 === 0 ? 2 : 1);
  const [harmonic, masses] = [truthOf(truth), drawMasses(random)];
  const fieldAt = (places, ...functionals) => {
    const sites = sitesOf(places.map(({ lat, lon, height }) => [lat, lon, height]));
    const buried = pointMassField(masses, sites);
    return functionals.map((functional) => {
      const own = applyFunctional(functional, buried, sites, GRS80, 'geodetic');
      const { size } = UNITS[functional] ?? UNITS.deflection;
      return harmonic(places, functional).map((value, row) => value + own[row] / size);
    });
  };
  const scatter = (count, isAllowed = () => true) =>
    range(2 * count)
      .map(() => placeAt(2 * random.uniform() - 1, 2 * random.uniform() - 1))
      .filter((place) => toSea(place) > 0 && isAllowed(place))
      .slice(0, count);
  const project = projectIn(box, `uneven-${seed}`);
  const add = (name, kind, places, more = () => ({})) => {
    const rows = places.map(({ lat, lon, height }, row) => ({ lat, lon, height, ...more(row) }));
    return project.add(`${name}.csv`, toCsv(rows), { as: kind });
  };

  const surveyed = scatter(STATIONS, (place) => !isInGap(place));
  const [anomalies] = fieldAt(surveyed, 'anomaly');
  const offsets = range(36).map(() => SHEET_ERROR * random.normal());
  const sheetOf = ({ x, y }) => 6 * Math.floor(2.7 * (y + 1)) + Math.floor(2.7 * (x + 1));
  await project.add('faulty.gfc', file);
  const blunderAt = (row) => (row < 5 ? (-1) ** row * (40 + 60 * random.uniform()) : 0);
  const observed = surveyed.map((place, row) => ({
    ...place,
    value: anomalies[row] + offsets[sheetOf(place)] + random.normal() + blunderAt(row),
  }));
  for (const [name, own] of Map.groupBy(observed, ({ x, y }) => (x > 0.2 + 0.2 * y ? 'east' : 'west'))) {
    const offset = SURVEY_ERROR * random.normal() + (name === 'east' && seed % 3 === 0 ? POTSDAM : 0);
    await add(name, 'anomaly', own, (row) => ({ value: own[row].value + offset }));
  }
  const observatories = scatter(STARS, (place) => !isInGap(place));
  const [xi, eta] = fieldAt(observatories, 'xi', 'eta');
  await add('stars', 'deflection', observatories, (row) => ({
    xi: xi[row] + 0.3 * random.normal() + (row === 0 ? 30 : 0),
    eta: eta[row] + 0.3 * random.normal(),
    sigma: 0.3,
  }));
  const benchmarks = scatter(BENCHMARKS);
  const [levelled] = fieldAt(benchmarks, 'height-anomaly');
  await add('benchmarks', 'height-anomaly', benchmarks, (row) => ({
    value: levelled[row] + DATUM + 0.01 * random.normal(),
    sigma: 0.01,
  }));
  const targets = scatter(300);
  await add('targets', 'points', targets);
  const [heights, gravity] = fieldAt(targets, 'height-anomaly', 'anomaly');
  const truths = { 'height-anomaly': heights, anomaly: gravity };

  /** The true and the stated error at each target that has a result. */
  async function errorsOf(method, { quantity = 'height-anomaly', ...settings }) {
    await project.run(method, { at: 'targets', control: 'none', quantity, ...settings });
    const datum = settings.hybrid ? DATUM : 0;
    return (await project.rows('last', 'predictions')).flatMap(({ value, sigma }, row) =>
      value === null
        ? []
        : [{ zone: zoneOf(targets[row]), error: value - datum - truths[quantity][row], sigma }],
    );
  }
  return { ...project, errorsOf };
}
