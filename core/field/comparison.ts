import { harmonicCount, harmonicIndex, type Harmonics } from './harmonics.ts';

/** Root sums of squares over some degrees, as geoid heights in metres. */
export interface BandComparison {
  readonly first: number;
  readonly second: number;
  readonly difference: number;
  readonly correlation: number;
}

/** Compares two fields with the same scale constants from degree `lowest` to `highest`. */
export function compareBand(
  first: Harmonics,
  second: Harmonics,
  lowest: number,
  highest: number,
): BandComparison {
  let [firstSquares, secondSquares, differences, products] = [0, 0, 0, 0];
  for (let index = harmonicIndex(lowest, 0); index < harmonicCount(highest); index++) {
    for (const kind of ['cosine', 'sine'] as const) {
      const [a, b] = [first[kind][index], second[kind][index]];
      firstSquares += a * a;
      secondSquares += b * b;
      differences += (a - b) ** 2;
      products += a * b;
    }
  }
  const height = (squares: number): number => first.radius * Math.sqrt(squares);
  return {
    first: height(firstSquares),
    second: height(secondSquares),
    difference: height(differences),
    correlation: products / Math.sqrt(firstSquares * secondSquares),
  };
}
