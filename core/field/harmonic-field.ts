import { addScaled, apply, dot, norm, scale, type Matrix3, type Vector3 } from '../numeric/vector.ts';
import { harmonicCount, harmonicIndex, type Harmonics } from './harmonics.ts';
import { legendreRecursion } from './legendre.ts';

/** The gravitational potential, with its first and second derivatives along the Earth-fixed axes. */
export interface FieldValue {
  readonly potential: number;
  readonly acceleration: Vector3;
  readonly gradient: Matrix3;
}

// Places of the complex sums. R is a derivative in radius, T in z/r, and W in w = (x + iy)/r.
const [VALUE, R, RR, T, RT, TT, W, RW, TW, WW] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18];
const RECORD = 6;

/**
 * Evaluates a harmonic series as a polynomial in the direction cosines (Pines 1973). As in Tscherning 1976, nothing
 * is divided by the cosine of latitude, so the poles are ordinary points. The recursion is the normalised one
 * in fixed order, scaled and summed by Horner's rule (Holmes and Featherstone 2002), which holds to degree 2700.
 */
export class HarmonicField {
  readonly #field: Harmonics;
  readonly #sectorial: Float64Array;
  /** By falling order, then rising degree: C, S, the two recursion factors, and the factors of both derivatives in T. */
  readonly #terms: Float64Array;
  readonly #scale: number;
  readonly #powers: Float64Array;
  readonly #sums = new Float64Array(20);
  readonly #columns: Float64Array[];

  constructor(field: Harmonics) {
    const { degree } = field;
    const { rise, fall, sectorial } = legendreRecursion(degree);
    const slope = (n: number, m: number): number =>
      m < n ? Math.sqrt(((n - m) * (n + m + 1)) / (m === 0 ? 2 : 1)) : 0;
    this.#field = field;
    this.#sectorial = sectorial;
    // Below degree 1200 nothing overflows, and scaling would only bring slow subnormal numbers.
    this.#scale = degree > 1200 ? 1e-280 : 1;
    this.#powers = new Float64Array(degree + 1);
    this.#columns = [0, 1, 2].map(() => new Float64Array(degree + 1));
    this.#terms = new Float64Array(RECORD * harmonicCount(degree));
    let record = 0;
    for (let m = degree; m >= 0; m--) {
      for (let n = m; n <= degree; n++, record += RECORD) {
        const next = harmonicIndex(Math.min(degree, n + 1), m);
        this.#terms.set([rise[next], fall[next], slope(n, m), slope(n, m) * slope(n, m + 1)], record + 2);
      }
    }
    this.reloadCoefficients();
  }

  /** Takes up changes made to the arrays of the field that it was given. */
  reloadCoefficients(): void {
    const { degree, cosine, sine } = this.#field;
    for (let m = degree, record = 0; m >= 0; m--) {
      for (let n = m; n <= degree; n++, record += RECORD) {
        this.#terms[record] = cosine[harmonicIndex(n, m)];
        this.#terms[record + 1] = sine[harmonicIndex(n, m)];
      }
    }
  }

  at(terrestrial: Vector3): FieldValue {
    const radius = norm(terrestrial);
    const up = scale(terrestrial, 1 / radius);
    const sums = this.#sum(up, this.#field.radius / radius);
    const factor = this.#field.gm / radius / this.#scale;
    const real = (place: number): number => factor * sums[place];
    const imaginary = (place: number): number => factor * sums[place + 1];

    // Derivatives with the direction cosines held independent, then projected onto the tangent plane.
    const first: Vector3 = [real(W), -imaginary(W), real(T)];
    const mixed: Vector3 = [-real(RW), imaginary(RW), -real(RT)];
    const second: Matrix3 = [
      [2 * real(WW), -2 * imaginary(WW), real(TW)],
      [-2 * imaginary(WW), -2 * real(WW), -imaginary(TW)],
      [real(TW), -imaginary(TW), real(TT)],
    ];
    const radial = -real(R) - dot(up, first);
    const bent = apply(second, up);
    const skew = addScaled(addScaled(mixed, first, -1), bent, -1);
    const vertical = real(RR) - radial - 2 * dot(up, skew) - dot(up, bent);
    const entry = (i: number, j: number): number =>
      (second[i][j] + up[i] * skew[j] + skew[i] * up[j] + vertical * up[i] * up[j] + (i === j ? radial : 0)) /
      (radius * radius);
    const row = (i: number): Vector3 => [entry(i, 0), entry(i, 1), entry(i, 2)];
    return {
      potential: real(VALUE),
      acceleration: scale(addScaled(first, up, radial), 1 / radius),
      gradient: [row(0), row(1), row(2)],
    };
  }

  #sum([x, y, z]: Vector3, ratio: number): Float64Array {
    const { degree } = this.#field;
    const terms = this.#terms;
    const powers = this.#powers;
    const sums = this.#sums.fill(0);
    for (let n = 0, power = 1; n <= degree; n++, power *= ratio) powers[n] = power;
    for (const column of this.#columns) column.fill(0);
    let [current, above, twoAbove] = this.#columns;
    const advance = (place: number, real: number, imaginary: number): void => {
      const earlier = sums[place];
      sums[place] = earlier * x - sums[place + 1] * y + real;
      sums[place + 1] = earlier * y + sums[place + 1] * x + imaginary;
    };
    let record = 0;
    for (let m = degree; m >= 0; m--) {
      let c = 0,
        s = 0,
        cR = 0,
        sR = 0,
        cRR = 0,
        sRR = 0,
        cT = 0,
        sT = 0,
        cRT = 0,
        sRT = 0,
        cTT = 0,
        sTT = 0;
      let previous = 0;
      let legendre = this.#sectorial[m] * this.#scale;
      for (let n = m; n <= degree; n++, record += RECORD) {
        const cosine = terms[record] * powers[n];
        const sine = terms[record + 1] * powers[n];
        const slope = terms[record + 4] * above[n];
        const curvature = terms[record + 5] * twoAbove[n];
        const once = (n + 1) * legendre;
        const twice = (n + 2) * once;
        c += cosine * legendre;
        s += sine * legendre;
        cR += cosine * once;
        sR += sine * once;
        cRR += cosine * twice;
        sRR += sine * twice;
        cT += cosine * slope;
        sT += sine * slope;
        cRT += cosine * slope * (n + 1);
        sRT += sine * slope * (n + 1);
        cTT += cosine * curvature;
        sTT += sine * curvature;
        current[n] = legendre;
        const next = terms[record + 2] * z * legendre - terms[record + 3] * previous;
        previous = legendre;
        legendre = next;
      }
      advance(WW, sums[W], sums[W + 1]);
      advance(W, sums[VALUE], sums[VALUE + 1]);
      advance(RW, sums[R], sums[R + 1]);
      advance(TW, sums[T], sums[T + 1]);
      advance(VALUE, c, -s);
      advance(R, cR, -sR);
      advance(RR, cRR, -sRR);
      advance(T, cT, -sT);
      advance(RT, cRT, -sRT);
      advance(TT, cTT, -sTT);
      const spare = twoAbove;
      twoAbove = above;
      above = current;
      current = spare;
    }
    return sums;
  }
}
