import { InputError, mention } from '../input-error.ts';
import type { Spot } from '../systems/area.ts';
import type { Catalogue, StatedSystem } from '../systems/catalogue.ts';
import type { CoordinateSystem } from '../systems/coordinate-system.ts';
import { isSameProjection } from '../systems/projection.ts';
import type { Note } from './text.ts';

export interface SystemOptions {
  /** The one that the user gives. */
  readonly system?: CoordinateSystem;
  /** The text of a .prj file that accompanies a grid. */
  readonly projectionFile?: string;
  /** It is slow to load, so only a file that needs it asks. */
  readonly catalogue?: () => Catalogue;
}

/** Most files that state a system state this one, which needs no catalogue. */
export const WGS84: string = 'EPSG:4326';

/** Ends a complaint about coordinates that are no degrees. */
export const GIVE_SYSTEM: string = `Give the coordinate system (${mention('import.crs')}) as WKT, a PROJ string or a code, such as EPSG:32613 for UTM zone 13N.`;

/** They differ at most in what one of them leaves unsaid, or as NAD83 does from WGS 84. */
function agree(first: CoordinateSystem, second: CoordinateSystem): boolean {
  const [one, other] = [first.definition, second.definition];
  const [datum, rival] = [first.datum, second.datum];
  const isNear = (value: number, wanted: number): boolean => Math.abs(value / wanted - 1) < 1e-7;
  const signOf = ({ directions = 'en' }: typeof one): string => directions.replace('ne', 'en');
  const heights = [one.vertical, other.vertical].filter((vertical) => vertical !== undefined);
  return (
    isSameProjection(one.projection, other.projection) &&
    isNear(one.unit, other.unit) &&
    signOf(one) === signOf(other) &&
    isNear(datum.semimajorAxis, rival.semimajorAxis) &&
    Math.abs(datum.meridian - rival.meridian) < 1e-5 &&
    (!datum.code || !rival.code || datum.code === rival.code || (datum.isGeocentric && rival.isGeocentric)) &&
    heights.every(({ unit, isDepth }) => isNear(unit, heights[0].unit) && isDepth === heights[0].isDepth)
  );
}

/** The file's own system is obeyed. The user's serves where the file has none that can be read, and may add to it. */
export function chooseSystem(
  stated: StatedSystem | undefined,
  { system: given, catalogue }: SystemOptions,
  note: Note,
): CoordinateSystem | undefined {
  if (!stated || (stated === WGS84 && !given)) return given;
  let own: CoordinateSystem;
  try {
    own = catalogue!().open(stated);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (!given) throw new InputError(`its coordinate system cannot be used: ${error.message} ${GIVE_SYSTEM}`);
    note(
      `The file's own coordinate system cannot be used (${error.message.slice(0, -1)}), so the given one was.`,
    );
    return given;
  }
  if (!given) return own;
  if (agree(own, given)) return given.withHeightsOf(own);
  // Points in a projection are often imported together with terrain that is not.
  if (given.isProjected && !own.isProjected) {
    note(`The file says that it is in latitude and longitude, so ${given.title} was not used.`);
    return own;
  }
  throw new InputError(
    `it says that it is in ${own.title}, which contradicts the given ${given.title} (${mention('import.crs')}). Leave that out, or correct the file.`,
  );
}

/** What the notes of an import record. `places` lie all over the data. */
export function noteSystem(system: CoordinateSystem, places: readonly Spot[], note: Note): void {
  note([`The coordinates are in ${system.title}.`, ...system.remarksOn(places)].join(' '));
}

/** For heights that state no unit. Beside coordinates in feet they may be in either, unless a vertical system tells. */
export function requireHeightUnit({ definition, isProjected }: CoordinateSystem, isColumn: boolean): void {
  if (!isProjected || definition.unit === 1 || definition.vertical) return;
  const remedy = isColumn
    ? `Give it (${mention('import.units', 'height=ft')}, or m).`
    : `Give the coordinate system with a vertical one, such as +6360 for US feet or +5703 for metres (${mention('import.crs', 'EPSG:2258+6360')}, for one).`;
  throw new InputError(`its coordinates are not in metres, and its heights state no unit. ${remedy}`);
}
