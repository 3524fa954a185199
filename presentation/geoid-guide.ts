import { OBSERVED_KINDS } from '../core/field/field-points.ts';

export type Role = 'used' | 'control' | 'hybrid' | 'unused';

/** What a collocation does with a data set. */
export interface Treatment {
  readonly role: Role;
  /** Its place among the steps. */
  readonly rank: number;
  /** It shares a step with the set before it. */
  readonly joins: boolean;
  readonly bias: boolean;
  readonly tilt: boolean;
  readonly shift: boolean;
}

/** What the user has changed, by the data set's id. */
export type Choices = Readonly<Record<number, Partial<Treatment>>>;

interface Named {
  readonly id: number;
  readonly name: string;
  readonly kind: string;
}

const KINDS: readonly string[] = [...OBSERVED_KINDS, 'grid'];

export const holdsHeights = ({ kind }: Named): boolean =>
  kind === 'height-anomaly' || kind === 'geoid-height';

export const showsDatumShift = (set: Named): boolean => holdsHeights(set) || set.kind === 'deflection';

/**
 * The sets of observations, gravity first. Unless the user says otherwise, heights are withheld where there is
 * anything else to fit, so that the geoid is checked; and grids, which are often results, are left out.
 * Deflections beside other data get a bias: their datum is often local, and 1″ tilts the geoid by 0.5 m in 100 km.
 */
export function treatSets<Set extends Named>(
  datasets: readonly Set[],
  choices: Choices,
): (Set & Treatment)[] {
  const sets = KINDS.flatMap((kind) => datasets.filter((dataset) => dataset.kind === kind));
  const hasOthers = sets.some((set) => set.kind !== 'grid' && !holdsHeights(set));
  const roleOf = (set: Set): Role =>
    choices[set.id]?.role ??
    (set.kind === 'grid' ? 'unused' : holdsHeights(set) && hasOthers ? 'control' : 'used');
  const hasSlope = sets.some((set) => set.kind !== 'deflection' && roleOf(set) === 'used');
  return sets.map((set, rank) => ({
    ...set,
    role: roleOf(set),
    rank,
    joins: false,
    bias: (holdsHeights(set) || (set.kind === 'deflection' && hasSlope)) && !choices[set.id]?.shift,
    tilt: false,
    shift: false,
    ...choices[set.id],
  }));
}

/** The sets in use, step by step. */
export function stepsOf<Set extends Treatment>(sets: readonly Set[]): Set[][] {
  const steps: Set[][] = [];
  for (const set of sets.filter(({ role }) => role === 'used').sort((a, b) => a.rank - b.rank)) {
    if (set.joins && steps.length > 0) steps[steps.length - 1].push(set);
    else steps.push([set]);
  }
  return steps;
}

export function nameList(sets: readonly Named[], mark: string = ','): string | undefined {
  return sets.map(({ name }) => name).join(mark) || undefined;
}

/** The settings of a collocation that name data sets. */
export function settingsOfSets(sets: readonly (Named & Treatment)[]): Record<string, string | undefined> {
  const steps = stepsOf(sets);
  const having = (parameter: 'bias' | 'tilt' | 'shift'): string | undefined =>
    nameList(steps.flat().filter((set) => set[parameter]));
  // Left to the method, the biases are these and those of any gravity that is clearly offset.
  const isLocal = (set: Named): boolean => holdsHeights(set) || set.kind === 'deflection';
  const isUsual =
    !steps.flat().every(isLocal) && steps.flat().every((set) => set.bias === (isLocal(set) && !set.shift));
  return {
    observations: steps.map((step) => nameList(step, '+')).join(','),
    control: nameList(sets.filter(({ role }) => role === 'control')),
    hybrid: nameList(sets.filter(({ role }) => role === 'hybrid')),
    bias: isUsual ? undefined : (having('bias') ?? 'none'),
    tilt: having('tilt'),
    shift: having('shift'),
  };
}
