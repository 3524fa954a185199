import { InputError } from '../input-error.ts';
import type { SystemDefinition } from './definition.ts';

/** A zone of UTM or of Gauss-Krüger, whose number may be written before the easting. */
export interface Zone {
  /** Gauss-Krüger has zones of 3° and of 6°, so a meridian may have two. */
  readonly numbers: readonly number[];
  /** The system's own eastings begin with it. */
  readonly hasPrefix: boolean;
  /** With or without the number, as the system has it. */
  withOwnPrefix(easting: number): number;
  /** Refuses the number of another zone. */
  checkPrefix(easting: number, northing: number, title: string): void;
}

const MILLION = 1e6;

export function zoneOf({ projection, unit }: SystemDefinition): Zone | undefined {
  const { method, longitude = 0, scale = 1, easting: origin = 0 } = projection ?? {};
  if (method !== 'transverseMercator' || unit !== 1 || origin % MILLION !== MILLION / 2) return undefined;
  const own = Math.floor(origin / MILLION);
  const eastwards = (longitude + 360) % 360;
  const isUtm = scale === 0.9996;
  const byMeridian = isUtm ? [(longitude + 183) / 6] : [(eastwards + 3) / 6, eastwards / 3];
  const numbers = [...byMeridian.filter(Number.isInteger), ...(own > 0 ? [own] : [])];
  if (numbers.length === 0) return undefined;
  return {
    numbers,
    hasPrefix: own > 0,
    withOwnPrefix(easting) {
      const prefix = Math.floor(easting / MILLION);
      // A UTM easting of a few millions is more likely a northing.
      const isPrefix = prefix === 0 || (numbers.includes(prefix) && prefix >= (isUtm ? 10 : 2));
      return isPrefix ? easting + (own - prefix) * MILLION : easting;
    },
    checkPrefix(easting, northing, title) {
      const [prefix, other] = [easting, northing].map((coordinate) => Math.floor(coordinate / MILLION));
      // Exchanged coordinates get their own message.
      if (own > 0 && Math.abs(prefix - own) === 1 && other !== own)
        throw new InputError(
          `easting ${easting} begins with zone ${prefix}, and those of ${title} begin with ${own}.`,
        );
    },
  };
}
