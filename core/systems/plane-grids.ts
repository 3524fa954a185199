import { range } from 'd3-array';
import { ARCSECOND, DEGREE } from '../earth/constants.ts';
import { goesRound, type CompactGrid, type GridLayout } from '../field/geographic-grid.ts';
import { InputError } from '../input-error.ts';
import { extent, median } from '../numeric/statistics.ts';
import { DEGREE_LENGTH, distanceBetween, marginOf, widthOf, type Spot } from './area.ts';
import type { CoordinateSystem, Coordinates } from './coordinate-system.ts';
import { resample, type Raster } from './resampling.ts';

/** Nodes in a system's own unit, with rows along x from the lowest y, as in a raster file. */
export interface PlaneGrid extends Raster {
  readonly x: number;
  readonly y: number;
  readonly xStep: number;
  readonly yStep: number;
}

const TURN = 2 * Math.PI;
const ROUND_NUMBERS = [7.5, 6, 5, 4, 3, 2.5, 2, 1.5, 1];
/** A step may be this much wider than the old one, so that 30 m become 1″ and 90 m 3″. */
const LEEWAY = 1.05;
/** Places along each side of a grid, by which its new extent is found. */
const PROBES = 33;

function roundStep(step: number): number {
  const power = 10 ** Math.floor(Math.log10(LEEWAY * step));
  return Number(
    ((ROUND_NUMBERS.find((factor) => factor * power <= LEEWAY * step) ?? 1) * power).toPrecision(2),
  );
}

/** GDAL's rasters have the easting along x, but Krovak's southing. Turning twice changes nothing. */
function turned(system: CoordinateSystem, [first, second]: Coordinates): Coordinates {
  return system.definition.directions === 'sw' ? [second, first] : [first, second];
}

/** Evenly over a unit square, with its edges. */
function probes<Value>(valueAt: (up: number, across: number) => Value): Value[] {
  const parts = range(PROBES).map((index) => index / (PROBES - 1));
  return parts.flatMap((up) => parts.map((across) => valueAt(up, across)));
}

/** The nodes at `origin` plus whole steps that span some values. */
function latticeOver([low, high]: readonly number[], step: number, origin: number = 0): [number, number] {
  const [first, last] = [Math.floor((low - origin) / step), Math.ceil((high - origin) / step)];
  return [origin + first * step, last - first + 1];
}

/** Tiles of one cell size get one lattice, at whole multiples of a round step. A shifted geographic grid keeps its own. */
function layoutFor(
  grid: PlaneGrid,
  system: CoordinateSystem,
  places: Spot[],
  coarseness: number,
): GridLayout {
  const { x, y, xStep, yStep, rows, columns } = grid;
  const placeAt = (up: number, across: number): Spot =>
    system.toPlace(...turned(system, [x + (across + columns / 2) * xStep, y + (up + rows / 2) * yStep]));
  const centre = placeAt(0, 0);
  const poles = [-1, 1].filter((sign) => {
    const [across, up] = turned(system, system.fromPlace({ latitude: (sign * Math.PI) / 2, longitude: 0 }));
    return across > x && across < x + columns * xStep && up > y && up < y + rows * yStep;
  });
  const [south, north] = extent([
    ...places.map(({ latitude }) => latitude),
    ...poles.map((sign) => (sign * Math.PI) / 2),
  ]);
  const near = (longitude: number): number =>
    longitude - TURN * Math.round((longitude - centre.longitude) / TURN);
  const [west, east] = extent(places.map(({ longitude }) => near(longitude)));
  const { unit, projection } = system.definition;
  const cell = Math.min(distanceBetween(centre, placeAt(1, 0)), distanceBetween(centre, placeAt(0, 1)));
  // The nominal size is the same for all tiles. Only such as Mercator's is far from the true one.
  const nominal = Math.min(xStep, yStep) * unit;
  const size = Math.abs(cell / nominal - 1) < 0.05 ? nominal : cell;
  const step = roundStep((3600 * size) / DEGREE_LENGTH) * ARCSECOND;
  const narrowing = Math.min(8, 2 ** Math.floor(-Math.log2(Math.cos(Math.max(0, south, -north)))));
  const [latitudeStep, longitudeStep] = (
    projection ? [step, step * narrowing] : [yStep, xStep].map((own) => own * unit * DEGREE)
  ).map((finest) => finest * coarseness);
  const [latitudeOrigin, longitudeOrigin] = [y, x].map((first) => (projection ? 0 : first * unit * DEGREE));
  const limit = Math.PI / 2 - 0.999 * latitudeStep;
  const [lowest, newRows] = latticeOver(
    [Math.max(south, -limit), Math.min(north, limit)],
    latitudeStep,
    latitudeOrigin,
  );
  const [leftmost, newColumns] =
    poles.length > 0 || east - west > 0.9 * TURN
      ? [-Math.PI, Math.ceil(TURN / longitudeStep - 1e-6)]
      : latticeOver([west, east], longitudeStep, longitudeOrigin);
  return { south: lowest, west: leftmost, latitudeStep, longitudeStep, rows: newRows, columns: newColumns };
}

/** Resamples a grid to latitude and longitude, with gaps around it. `places` lie all over it. */
export function toGeographicGrid(
  grid: PlaneGrid,
  system: CoordinateSystem,
  maximumNodes: number,
  Values: Float32ArrayConstructor | Float64ArrayConstructor,
): { grid: CompactGrid; places: Spot[]; coarseness: number } {
  const { x, y, xStep, yStep, rows, columns } = grid;
  const coordinatesAt = (up: number, across: number): Coordinates =>
    turned(system, [x + (across * columns - 0.5) * xStep, y + (up * rows - 0.5) * yStep]);
  system.locate(...coordinatesAt(0.5, 0.5));
  const places = probes((up, across) => system.toPlace(...coordinatesAt(up, across))).filter(
    ({ latitude }) => !Number.isNaN(latitude),
  );
  let [coarseness, layout] = [1, layoutFor(grid, system, places, 1)];
  while (layout.rows * layout.columns > maximumNodes) layout = layoutFor(grid, system, places, ++coarseness);
  // A geographic grid may count its longitudes beyond 180°.
  const turn = system.isProjected ? 0 : 360 / system.definition.unit;
  const middle = x + (columns * xStep) / 2;
  const result = { ...layout, values: new Values(layout.rows * layout.columns) };
  resample(grid, result, (row, column) => {
    const latitude = layout.south + row * layout.latitudeStep;
    const longitude = layout.west + column * layout.longitudeStep;
    const [across, up] = turned(system, system.fromPlace({ latitude, longitude }));
    return [(up - y) / yStep, (across - x - (turn && turn * Math.round((across - middle) / turn))) / xStep];
  });
  return { grid: result, places, coarseness };
}

/** Places all over a grid, and over that part of it where a system is in use, which may be a small one. */
function placesOver(grid: GridLayout, system: CoordinateSystem): Spot[] {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = grid;
  const [height, width] = [(rows - 1) * latitudeStep, (columns - (goesRound(grid) ? 0 : 1)) * longitudeStep];
  const own = probes((up, across) => ({ latitude: south + up * height, longitude: west + across * width }));
  // A projection is cut along some meridian, most often at 180°.
  const cut = [-1, 1].flatMap((side) =>
    (goesRound(grid) ? own : []).map(({ latitude }) => ({ latitude, longitude: side * (Math.PI - 1e-9) })),
  );
  const { area } = system.definition;
  if (!area) return [...own, ...cut];
  const margin = marginOf(area) / DEGREE_LENGTH / 2;
  const around = probes((up, across) => ({
    latitude: (area[1] - margin + up * (area[2] - area[1] + 2 * margin)) * DEGREE,
    longitude: (area[3] - margin + across * (widthOf(area) + 2 * margin)) * DEGREE,
  }));
  const isOnGrid = ({ latitude, longitude }: Spot): boolean =>
    latitude >= south && latitude <= south + height && (((longitude - west) % TURN) + TURN) % TURN <= width;
  return [...own, ...cut, ...around.filter(isOnGrid)];
}

/** The square cells in a projected system that cover a grid, and the way to fill them from values at its nodes. */
export function toPlaneGrid(
  grid: GridLayout,
  system: CoordinateSystem,
  maximumNodes: number,
): {
  places: Spot[];
  planeOf: (values: Float64Array, keepsSign: boolean) => PlaneGrid & { values: Float64Array };
} {
  const { south, west, latitudeStep, longitudeStep } = grid;
  const probed = placesOver(grid, system)
    .map((place) => ({ place, coordinates: turned(system, system.coordinatesOf(place)) }))
    .filter(({ coordinates }) => !Number.isNaN(coordinates[0]));
  if (probed.length === 0)
    throw new InputError(
      `The grid lies far outside the area of ${system.title}. Check the system and its zone.`,
    );
  const [across, up] = [0, 1].map((axis) => extent(probed.map(({ coordinates }) => coordinates[axis])));
  const latitude = median(probed, ({ place }) => place.latitude);
  const finest = Math.min(latitudeStep, Math.max(latitudeStep / 4, longitudeStep * Math.cos(latitude)));
  const widest = 1.5 * Math.sqrt(((across[1] - across[0]) * (up[1] - up[0])) / maximumNodes);
  const step = roundStep(Math.max(widest, ((finest / DEGREE) * DEGREE_LENGTH) / system.definition.unit));
  const [[x, columns], [y, rows]] = [across, up].map((limits) => latticeOver(limits, step));
  const middle = ((grid.columns - 1) * longitudeStep) / 2;
  const mapping = (row: number, column: number): [number, number] => {
    const place = system.toPlace(...turned(system, [x + column * step, y + row * step]));
    const offset = place.longitude - west;
    return [
      (place.latitude - south) / latitudeStep,
      (offset - TURN * Math.round((offset - middle) / TURN)) / longitudeStep,
    ];
  };
  const isRound = Math.abs(grid.columns * longitudeStep - TURN) < 0.01 * longitudeStep;
  return {
    places: probed.map(({ place }) => place),
    planeOf(values, keepsSign) {
      const plane = {
        x,
        y,
        xStep: step,
        yStep: step,
        rows,
        columns,
        values: new Float64Array(rows * columns),
      };
      resample({ rows: grid.rows, columns: grid.columns, values, isRound, keepsSign }, plane, mapping);
      return plane;
    },
  };
}
