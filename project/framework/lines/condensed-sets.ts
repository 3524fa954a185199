import { condense, type Condensed } from '../../../core/collocation/lines/condensing.ts';
import { offsetsOf, type Survey } from '../../../core/collocation/lines/survey.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { mapInTurn } from '../../../core/progress.ts';
import type { KnownField } from '../field/known-field.ts';
import { seriesOf, type ReducedSet } from '../field/observations.ts';
import { placesOf, type Places } from '../field/places.ts';
import type { LineSet, Network } from './line-sets.ts';

export interface CondensedSet {
  /** It begins with the points of the `stretches`, in their order. */
  readonly places: Places;
  readonly stretches: readonly Condensed[];
}

/** Lines whose samples are this share of a step apart, or more, are left whole. */
const SPARSE = 0.7;

/** A data set less the offsets that its crossovers show, with values a step apart. */
export function condenseSet({ lines }: Network, survey: Survey, set: LineSet): CondensedSet {
  const { name, kind, points } = set.places;
  const offsets = offsetsOf(survey.nets);
  const own = new Map<string | undefined, number>();
  lines.forEach((line, place) => line.set === set && own.set(line.name, offsets.get(place) ?? 0));
  const dense = set.lines.filter(({ spacing }) => set.isMoving && spacing < SPARSE * survey.step);
  const stretches = dense.flatMap((line) =>
    line.stretches.map((one) => condense(one, survey.step, set.smoothness.length)),
  );
  const sparse = set.lines.filter((line) => !dense.includes(line)).flatMap((line) => line.stretches);
  const levelled = [...stretches, ...sparse].flatMap((stretch) =>
    stretch.points.map((point): FieldPoint => ({
      ...point,
      value: point.value! - own.get(point.line)!,
      // Crossovers of stations also hold the error of interpolating between them.
      sigma: set.isMoving ? Math.max(survey.sigma, point.sigma ?? 0) : point.sigma,
    })),
  );
  const others = points.filter(({ line, blockSize }) => !own.has(line) || blockSize !== null);
  return { places: placesOf(name, kind, [...levelled, ...others]), stretches };
}

/** The samples lack the short waves of the model and the terrain, so these must not be removed from them. */
export function withKnownFiltered(
  condensed: readonly CondensedSet[],
  field: KnownField,
  sets: readonly ReducedSet[],
): Promise<ReducedSet[]> {
  return mapInTurn(sets, async (set) => {
    const stretches = condensed.find(({ places }) => places.name === set.name)?.stretches ?? [];
    if (stretches.length === 0) return set;
    const [series] = set.series;
    const [known] = await field.evaluate(
      set.quantity,
      placesOf(
        set.name,
        'points',
        stretches.flatMap(({ nodes }) => nodes),
      ),
    );
    const [model, terrain] = (['model', 'terrain'] as const).map((part) => {
      let end = 0;
      const filtered = series[part].slice();
      filtered.set(
        stretches.flatMap(({ nodes, filter }) => filter(known[part].subarray(end, (end += nodes.length)))),
      );
      return filtered;
    });
    return { ...set, series: [seriesOf(series.places, { ...known, model, terrain }, series.observed)] };
  });
}
