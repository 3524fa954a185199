import { MEAN_RADIUS } from '../../earth/constants.ts';
import { longitudeNear } from './box.ts';
import type { FieldSum } from './field-sum.ts';
import { COVER, EAST_RISE, firstChild, NORTH_RISE, SHAPE_LENGTH, VARIANCE, type Level } from './levels.ts';
import { addMassLine, type MassLine } from './mass-line.ts';
import { addNearCell, type Masses } from './near-zone.ts';

/** A cell is taken whole from this many times its size away. */
const DISTANCE_IN_CELLS = 3;
/** The same for one that is partly empty, since its shape does not say which part. */
const DISTANCE_IN_BROKEN_CELLS = 10;
/** The nodes of the two-point Gauss rule, in cells from the centre. */
const NODE = 0.5 / Math.sqrt(3);

export interface CellMasses extends Masses {
  readonly heights: readonly Level[];
  /** Null where the floor is level. */
  readonly floors: readonly Level[] | null;
  /** Nothing counts beyond this (m). */
  readonly reach: number;
}

/** A surface in one cell: a plane, and the variance about it. */
class Facet {
  mean: number = 0;
  eastRise: number = 0;
  northRise: number = 0;
  roughness: number = 0;

  read({ values, shapes }: Level, cell: number): void {
    const hasShape = shapes.length > 0;
    this.mean = values[cell];
    this.eastRise = hasShape ? shapes[SHAPE_LENGTH * cell + EAST_RISE] : 0;
    this.northRise = hasShape ? shapes[SHAPE_LENGTH * cell + NORTH_RISE] : 0;
    const variance = hasShape ? shapes[SHAPE_LENGTH * cell + VARIANCE] : 0;
    this.roughness = variance - (this.eastRise ** 2 + this.northRise ** 2) / 12;
  }

  at(north: number, east: number): number {
    return this.mean + north * this.northRise + east * this.eastRise;
  }
}

/** Adds all outside the inner zone, descending from the coarsest level wherever a cell is too near for its size. */
export function addCells(sum: FieldSum, masses: CellMasses): void {
  const { station, heights, floors, reach, share } = masses;
  const [top, floor] = [new Facet(), new Facet()];
  floor.mean = masses.floor(0, 0);
  const line: MassLine = {
    east: 0.5,
    north: 0.5,
    up: 0.5,
    bottom: 0.5,
    top: 0.5,
    spread: 0.5,
    strength: 0.5,
  };

  /** Four mass lines, which keep the cell's mass, its centre of mass and the variance of its heights. */
  function addWhole(depth: number, cell: number, latitude: number, east: number, cover: number): void {
    const { latitudeStep, longitudeStep } = heights[depth];
    top.read(heights[depth], cell);
    if (floors) floor.read(floors[depth], cell);
    if (Number.isNaN(floor.mean)) return;
    line.spread = Math.sqrt(Math.max(0, top.roughness - floor.roughness));
    const strength = (masses.strength * cover * latitudeStep * longitudeStep) / 4;
    for (let y = -NODE; y <= NODE; y += 2 * NODE) {
      const sine = Math.sin(latitude + y * latitudeStep);
      const cosine = Math.sqrt(1 - sine * sine);
      for (let x = -NODE; x <= NODE; x += 2 * NODE) {
        const inMeridian = cosine * Math.cos(east + x * longitudeStep);
        line.east = cosine * Math.sin(east + x * longitudeStep);
        line.north = station.cosine * sine - station.sine * inMeridian;
        line.up = station.sine * sine + station.cosine * inMeridian;
        const weight = share(MEAN_RADIUS * Math.sqrt(2 - 2 * line.up), (MEAN_RADIUS * latitudeStep) / 2);
        if (weight === 0) continue;
        line.top = top.at(y, x);
        line.bottom = floor.at(y, x);
        line.strength = weight * strength * cosine * (MEAN_RADIUS + (line.top + line.bottom) / 2) ** 2;
        addMassLine(sum, line, station.height);
      }
    }
  }

  function visit(depth: number, row: number, column: number): void {
    const level = heights[depth];
    const { latitudeStep, longitudeStep } = level;
    const cell = row * level.columns + column;
    if (Number.isNaN(level.values[cell])) return;
    const latitude = level.south + row * latitudeStep;
    const north = latitude - station.latitude;
    const east = longitudeNear(level.west + column * longitudeStep - station.longitude, 0);
    const cosine = Math.cos(latitude);
    const chord = Math.sqrt(
      Math.max(0, 2 - 2 * Math.cos(north) + 2 * cosine * station.cosine * (1 - Math.cos(east))),
    );
    const size = Math.max(latitudeStep, longitudeStep * (Math.abs(cosine) + latitudeStep / 2));
    if ((chord - size) * MEAN_RADIUS > reach) return;
    const cover = depth > 0 ? level.shapes[SHAPE_LENGTH * cell + COVER] : 1;
    const isNear =
      chord < size * (cover < 1 ? DISTANCE_IN_BROKEN_CELLS : DISTANCE_IN_CELLS) ||
      (Math.abs(north) < station.innerArc + latitudeStep / 2 &&
        Math.abs(east) < station.innerArc / station.cosine + longitudeStep / 2);
    if (!isNear) return addWhole(depth, cell, latitude, east, cover);
    const first = firstChild(heights, depth, row, column);
    if (first < 0) {
      return addNearCell(sum, masses, {
        south: north - latitudeStep / 2,
        north: north + latitudeStep / 2,
        west: east - longitudeStep / 2,
        east: east + longitudeStep / 2,
      });
    }
    const { columns } = heights[depth - 1];
    for (let child = 0; child < 4; child++)
      visit(depth - 1, Math.floor(first / columns) + (child >> 1), (first % columns) + (child & 1));
  }

  const { rows, columns } = heights[heights.length - 1];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) visit(heights.length - 1, row, column);
  }
}
