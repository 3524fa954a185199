import { cellSize, inDoubles, type CompactGrid } from '../../field/geographic-grid.ts';
import { counted, InputError, listSome } from '../../input-error.ts';
import { mean, sum, withoutGaps } from '../../numeric/statistics.ts';
import { noteImplausible } from '../plausibility.ts';
import type { SystemOptions } from '../stated-system.ts';
import { quote, type Note } from '../text.ts';
import { FIELD_MEASURES, RELIEF, unitSpelt } from '../units.ts';
import { clearGapMarks } from './gap-marks.ts';
import { unitOfHolding, type GridFile, type QuantityGrid, type StoredGrid } from './grid-file.ts';
import { inLatitudeAndLongitude, withSystem } from './placement.ts';
import type { GridHolding } from './quantity-names.ts';

export class EmptyGridError extends InputError {}

/** A grid of no known quantity keeps these words of its file, for when it is given a role. */
export const DEPTHS_NOTE: string = 'The file says that the values are depths.';
export const ELLIPSOIDAL_NOTE: string = 'The file says that the values count from the ellipsoid.';

/** What the file says goes before what the user wants. If the two are not even alike, it may be the wrong file. */
function chooseHolding(
  { statement }: GridFile,
  wanted: GridHolding | 'grid' | undefined,
  note: Note,
): GridHolding | undefined {
  const stated = statement?.quantities[0];
  if (wanted === 'grid') return stated === 'terrain' ? undefined : stated;
  if (!wanted || !statement || statement.quantities.includes(wanted)) return wanted ?? stated;
  const conflict = `says that it holds ${quote(statement.label)}, which is not ${wanted}`;
  if (
    [wanted, stated].includes('terrain') ||
    (stated && unitOfHolding(stated).symbol !== unitOfHolding(wanted).symbol)
  )
    throw new InputError(`it ${conflict}. Import it without a kind, or as grid, to keep it as what it is.`);
  note(`The file ${conflict}, so it was stored as what it is.`);
  return stated;
}

/** The unit that the values are shown in, and the size in it of the file's unit. */
function chooseUnit(
  { unit = '', statement }: GridFile,
  holding: GridHolding | undefined,
  note: Note,
): { symbol: string; factor: number } {
  const symbols = holding ? [unitOfHolding(holding).symbol] : Object.keys(FIELD_MEASURES);
  for (const symbol of symbols) {
    const measure = holding === 'terrain' ? RELIEF : FIELD_MEASURES[symbol];
    const factor = unitSpelt(measure, unit.replaceAll('_', ' '))?.size;
    if (factor === 1 || (holding && !unit)) return { symbol, factor: 1 };
    if (!factor || !(holding ?? statement)) continue;
    note(`The values were converted from ${unit} to ${symbol}.`);
    return { symbol, factor };
  }
  if (!holding) return { symbol: unit, factor: 1 };
  throw new InputError(
    `its values are in ${quote(unit)}, which is not a unit of ${holding}. Import it as grid to keep them as they are.`,
  );
}

/** The values are changed in place if they can be, since a grid may fill much of the memory. */
function unpacked({ scale = 1, offset = 0, ...grid }: StoredGrid, size: number): StoredGrid {
  if (scale === 1 && offset === 0 && size === 1) return grid;
  const { values } = inDoubles(grid);
  for (let node = 0; node < values.length; node++) values[node] = (values[node] * scale + offset) * size;
  return { ...grid, values };
}

/** A name such as depth does not give the sign. But depths that are mostly positive count downwards. */
function holdsDepths({ grids, statement, isDownwards }: GridFile): boolean {
  const [{ values, scale = 1, offset = 0 }] = grids;
  return isDownwards ?? (Boolean(statement?.isDepth) && mean(withoutGaps(values)) * scale + offset > 0);
}

/** A grid file as a data set. `wanted` is what the user says that it holds. */
export function gridContents(
  read: GridFile,
  wanted: GridHolding | 'grid' | undefined,
  options: SystemOptions,
  note: Note,
): { kind: 'terrain'; records: CompactGrid[] } | { kind: 'grid'; records: QuantityGrid[] } {
  const holding = chooseHolding(read, wanted, note);
  const file = withSystem(read, holding, options, note);
  if (holding === 'terrain' && file.isEllipsoidal)
    throw new InputError(
      'it says that its heights are above the ellipsoid, and terrain must be above sea level. Convert them, for example with gdalwarp -t_srs EPSG:4326+5773.',
    );
  const { symbol, factor } = chooseUnit(file, holding, note);
  const size = factor * (holding ? unitOfHolding(holding).size : 1);
  const cleared = file.grids.map((grid) => clearGapMarks(grid, holding, size));
  const marks = cleared.flatMap((own) => own.marks);
  if (marks.length > 0)
    note(`${listSome(marks.map((mark) => String(Number(mark.toPrecision(7)))))} was taken to mark a gap.`);
  const isDepth = holdsDepths(file);
  // Gravity counts downwards as it is.
  const sign = isDepth && holding && symbol === 'm' ? -1 : 1;
  if (sign < 0) note('The values are depths, and were turned into heights.');
  const found = file.grids.map((grid) => unpacked(grid, sign * size));
  const gaps = sum(cleared, ({ range }) => range.gaps);
  if (gaps === sum(found, ({ values }) => values.length))
    throw new EmptyGridError('every node of the grid is a gap.');
  if (gaps > 0) note(`The grid has ${counted(gaps, 'gap')}.`);
  const ends = unpacked(
    { ...file.grids[0], values: Float64Array.of(cleared[0].range.lowest, cleared[0].range.highest) },
    sign * size,
  );
  if (holding) noteImplausible(holding, found[0].values, null, note, ends.values);
  const grids = found.map((grid) => inLatitudeAndLongitude(grid, file, holding, note));
  if (holding === 'terrain')
    return { kind: 'terrain', records: grids.sort((first, second) => cellSize(first) - cellSize(second)) };
  if (holding)
    return { kind: 'grid', records: grids.map((grid) => ({ ...inDoubles(grid), quantity: holding })) };
  if (isDepth) note(DEPTHS_NOTE);
  if (file.isEllipsoidal) note(ELLIPSOIDAL_NOTE);
  const label = file.statement?.quantities.length === 0 ? file.statement.label : undefined;
  note(
    label
      ? `The grid holds ${quote(label)}. It can be shown, compared and exported, but no run takes it as observations.`
      : `The values are kept as they are${symbol ? `, in ${symbol}` : ''}, of no known quantity. No run uses the grid as terrain or observations until you change its role.`,
  );
  const details = { quantity: null, label, unit: symbol || undefined };
  return { kind: 'grid', records: grids.map((grid) => ({ ...inDoubles(grid), ...details })) };
}
