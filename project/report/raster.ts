import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';

const require = createRequire(import.meta.url);
await initWasm(readFileSync(require.resolve('@resvg/resvg-wasm/index_bg.wasm')));

const { Roboto } = require('pdfmake/fonts/Roboto.js') as { Roboto: { normal: string; bold: string } };
const fontBuffers = [Roboto.normal, Roboto.bold].map((path) => readFileSync(path));

/** Sizes are in pixels. */
export interface Picture {
  readonly png: Uint8Array;
  readonly width: number;
  readonly height: number;
}

/** In the PDF's font, so a letter that it lacks is drawn as a box. */
export function rasterise(svg: string, width: number): Picture {
  const drawing = new Resvg(svg, {
    fitTo: { mode: 'width', value: width },
    font: { fontBuffers, defaultFontFamily: 'Roboto' },
  });
  const image = drawing.render();
  const picture = { png: image.asPng(), width: image.width, height: image.height };
  image.free();
  drawing.free();
  return picture;
}
