import { DEGREE } from '../../earth/constants.ts';
import type { FieldPoint } from '../../field/field-points.ts';
import { counted, InputError } from '../../input-error.ts';
import { extent, mean } from '../../numeric/statistics.ts';
import { residueOf } from './order-groups.ts';
import { isAtPole, type Ring } from './rings.ts';

/** The points of one whole parallel. */
export interface FoundRing extends Pick<Ring, 'latitude' | 'height' | 'firstLongitude' | 'count'> {
  /** Eastwards. A place has several points at a pole, and where a grid repeats its first meridian. */
  readonly places: readonly (readonly FieldPoint[])[];
}

const TURN = 2 * Math.PI;
const LATITUDE_SLACK = 1e-6 * DEGREE;
/** In steps. It allows for rounding in a file. */
const LONGITUDE_SLACK = 2e-3;
/** In metres. */
const HEIGHT_SLACK = 0.1;
const FEWEST_POINTS = 4;

const inDegrees = (angle: number): string => `${Number((angle / DEGREE).toFixed(5))}°`;

/** Cuts points, in the order of `key`, wherever it rises by more than `slack`. */
function clusters(
  points: readonly FieldPoint[],
  key: (point: FieldPoint) => number,
  slack: number,
): FieldPoint[][] {
  const found: FieldPoint[][] = [];
  for (const point of points.toSorted((first, second) => key(first) - key(second))) {
    const last = found.at(-1);
    if (last && key(point) - key(last[0]) <= slack) last.push(point);
    else found.push([point]);
  }
  return found;
}

function ringOf(name: string, points: readonly FieldPoint[]): FoundRing {
  const [{ latitude }] = points;
  const refusal = (fault: string, remedy: string): InputError =>
    new InputError(
      `${name} is not on whole parallels: at latitude ${inDegrees(latitude)} ${fault}. ${remedy}`,
    );
  const regrid = 'Bring the data to a grid that goes round the Earth, or use the method collocation.';
  const slack = (LONGITUDE_SLACK * TURN) / points.length;
  const places = isAtPole({ latitude })
    ? [[...points]]
    : clusters(points, ({ longitude }) => residueOf(longitude + slack, TURN), slack);
  const count = places.length;
  if (count < FEWEST_POINTS && !isAtPole({ latitude }))
    throw refusal(
      `it has only ${counted(count, 'longitude')}, and a parallel needs ${FEWEST_POINTS}`,
      regrid,
    );

  const [lowest, highest] = extent(points, ({ height }) => height ?? 0);
  if (highest - lowest > HEIGHT_SLACK)
    throw new InputError(
      `The height of ${name} varies along the parallel at ${inDegrees(latitude)}, from ${Number(lowest.toFixed(2))} to ${Number(highest.toFixed(2))} m. Each parallel needs one height: continue the data to one level, or import each level as a data set of its own.`,
    );
  const height = (lowest + highest) / 2;
  if (count === 1) return { latitude, height, firstLongitude: 0, count, places };

  const repeated = places.find(
    (place) =>
      place.length > 2 || (place.length === 2 && Math.abs(place[0].longitude - place[1].longitude) < Math.PI),
  );
  if (repeated)
    throw refusal(
      `it has ${repeated.length} values at longitude ${inDegrees(repeated[0].longitude)}`,
      'Keep one of them.',
    );
  const step = TURN / count;
  const longitudes = places.map(([{ longitude }]) => residueOf(longitude + slack, TURN) - slack);
  const starts = longitudes.map((longitude, index) => longitude - index * step);
  const start = mean(starts);
  if (starts.some((own) => Math.abs(own - start) > LONGITUDE_SLACK * step)) {
    const gaps = longitudes.map(
      (longitude, index) => (longitudes[index + 1] ?? longitudes[0] + TURN) - longitude,
    );
    const [least, most] = extent(gaps);
    throw refusal(
      `its longitudes are not evenly spaced, with steps from ${inDegrees(least)} to ${inDegrees(most)}, the widest east of ${inDegrees(places[gaps.indexOf(most)][0].longitude)}`,
      regrid,
    );
  }
  // Rounded longitudes are meant to lie on the nodes, or on the centres of the cells.
  const meant = (Math.round((2 * start) / step) * step) / 2;
  const firstLongitude = Math.abs(meant - start) < LONGITUDE_SLACK * step ? meant : start;
  return { latitude, height, firstLongitude, count, places };
}

/** Sorts a data set into parallels, from the south, or says why it cannot be. */
export function findRings(name: string, points: readonly FieldPoint[]): FoundRing[] {
  return clusters(points, ({ latitude }) => latitude, LATITUDE_SLACK).map((some) => ringOf(name, some));
}
