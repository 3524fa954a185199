import { DEGREE } from '../earth/constants.ts';

/**
 * Satellites fix a model's degrees up to about here, better than regional gravity can. Above it, models rest on
 * terrestrial data or on a rule, and the observations should be free to correct them.
 */
const SATELLITE_DEGREE = 200;
/** A cap of one wavelength of the modified degree leaves a thousandth of the shorter waves outside it. */
const WAVELENGTHS_A_CAP = 1;
/**
 * These heuristics are shares of the data's narrower side. The first keeps the cap inside them over a good part of the region. The second is for a
 * model so coarse that such a cap would not span half its shortest wave.
 */
const [USUAL_SHARE, WIDEST_SHARE] = [1 / 3, 1 / 2];
const FEWEST_CELLS = 4;

interface Circumstances {
  readonly modelDegree: number;
  /** The data's narrower side, and a cell's longer one, as arcs. The side is infinite if the data cover the Earth. */
  readonly side: number;
  readonly cell: number;
  /** What the user has chosen. */
  readonly cap?: number;
  readonly degree?: number;
}

/** A cap and a degree of modification that suit each other, the model and the data. */
export function chooseCapAndDegree({ modelDegree, side, cell, ...given }: Circumstances): {
  cap: number;
  degree: number;
} {
  const trusted = given.degree ?? Math.min(modelDegree, SATELLITE_DEGREE);
  const room = Math.max(
    USUAL_SHARE * side,
    Math.min(Math.PI / Math.max(modelDegree, trusted), WIDEST_SHARE * side),
  );
  const wanted = Math.min((WAVELENGTHS_A_CAP * 2 * Math.PI) / trusted, room, Math.PI);
  const cap = given.cap ?? Number((Math.max(wanted, FEWEST_CELLS * cell) / DEGREE).toPrecision(2)) * DEGREE;
  // A smaller cap cannot recover waves so long, so more degrees are left to the model.
  const suited = Math.round((WAVELENGTHS_A_CAP * 2 * Math.PI) / cap);
  return {
    cap: Math.min(cap, Math.PI),
    degree: given.degree ?? Math.min(modelDegree, Math.max(trusted, suited)),
  };
}
