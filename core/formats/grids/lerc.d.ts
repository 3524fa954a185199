declare module 'lerc' {
  interface Decoded {
    readonly width: number;
    readonly height: number;
    /** Either an array for each band, or one array that holds the bands one after another. */
    readonly pixels: readonly ArrayLike<number>[];
    /** Zero where a pixel has no value. */
    readonly mask?: Uint8Array | null;
    readonly bandMasks?: readonly Uint8Array[];
  }
  const lerc: { decode(blob: ArrayBufferLike): Decoded };
  export default lerc;
}
