import type { GridLayout } from '../field/geographic-grid.ts';
import { evenWeights } from '../numeric/interpolation.ts';
import { gaussLegendre } from '../numeric/quadrature.ts';
import { kernelAt, type Kernel } from './kernel-table.ts';

// The integral of a kernel times a field, from the field's values at nodes. A smooth window splits the kernel in two.
// The outer part is smooth, so a plain sum over nodes is exact to high order. The inner part holds the singularity, and
// is integrated in polar coordinates against the polynomials that interpolate the nodes.

/** Weights on the unit sphere, for a node of one row. They may reach past the grid. */
export interface Stencil {
  readonly firstRow: number;
  readonly rows: number;
  /** Each row runs from this many columns west of the node to as many east. */
  readonly half: number;
  readonly values: Float64Array;
}

type Extent = Record<'firstRow' | 'lastRow' | 'half', number>;

const INNER_CELLS = 6;
const INTERPOLATION_NODES = 6;
const MOST_AZIMUTHS = 256;
/** Towards the centre, each ring is a quarter as wide as the last. */
const GRADED_RINGS = 9;

function latitudeOf({ south, latitudeStep }: GridLayout, row: number): number {
  return south + row * latitudeStep;
}

/** The longer side of a row's cells, as an arc. */
function cellArc(layout: GridLayout, row: number): number {
  return Math.max(layout.latitudeStep, layout.longitudeStep * Math.cos(latitudeOf(layout, row)));
}

/** The longest side of any cell. */
export function largestCellArc(layout: GridLayout): number {
  const equator = Math.round(-layout.south / layout.latitudeStep);
  return cellArc(layout, Math.max(0, Math.min(layout.rows - 1, equator)));
}

/** From 0 at the centre to 1 at the inner zone's edge, with four derivatives that vanish at both. */
function outerShare(position: number): number {
  const t = position;
  return t >= 1 ? 1 : t ** 5 * (126 + t * (-420 + t * (540 + t * (-315 + 70 * t))));
}

/** The rows and columns that lie within `reach` of a node, and those that interpolation there needs. */
function extentOf(layout: GridLayout, row: number, reach: number): Extent {
  const { south, latitudeStep, longitudeStep } = layout;
  const margin = INTERPOLATION_NODES / 2 + 1;
  const side = Math.floor(reach / latitudeStep) + margin;
  const latitude = latitudeOf(layout, row);
  const span =
    Math.abs(latitude) + reach < Math.PI / 2 ? Math.asin(Math.sin(reach) / Math.cos(latitude)) : Math.PI;
  return {
    firstRow: Math.max(row - side, Math.ceil((-Math.PI / 2 - south) / latitudeStep - 1e-6)),
    lastRow: Math.min(row + side, Math.floor((Math.PI / 2 - south) / latitudeStep + 1e-6)),
    half: Math.min(Math.floor(span / longitudeStep) + margin, Math.floor(Math.PI / longitudeStep + 1e-6)),
  };
}

function innerExtent(layout: GridLayout, kernel: Kernel, row: number): Extent {
  return extentOf(layout, row, Math.min(kernel.reach, INNER_CELLS * cellArc(layout, row)));
}

function emptyStencil({ firstRow, lastRow, half }: Extent): Stencil {
  const rows = lastRow - firstRow + 1;
  return { firstRow, rows, half, values: new Float64Array(rows * (2 * half + 1)) };
}

/** Whether the inner zone of a row would reach a pole. Such rows have no integral. */
export function isPolar(layout: GridLayout, row: number): boolean {
  const radius = INNER_CELLS * cellArc(layout, row) + (INTERPOLATION_NODES / 2) * layout.latitudeStep;
  return Math.abs(latitudeOf(layout, row)) + radius >= Math.PI / 2;
}

function addInnerZone(stencil: Stencil, layout: GridLayout, kernel: Kernel, row: number): void {
  const { firstRow, half, values } = stencil;
  const { south, latitudeStep, longitudeStep } = layout;
  const latitude = latitudeOf(layout, row);
  const [sine, cosine] = [Math.sin(latitude), Math.cos(latitude)];
  const window = INNER_CELLS * cellArc(layout, row);
  const radius = Math.min(window, kernel.reach);
  const narrow = Math.min(latitudeStep, longitudeStep * cosine);
  const rings = Math.min(MOST_AZIMUTHS / 8, Math.max(INNER_CELLS, Math.ceil(radius / narrow)));
  const edges = [
    0,
    ...Array.from({ length: GRADED_RINGS }, (_, ring) => (radius / rings) * 4 ** (ring - GRADED_RINGS)),
    ...Array.from({ length: rings }, (_, ring) => (radius / rings) * (ring + 1)),
  ];
  const rule = gaussLegendre(6);
  const [up, across] = [new Float64Array(INTERPOLATION_NODES), new Float64Array(INTERPOLATION_NODES)];
  const before = INTERPOLATION_NODES / 2 - 1;
  const mirror = kernel.direction === 'east' ? -1 : 1;
  const width = 2 * half + 1;
  for (let ring = 1; ring < edges.length; ring++) {
    const spread = (edges[ring] - edges[ring - 1]) / 2;
    // Only the eastern half is sampled, since the western one mirrors it.
    const azimuths = 2 * Math.min(MOST_AZIMUTHS / 4, 4 + Math.ceil((2 * edges[ring]) / narrow));
    rule.nodes.forEach((node, index) => {
      const distance = edges[ring] - spread * (1 - node);
      const [outward, inward] = [Math.sin(distance), Math.cos(distance)];
      const area = (rule.weights[index] * spread * outward * Math.PI) / azimuths;
      const strength = area * kernelAt(kernel, distance) * (1 - outerShare(distance / window));
      for (let step = 0; step < azimuths; step++) {
        const azimuth = ((step + 0.5) * Math.PI) / azimuths;
        const [north, east] = [Math.cos(azimuth), Math.sin(azimuth)];
        const weight = strength * (kernel.direction === 'none' ? 1 : mirror > 0 ? north : east);
        const y = (Math.asin(sine * inward + cosine * outward * north) - south) / latitudeStep;
        const x = Math.atan2(outward * east, cosine * inward - sine * outward * north) / longitudeStep;
        const [bottom, left] = [Math.floor(y) - before, Math.floor(x) - before];
        evenWeights(y - bottom, up);
        evenWeights(x - left, across);
        for (let line = 0; line < INTERPOLATION_NODES; line++) {
          const centre = (bottom + line - firstRow) * width + half;
          for (let place = 0; place < INTERPOLATION_NODES; place++) {
            const share = weight * up[line] * across[place];
            values[centre + left + place] += share;
            values[centre - left - place] += mirror * share;
          }
        }
      }
    });
  }
}

/** The inner zone's part of a row's stencil alone. */
export function innerStencil(layout: GridLayout, kernel: Kernel, row: number): Stencil {
  const stencil = emptyStencil(innerExtent(layout, kernel, row));
  addInnerZone(stencil, layout, kernel, row);
  return stencil;
}

/** The outer part's weight of a node in `other`, given the haversine and the sine of its longitude from a node in `row`. */
export function outerWeights(
  layout: GridLayout,
  kernel: Kernel,
  row: number,
  other: number,
): (haversine: number, sine: number) => number {
  const [own, latitude] = [latitudeOf(layout, row), latitudeOf(layout, other)];
  const cosine = Math.max(0, Math.cos(latitude));
  const area = layout.latitudeStep * layout.longitudeStep * cosine;
  const [meridional, product] = [Math.sin((latitude - own) / 2) ** 2, cosine * Math.cos(own)];
  const [rise, turn] = [Math.sin(latitude - own), 2 * Math.sin(own) * cosine];
  const window = INNER_CELLS * cellArc(layout, row);
  const limit = Math.sin(Math.min(Math.PI, kernel.reach) / 2) ** 2;
  return (haversine, sine) => {
    const squared = Math.min(1, meridional + product * haversine);
    if (squared > limit || squared === 0) return 0;
    const distance = 2 * Math.asin(Math.sqrt(squared));
    const weight = area * kernelAt(kernel, distance) * outerShare(distance / window);
    if (kernel.direction === 'none') return weight;
    const lean = kernel.direction === 'north' ? rise + turn * haversine : cosine * sine;
    return squared === 1 ? 0 : (weight * lean) / (2 * Math.sqrt(squared * (1 - squared)));
  };
}

/** For a row that is not polar. Unless it is to be `whole`, it may leave out what no node of the row finds on the grid. */
export function stencilOf(layout: GridLayout, kernel: Kernel, row: number, whole: boolean = true): Stencil {
  const [outer, inner] = [extentOf(layout, row, kernel.reach), innerExtent(layout, kernel, row)];
  const stencil = emptyStencil(
    whole
      ? outer
      : {
          firstRow: Math.min(inner.firstRow, Math.max(0, outer.firstRow)),
          lastRow: Math.max(inner.lastRow, Math.min(layout.rows - 1, outer.lastRow)),
          half: Math.max(inner.half, Math.min(layout.columns - 1, outer.half)),
        },
  );
  const { firstRow, rows, half, values } = stencil;
  const longitudes = Float64Array.from({ length: half + 1 }, (_, column) => column * layout.longitudeStep);
  const haversines = longitudes.map((longitude) => Math.sin(longitude / 2) ** 2);
  const sines = longitudes.map(Math.sin);
  const mirror = kernel.direction === 'east' ? -1 : 1;
  for (let line = 0; line < rows; line++) {
    const weightOf = outerWeights(layout, kernel, row, firstRow + line);
    const centre = line * (2 * half + 1) + half;
    for (let column = 0; column <= half; column++) {
      // The opposite meridian is met from both sides.
      const weight = weightOf(haversines[column], sines[column]) / (haversines[column] > 1 - 1e-12 ? 2 : 1);
      values[centre - column] = mirror * weight;
      values[centre + column] = weight;
    }
  }
  addInnerZone(stencil, layout, kernel, row);
  return stencil;
}

/** The weights of block means, away from gaps, if `centreValues` brings them to the nodes. */
export function stencilOfMeans(stencil: Stencil): Stencil {
  const { half, values } = stencil;
  const width = 2 * half + 1;
  const weights = new Float64Array(values.length);
  for (let first = 0; first < values.length; first += width) {
    const end = first + width;
    for (let at = first; at < end; at++) {
      const across = (at > first ? values[at - 1] : 0) + (at + 1 < end ? values[at + 1] : 0);
      const up = (first > 0 ? values[at - width] : 0) + (end < values.length ? values[at + width] : 0);
      weights[at] = values[at] - (across + up - 4 * values[at]) / 24;
    }
  }
  return { ...stencil, values: weights };
}

/** The grid's column for one that may lie off its edge, round the Earth; or -1 if there is none. */
export function wrapColumn({ columns, longitudeStep }: GridLayout, column: number): number {
  if (column >= 0 && column < columns) return column;
  const period = Math.round((2 * Math.PI) / longitudeStep);
  const wrapped = ((column % period) + period) % period;
  return wrapped < columns && Math.abs(period - (2 * Math.PI) / longitudeStep) < 0.01 ? wrapped : -1;
}
