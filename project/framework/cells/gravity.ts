import { counted, InputError } from '../../../core/input-error.ts';
import type { Dataset } from '../../store/datasets.ts';
import { withNodesRead } from '../field/grid-nodes.ts';
import type { KnownPlan } from '../field/known-field.ts';
import { chooseSteps, readObservations } from '../field/observations.ts';
import { countPoints, joinSites, type Places } from '../field/places.ts';
import { planReference, warnOfBuiltInModel } from '../field/reference.ts';
import { terrainSource } from '../field/terrain-source.ts';
import { planTerrain } from '../field/terrain.ts';
import type { Inputs } from '../inputs.ts';
import { planLines, type LinesPlan } from '../lines/plan.ts';
import { GRAVITY_KINDS, type CellSettings } from './settings.ts';

/** The gravity of a run, and what is to be removed from it. */
export interface GravityData<Settings extends CellSettings = CellSettings> extends KnownPlan {
  readonly inputs: Inputs;
  readonly settings: Settings;
  readonly observed: readonly Places[];
  readonly lines: LinesPlan | null;
}

const FEWEST_OBSERVATIONS = 10;

export function projectGravity(inputs: Inputs): Dataset[] {
  const holdsGravity = (grid: Dataset): boolean =>
    GRAVITY_KINDS.some((kind) => kind === inputs.gridHeads(grid)[0].quantity);
  return [...GRAVITY_KINDS.flatMap((kind) => inputs.list(kind)), ...inputs.list('grid').filter(holdsGravity)];
}

/** The data sets that `list` names, or else all the project's gravity. */
export function gravitySets(inputs: Inputs, list: string | undefined): Dataset[] {
  const all = list === undefined ? projectGravity(inputs) : chooseSteps(inputs, list, []).flat();
  if (all.length > 0) return all;
  const others = inputs.list('grid').flatMap((grid) => {
    const [{ label }] = inputs.aside().read('grid', [grid]);
    return label ? ` The grid ${grid.name} holds "${label}", which is none of these.` : [];
  });
  throw new InputError(
    `The project has no gravity. Import gravity, free-air anomalies or disturbances first.${others.join('')}`,
  );
}

/** Refuses observations that cannot fill cells. */
export function requireGravity(observed: readonly Places[]): readonly Places[] {
  const other = observed.find(({ kind }) => kind !== 'anomaly' && kind !== 'disturbance');
  if (other)
    throw new InputError(
      `${other.name} holds the quantity ${other.kind}. This method takes gravity, anomalies or disturbances; collocation takes the others.`,
    );
  const count = countPoints(observed);
  if (count < FEWEST_OBSERVATIONS)
    throw new InputError(
      `There ${count === 1 ? 'is' : 'are'} only ${counted(count, 'gravity observation')}, and a grid needs at least ${FEWEST_OBSERVATIONS}.`,
    );
  return observed;
}

export function readGravity<Settings extends CellSettings>(
  inputs: Inputs,
  settings: Settings,
): GravityData<Settings> {
  const reference = planReference(inputs, settings);
  const source = terrainSource(inputs, settings);
  const datasets = gravitySets(inputs, settings.observations);
  const read = readObservations(inputs, datasets, settings, reference, source);
  const given = requireGravity(withNodesRead(inputs, read, settings, source));
  const { observed, lines } = planLines(inputs, settings, reference, given);
  const suiting = { degree: reference.degree, sites: joinSites(observed), isAutomatic: true };
  const terrain = planTerrain(inputs, settings, source, suiting);
  warnOfBuiltInModel(inputs, reference);
  return { inputs, settings, reference, terrain, observed, lines };
}
