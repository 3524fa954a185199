import { z } from 'zod';
import { ARCSECOND } from '../../../core/earth/constants.ts';
import { shiftDatum, type DatumShift } from '../../../core/earth/datum.ts';
import { seaLevelAt } from '../../../core/field/coastline.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { atmosphericCorrection, POTSDAM_CORRECTION } from '../../../core/field/gravity-corrections.ts';
import { normalGravity, type NormalField } from '../../../core/field/normal-field.ts';
import { liesUnderSea } from '../../../core/field/terrain/sea.ts';
import { counted, mention } from '../../../core/input-error.ts';
import type { Inputs } from '../inputs.ts';
import type { Conventions } from '../results/findings.ts';
import { nameSetting, numberList, setting, settingsGroup } from '../settings.ts';
import { namesOf, placesOf, POINT_SOURCES, type PlacedPoint, type Places } from './places.ts';
import { misfitToModel, refuseImplausible } from './plausibility.ts';
import { NORMAL_FIELD_HELP, normalFieldNamed, type Reference } from './reference.ts';
import { readSea, type TerrainNames } from './terrain-source.ts';
import type { TerrainPlan } from './terrain.ts';

const SHIFT_HELP =
  'Three translations in m, three rotations about X, Y and Z in arcseconds, and a scale in ppm.';

export const conversionSettings = settingsGroup('Corrections to the data', {
  atmosphere: setting(z.boolean().default(false), {
    label: 'Atmospheric correction',
    help: 'Adds the attraction of the air above each gravity value, 0.87 mGal at sea level.',
  }),
  negativeHeights: setting(z.enum(['heights', 'depths']).optional(), {
    label: 'Negative heights are',
    help: 'depths: gravity was measured on the sea, and the number is the depth of the water.',
    automatic: 'heights on land, and depths at sea',
  }),
  checkValues: setting(z.boolean().default(true), {
    label: 'Check the values',
    help: 'Refuses observations that cannot be what they are said to be.',
  }),
  potsdam: setting(z.boolean().default(false), {
    label: 'Potsdam gravity',
    help: 'Subtracts 14 mGal, to reach IGSN71.',
  }),
  sourceField: nameSetting({
    label: "Data's normal field",
    help: `That of given anomalies, and the ellipsoid of given coordinates. ${NORMAL_FIELD_HELP}`,
    automatic: 'the normal field in use',
    suggestions: ['GRS80', 'WGS84', 'GRS67', 'International'],
  }),
  datumShift: nameSetting({
    label: 'Datum shift',
    help: `From the data's datum to the geocentric one. ${SHIFT_HELP}`,
    automatic: 'none',
  }),
  rotationConvention: setting(z.enum(['position-vector', 'coordinate-frame']).default('position-vector'), {
    label: 'Rotation convention',
    help: 'The two conventions differ in the signs of the rotations.',
    needs: { setting: 'datumShift' },
  }),
  transform: nameSetting({
    label: 'Data in the older system',
    help: "The data sets that Potsdam gravity, the data's normal field and the datum shift apply to.",
    automatic: 'all observations',
    source: POINT_SOURCES,
    isList: true,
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
  if (!shift && !isGravity) return places;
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

/**
 * A negative height at sea is the depth of the water under a ship, and on land the station's own. Measured gravity
 * may also come from the sea floor, and `misfitOf` tells which it is.
 */
function withDepthsRead(
  inputs: Inputs,
  { name, kind, points }: Places,
  settings: ConversionSettings & TerrainNames,
  terrain: TerrainPlan['model'],
  misfitOf: (points: readonly FieldPoint[]) => number,
): readonly FieldPoint[] {
  const sunken = points.filter(({ height }) => height! < 0);
  if (sunken.length === 0 || settings.negativeHeights === 'heights') return points;
  const afloat = (point: FieldPoint): PlacedPoint => {
    const level = seaLevelAt(point.latitude, point.longitude);
    return { ...point, height: level, depth: Math.max(0, level - point.height!) };
  };
  const floated = (some: ReadonlySet<FieldPoint>): FieldPoint[] =>
    points.map((point) => (some.has(point) ? afloat(point) : point));
  if (settings.negativeHeights === 'depths') return floated(new Set(sunken));

  const { sea, grids } = terrain() ?? { sea: readSea(inputs, settings, []), grids: [] };
  const atSea = sunken.filter((point) => liesUnderSea(sea, grids, { ...point, height: point.height! }));
  const areDepths = atSea.length > 0 && (kind !== 'gravity' || misfitOf(atSea.map(afloat)) < misfitOf(atSea));
  inputs.decide('negativeHeights', areDepths ? 'depths at sea, heights on land' : 'heights');
  if (atSea.length === 0) return points;
  inputs.warn(
    `The negative heights of ${counted(atSea.length, 'point')} of ${namesOf(name, atSea)} are read as ${areDepths ? 'depths of the sea, with the values on its surface' : 'those of stations on the sea floor, which agrees better with the reference model'} (${mention('negativeHeights')}).`,
  );
  return areDepths ? floated(new Set(atSea)) : points;
}

/** Brings given values and coordinates into the reference system, point for point. Measured gravity becomes anomalies. */
export function toReferenceSystem(
  inputs: Inputs,
  places: Places,
  settings: ConversionSettings & TerrainNames,
  reference: Reference,
  terrain: TerrainPlan['model'] = () => null,
): Places {
  const { name, kind } = places;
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

  inputs.decide('sourceField', reference.normal.name);
  if (settings.potsdam || (settings.sourceField ?? settings.datumShift))
    inputs.decide('transform', 'all observations');
  const read = withDepthsRead(inputs, places, settings, terrain, (some) =>
    misfitToModel(converted(some), reference),
  );
  if (settings.checkValues) refuseImplausible(inputs, { name, kind, points: read }, converted, reference);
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
