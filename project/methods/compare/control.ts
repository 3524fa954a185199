import { counted, InputError, listSome, mention } from '../../../core/input-error.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { isNone } from '../../framework/settings.ts';
import { checkCompatible, holdsGeoid } from './compatibility.ts';
import { pointOperand, type Operand, type ValuedPoints } from './operands.ts';
import { valuesAt } from './pairing.ts';
import { CONTROL_SOURCES, type CompareSettings } from './settings.ts';

/** GNSS/levelling, at those points where every surface has a value. Metres. */
export interface Control {
  readonly name: string;
  readonly points: ValuedPoints;
  readonly isWeighted: boolean;
  /** `side` is the surface's place among the operands. */
  readonly surfaces: readonly {
    readonly name: string;
    readonly side: number;
    readonly values: Float64Array;
  }[];
}

const surfacesFor = (operands: readonly Operand[], dataset: Dataset): Operand[] =>
  operands.filter((operand) => operand.dataset !== dataset);

function coveredRows(surfaces: readonly Operand[], points: ValuedPoints): number[] {
  const values = surfaces.map((surface) => valuesAt(surface, points));
  return [...points.values.keys()].filter((row) => values.every((own) => !Number.isNaN(own[row])));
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
  const sets = CONTROL_SOURCES.flatMap((kind) => inputs.list(kind));
  const own = operands.filter(({ dataset }) => dataset && sets.includes(dataset));
  if (own.length > 0) return own.length < operands.length ? own[0].dataset : undefined;
  const aside = inputs.aside();
  const ranked = sets
    .map((dataset) => {
      const { label, points } = pointOperand(aside, dataset);
      const isFree = !operands.some((operand) => dependsOn(inputs, operand, dataset));
      const rank = 2 * Number(isFree) + Number(label === operands[0].label);
      return { dataset, rank, count: coveredRows(operands, points!).length };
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
      : inputs.require(CONTROL_SOURCES, settings.control, 'GNSS/levelling');
  if (!dataset) return null;
  const control = pointOperand(inputs, dataset);
  const all = control.points!;
  const surfaces = surfacesFor(operands, dataset);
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
  const rows = coveredRows(surfaces, all);
  const names = surfaces.map(({ name }) => name).join(' and ');
  if (rows.length < 2) {
    if (settings.control === undefined) return null;
    throw new InputError(`A fit needs two points, and ${dataset.name} has ${rows.length} on ${names}.`);
  }
  if (rows.length < all.values.length && surfaces.length === operands.length) {
    const covered = new Set(rows);
    inputs.warn(
      `The fits leave out ${counted(all.values.length - rows.length, 'point')} of ${dataset.name} (${listSome(all.names.filter((_, row) => !covered.has(row)))}) beyond the values of ${names}.`,
    );
  }
  const pick = (values: Float64Array): Float64Array => Float64Array.from(rows, (row) => values[row]);
  const points = {
    names: rows.map((row) => all.names[row]),
    latitude: pick(all.latitude),
    longitude: pick(all.longitude),
    height: pick(all.height),
    values: pick(all.values),
    sigma: pick(all.sigma),
  };
  const isWeighted = settings.weights === 'stated';
  const bare = points.names.filter((_, row) => !(points.sigma[row] > 0));
  if (isWeighted && bare.length > 0)
    throw new InputError(
      `Stated weights need an error above zero at every point, and ${dataset.name} has none at ${listSome(bare)}.`,
    );
  return {
    name: dataset.name,
    points,
    isWeighted,
    surfaces: surfaces.map((surface) => ({
      name: surface.name,
      side: operands.indexOf(surface),
      values: valuesAt(surface, points),
    })),
  };
}
