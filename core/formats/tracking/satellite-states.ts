import { pairs } from 'd3-array';
import { InputError } from '../../input-error.ts';
import { median, withoutGaps } from '../../numeric/statistics.ts';
import { norm, subtract, vectorAt } from '../../numeric/vector.ts';
import type { Pass } from '../../tracking/pass.ts';
import type { Row } from '../tables/table-row.ts';
import type { Note } from '../text.ts';
import { METRES, SPEED } from '../units.ts';
import type { Vocabulary } from '../tables/vocabulary.ts';

// A table of Doppler observations may give the satellite's Earth-fixed state beside each.

const spellings = (...kinds: string[]): string[] =>
  kinds.flatMap((kind) => ['sat', 'satellite', 'sv'].map((owner) => `${owner} ${kind}`));
const AXES = ['x', 'y', 'z'];

export const STATE_COLUMNS: Vocabulary = Object.fromEntries([
  ...AXES.map((axis): [string, Vocabulary[string]] => [
    `satellite-${axis}`,
    { also: spellings(axis, `pos ${axis}`, `position ${axis}`), unit: METRES },
  ]),
  ...AXES.map((axis): [string, Vocabulary[string]] => [
    `satellite-v${axis}`,
    { also: spellings(`v${axis}`, `vel ${axis}`, `velocity ${axis}`), unit: SPEED },
  ]),
]);
export const STATE_NAMES: readonly string[] = Object.keys(STATE_COLUMNS);

/** Undefined if the row has none of it. */
export function stateIn(row: Row): number[] | undefined {
  if (!STATE_NAMES.some((name) => row.has(name))) return undefined;
  const state = STATE_NAMES.map((name) => row.number(name));
  if (norm(vectorAt(state, 0)) < 6.35e6)
    throw new InputError(
      "the satellite's position lies inside the Earth. It must be in metres, or state its unit.",
    );
  return state;
}

/** Notes it if the satellites do not move as far as their velocities and the times say. */
export function checkStates(passes: readonly Pass[], note: Note): void {
  const ratios = passes.flatMap(({ states, times }) =>
    pairs(states ? times.keys() : [], (earlier, later) => {
      const distance = norm(subtract(vectorAt(states!, 6 * later), vectorAt(states!, 6 * earlier)));
      return distance / norm(vectorAt(states!, 6 * later + 3)) / (times[later] - times[earlier]);
    }),
  );
  note(
    "The satellites' states were taken as Earth-fixed, and as those at which each signal left or reached them.",
  );
  const ratio = median(withoutGaps(ratios));
  if (Math.abs(ratio - 1) > 0.2)
    note(
      `The satellites move ${ratio.toPrecision(3)} times as far as their velocities and the times say. Check the units of both. The method position uses the states, and the times only for a drift.`,
    );
}
