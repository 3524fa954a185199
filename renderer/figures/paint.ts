import {
  BASELINE,
  FONT_SIZE,
  type PixelBox,
  type Ink,
  type Label,
  type Mark,
  type Raster,
} from '../../presentation/region/marks.ts';
import { channelsOf } from '../../presentation/region/shading.ts';
import { FONT } from '../theme.ts';

type Pen = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

function paintShape(pen: Pen, shape: Path2D, { fill, stroke, width = 1, opacity = 1 }: Ink): void {
  pen.globalAlpha = opacity;
  if (fill) {
    pen.fillStyle = fill;
    pen.fill(shape, 'evenodd');
  }
  if (stroke) {
    pen.strokeStyle = stroke;
    pen.lineWidth = width;
    pen.stroke(shape);
  }
  pen.globalAlpha = 1;
}

function paintLabel(pen: Pen, { text, x, y, anchor, colour, angle = 0, halo }: Label): void {
  pen.save();
  pen.translate(x, y);
  pen.rotate((angle * Math.PI) / 180);
  pen.textAlign = anchor === 'middle' ? 'center' : anchor;
  if (halo) {
    pen.strokeStyle = halo;
    pen.lineWidth = 2.5;
    pen.strokeText(text, 0, BASELINE);
  }
  pen.fillStyle = colour;
  pen.fillText(text, 0, BASELINE);
  pen.restore();
}

function paintRaster(pen: Pen, { columns, rows, codes, colours }: Raster, frame: PixelBox): void {
  const bytes = [0, 0, 0, 0, ...colours.flatMap((colour) => [...channelsOf(colour), 255])];
  const words = new Uint32Array(Uint8Array.from(bytes).buffer);
  const image = new ImageData(columns, rows);
  const pixels = new Uint32Array(image.data.buffer);
  for (let index = 0; index < codes.length; index++) pixels[index] = words[codes[index]];
  const sheet = new OffscreenCanvas(columns, rows);
  sheet.getContext('2d')!.putImageData(image, 0, 0);
  pen.drawImage(sheet, frame.left, frame.top, frame.width, frame.height);
}

export function paintMarks(pen: Pen, marks: readonly Mark[], frame: PixelBox): void {
  pen.font = `${FONT_SIZE}px ${FONT}`;
  pen.lineJoin = 'round';
  for (const mark of marks) {
    if (mark.kind === 'label') paintLabel(pen, mark);
    if (mark.kind === 'raster') paintRaster(pen, mark, frame);
    if (mark.kind === 'path') paintShape(pen, new Path2D(mark.path), mark);
    if (mark.kind === 'dot') {
      const circle = new Path2D();
      circle.arc(mark.x, mark.y, mark.radius, 0, 2 * Math.PI);
      paintShape(pen, circle, mark);
    }
  }
}
