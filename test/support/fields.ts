import { DEGREE } from '../../core/earth/constants.ts';
import { harmonicCount, harmonicIndex } from '../../core/field/harmonics.ts';
import { seededRandom } from '../../core/numeric/random.ts';

/** From rows of latitude and longitude in degrees, and height. */
export const sitesOf = (rows) => ({
  latitude: Float64Array.from(rows, (row) => row[0] * DEGREE),
  longitude: Float64Array.from(rows, (row) => row[1] * DEGREE),
  height: Float64Array.from(rows, (row) => row[2] ?? 0),
});

/** Simulated coefficients of one size in every degree, so that an error in the highest ones shows. */
export function whiteHarmonics(degree) {
  const random = seededRandom(degree);
  const [cosine, sine] = [0, 1].map(() =>
    new Float64Array(harmonicCount(degree)).map(() => 1e-9 * (random.uniform() - 0.5)),
  );
  for (let n = 0; n <= degree; n++) sine[harmonicIndex(n, 0)] = 0;
  return { gm: 3.986004415e14, radius: 6378136.3, degree, cosine, sine };
}

/** Every array of a `Derivatives`, by name. */
export const componentsOf = ({ tensor, ...first }) => ({ ...first, ...tensor });
