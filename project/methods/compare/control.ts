import { counted, InputError, listSome, mention } from '../../../core/input-error.ts';
import { HEIGHT_KINDS } from '../../framework/field/observations.ts';
import { namesOf } from '../../framework/field/places.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { isNone } from '../../framework/settings.ts';
import type { Dataset } from '../../store/datasets.ts';
import { checkCompatible, holdsGeoid } from './compatibility.ts';
import { pointOperand, type Operand, type ValuedPoint } from './operands.ts';
import { valuesAt } from './pairing.ts';
import { changesOfKind, findSeparations, holdsOtherHeight } from './separation.ts';
import type { CompareSettings } from './settings.ts';

/** GNSS/levelling, at those points where every surface has a value. Metres. */
export interface Control {
  readonly name: string;
  readonly points: readonly ValuedPoint[];
  readonly isWeighted: boolean;
  /** `side` is the surface's place among the operands. `convertedBy` is the run whose N − ζ gave it the control's kind of height. */
  readonly surfaces: readonly { name: string; side: number; values: Float64Array; convertedBy?: string }[];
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

function wasCheckedBy(inputs: Inputs, { run }: Operand, control: Dataset): boolean {
  const [first] = inputs.namesIn(run?.settings.control as string | undefined);
  return first !== undefined && inputs.nameToday(run!, first) === control.name;
}

/**
 * Points that are an operand themselves. Else, of the sets that have the surfaces' kind of height or can be given it: an
 * independent one, then the runs' own control, then one of the same kind, then that with most points.
 */
function usualControl(inputs: Inputs, operands: readonly Operand[]): Dataset | undefined {
  if (!operands.every(holdsGeoid)) return undefined;
  const sets = HEIGHT_KINDS.flatMap((kind) => inputs.list(kind));
  const own = operands.filter(({ dataset }) => dataset && sets.includes(dataset));
  if (own.length > 0) return own.length < operands.length ? own[0].dataset : undefined;
  const aside = inputs.aside();
  const ranked = sets
    .map((dataset) => {
      const control = pointOperand(aside, dataset);
      const others = operands.filter((operand) => holdsOtherHeight(operand, control));
      if (!others.every((operand) => findSeparations(inputs, operand, control)))
        return { dataset, rank: 0, count: 0 };
      const isOwn = operands.some((operand) => wasCheckedBy(inputs, operand, dataset));
      const isFree = !operands.some((operand) => dependsOn(inputs, operand, dataset));
      const rank = 4 * Number(isFree) + 2 * Number(isOwn) + Number(control.label === operands[0].label);
      return { dataset, rank, count: coveredPoints(operands, control.points!).length };
    })
    .filter(({ count }) => count > 1);
  return ranked.sort((a, b) => b.rank - a.rank || b.count - a.count).at(0)?.dataset;
}

/** The surface in the control's kind of height, at the control's points. */
function inKindOf(inputs: Inputs, surface: Operand, control: Operand): Operand & { convertedBy?: string } {
  const separations = holdsOtherHeight(surface, control) && findSeparations(inputs, surface, control);
  if (!separations) return surface;
  const { name, run, unit } = surface;
  const all = control.points!;
  const [values, changes] = [valuesAt(surface, all), changesOfKind(separations, surface, all)];
  const points = all.map((point, row) => ({ ...point, value: values[row] + changes[row] }));
  const convertedBy = inputs.run(separations.run.name, separations.run.method).name;
  return { name, run, unit, label: control.label, points, convertedBy };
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
  const given = operands.filter((operand) => operand.dataset !== dataset);
  const surfaces = given.map((surface) => inKindOf(inputs, surface, control));
  if (surfaces.length === 0)
    throw new InputError(`${dataset.name} cannot be fitted to itself. Name a surface (${mention('first')}).`);
  for (const surface of surfaces) {
    if (
      surface.run &&
      'control' in surface.run.settings &&
      given.length === operands.length &&
      holdsOtherHeight(surface, control)
    )
      throw new InputError(
        `${dataset.name} holds another kind of height than ${surface.name}, and no run has the separation of geoid and quasigeoid at its points. Repeat ${surface.name} with it as the control (${mention(`${surface.run.method}.control`)}).`,
      );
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
  const sampled = surfaces.map((surface, index) => ({
    name: surface.name,
    side: operands.indexOf(given[index]),
    convertedBy: surface.convertedBy,
    values: valuesAt(surface, points),
  }));
  return { name: dataset.name, points, isWeighted, surfaces: sampled };
}
