import FFT from 'fft.js';

/** Cosine and sine in turn, for `count` angles. */
function phasors(count: number, angle: (index: number) => number): Float64Array {
  const values = new Float64Array(2 * count);
  for (let index = 0; index < count; index++) {
    values[2 * index] = Math.cos(angle(index));
    values[2 * index + 1] = Math.sin(angle(index));
  }
  return values;
}

/**
 * Evaluates real Fourier series at the angles `start` + j `step`, by the chirp-z transform (Bluestein 1970).
 * Since mj = (m² + j² − (j − m)²) / 2, the sum is a convolution, whether or not the step divides the circle.
 */
export class FourierSeries {
  readonly #fft: FFT;
  readonly #before: Float64Array;
  readonly #after: Float64Array;
  readonly #filter: Float64Array;
  readonly #signal: Float64Array;
  readonly #spectrum: Float64Array;

  constructor(terms: number, start: number, step: number, count: number) {
    const size = 2 ** Math.ceil(Math.log2(Math.max(4, terms + count - 1)));
    const chirp = (index: number): number => (step * index * index) / 2;
    this.#fft = new FFT(size);
    this.#before = phasors(terms, (m) => m * start + chirp(m));
    this.#after = phasors(count, chirp);
    this.#signal = phasors(size, (index) => -chirp(index < count ? index : size - index));
    this.#spectrum = new Float64Array(2 * size);
    this.#filter = new Float64Array(2 * size);
    this.#fft.transform(this.#filter, this.#signal);
  }

  /** `amplitudes` has those of cos mλ and sin mλ in turn, for m from zero. The values go to every `stride`th place of `target`. */
  evaluate(amplitudes: Float64Array, target: Float64Array, stride: number): void {
    const [before, after, filter] = [this.#before, this.#after, this.#filter];
    const [signal, spectrum] = [this.#signal.fill(0), this.#spectrum];
    for (let at = 0; at < before.length; at += 2) {
      signal[at] = amplitudes[at] * before[at] + amplitudes[at + 1] * before[at + 1];
      signal[at + 1] = amplitudes[at] * before[at + 1] - amplitudes[at + 1] * before[at];
    }
    this.#fft.transform(spectrum, signal);
    for (let at = 0; at < filter.length; at += 2) {
      const real = spectrum[at];
      spectrum[at] = real * filter[at] - spectrum[at + 1] * filter[at + 1];
      spectrum[at + 1] = real * filter[at + 1] + spectrum[at + 1] * filter[at];
    }
    this.#fft.inverseTransform(signal, spectrum);
    for (let at = 0, to = 0; at < after.length; at += 2, to += stride)
      target[to] = signal[at] * after[at] - signal[at + 1] * after[at + 1];
  }
}
