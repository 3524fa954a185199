import { SUMS_AN_ORDER, TERM_LENGTH } from '../numeric/kernels/contract.ts';
import { addScaled, apply, dot, norm, scale, type Matrix3, type Vector3 } from '../numeric/vector.ts';
import { Workspace } from '../numeric/workspace.ts';
import { harmonicCount, harmonicIndex, type Harmonics } from './harmonics.ts';
import { legendreRecursion } from './legendre.ts';

/** The gravitational potential, with its first and second derivatives along the Earth-fixed axes. */
export interface FieldValue {
  readonly potential: number;
  readonly acceleration: Vector3;
  readonly gradient: Matrix3;
}

// Places of the complex sums. R is a derivative in radius, T in z/r, and W in w = (x + iy)/r.
const [VALUE, R, RR, T, RT, TT, W, RW, TW, WW, SPARE] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20];

/** The derivative in T of the function of order m, over the function of the next order. */
const slopeOf = (n: number, m: number): number => Math.sqrt(((n - m) * (n + m + 1)) / (m === 0 ? 2 : 1));

/**
 * Evaluates a harmonic series as a polynomial in the direction cosines (Pines 1973). As in Tscherning 1976, nothing
 * is divided by the cosine of latitude, so the poles are ordinary points. The recursion is the normalised one
 * in fixed order, scaled and summed by Horner's rule (Holmes and Featherstone 2002), which holds to degree 2700.
 */
export class HarmonicField {
  readonly #field: Harmonics;
  readonly #workspace: Workspace;
  readonly #seeds: Float64Array;
  /**
   * A function's derivatives in T are multiples of those of the next two orders. So a term holds C and S four times:
   * its own, those of one order less for T, its own for RR, and those of two orders less for TT.
   */
  readonly #terms: Float64Array;
  readonly #scale: number;
  readonly #weights: Float64Array;
  readonly #byOrder: Float64Array;
  readonly #sums = new Float64Array(SPARE + 2);

  /** It lasts as long as the workspace's present scope. */
  constructor(field: Harmonics, workspace: Workspace = new Workspace()) {
    const { degree } = field;
    const { rise, fall, sectorial } = legendreRecursion(degree);
    this.#field = field;
    this.#workspace = workspace;
    // Below degree 1200 nothing overflows, and scaling would only bring slow subnormal numbers.
    this.#scale = degree > 1200 ? 1e-280 : 1;
    this.#seeds = workspace.copy(sectorial.map((value) => value * this.#scale));
    this.#weights = workspace.vector(2 * (degree + 1));
    // Two more orders, which stay zero.
    this.#byOrder = workspace.vector(SUMS_AN_ORDER * (degree + 3));
    this.#terms = workspace.vector(TERM_LENGTH * harmonicCount(degree));
    for (let m = degree, record = 0; m >= 0; m--) {
      for (let n = m; n <= degree; n++, record += TERM_LENGTH) {
        const next = harmonicIndex(Math.min(degree, n + 1), m);
        this.#terms[record + 8] = rise[next];
        this.#terms[record + 9] = -fall[next];
      }
    }
    this.reloadCoefficients();
  }

  /** Takes up changes made to the arrays of the field that it was given. */
  reloadCoefficients(): void {
    const { degree, cosine, sine } = this.#field;
    const terms = this.#terms;
    const put = (place: number, factor: number, index: number): void => {
      terms[place] = factor * cosine[index];
      terms[place + 1] = -factor * sine[index];
    };
    for (let m = degree, record = 0; m >= 0; m--) {
      for (let n = m; n <= degree; n++, record += TERM_LENGTH) {
        put(record, 1, harmonicIndex(n, m));
        put(record + 4, (n + 1) * (n + 2), harmonicIndex(n, m));
        if (m > 0) put(record + 2, slopeOf(n, m - 1), harmonicIndex(n, m - 1));
        if (m > 1) put(record + 6, slopeOf(n, m - 2) * slopeOf(n, m - 1), harmonicIndex(n, m - 2));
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
    const weights = this.#weights;
    for (let n = 0, power = 1; n <= degree; n++, power *= ratio) {
      weights[2 * n] = power;
      weights[2 * n + 1] = (n + 1) * power;
    }
    this.#workspace.kernels.sumOrders(
      this.#terms.byteOffset,
      degree,
      z,
      this.#seeds.byteOffset,
      weights.byteOffset,
      this.#byOrder.byteOffset,
    );
    this.#sumLongitudes(0, x, y, VALUE, W, WW);
    this.#sumLongitudes(4, x, y, RR, SPARE, SPARE);
    this.#sumLongitudes(8, x, y, R, RW, SPARE);
    this.#sumLongitudes(SUMS_AN_ORDER + 2, x, y, T, TW, SPARE);
    this.#sumLongitudes(SUMS_AN_ORDER + 10, x, y, RT, SPARE, SPARE);
    this.#sumLongitudes(2 * SUMS_AN_ORDER + 6, x, y, TT, SPARE, SPARE);
    return this.#sums;
  }

  /** Horner's rule in w on the orders' sums at `first`. The value, its derivative and half the second go to the three places. */
  #sumLongitudes(first: number, x: number, y: number, value: number, slope: number, bend: number): void {
    const byOrder = this.#byOrder;
    let real = 0,
      imaginary = 0,
      slopeReal = 0,
      slopeImaginary = 0,
      bendReal = 0,
      bendImaginary = 0;
    for (let at = first + SUMS_AN_ORDER * this.#field.degree; at >= first; at -= SUMS_AN_ORDER) {
      const nextBend = bendReal * x - bendImaginary * y + slopeReal;
      bendImaginary = bendReal * y + bendImaginary * x + slopeImaginary;
      bendReal = nextBend;
      const nextSlope = slopeReal * x - slopeImaginary * y + real;
      slopeImaginary = slopeReal * y + slopeImaginary * x + imaginary;
      slopeReal = nextSlope;
      const next = real * x - imaginary * y + byOrder[at];
      imaginary = real * y + imaginary * x + byOrder[at + 1];
      real = next;
    }
    const sums = this.#sums;
    sums[value] = real;
    sums[value + 1] = imaginary;
    sums[slope] = slopeReal;
    sums[slope + 1] = slopeImaginary;
    sums[bend] = bendReal;
    sums[bend + 1] = bendImaginary;
  }
}
