import type { FieldPoint } from '../../../core/field/field-points.ts';
import { pointOfStation } from '../../../core/formats/roles.ts';
import { InputError } from '../../../core/input-error.ts';
import { difference } from '../../../core/numeric/arrays.ts';
import { tabulate, text } from '../../../presentation/table.ts';
import type { Dataset } from '../../store/datasets.ts';
import { POINT_COLUMNS, valueColumn } from '../field/columns.ts';
import { holdsHeights } from '../field/observations.ts';
import { atHeights, namesOf, placesOf, readPoints, type Places } from '../field/places.ts';
import { COMPONENTS, type HeightKind } from '../field/quantities.ts';
import type { Inputs } from '../inputs.ts';
import type { Findings } from '../results/findings.ts';
import type { FieldJob } from './job.ts';
import type { RestoredField } from './surface.ts';

const HEIGHT_NAMES: Readonly<Record<HeightKind, string>> = {
  'geoid-height': 'Orthometric',
  'height-anomaly': 'Normal',
};

/**
 * The points to convert, each at its ellipsoidal height if it has one. Bare points with one column of heights are known
 * to be ellipsoidal by being named here. GNSS/levelling holds H and h − H. Other observations are above sea level.
 */
export function readReceivers(inputs: Inputs, dataset: Dataset): Places {
  const { kind, points: stored } =
    dataset.kind === 'stations'
      ? { kind: 'points' as const, points: inputs.read('stations', [dataset]).map(pointOfStation) }
      : readPoints(inputs, dataset);
  const areBare = kind === 'points' && stored.every((point) => point.ellipsoidalHeight === undefined);
  const ellipsoidalOf = ({ ellipsoidalHeight, height, value }: FieldPoint): number | undefined => {
    if (ellipsoidalHeight !== undefined || height === null) return ellipsoidalHeight;
    if (areBare) return height;
    return holdsHeights({ kind }) && value !== null ? height + value : undefined;
  };
  const points = stored.map((point) => {
    const ellipsoidalHeight = ellipsoidalOf(point);
    return { ...point, ellipsoidalHeight, height: ellipsoidalHeight ?? point.height, blockSize: null };
  });
  const lacking = points.filter(({ height }) => height === null);
  if (lacking.length > 0)
    throw new InputError(`Points of ${namesOf(dataset.name, lacking)} have no height to convert.`);
  return placesOf(dataset.name, kind, points);
}

/** The surface is found at the given heights first, and again at the heights above sea level that this gives. */
export async function convertHeights(
  { settings, hybrid, ground, terrain }: FieldJob,
  surface: RestoredField,
  receivers: Places,
  withErrors: boolean,
): Promise<Findings> {
  const { name, points, sites } = receivers;
  const isEllipsoidal = (row: number): boolean => points[row].ellipsoidalHeight !== undefined;
  const [rough] = await surface.predict('height-anomaly', receivers, false);
  const lowered = atHeights(receivers, (own, row) => own - ((isEllipsoidal(row) && rough.value[row]) || 0));
  const placesFor = (kind: HeightKind): Places =>
    kind === 'geoid-height' ? ground.under(lowered, terrain.hasEffects) : lowered;

  const asked = settings.quantity as HeightKind;
  const [{ value, sigma }] = await surface.predict(asked, placesFor(asked), withErrors);
  surface.warnOfBlanks(receivers, value, 'not converted');
  const ellipsoidal = sites.height.map((own, row) => (isEllipsoidal(row) ? own : own + value[row]));
  const heights = sites.height.map((own, row) => (isEllipsoidal(row) ? own - value[row] : own));

  // The quantity that was asked for may not be the levelling's. Its kind of height is then given too.
  const other = hybrid && hybrid.kind !== asked ? (hybrid.kind as HeightKind) : null;
  const levelled = other && (await surface.predict(other, placesFor(other), false))[0].value;
  const kind = HEIGHT_NAMES[asked];
  const table = tabulate<FieldPoint>('heights', `${kind} heights of ${name}`, points, [
    ...POINT_COLUMNS.slice(0, 3),
    valueColumn('ellipsoidal', 'Ellipsoidal height', asked, ellipsoidal),
    valueColumn('surface', COMPONENTS[asked].label, asked, value),
    valueColumn('height', `${kind} height`, asked, heights),
    valueColumn('sigma', 'Error', asked, sigma),
    text('kind', 'Kind of height', () => kind.toLowerCase(), { detail: true }),
    levelled &&
      valueColumn('levelled', `${HEIGHT_NAMES[other]} height`, asked, difference(ellipsoidal, levelled)),
    value.some(Number.isNaN) &&
      text('status', 'Status', (_, row) => (Number.isNaN(value[row]) ? 'not converted' : 'converted')),
  ]);
  const sentences = [
    `Each ellipsoidal height less the ${COMPONENTS[asked].label.toLowerCase()}. The error is that of the surface alone.`,
    !points.every((_, row) => isEllipsoidal(row)) &&
      'Points that have only a height above sea level get their ellipsoidal height instead.',
    other &&
      `The benchmarks of ${hybrid!.name} have ${HEIGHT_NAMES[other].toLowerCase()} heights, so those are given too.`,
  ];
  return { sections: [{ title: 'Heights', text: sentences, tables: [table] }] };
}
