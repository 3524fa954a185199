/** `simd.as.ts` compiled to WebAssembly. The build writes `binary.js`. */
export const binary: Uint8Array<ArrayBuffer>;
