import { isGapMark, isLoneMark, looksLikeMark } from '../gaps.ts';
import type { StoredGrid } from './grid-file.ts';
import type { GridHolding } from './quantity-names.ts';

interface Steps {
  sum: number;
  count: number;
}

const meanOf = ({ sum, count }: Steps): number => sum / count;

/** How far the ordinary nodes differ from their neighbours, and how far the nodes of each would-be mark do. */
function measureSteps(
  { values, columns }: StoredGrid,
  marks: ReadonlyMap<number, Steps>,
  isMarked: Uint8Array,
): { usual: number; largest: number; lowest: number; highest: number } {
  const ordinary: Steps = { sum: 0, count: 0 };
  let [largest, lowest, highest] = [0, Infinity, -Infinity];
  const compare = (node: number, other: number): void => {
    const step = Math.abs(values[node] - values[other]);
    if (Number.isNaN(step) || (isMarked[node] && isMarked[other])) return;
    const marked = isMarked[node] ? node : isMarked[other] ? other : -1;
    const steps = marked < 0 ? ordinary : marks.get(values[marked])!;
    steps.sum += step;
    steps.count++;
    if (marked < 0 && step > largest) largest = step;
  };
  for (let node = 0; node < values.length; node++) {
    if (node % columns > 0) compare(node, node - 1);
    if (node >= columns) compare(node, node - columns);
    if (isMarked[node]) continue;
    if (values[node] < lowest) lowest = values[node];
    if (values[node] > highest) highest = values[node];
  }
  return { usual: meanOf(ordinary), largest, lowest, highest };
}

/**
 * Turns marks that the file has not declared into gaps, in the stored numbers, and returns those marks. A trench may
 * be 9999 m deep, and packed values may reach -32767, so a mark that blends in with its neighbours stays a value.
 * `unit` is the size of the file's unit in SI.
 */
export function clearGapMarks(grid: StoredGrid, holding: GridHolding | undefined, unit: number): number[] {
  const { values, scale = 1, offset = 0 } = grid;
  const marks = new Map<number, Steps>();
  const isMarked = new Uint8Array(values.length);
  const isPacked = scale !== 1 || offset !== 0;
  // Any round number beyond the Earth's relief may be a mark, such as -32000 or -1e6.
  const isRound = (value: number): boolean =>
    holding === 'terrain' && !isPacked && Math.abs(value * unit) >= 1e4 && value % 1000 === 0;
  for (let node = 0; node < values.length; node++) {
    if (!looksLikeMark(values[node]) && !isRound(values[node])) continue;
    isMarked[node] = 1;
    if (!marks.has(values[node])) marks.set(values[node], { sum: 0, count: 0 });
  }
  if (marks.size === 0) return [];
  const { usual, largest, lowest, highest } = measureSteps(grid, marks, isMarked);
  const gaps = new Set<number>();
  for (const [mark, steps] of marks) {
    const isLikely = !isPacked && (holding ? isGapMark(holding, mark, unit) : Math.abs(mark) >= 9999);
    const isGap = isLikely
      ? !(meanOf(steps) <= Math.min(2 * largest, 10 * usual))
      : meanOf(steps) > 2 * largest && (isPacked || isLoneMark(mark, lowest, highest));
    if (isGap) gaps.add(mark);
  }
  for (let node = 0; node < values.length; node++)
    if (isMarked[node] && gaps.has(values[node])) values[node] = NaN;
  return [...gaps];
}
