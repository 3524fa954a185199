import { doodsonMultiples, tidalPhase, type TidalArguments } from '../earth/tidal-arguments.ts';
import { harmonicCount, harmonicIndex, type Harmonics } from './harmonics.ts';

/** One wave of an ocean tide model, as changes of the normalised coefficients. */
export interface TideWave {
  readonly name: string;
  /** Without its point. */
  readonly doodson: number;
  readonly degree: number;
  /** C⁺, S⁺, C⁻ and S⁻ for each `harmonicIndex`. */
  readonly coefficients: Float64Array;
}

export function waveToDegree(wave: TideWave, highest: number): TideWave {
  const degree = Math.min(highest, wave.degree);
  return { ...wave, degree, coefficients: wave.coefficients.slice(0, 4 * harmonicCount(degree)) };
}

/**
 * The lunar node splits each lunar wave into lines too close for the ocean to tell apart. Their heights over the
 * main line's in the tidal potential (Cartwright and Edden 1973), by their distance from it in Doodson's number.
 */
const NODAL_LINES: Readonly<Record<number, Readonly<Record<number, number>>>> = {
  65455: { [-10]: -0.0657, 10: -0.0651 },
  75555: { 10: 0.4145, 20: 0.0387 },
  85455: { 10: 0.4146 },
  135655: { [-10]: 0.1886 },
  145555: { [-10]: 0.1886 },
  165555: { [-10]: -0.0198, 10: 0.1356 },
  235755: { [-10]: -0.0373 },
  245655: { [-10]: -0.0373 },
  255555: { [-10]: -0.0373 },
  275555: { 10: 0.298, 20: 0.0324 },
};

/** IERS Conventions 2010, (6.15). The orbit is about the centre of mass, so degrees 0 and 1 are left out. */
export function oceanTides(waves: readonly TideWave[]): (field: Harmonics, angles: TidalArguments) => void {
  const listed = new Set(waves.map(({ doodson }) => doodson));
  const lines = waves.map(({ doodson }) =>
    Object.entries({ 0: 1, ...NODAL_LINES[doodson] })
      .filter(([offset]) => offset === '0' || !listed.has(doodson + Number(offset)))
      .map(([offset, height]) => ({ multiples: doodsonMultiples(doodson + Number(offset)), height })),
  );
  return ({ cosine, sine }, angles) =>
    waves.forEach(({ coefficients }, wave) => {
      let [along, across] = [0, 0];
      for (const { multiples, height } of lines[wave]) {
        const phase = tidalPhase(multiples, angles);
        along += height * Math.cos(phase);
        across += height * Math.sin(phase);
      }
      for (
        let index = harmonicIndex(2, 0), place = 4 * index;
        place < coefficients.length;
        index++, place += 4
      ) {
        const cosinePlus = coefficients[place];
        const sinePlus = coefficients[place + 1];
        const cosineMinus = coefficients[place + 2];
        const sineMinus = coefficients[place + 3];
        cosine[index] += (cosinePlus + cosineMinus) * along + (sinePlus + sineMinus) * across;
        sine[index] += (sinePlus - sineMinus) * along - (cosinePlus - cosineMinus) * across;
      }
    });
}
