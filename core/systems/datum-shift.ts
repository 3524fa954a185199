import type Proj4 from 'proj4';
import { DEGREE } from '../earth/constants.ts';
import { InputError, mention } from '../input-error.ts';
import { describeSpot, distanceFrom, NEAR, type Spot } from './area.ts';
import type { Area, Spheroid } from './records.ts';

export type Library = typeof Proj4;

/** A Helmert transformation or a grid that leads to WGS 84. */
export interface Shift {
  readonly name: string;
  readonly accuracy?: number;
  readonly area: Area;
}

/** `terms` are those of a PROJ string. */
export type UsableShift = Shift & { readonly terms: string };

export interface Datum extends Spheroid {
  readonly name: string;
  readonly code?: number;
  /** In degrees from Greenwich. */
  readonly meridian: number;
  /** Its places are taken as they are. */
  readonly isGeocentric: boolean;
  /** The shift that its definition gives, if any. */
  readonly toWgs84?: readonly number[];
  /** The preferred first. */
  readonly shifts: readonly UsableShift[];
  /** Published, but not at hand. */
  readonly grids: readonly Shift[];
}

/** One that the user gives. It takes the place of the published shifts of an old datum. */
export interface DatumGrid {
  readonly name: string;
  /** Of the ellipsoid that it starts from, if it says. */
  readonly semimajorAxis?: number;
  /** One for each of its parts. */
  readonly shifts: readonly UsableShift[];
}

/** In metres. Areas end at coasts and borders, and surveys and tiles do not. */
const REACH = 300e3;
const NOWHERE: Spot = { latitude: NaN, longitude: NaN };

export function ellipsoidTerms({ semimajorAxis, inverseFlattening }: Spheroid): string {
  return `+a=${semimajorAxis} ${inverseFlattening ? `+rf=${inverseFlattening}` : `+b=${semimajorAxis}`}`;
}

const isGrid = ({ terms }: UsableShift): boolean => terms.startsWith('+nadgrids');
const describeGrid = ({ name, accuracy }: Shift): string => (accuracy ? `${name} (${accuracy} m)` : name);

/** Moves places at zero height between a datum and WGS 84, each by the preferred shift whose area holds it, as PROJ does. */
export class DatumShift {
  readonly #datum: Datum;
  readonly #library: Library;
  readonly #sources = new Map<UsableShift, InstanceType<Library['Proj']>>();

  constructor(datum: Datum, library: Library) {
    this.#datum = datum;
    this.#library = library;
  }

  #shiftAt(place: Spot): UsableShift | undefined {
    let [nearest, least]: [UsableShift | undefined, number] = [undefined, REACH];
    for (const shift of this.#datum.shifts) {
      const distance = distanceFrom(shift.area, place);
      if (distance === 0) return shift;
      if (distance < least && !isGrid(shift)) [nearest, least] = [shift, distance];
    }
    return nearest;
  }

  /** NaN where no shift holds. */
  move(place: Spot, direction: 'toWgs84' | 'fromWgs84'): Spot {
    if (this.#datum.isGeocentric) return place;
    const shift = this.#shiftAt(place);
    if (!shift) return NOWHERE;
    const { Proj, WGS84, transform } = this.#library;
    if (!this.#sources.has(shift))
      this.#sources.set(shift, new Proj(`+proj=longlat ${ellipsoidTerms(this.#datum)} ${shift.terms}`));
    const own = this.#sources.get(shift)!;
    const [from, to] = direction === 'toWgs84' ? [own, WGS84] : [WGS84, own];
    const moved = transform(from, to, { x: place.longitude / DEGREE, y: place.latitude / DEGREE }, false);
    return moved ? { latitude: moved.y * DEGREE, longitude: moved.x * DEGREE } : NOWHERE;
  }

  #gridsAt(places: readonly Spot[]): Shift[] {
    return this.#datum.grids.filter(({ area }) => places.some((place) => distanceFrom(area, place) === 0));
  }

  /** Why `move` has no answer at this place. */
  lackAt(place: Spot): InputError {
    const { name, shifts } = this.#datum;
    const where = describeSpot(place);
    if (shifts.some(isGrid)) return new InputError(`${where} lies outside the datum grid ${shifts[0].name}.`);
    const grids = this.#gridsAt([place]);
    return new InputError(
      grids.length > 0
        ? `the datum ${name} needs the grid ${grids[0].name} to reach WGS 84, and Plumbline does not have it. Fetch it and give it (${mention('import.datumGrid')}).`
        : `no shift from the datum ${name} to WGS 84 is known at ${where}, and it may amount to hundreds of metres. Give the system with its shift, as a PROJ string with +towgs84 or as WKT with TOWGS84, or give a grid (${mention('import.datumGrid')}).`,
    );
  }

  /** What `move` does at these places. */
  describe(places: readonly Spot[]): string {
    const { name, isGeocentric, code } = this.#datum;
    if (isGeocentric)
      return code === 6326
        ? ''
        : `The datum ${name} was not shifted, but taken to be within a few metres of WGS 84.`;
    const used = [...new Set(places.flatMap((place) => this.#shiftAt(place) ?? []))];
    const list = used.map((shift) =>
      isGrid(shift)
        ? `the grid ${shift.name}`
        : `${shift.name}, ${shift.accuracy ? `which is good to ${shift.accuracy} m` : 'of no stated accuracy'}`,
    );
    const isBeyond = places.some((place) => used.every(({ area }) => distanceFrom(area, place) > NEAR));
    const doubt = isBeyond ? ' Some places lie beyond the area for which that holds.' : '';
    const worst = Math.max(...used.map(({ accuracy = Infinity }) => accuracy));
    const better = used.some(isGrid)
      ? []
      : this.#gridsAt(places).filter(({ accuracy = 0 }) => accuracy < worst);
    const advice =
      better.length > 0
        ? ` The grid ${describeGrid(better[0])} is better, but Plumbline does not have it (${mention('import.datumGrid')}).`
        : '';
    return `The datum ${name} was shifted by ${[...new Set(list)].join('; and by ')}.${doubt}${advice}`;
  }
}
