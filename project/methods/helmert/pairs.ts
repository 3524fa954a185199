import type { PointPair } from '../../../core/adjustment/helmert.ts';
import { formatDay } from '../../../core/earth/time.ts';
import { counted, InputError, listSome, UsageError } from '../../../core/input-error.ts';
import { mean, withoutGaps } from '../../../core/numeric/statistics.ts';
import { norm } from '../../../core/numeric/vector.ts';
import { positionOnDay, stationsOnDay, type Station } from '../../../core/tracking/station.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { Inputs } from '../../framework/inputs.ts';

export interface StationSet {
  readonly name: string;
  readonly stations: readonly Station[];
}

export interface StationPair extends PointPair {
  readonly code: string;
}

/** In days. The fastest plates move 5 mm in this time. */
const SAME_EPOCH = 20;

/** Without names: the newest set or run, and the imported set before it. */
export function chooseSets(inputs: Inputs, from: string | undefined, to: string | undefined): StationSet[] {
  const [first, second] = [from, to].map((name) =>
    name === undefined ? undefined : inputs.require(['stations'], name, 'set of stations or run'),
  );
  const besides = (other: Dataset | undefined): Dataset[] =>
    inputs.listWithProducts('stations').filter((dataset) => dataset !== other);
  const target = second ?? besides(first).at(-1);
  const source = first ?? besides(target).findLast(({ runId }) => runId === null) ?? besides(target).at(-1);
  if (!source || !target)
    throw new InputError(
      'A comparison needs two sets of stations. Import SINEX files or tables, or adjust stations in a run.',
    );
  if (source === target) throw new UsageError(`${source.name} cannot be compared with itself.`);
  return [source, target].map((dataset) => ({
    name: dataset.name,
    stations: inputs.read('stations', [dataset]),
  }));
}

const moves = ({ stations }: StationSet): boolean => stations.some(({ velocity }) => norm(velocity) > 0);
const epochOf = ({ stations }: StationSet): number | undefined => {
  const days = withoutGaps(stations, ({ referenceDay }) => referenceDay);
  return days.length > 0 ? mean(days) : undefined;
};

/** A set without velocities cannot leave its epoch, so that comes first. Undefined if neither set has one. */
export function commonDay([from, to]: readonly StationSet[]): number | undefined {
  return [...[to, from].filter((set) => !moves(set)), to, from].map(epochOf).find((day) => day !== undefined);
}

function warnOfEpoch(inputs: Inputs, set: StationSet, day: number): void {
  const own = epochOf(set);
  if (!moves(set) && (own === undefined || Math.abs(own - day) > SAME_EPOCH))
    inputs.warn(
      `${set.name} has no velocities to take it to ${formatDay(day)} from ${own === undefined ? 'its epoch, which it does not state' : formatDay(own)}. The comparison includes any motion of the plates in between.`,
    );
}

/** The stations that have the same code in both sets, on `day`. Without `wantsSigmas`, or any of them, all get 1 m. */
export function pairStations(
  inputs: Inputs,
  sets: readonly StationSet[],
  day: number | undefined,
  wantsSigmas: boolean,
): { pairs: StationPair[]; isWeighted: boolean } {
  if (day !== undefined) for (const set of sets) warnOfEpoch(inputs, set, day);
  // Where no station has an epoch, none moves, and the latest solution of each is taken.
  const date = day ?? Number.MAX_SAFE_INTEGER;
  const [from, to] = sets.map(({ stations }) => stationsOnDay(stations, date));
  const common = [...from.keys()]
    .filter((key) => to.has(key))
    .sort()
    .map((key) => [from.get(key)!, to.get(key)!]);
  if (common.length === 0)
    throw new InputError(`${sets[0].name} and ${sets[1].name} have no station's code in common.`);
  const bare = common.filter((both) => both.every(({ sigma }) => sigma === null)).map(([{ code }]) => code);
  if (wantsSigmas && bare.length > 0 && bare.length < common.length)
    inputs.warn(
      `Neither set has a sigma for ${counted(bare.length, 'station')} (${listSome(bare)}), so all have the same weight.`,
    );
  const isWeighted = wantsSigmas && bare.length === 0;
  const pairs = common.map(([first, second]) => ({
    code: first.code,
    from: positionOnDay(first, date),
    to: positionOnDay(second, date),
    sigma: isWeighted ? Math.hypot(first.sigma ?? 0, second.sigma ?? 0) : 1,
  }));
  return { pairs, isWeighted };
}
