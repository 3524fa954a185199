import { DEGREE } from '../earth/constants.ts';
import { InputError } from '../input-error.ts';
import {
  describeDistance,
  describeSpot,
  distanceBetween,
  distanceFrom,
  marginOf,
  NEAR,
  type Spot,
} from './area.ts';
import { DatumShift, ellipsoidTerms, type Datum, type Library } from './datum-shift.ts';
import type { SystemDefinition } from './definition.ts';
import { projString } from './projection.ts';

/** Easting and northing in a system's own unit and with its own signs, or its longitude and latitude. */
export type Coordinates = readonly [easting: number, northing: number];

/** In metres. Far from its origin, a projection's two ways no longer agree. */
const CLOSURE = 0.05;

const LENGTH_NAMES: Record<string, number> = { m: 1, km: 1000, ft: 0.3048, ftUS: 1200 / 3937 };
const ANGLE_NAMES: Record<string, number> = { degrees: 1, grads: 0.9 };

const wrapped = (longitude: number): number =>
  longitude - 2 * Math.PI * Math.round(longitude / (2 * Math.PI));

/** Converts between a system's coordinates and Plumbline's latitude and longitude. */
export class CoordinateSystem {
  readonly definition: SystemDefinition;
  readonly datum: Datum;
  readonly #library: Library;
  readonly #shift: DatumShift;
  readonly #projector: InstanceType<Library['Proj']> | undefined;
  /** Of a unit along the axes: negative if they point west and south. */
  readonly #size: number;

  constructor(definition: SystemDefinition, datum: Datum, library: Library) {
    const { projection, unit, directions = 'en' } = definition;
    this.definition = definition;
    this.datum = datum;
    this.#library = library;
    this.#shift = new DatumShift(datum, library);
    this.#size = (projection ? unit : unit * DEGREE) * (directions.includes('w') ? -1 : 1);
    const figure = projection?.method === 'webMercator' ? { ...datum, inverseFlattening: 0 } : datum;
    this.#projector = projection && new library.Proj(`${projString(projection)} ${ellipsoidTerms(figure)}`);
  }

  /** "WGS 84 / UTM zone 13N (EPSG:32613)". */
  get title(): string {
    const { name, code } = this.definition;
    return code ? `${name} (EPSG:${code})` : name;
  }

  get unitName(): string {
    const { unit } = this.definition;
    const names = this.isProjected ? LENGTH_NAMES : ANGLE_NAMES;
    const known = Object.keys(names).find((name) => Math.abs(names[name] / unit - 1) < 1e-9);
    return known ?? `units of ${unit}${this.isProjected ? ' m' : '°'}`;
  }

  get isProjected(): boolean {
    return this.#projector !== undefined;
  }

  /** Its coordinates are Plumbline's own. */
  get isPlain(): boolean {
    const { isGeocentric, meridian } = this.datum;
    return !this.isProjected && isGeocentric && meridian === 0 && this.definition.unit === 1;
  }

  /** With the other's vertical system, if it has none. */
  withHeightsOf({ definition: { vertical } }: CoordinateSystem): CoordinateSystem {
    const { definition, datum } = this;
    return new CoordinateSystem(
      { ...definition, vertical: definition.vertical ?? vertical },
      datum,
      this.#library,
    );
  }

  /** A unit of length, given in metres. Files say "ft" for any kind of foot, so the system's own is meant. */
  inOwnUnit(metres: number): number {
    const ratio = metres / this.definition.unit;
    return Math.abs(ratio - 1) < 2e-5 ? 1 : ratio;
  }

  /** On its own datum, but from Greenwich. */
  #unproject(easting: number, northing: number): Spot {
    const { projection } = this.definition;
    const sign = Math.sign(this.#size);
    const x = easting * this.#size - sign * (projection?.easting ?? 0);
    const y = northing * this.#size - sign * (projection?.northing ?? 0);
    const place = this.#projector ? this.#projector.inverse({ x, y }) : { x, y };
    if (!(Math.abs(place?.y) <= Math.PI / 2 + 1e-12 && Number.isFinite(place.x)))
      return { latitude: NaN, longitude: NaN };
    return { latitude: place.y, longitude: wrapped(place.x + this.datum.meridian * DEGREE) };
  }

  #project({ latitude, longitude }: Spot): Coordinates {
    if (Number.isNaN(latitude + longitude)) return [NaN, NaN];
    const { projection } = this.definition;
    const place = { x: wrapped(longitude - this.datum.meridian * DEGREE), y: latitude };
    const { x, y } = (this.#projector ? this.#projector.forward(place) : place) ?? { x: NaN, y: NaN };
    if (!Number.isFinite(x + y)) return [NaN, NaN];
    const sign = Math.sign(this.#size);
    return [
      (x + sign * (projection?.easting ?? 0)) / this.#size,
      (y + sign * (projection?.northing ?? 0)) / this.#size,
    ];
  }

  /** Unchecked, and NaN where there is no answer. */
  toPlace(easting: number, northing: number): Spot {
    return this.#shift.move(this.#unproject(easting, northing), 'toWgs84');
  }

  /** Likewise. */
  fromPlace(place: Spot): Coordinates {
    return this.#project(this.#shift.move(place, 'fromWgs84'));
  }

  #excess(own: Spot, easting: number, northing: number): number {
    const { area } = this.definition;
    const distance = area ? distanceFrom(area, own) : 0;
    if (area && distance === 0) return 0;
    const [x, y] = this.#project(own);
    const closes =
      !this.isProjected || Math.hypot(x - easting, y - northing) * Math.abs(this.#size) < CLOSURE;
    return closes && !Number.isNaN(own.latitude) ? distance : Infinity;
  }

  /** Whether coordinates lie in the system's area, where it is still in use, or beyond that. */
  fitOf(easting: number, northing: number): 'inside' | 'near' | 'far' {
    return this.#fit(this.#excess(this.#unproject(easting, northing), easting, northing), easting, northing);
  }

  #fit(excess: number, easting: number, northing: number): 'inside' | 'near' | 'far' {
    if (excess <= NEAR) return 'inside';
    // Degrees and kilometres land beside the false origin, which may well be near.
    const isSmall = this.isProjected && Math.max(Math.abs(easting), Math.abs(northing)) <= 1e4;
    return excess === Infinity || isSmall || excess > marginOf(this.definition.area!) ? 'far' : 'near';
  }

  #doubtAbout(easting: number, northing: number): string {
    const { unit } = this.definition;
    const fits = (factor: number): boolean => this.fitOf(factor * easting, factor * northing) === 'inside';
    if (this.isProjected && Math.abs(easting) <= 360 && Math.abs(northing) <= 90)
      return 'They may be degrees.';
    if (this.fitOf(northing, easting) === 'inside') return 'They would fit the other way round.';
    if (fits(-1)) return 'They would fit with the opposite signs.';
    const other = Object.entries({ metres: 1, feet: 0.3048, kilometres: 1000 }).find(([, size]) =>
      fits(size / unit),
    );
    return this.isProjected && other ? `They would fit as ${other[0]}.` : 'Check the system and its zone.';
  }

  /** As `toPlace`, but it refuses what cannot be meant. */
  locate(easting: number, northing: number): Spot {
    const own = this.#unproject(easting, northing);
    const excess = this.#excess(own, easting, northing);
    if (this.#fit(excess, easting, northing) === 'far') {
      const [x, y] = [easting, northing].map((value) => Number(value.toPrecision(10)));
      const given = this.isProjected ? `easting ${x} and northing ${y}` : `longitude ${x} and latitude ${y}`;
      const fault =
        excess === Infinity
          ? `are no place in ${this.title}`
          : `lie at ${describeSpot(own)}, ${describeDistance(excess)} outside the area of ${this.title}`;
      throw new InputError(`${given} ${fault}. ${this.#doubtAbout(easting, northing)}`);
    }
    const place = this.#shift.move(own, 'toWgs84');
    if (Number.isNaN(place.latitude)) throw this.#shift.lackAt(own);
    return place;
  }

  /** As `fromPlace`, but NaN far outside the system's area. It refuses a place for which no datum shift is known. */
  coordinatesOf(place: Spot): Coordinates {
    const { area } = this.definition;
    if (Number.isNaN(place.latitude) || (area && distanceFrom(area, place) > marginOf(area)))
      return [NaN, NaN];
    const own = this.#shift.move(place, 'fromWgs84');
    if (Number.isNaN(own.latitude)) throw this.#shift.lackAt(place);
    const coordinates = this.#project(own);
    const isSure = area !== undefined && distanceFrom(area, own) === 0;
    return isSure || distanceBetween(own, this.#unproject(...coordinates)) < CLOSURE
      ? coordinates
      : [NaN, NaN];
  }

  /** Sentences on the datum and the area, for data at these places. */
  remarksOn(places: readonly Spot[]): string[] {
    const { area } = this.definition;
    const excess = places.reduce(
      (most, place) => Math.max(most, (area && distanceFrom(area, place)) || 0),
      0,
    );
    return [
      this.#shift.describe(places),
      excess > NEAR
        ? `The data reach ${describeDistance(excess)} beyond the system's area, ${area![0]}.`
        : '',
    ].filter(Boolean);
  }
}
