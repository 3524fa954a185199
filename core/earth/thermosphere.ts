// The static diffusion model of Jacchia 1971: density by height for a given exospheric temperature.
// Heights are in kilometres here, as in his formulas.

const GAS_CONSTANT = 8.31432;
const AVOGADRO = 6.02257e23;
const BASE = { height: 90, temperature: 183, density: 3.46e-6 };
const MIXED_TOP = 100;
const INFLECTION = 125;
const HYDROGEN_BASE = 500;
const SEA_LEVEL_MASS = 28.96;
/** The mean molecular mass by powers of the height above 90 km. */
const MIXED_MASS = [28.82678, -7.40066e-2, -1.19407e-2, 4.51103e-4, -8.21895e-6, 1.07561e-5, -6.97444e-7];
const HELIUM = { mass: 4.0026, share: 6.1471e-6, thermalDiffusion: -0.38 };
const HYDROGEN_MASS = 1.00797;

const TOP = 2500;
const HEIGHT_STEP = 2;
const TEMPERATURE_STEP = 25;
const [COLDEST, HOTTEST] = [400, 2600];

function temperatureAt(height: number, exospheric: number): number {
  const middle = 371.6678 + 0.0518806 * exospheric - 294.3505 * Math.exp(-0.00216222 * exospheric);
  const rise = middle - BASE.temperature;
  const above = height - INFLECTION;
  const scaled = above / (INFLECTION - BASE.height);
  if (above <= 0) return middle + rise * (1.9 * scaled - 1.7 * scaled ** 3 - 0.8 * scaled ** 4);
  const range = (2 * (exospheric - middle)) / Math.PI;
  return middle + range * Math.atan(((1.9 * rise * scaled) / range) * (1 + 4.5e-6 * above ** 2.5));
}

const mixedMass = (height: number): number =>
  MIXED_MASS.reduceRight((sum, coefficient) => sum * (height - BASE.height) + coefficient);

/** Logarithms of the density of helium, and of all else, at every `HEIGHT_STEP` from the base. */
function profileOf(exospheric: number): Float64Array {
  const count = (TOP - BASE.height) / HEIGHT_STEP + 1;
  const heights = Array.from({ length: count }, (_, level) => BASE.height + level * HEIGHT_STEP);
  const temperatures = heights.map((height) => temperatureAt(height, exospheric));
  // ∫ g/RT dz from the base, by Simpson's rule. Where the air is mixed, it includes the molecular mass.
  const depths = [0];
  for (const top of heights.slice(1)) {
    const [low, middle, high] = [top - HEIGHT_STEP, top - HEIGHT_STEP / 2, top].map(
      (height) =>
        ((top <= MIXED_TOP ? mixedMass(height) : 1) * 9.80665) /
        ((1 + height / 6356.766) ** 2 * GAS_CONSTANT * temperatureAt(height, exospheric)),
    );
    depths.push(depths[depths.length - 1] + (HEIGHT_STEP / 6) * (low + 4 * middle + high));
  }
  const mixed = (level: number): number =>
    ((BASE.density * mixedMass(heights[level]) * BASE.temperature) / (MIXED_MASS[0] * temperatures[level])) *
    Math.exp(-depths[level]);
  /** Gives the density of a gas that has `moles` thousand moles in a cubic metre at the level `from`. */
  const diffused = (level: number, from: number, mass: number, moles: number, thermal: number = 0): number =>
    mass *
    moles *
    (temperatures[from] / temperatures[level]) ** (1 + thermal) *
    Math.exp(mass * (depths[from] - depths[level]));

  const [first, hydrogenFirst] = [MIXED_TOP, HYDROGEN_BASE].map((height) => heights.indexOf(height));
  const undivided = mixed(first) / SEA_LEVEL_MASS;
  const dissociated = mixed(first) / mixedMass(MIXED_TOP) - undivided;
  const heavy = [
    [28.0134, 0.7811 * undivided],
    [39.948, 0.0093432 * undivided],
    [31.9988, 0.20955 * undivided - dissociated],
    [15.9994, 2 * dissociated],
  ];
  const logarithm = Math.log10(temperatures[hydrogenFirst]);
  const hydrogen = (1e3 * 10 ** (73.13 - 39.4 * logarithm + 5.5 * logarithm ** 2)) / AVOGADRO;
  return Float64Array.from(
    heights.flatMap((_, level) => [
      diffused(Math.max(level, first), first, HELIUM.mass, HELIUM.share * undivided, HELIUM.thermalDiffusion),
      level < first
        ? mixed(level)
        : heavy.reduce((sum, [mass, moles]) => sum + diffused(level, first, mass, moles), 0) +
          (level < hydrogenFirst ? 0 : diffused(level, hydrogenFirst, HYDROGEN_MASS, hydrogen)),
    ]),
    Math.log,
  );
}

const profiles: Float64Array[] = [];

/** In kg/m³ at a height in metres. `heliumFactor` carries the winter bulge. Above 2500 km the last scale height goes on. */
export function diffusionDensity(height: number, exospheric: number, heliumFactor: number = 1): number {
  const column = Math.max(COLDEST, Math.min(HOTTEST, exospheric)) / TEMPERATURE_STEP;
  const colder = Math.floor(column);
  const cold = (profiles[colder] ??= profileOf(colder * TEMPERATURE_STEP));
  const hot = (profiles[colder + 1] ??= profileOf((colder + 1) * TEMPERATURE_STEP));
  const level = (height / 1000 - BASE.height) / HEIGHT_STEP;
  const lower = Math.max(0, Math.min(cold.length / 2 - 2, Math.floor(level)));
  const density = (place: number): number => {
    const [first, second] = [cold, hot].map(
      (profile) => profile[place] + (level - lower) * (profile[place + 2] - profile[place]),
    );
    return Math.exp(first + (column - colder) * (second - first));
  };
  return heliumFactor * density(2 * lower) + density(2 * lower + 1);
}
