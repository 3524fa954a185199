import { z } from 'zod';
import { ARCSECOND } from '../../../core/earth/constants.ts';
import { shiftDatum, type DatumShift } from '../../../core/earth/datum.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { atmosphericCorrection, POTSDAM_CORRECTION } from '../../../core/field/gravity-corrections.ts';
import { normalGravity, type NormalField } from '../../../core/field/normal-field.ts';
import { counted, mention } from '../../../core/input-error.ts';
import type { Inputs } from '../inputs.ts';
import type { Conventions } from '../results/findings.ts';
import { nameSetting, numberList, setting } from '../settings.ts';
import { namesOf, placesOf, POINT_SOURCES, type Places } from './places.ts';
import { misfitToModel, warnOfImplausible } from './plausibility.ts';
import { NORMAL_FIELD_HELP, normalFieldNamed, type Reference } from './reference.ts';

const group = 'Corrections to the data';
/** In metres: a little under the shore of the Dead Sea. */
const LOWEST_LAND = -500;
const SHIFT_HELP =
  'Three translations in m, three rotations about X, Y and Z in arcseconds, and a scale in ppm.';

export const conversionSettings = z.object({
  atmosphere: setting(z.boolean().default(false), {
    label: 'Atmospheric correction',
    help: 'Adds the attraction of the air above each gravity value, 0.87 mGal at sea level.',
    group,
  }),
  negativeHeights: setting(z.enum(['heights', 'depths']).optional(), {
    label: 'Negative heights are',
    help: 'depths: gravity was measured on the sea, and the number is the depth of the water.',
    automatic: 'whichever fits measured gravity better',
    group,
  }),
  potsdam: setting(z.boolean().default(false), {
    label: 'Potsdam gravity',
    help: 'Subtracts 14 mGal, to reach IGSN71.',
    group,
  }),
  sourceField: nameSetting({
    label: "Data's normal field",
    help: `That of given anomalies, and the ellipsoid of given coordinates. ${NORMAL_FIELD_HELP}`,
    automatic: 'the normal field in use',
    suggestions: ['GRS80', 'WGS84', 'GRS67', 'International'],
    group,
  }),
  datumShift: nameSetting({
    label: 'Datum shift',
    help: `From the data's datum to the geocentric one. ${SHIFT_HELP}`,
    automatic: 'none',
    group,
  }),
  rotationConvention: setting(z.enum(['position-vector', 'coordinate-frame']).default('position-vector'), {
    label: 'Rotation convention',
    help: 'The two conventions differ in the signs of the rotations.',
    needs: { setting: 'datumShift' },
    group,
  }),
  transform: nameSetting({
    label: 'Data in the older system',
    help: "The data sets that Potsdam gravity, the data's normal field and the datum shift apply to.",
    automatic: 'all observations',
    source: POINT_SOURCES,
    isList: true,
    group,
  }),
});

export type ConversionSettings = z.output<typeof conversionSettings>;

function shiftOf({ datumShift, rotationConvention }: ConversionSettings): DatumShift {
  const [x, y, z, aboutX, aboutY, aboutZ, scale] = numberList(
    datumShift ?? '0,0,0,0,0,0,0',
    7,
    'datumShift',
    SHIFT_HELP,
  );
  return {
    translation: [x, y, z],
    rotation: [aboutX * ARCSECOND, aboutY * ARCSECOND, aboutZ * ARCSECOND],
    scale: scale * 1e-6,
    convention: rotationConvention,
  };
}

const plus = (value: number | null, change: number): number | null =>
  value === null ? null : value + change;

/** Tscherning 1974, §5.3. Heights above sea level do not depend on the datum. */
function shifted(
  { kind }: Places,
  point: FieldPoint,
  shift: DatumShift,
  from: NormalField,
  to: NormalField,
): FieldPoint {
  const change = shiftDatum({ ...point, height: point.height! }, shift, from, to);
  const turns = Math.round((point.longitude - change.position.longitude) / (2 * Math.PI));
  const moved = {
    ...point,
    latitude: change.position.latitude,
    longitude: change.position.longitude + 2 * Math.PI * turns,
  };
  if (kind === 'deflection')
    return { ...moved, value: plus(point.value, change.xi), eta: plus(point.eta, change.eta) };
  return kind === 'height-anomaly' || kind === 'geoid-height'
    ? { ...moved, value: plus(point.value, change.heightAnomaly) }
    : moved;
}

function convert(
  places: Places,
  settings: ConversionSettings,
  { normal }: Reference,
  isOlder: boolean,
): Places {
  const { name, kind } = places;
  const source =
    isOlder && settings.sourceField !== undefined
      ? normalFieldNamed(settings.sourceField, 'sourceField')
      : normal;
  const shift =
    isOlder && (source !== normal || settings.datumShift !== undefined) ? shiftOf(settings) : null;
  const isGravity = kind === 'gravity' || kind === 'anomaly' || kind === 'disturbance';
  const points = places.points.map((given) => {
    const point = shift ? shifted(places, given, shift, source, normal) : given;
    if (!isGravity) return point;
    const height = point.height!;
    const change =
      (kind === 'gravity' ? 0 : normalGravity(source, given.latitude, height)) -
      normalGravity(normal, point.latitude, height) +
      (isOlder && settings.potsdam ? POTSDAM_CORRECTION : 0) +
      (settings.atmosphere ? atmosphericCorrection(height) : 0);
    return change === 0 ? point : { ...point, value: plus(point.value, change) };
  });
  return placesOf(name, kind === 'gravity' ? 'anomaly' : kind, points, places.layout);
}

/** Brings given values and coordinates into the reference system, point for point. Measured gravity becomes anomalies. */
export function toReferenceSystem(
  inputs: Inputs,
  places: Places,
  settings: ConversionSettings,
  reference: Reference,
): Places {
  const { name, kind, points } = places;
  const isOlder =
    settings.transform === undefined
      ? kind !== 'points'
      : inputs
          .namesIn(settings.transform)
          .map((entry) => inputs.require(POINT_SOURCES, entry, 'set of points').name)
          .includes(name);
  const converted = (some: readonly FieldPoint[]): Places =>
    convert(placesOf(name, kind, some), settings, reference, isOlder);
  if (kind === 'points') return convert(places, settings, reference, isOlder);

  const afloat = (some: readonly FieldPoint[]): FieldPoint[] =>
    some.map((point) => ({ ...point, height: Math.max(0, point.height!) }));
  const sunken = points.filter(({ height }) => height! < 0);
  let areDepths = settings.negativeHeights === 'depths';
  if (settings.negativeHeights === undefined && kind === 'gravity' && sunken.length > 0) {
    areDepths =
      misfitToModel(converted(afloat(sunken)), reference) < misfitToModel(converted(sunken), reference);
    inputs.warn(
      `The negative heights of ${counted(sunken.length, 'point')} of ${namesOf(name, sunken)} are read as ${areDepths ? 'depths of the sea, with gravity measured on its surface' : 'heights of the stations'}, which agrees better with the reference model.`,
    );
  }
  const deep = sunken.filter(({ height }) => height! < LOWEST_LAND);
  if (
    settings.negativeHeights === undefined &&
    (kind === 'anomaly' || kind === 'disturbance') &&
    deep.length > 0
  )
    inputs.warn(
      `The heights of ${counted(deep.length, 'point')} of ${namesOf(name, deep)} are lower than any land, and are taken as they are. If they are depths under a ship, say so (${mention('negativeHeights', 'depths')}).`,
    );
  if (sunken.length > 0) inputs.decide('negativeHeights', areDepths ? 'depths' : 'heights');
  inputs.decide('sourceField', reference.normal.name);
  if (settings.potsdam || (settings.sourceField ?? settings.datumShift))
    inputs.decide('transform', 'all observations');
  const read = areDepths ? afloat(points) : points;
  warnOfImplausible(inputs, read, converted, reference);
  return converted(read);
}

export function conversionConventions(settings: ConversionSettings): Conventions {
  const { potsdam, sourceField, datumShift, rotationConvention, transform, atmosphere } = settings;
  const changes = [
    potsdam && 'from Potsdam gravity to IGSN71',
    sourceField && `from the normal field ${sourceField}`,
    datumShift && `by the datum shift ${datumShift} (${rotationConvention.replace('-', ' ')} rotations)`,
  ].filter(Boolean);
  const older =
    changes.length > 0 ? ` Converted ${changes.join(', ')}: ${transform ?? 'all observations'}.` : '';
  return { Observations: `Gravity is ${atmosphere ? '' : 'not '}corrected for the atmosphere.${older}` };
}
