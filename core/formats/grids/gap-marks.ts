import { joinRanges, rangeOf, type ValueRange } from '../../field/raster/tiled-grid.ts';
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
): { usual: number; largest: number } {
  let [total, count, largest] = [0, 0, 0];
  for (const apart of [1, columns])
    for (let start = 0; start < values.length; start += columns)
      // Each node with its neighbour to the west, and then with that to the south.
      for (
        let node = apart === 1 && columns > 1 ? start + 1 : Math.max(start, apart);
        node < start + columns;
        node++
      ) {
        const step = Math.abs(values[node] - values[node - apart]);
        const marked = isMarked[node] + isMarked[node - apart];
        if (Number.isNaN(step) || marked === 2) continue;
        if (marked === 1) {
          const steps = marks.get(values[isMarked[node] ? node : node - apart])!;
          steps.sum += step;
          steps.count++;
          continue;
        }
        total += step;
        count++;
        if (step > largest) largest = step;
      }
  return { usual: total / count, largest };
}

/** The range of the ordinary values, and the nodes that may hold a mark. Any round number from `leastRound` on may be one. */
function survey(
  values: StoredGrid['values'],
  leastRound: number,
): { ordinary: ValueRange; isMarked: Uint8Array; marks: Map<number, Steps> } {
  const marks = new Map<number, Steps>();
  const isMarked = new Uint8Array(values.length);
  let lowest = Infinity;
  let highest = -Infinity;
  let gaps = 0;
  for (let node = 0; node < values.length; node++) {
    const value = values[node];
    if (looksLikeMark(value) || (Math.abs(value) >= leastRound && value % 1000 === 0)) {
      isMarked[node] = 1;
      if (!marks.has(value)) marks.set(value, { sum: 0, count: 0 });
    } else if (!(value >= lowest && value <= highest)) {
      if (value < lowest) lowest = value;
      if (value > highest) highest = value;
      if (Number.isNaN(value)) gaps++;
    }
  }
  return { ordinary: { lowest, highest, gaps }, isMarked, marks };
}

/**
 * Turns marks that the file has not declared into gaps, in the stored numbers, and returns those marks and the range of
 * what is left. A trench may be 9999 m deep, and packed values may reach -32767, so a mark that blends in with its
 * neighbours stays a value. `unit` is the size of the file's unit in SI.
 */
export function clearGapMarks(
  grid: StoredGrid,
  holding: GridHolding | undefined,
  unit: number,
): { marks: number[]; range: ValueRange } {
  const { values, scale = 1, offset = 0 } = grid;
  const isPacked = scale !== 1 || offset !== 0;
  // Beyond the Earth's relief lie such marks as -32000 or -1e6.
  const { ordinary, isMarked, marks } = survey(
    values,
    holding === 'terrain' && !isPacked ? 1e4 / Math.abs(unit) : Infinity,
  );
  const isLikely = (mark: number): boolean =>
    !isPacked && (holding ? isGapMark(holding, mark, unit) : Math.abs(mark) >= 9999);
  const suspects = [...marks.keys()].filter(
    (mark) => isLikely(mark) || isPacked || isLoneMark(mark, ordinary.lowest, ordinary.highest),
  );
  const { usual, largest } =
    suspects.length > 0 ? measureSteps(grid, marks, isMarked) : { usual: 0, largest: 0 };
  const gaps = new Set(
    suspects.filter((mark) => {
      const step = meanOf(marks.get(mark)!);
      return isLikely(mark) ? !(step <= Math.min(2 * largest, 10 * usual)) : step > 2 * largest;
    }),
  );
  if (gaps.size === 0)
    return { marks: [], range: joinRanges([ordinary, rangeOf(Float64Array.from(marks.keys()))]) };
  for (let node = 0; node < values.length; node++)
    if (isMarked[node] && gaps.has(values[node])) values[node] = NaN;
  return { marks: [...gaps], range: rangeOf(values) };
}
