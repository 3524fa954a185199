import { range } from 'd3-array';
import { DEGREE, MEAN_RADIUS } from '../../core/earth/constants.ts';
import { NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { mean } from '../../core/numeric/statistics.ts';
import { projectIn } from './in-process.ts';
import { toCsv } from './projects.ts';

// A simulated airborne survey. The field is a sum of plane waves above the reference model, each of which fades with
// height as a harmonic function does, so it owes nothing to a covariance model or to a solver. Places are x and y in
// metres, towards the east and the north.

const [LATITUDE, LONGITUDE, DEGREE_OF_MODEL] = [0.5, 20, 200];
const [SPEED, INTERVAL, GRAVITY] = [70, 8, 978_000];
const METRES_A_DEGREE = MEAN_RADIUS * DEGREE;

/** The model is the normal field, with errors much like EGM2008's. Moritz 1980, normalised. */
const NORMAL_ZONALS = { 0: 1, 2: -4.84166854896e-4, 4: 7.90304072883e-7, 6: -1.68725117565e-9 };
const sigmaOf = (degree) => (degree < 2 ? 0 : 5e-11 * Math.min(1, (degree / 90) ** 2));

function modelFile() {
  const { gm, semimajorAxis } = NORMAL_FIELDS.GRS80;
  const header = `product_type gravity_field\nmodelname normal\nearth_gravity_constant ${gm}\nradius ${semimajorAxis}\nmax_degree ${DEGREE_OF_MODEL}\nerrors calibrated\ntide_system tide_free\nend_of_head`;
  const rows = range(DEGREE_OF_MODEL + 1).flatMap((n) =>
    range(n + 1).map(
      (m) => `gfc ${n} ${m} ${(m === 0 && NORMAL_ZONALS[n]) || 0} 0 ${sigmaOf(n)} ${m && sigmaOf(n)}`,
    ),
  );
  return `${[header, ...rows].join('\n')}\n`;
}

/** A wave for each degree is the model's error. Above it, the power falls about as the Earth's does, and is 15 mGal on the ground. */
function drawWaves(random, count = 400) {
  const waveOf = (number, size) => {
    const [azimuth, phase] = [random.uniform(), random.uniform()].map((turn) => 2 * Math.PI * turn);
    return {
      number,
      east: number * Math.sin(azimuth),
      north: number * Math.cos(azimuth),
      phase,
      size: Math.SQRT2 * size,
    };
  };
  const [longest, shortest] = [DEGREE_OF_MODEL / MEAN_RADIUS, (2 * Math.PI) / 2000];
  const numbers = range(count).map(
    (wave) => longest * (shortest / longest) ** ((wave + random.uniform()) / count),
  );
  const sizes = numbers.map((number) => Math.exp(-2000 * number));
  return [
    ...range(3, DEGREE_OF_MODEL + 1).map((n) =>
      waveOf(n / MEAN_RADIUS, GRAVITY * (n - 1) * Math.sqrt(2 * n + 1) * sigmaOf(n)),
    ),
    ...numbers.map((number, wave) => waveOf(number, (15 * sizes[wave]) / Math.hypot(...sizes))),
  ];
}

/** In seconds: the Gaussian filter that gives white noise this correlation time. */
const widthOf = (time) => time / (2 * Math.sqrt(Math.PI));

/** Its weights, which leave the noise's variance as it is. */
function filterOf(time) {
  const width = widthOf(time) / INTERVAL;
  const weights = range(-Math.ceil(4 * width), Math.ceil(4 * width) + 1).map((lag) =>
    Math.exp(-((lag / width) ** 2) / 2),
  );
  return weights.map((weight) => weight / Math.hypot(...weights));
}

const placeAt = (x, y, height) => ({
  x,
  y,
  lat: LATITUDE + y / METRES_A_DEGREE,
  lon: LONGITUDE + x / METRES_A_DEGREE,
  height,
});

/**
 * A project with `air`, flown east and west with `ties` to the north, and with `ground` stations in its western half.
 * The noise and the offsets' spread are in mGal. The targets `aloft` lie at the flight's height and `below` on the ground.
 */
export async function flownSurvey(box, seed, options = {}) {
  const {
    side = 160e3,
    lines = 21,
    ties = 5,
    height = 2500,
    stations = 0,
    noise = 1.5,
    time = 80,
    spread = 3,
  } = options;
  const random = seededRandom(seed);
  const waves = drawWaves(random);
  const project = projectIn(box, `flown-${seed}-${Object.values(options).join('-')}`);
  const add = (name, kind, rows) =>
    project.add(`${name}.csv`, toCsv(rows.map((row) => Object.fromEntries(Object.entries(row).slice(2)))), {
      as: kind,
    });
  const truthAt = ({ x, y, height: up, line }, quantity = 'anomaly') =>
    waves.reduce((total, { number, east, north, phase, size }) => {
      const factor = quantity === 'anomaly' ? 1 : 1 / (GRAVITY * (number - 1 / MEAN_RADIUS));
      // The filter smooths the field as it does the noise.
      const along = line ? (line.startsWith('L') ? east : north) * SPEED * widthOf(time) : 0;
      return (
        total +
        Math.exp(-(along ** 2) / 2) *
          factor *
          size *
          Math.exp(-number * up) *
          Math.cos(east * x + north * y + phase)
      );
    }, 0);
  await project.add('normal.gfc', modelFile());

  const filter = filterOf(time);
  const offsets = new Map();
  const flown = range(lines + ties).flatMap((number) => {
    const line = number < lines ? `L${number}` : `T${number - lines}`;
    const across = side * (number < lines ? number / (lines - 1) - 0.5 : (number - lines + 0.5) / ties - 0.5);
    const alongs = range(-side / 2, side / 2, SPEED * INTERVAL).map((along) => (number % 2 ? along : -along));
    const [white, up] = [
      range(alongs.length + filter.length).map(random.normal),
      height + 20 * random.normal(),
    ];
    offsets.set(line, spread * random.normal());
    return alongs.map((along, row) => ({
      ...(number < lines ? placeAt(along, across + 0.001 * along, up) : placeAt(across, along, up)),
      line,
      time: 3000 * number + INTERVAL * row,
      value: filter.reduce(
        (error, weight, lag) => error + noise * weight * white[row + lag],
        offsets.get(line),
      ),
    }));
  });
  const scatter = (count, share, up, shift = 0) =>
    range(count).map(() =>
      placeAt(
        side * ((share - shift) * (random.uniform() - 0.5) - shift / 2),
        side * share * (random.uniform() - 0.5),
        up,
      ),
    );
  const ground = scatter(stations, 1, 0, 0.5).map((place) => ({ ...place, value: random.normal() }));
  for (const [name, rows] of Object.entries({ air: flown, ground }))
    if (rows.length > 0)
      await add(
        name,
        'anomaly',
        rows.map((row) => ({ ...row, value: row.value + truthAt(row) })),
      );
  const targets = { aloft: scatter(200, 0.8, height), below: scatter(200, 0.8, 0) };
  for (const [name, places] of Object.entries(targets)) await add(name, 'points', places);

  /** The true and the stated error at each target that has a result. */
  async function errorsOf(method, { at, quantity, ...settings }) {
    await project.run(method, { at, quantity, ...settings });
    return (await project.rows('last', 'predictions')).flatMap(({ value, sigma }, row) =>
      value === null ? [] : [{ error: value - truthAt(targets[at][row], quantity), sigma }],
    );
  }
  /** The same for the cells of a method that gives block means, away from the edge. Their truth is a mean of 3 by 3 points. */
  async function cellErrorsOf(method, settings = {}) {
    const { settings: used } = await project.run(method, settings);
    const shifts = [-1, 0, 1].map((third) => (third * used.cell * METRES_A_DEGREE) / 3);
    return (await project.rows('last', 'predictions')).flatMap(({ lat, lon, height: up, value, sigma }) => {
      const [x, y] = [(lon - LONGITUDE) * METRES_A_DEGREE, (lat - LATITUDE) * METRES_A_DEGREE];
      if (value === null || Math.max(Math.abs(x), Math.abs(y)) > 0.4 * side) return [];
      const truths = shifts.flatMap((east) =>
        shifts.map((north) => truthAt(placeAt(x + east, y + north, up))),
      );
      return [{ error: value - mean(truths), sigma }];
    });
  }
  return { ...project, offsets, errorsOf, cellErrorsOf };
}
