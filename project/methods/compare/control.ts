import { counted, InputError, listSome, mention } from '../../../core/input-error.ts';
import { HEIGHT_KINDS } from '../../framework/field/observations.ts';
import { namesOf } from '../../framework/field/places.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { isNone } from '../../framework/settings.ts';
import type { Dataset } from '../../store/datasets.ts';
import { checkCompatible, holdsGeoid } from './compatibility.ts';
import { pointOperand, type Operand, type ValuedPoint } from './operands.ts';
import { valuesAt } from './pairing.ts';
import type { CompareSettings } from './settings.ts';

/** GNSS/levelling, at those points where every surface has a value. Metres. */
export interface Control {
  readonly name: string;
  readonly points: readonly ValuedPoint[];
  readonly isWeighted: boolean;
  /** `side` is the surface's place among the operands. */
  readonly surfaces: readonly { name: string; side: number; values: Float64Array }[];
}

function coveredPoints(surfaces: readonly Operand[], points: readonly ValuedPoint[]): ValuedPoint[] {
  const values = surfaces.map((surface) => valuesAt(surface, points));
  return points.filter((_, row) => values.every((own) => !Number.isNaN(own[row])));
}

function dependsOn(inputs: Inputs, { run }: Operand, control: Dataset): boolean {
  return [run?.settings.observations, run?.settings.hybrid]
    .flatMap((list) => inputs.namesIn(list as string | undefined))
    .flatMap((entry) => [entry, ...entry.split('+')])
    .some((entry) => inputs.nameToday(run!, entry).toLowerCase() === control.name.toLowerCase());
}

/** Points that are an operand themselves. Else an independent set, then one of the same quantity, then that with most points. */
function usualControl(inputs: Inputs, operands: readonly Operand[]): Dataset | undefined {
  if (!operands.every(holdsGeoid)) return undefined;
  const sets = HEIGHT_KINDS.flatMap((kind) => inputs.list(kind));
  const own = operands.filter(({ dataset }) => dataset && sets.includes(dataset));
  if (own.length > 0) return own.length < operands.length ? own[0].dataset : undefined;
  const aside = inputs.aside();
  const ranked = sets
    .map((dataset) => {
      const { label, points } = pointOperand(aside, dataset);
      const isFree = !operands.some((operand) => dependsOn(inputs, operand, dataset));
      const rank = 2 * Number(isFree) + Number(label === operands[0].label);
      return { dataset, rank, count: coveredPoints(operands, points!).length };
    })
    .filter(({ count }) => count > 1);
  return ranked.sort((a, b) => b.rank - a.rank || b.count - a.count).at(0)?.dataset;
}

export function planControl(
  inputs: Inputs,
  operands: readonly Operand[],
  settings: CompareSettings,
): Control | null {
  if (isNone(settings.control)) return null;
  const dataset =
    settings.control === undefined
      ? usualControl(inputs, operands)
      : inputs.require(HEIGHT_KINDS, settings.control, 'GNSS/levelling');
  if (!dataset) return null;
  const control = pointOperand(inputs, dataset);
  const all = control.points!;
  const surfaces = operands.filter((operand) => operand.dataset !== dataset);
  if (surfaces.length === 0)
    throw new InputError(`${dataset.name} cannot be fitted to itself. Name a surface (${mention('first')}).`);
  for (const surface of surfaces) {
    if (operands[0].dataset === dataset) checkCompatible(inputs, control, surface);
    else checkCompatible(inputs, surface, control);
    if (dependsOn(inputs, surface, dataset))
      inputs.warn(
        `${surface.name} was computed from ${dataset.name}, so its fit to those points is no independent check.`,
      );
  }
  const points = coveredPoints(surfaces, all);
  const names = surfaces.map(({ name }) => name).join(' and ');
  if (points.length < 2) {
    if (settings.control === undefined) return null;
    throw new InputError(`A fit needs two points, and ${dataset.name} has ${points.length} on ${names}.`);
  }
  const covered = new Set(points);
  const beyond = all.filter((point) => !covered.has(point));
  if (beyond.length > 0 && surfaces.length === operands.length)
    inputs.warn(
      `The fits leave out ${counted(beyond.length, 'point')} of ${namesOf(dataset.name, beyond)} beyond the values of ${names}.`,
    );
  const isWeighted = settings.weights === 'stated';
  const bare = points.filter(({ sigma }) => !(sigma > 0)).map(({ name }) => name);
  if (isWeighted && bare.length > 0)
    throw new InputError(
      `Stated weights (${mention('weights')}) need an error above zero at every point, and ${dataset.name} has none at ${listSome(bare)}.`,
    );
  const sampled = surfaces.map((surface) => ({
    name: surface.name,
    side: operands.indexOf(surface),
    values: valuesAt(surface, points),
  }));
  return { name: dataset.name, points, isWeighted, surfaces: sampled };
}
