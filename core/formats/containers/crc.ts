const REMAINDERS = Int32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
  return byte;
});

/** The CRC-32 of gzip and PNG (RFC 1952). `before` is that of the bytes so far. */
export function crc32(bytes: Uint8Array, before: number = 0): number {
  let crc = ~before;
  for (let place = 0; place < bytes.length; place++)
    crc = REMAINDERS[(crc ^ bytes[place]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}
