import type { ObservedKind } from '../field/field-points.ts';
import { counted, InputError, listSome, mention } from '../input-error.ts';
import { median, withoutGaps } from '../numeric/statistics.ts';
import { unitOfHolding } from './grids/grid-file.ts';
import { sampleOf } from './list.ts';
import type { Note } from './text.ts';

/** In the unit of files. */
interface Expectation {
  /** What is met on and near the Earth's surface, with a margin. */
  readonly range: readonly [number, number];
  /** A typical size outside this cannot be. Without it, the same as `range`. */
  readonly possible?: readonly [number, number];
  /** Ranges of the median size that point to a mistake, and which. The first that fits is named. */
  readonly mistakes: readonly (readonly [number, number, string])[];
}

const ANOMALIES: Expectation = {
  range: [-1000, 1000],
  mistakes: [
    [0, 0.002, 'in m/s²'],
    [9.7e5, 9.9e5, 'measured gravity, which is imported as gravity'],
    [970, 990, 'measured gravity in Gal'],
    [600, Infinity, "in µGal, or a meter's readings"],
  ],
};
const UNDULATIONS: Expectation = {
  range: [-130, 130],
  // The ellipsoid of a local datum may lie hundreds of metres from the geocentric one.
  possible: [0, 1000],
  mistakes: [[130, Infinity, 'in cm or mm, or heights of the ground']],
};

const EXPECTATIONS: Readonly<Record<ObservedKind | 'terrain', Expectation>> = {
  gravity: {
    range: [9.7e5, 9.85e5],
    mistakes: [
      [9.7, 9.9, 'in m/s²'],
      [970, 990, 'in Gal'],
      [9.7e6, 9.9e6, 'in µm/s²'],
      [9.7e8, 9.9e8, 'in µGal'],
      [0, 9e5, "a meter's readings, anomalies, or gravity less a constant"],
    ],
  },
  anomaly: ANOMALIES,
  disturbance: ANOMALIES,
  gradient: {
    range: [-2500, 2500],
    mistakes: [
      [0, 1e-5, 'in 1/s²'],
      [2500, 3700, 'whole gradients, from which the normal gradient has not been taken'],
    ],
  },
  deflection: {
    range: [-150, 150],
    mistakes: [
      [0, 2e-4, 'in radians'],
      [2e-4, 0.01, 'in degrees'],
      [150, Infinity, 'in milliarcseconds'],
    ],
  },
  'height-anomaly': UNDULATIONS,
  'geoid-height': UNDULATIONS,
  terrain: {
    range: [-11100, 9000],
    // They may be those of a flight, or of a satellite.
    possible: [0, Infinity],
    mistakes: [[9000, Infinity, 'in cm, mm or feet, unless they are in the air']],
  },
};

const SAMPLE_SIZE = 10_000;

/** What values of this `typical` size, in the unit of files, may be if they are not what they are said to be. */
export function likelyMistake(kind: ObservedKind | 'terrain', typical: number): string | undefined {
  return EXPECTATIONS[kind].mistakes.find(([low, high]) => typical > low && typical <= high)?.[2];
}

/**
 * Warns of SI `values` that do not suit their unit, and refuses them if most cannot be. `terrain` stands for any
 * heights, and NaN for no value. The `ends` of their range spare a search, if they are known.
 */
export function noteImplausible(
  kind: ObservedKind | 'terrain',
  values: Float32Array | Float64Array,
  nameOf: ((index: number) => string) | null,
  note: Note,
  ends?: Float32Array | Float64Array,
): void {
  const { symbol, size } = unitOfHolding(kind);
  const { range, possible = range } = EXPECTATIONS[kind];
  const what = kind === 'terrain' ? 'height' : 'value';
  const sample = withoutGaps(sampleOf(values, SAMPLE_SIZE, (index) => values[index]));
  const typical = median(sample, Math.abs) / size;
  const mistake = likelyMistake(kind, typical);
  if (mistake) {
    const doubt = `${what}s were read in ${symbol}, but their typical size is ${Number(typical.toPrecision(4))}. They may be ${mistake}.`;
    const isImpossible = typical < possible[0] || typical > possible[1];
    // One or two values say little of a unit.
    if (isImpossible && values.length > 2)
      throw new InputError(
        `its ${doubt} State their kind (${mention('import.as')}) or their unit (${mention('import.units', 'value=…')}) on import.`,
      );
    note(`The ${doubt}`);
    return;
  }
  const outside: number[] = [];
  const [lowest, highest] = [range[0] * size, range[1] * size];
  if (ends?.every((end) => end >= lowest && end <= highest)) return;
  for (let index = 0; index < values.length; index++)
    if (values[index] < lowest || values[index] > highest) outside.push(index);
  if (outside.length > 0) {
    note(
      `Implausible: ${counted(outside.length, what)} outside ${range[0]} to ${range[1]} ${symbol}, ${nameOf ? `at ${listSome(outside.map(nameOf))}` : `such as ${Number((values[outside[0]] / size).toPrecision(7))}`}. Check the unit, and for marks of missing values.`,
    );
  }
}
