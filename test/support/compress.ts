/** Packs bytes as Unix compress does, with codes of up to `widest` bits. It starts afresh whenever its table is full. */
export function compress(bytes, widest = 16) {
  const bits = [];
  let [table, width, start, prefix] = [new Map(), 9, 0, bytes[0]];
  const put = (code) => bits.push(...Array.from({ length: width }, (_, bit) => (code >> bit) & 1));
  const changeWidth = (wanted) => {
    while ((bits.length - start) % (8 * width) > 0) bits.push(0);
    [width, start] = [wanted, bits.length];
  };
  for (const byte of bytes.subarray(1)) {
    const key = 256 * prefix + byte;
    if (table.has(key)) {
      prefix = table.get(key);
      continue;
    }
    put(prefix);
    prefix = byte;
    const code = 257 + table.size;
    table.set(key, code);
    if (code < 1 << width) continue;
    if (width === widest) {
      put(256);
      table = new Map();
    }
    changeWidth(width === widest ? 9 : width + 1);
  }
  put(prefix);
  const packed = Buffer.alloc(Math.ceil(bits.length / 8));
  bits.forEach((bit, place) => (packed[place >> 3] |= bit << (place % 8)));
  return Buffer.concat([Buffer.of(0x1f, 0x9d, 0x80 | widest), packed]);
}
