import { modifiedJulianDate } from '../earth/time.ts';
import type { Block } from '../field/blocks.ts';
import { add, norm, subtract, vectorAt, type Vector3 } from '../numeric/vector.ts';
import { positionOnDay, type Station } from '../tracking/station.ts';
import type { SeenStation, StoredNormals } from '../tracking/stored-normals.ts';
import type { PlacedNormals } from './combination.ts';

// Gives the unknowns of arcs from several runs their places in one system.

/** Where a station that an arc saw stands in a combination. */
export interface StationPlace {
  /** The first of its three unknowns, or null if it is fixed. */
  readonly column: number | null;
  /** Its listed position, less that at which the arc saw it. */
  readonly shift: Vector3;
}

export function placeStation(seen: SeenStation, listed: Station, column: number | null): StationPlace {
  const day = modifiedJulianDate(seen.passes[0].start);
  return { column, shift: subtract(positionOnDay(listed, day), seen.position) };
}

/** How far the solution with these `offsets` puts a station from where its arc saw it, in metres. */
export function distanceMoved({ column, shift }: StationPlace, offsets: Float64Array): number {
  return norm(column === null ? shift : add(shift, vectorAt(offsets, column)));
}

/** The densities of the combination's `blocks` are its unknowns from `firstDensity` on. */
export function placeNormals(
  { root, sums, unknowns, weight }: StoredNormals & { readonly weight: number },
  locate: (seen: SeenStation) => StationPlace,
  blocks: readonly Block[],
  firstDensity: number,
): PlacedNormals {
  const ofStations = unknowns.stations
    .filter(({ isAdjusted }) => isAdjusted)
    .map(locate)
    .flatMap(({ column, shift }) =>
      shift.map((along, axis) => ({ column: column === null ? null : column + axis, shift: along })),
    );
  const ofLayer = (unknowns.layer?.densities ?? []).map((density, block) => ({
    column: firstDensity + block,
    shift: blocks[block].density - density,
  }));
  const places = [...ofStations, ...ofLayer];
  const columns = unknowns.columns.map((place) => places[place].column);
  return { root, sums, weight, columns, shifts: unknowns.columns.map((place) => places[place].shift) };
}
