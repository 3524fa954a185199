import { geoContains } from 'd3-geo';
import { feature } from 'topojson-client';
import world from 'world-atlas/land-110m.json' with { type: 'json' };
import { DEGREE, MILLIGAL } from '../../earth/constants.ts';
import type { FieldPoint, PointKind } from '../../field/field-points.ts';
import { NORMAL_FIELDS, normalGravity } from '../../field/normal-field.ts';
import { median, withoutGaps } from '../../numeric/statistics.ts';
import { indicesWhere, sampleOf } from '../list.ts';
import type { Note } from '../text.ts';
import type { PointList } from './point-list.ts';

const SAMPLE_SIZE = 25;
/** In metres. Anything higher is taken to be on land. */
export const RAISED: number = 100;

type Place = Pick<FieldPoint, 'latitude' | 'longitude'>;

/** The median size of the free-air anomalies in mGal. */
function typicalAnomaly(points: readonly FieldPoint[], latitudeOf: (point: FieldPoint) => number): number {
  const anomalyOf = (point: FieldPoint): number =>
    (point.value! - normalGravity(NORMAL_FIELDS.GRS80, latitudeOf(point), Math.max(0, point.height ?? 0))) /
    MILLIGAL;
  return median(withoutGaps(points, anomalyOf), Math.abs);
}

function gravitySuggestsSwap(points: readonly FieldPoint[]): boolean {
  const swapped = typicalAnomaly(points, ({ longitude }) => longitude);
  return swapped < 100 && typicalAnomaly(points, ({ latitude }) => latitude) > 300;
}

/** Whether places that must be on land lie at sea, and would not with their coordinates exchanged. */
export function coastsSuggestSwap(places: readonly Place[]): boolean {
  const points = sampleOf(places, SAMPLE_SIZE, (index) => places[index]);
  const topology = world as unknown as Parameters<typeof feature>[0];
  const land = feature(topology, topology.objects.land);
  const share = (placeOf: (point: Place) => [number, number]): number =>
    points.filter((point) => geoContains(land, placeOf(point))).length / points.length;
  return (
    share(({ latitude, longitude }) => [longitude / DEGREE, latitude / DEGREE]) < 0.1 &&
    share(({ latitude, longitude }) => [latitude / DEGREE, longitude / DEGREE]) > 0.7
  );
}

/** Warns where latitude and longitude are valid either way round, but make more sense exchanged. */
export function noteSwappedPositions(kind: PointKind, points: PointList, note: Note): void {
  const [longitude, height] = [points.column('longitude'), points.column('height')];
  for (let index = 0; index < points.length; index++) if (Math.abs(longitude(index)) > 90 * DEGREE) return;
  const warn = (reason: string): void =>
    note(`Latitude and longitude may be swapped: ${reason}. Check the order of the columns.`);
  const raised = indicesWhere(points.length, (index) => height(index) > RAISED);
  if (kind === 'gravity' && gravitySuggestsSwap(sampleOf(points, SAMPLE_SIZE, (index) => points.at(index))))
    warn('the gravity suits the longitudes, and not the latitudes');
  else if (
    raised.length > 0 &&
    coastsSuggestSwap(sampleOf(raised, SAMPLE_SIZE, (place) => points.at(raised[place])))
  )
    warn('points with heights lie at sea or on small islands, and would otherwise lie on land');
}
