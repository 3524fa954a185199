import { InputError } from '../../input-error.ts';

const HEADER_BYTES = 3;
const FIRST_WIDTH = 9;
const CLEAR = 256;

/** Unpacks a .Z file, which is LZW (Welch, 1984), and hands out its bytes piece by piece. */
export function uncompress(bytes: Uint8Array, take: (piece: Uint8Array) => void): void {
  const damaged = new InputError('the .Z data are damaged. Fetch the file again.');
  const widest = bytes[2] & 0x1f;
  const canClear = (bytes[2] & 0x80) !== 0;
  if (widest < FIRST_WIDTH || widest > 16) throw damaged;
  const size = 1 << widest;
  // Each code stands for the string of its prefix, and one more byte.
  const prefixes = new Uint16Array(size);
  const suffixes = Uint8Array.from({ length: size }, (_, code) => code);
  const lengths = new Uint32Array(size).fill(1);
  const piece = new Uint8Array(4 * size + 65536);
  let [filled, width, previous, opening] = [0, FIRST_WIDTH, -1, 0];
  let next = canClear ? CLEAR + 1 : CLEAR;
  let bit = 8 * HEADER_BYTES;
  let widthStart = bit;
  // Codes are written eight at a time, and a change of width wastes the rest of the eight.
  const changeWidth = (wanted: number): void => {
    bit = widthStart += 8 * width * Math.ceil((bit - widthStart) / (8 * width));
    width = wanted;
  };
  while (bit + width <= 8 * bytes.length) {
    const at = Math.floor(bit / 8);
    const code =
      ((bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16)) >> (bit % 8)) & ((1 << width) - 1);
    bit += width;
    if (canClear && code === CLEAR) {
      changeWidth(FIRST_WIDTH);
      [next, previous] = [CLEAR + 1, -1];
      continue;
    }
    if (code > (previous < 0 ? 255 : next)) throw damaged;
    const isDefining = previous >= 0 && next < size;
    // The code may be the very one being defined, which then ends as the last string began.
    if (isDefining)
      [prefixes[next], suffixes[next], lengths[next]] = [previous, opening, lengths[previous] + 1];
    for (let link = code, place = filled + lengths[code] - 1; place >= filled; link = prefixes[link])
      piece[place--] = suffixes[link];
    opening = piece[filled];
    filled += lengths[code];
    if (isDefining) suffixes[next++] = opening;
    previous = code;
    if (next >= 1 << width && width < widest) changeWidth(width + 1);
    if (filled > piece.length - size) {
      take(piece.slice(0, filled));
      filled = 0;
    }
  }
  take(piece.slice(0, filled));
}
