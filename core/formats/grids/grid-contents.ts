import type { ObservedKind } from '../../field/field-points.ts';
import type { GeographicGrid } from '../../field/geographic-grid.ts';
import { counted, InputError } from '../../input-error.ts';
import { unitOf, type GridFile, type QuantityGrid } from './grid-file.ts';
import { noteImplausible } from '../plausibility.ts';
import { quote, type Note } from '../text.ts';
import { FIELD_MEASURES, unitSpelt } from '../units.ts';

type Holding = ObservedKind | 'terrain';

function sizeOfUnit(stated: string | undefined, holding: Holding, note: Note): number {
  const { symbol, size } = unitOf(holding);
  if (!stated) return size;
  const known = unitSpelt(FIELD_MEASURES[symbol], stated);
  if (!known)
    throw new InputError(
      `its values are in ${quote(stated)}, which is not a unit of ${holding}. Import it as grid to keep them as they are.`,
    );
  if (known.size !== 1) note(`The values were converted from ${stated} to ${symbol}.`);
  return known.size * size;
}

function inSi({ grids, unit }: GridFile, holding: Holding, note: Note): GeographicGrid[] {
  const size = sizeOfUnit(unit, holding, note);
  const converted = grids.map((grid) => ({ ...grid, values: grid.values.map((value) => value * size) }));
  noteImplausible(holding, converted[0].values, null, note);
  return converted;
}

/** A grid file as a data set. `wanted` is what the user says that it holds. */
export function gridContents(
  file: GridFile,
  wanted: Holding | 'grid' | undefined,
  note: Note,
): { kind: 'terrain'; records: GeographicGrid[] } | { kind: 'grid'; records: QuantityGrid[] } {
  const { grids, holds, unit } = file;
  const gaps = grids.map(({ values }) => values.reduce((sum, value) => sum + Number(Number.isNaN(value)), 0));
  if (grids.every(({ values }, index) => values.length === gaps[index]))
    throw new InputError('every node of the grid is a gap.');
  const gapCount = gaps.reduce((sum, count) => sum + count);
  if (gapCount > 0) note(`The grid has ${counted(gapCount, 'gap')}.`);
  if (wanted && wanted !== 'grid' && holds && wanted !== holds)
    note(`The file says that it holds ${holds}, but it was read as ${wanted}.`);
  const holding = wanted === 'grid' ? (holds === 'terrain' ? undefined : holds) : (wanted ?? holds);
  if (!holding) {
    note(
      `The values are kept as they are${unit ? `, in ${unit}` : ''}, of no known quantity. To give them one, import the grid as terrain, geoid-height or the like (--as).`,
    );
    return { kind: 'grid', records: grids.map((grid) => ({ ...grid, quantity: null })) };
  }
  const converted = inSi(file, holding, note);
  if (holding !== 'terrain')
    return { kind: 'grid', records: converted.map((grid) => ({ ...grid, quantity: holding })) };
  const cell = ({ latitudeStep, longitudeStep }: GeographicGrid): number => latitudeStep * longitudeStep;
  return { kind: 'terrain', records: converted.sort((first, second) => cell(first) - cell(second)) };
}
