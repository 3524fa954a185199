import { InputError, mention } from '../../../core/input-error.ts';
import { min } from '../../../core/numeric/statistics.ts';
import type { Figure, RegionMap } from '../../../presentation/figures.ts';
import {
  cornerTable,
  gridSeries,
  lineLength,
  parseLine,
  profileTable,
} from '../../../presentation/profile.ts';
import { columnOf, type Table } from '../../../presentation/table.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { UsageError } from '../../framework/settings.ts';
import { SIDES, unitOf, type Findings } from './difference-results.ts';
import type { Operand } from './operands.ts';

export interface Profile {
  readonly corners: Table;
  readonly table: Table;
  readonly length: number;
}

function lineOf(given: string): ReturnType<typeof parseLine> {
  try {
    return parseLine(given);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new UsageError(`${mention('profile')} cannot be ${JSON.stringify(given)}. ${error.message}`);
  }
}

/** Each grid is read at its own resolution, not at the nodes of the comparison. */
export function planProfile(inputs: Inputs, operands: readonly Operand[], given: string): Profile {
  const line = lineOf(given);
  const unit = unitOf(operands);
  const series = operands.map(({ name, nested }, side) => {
    if (!nested) throw new InputError(`A profile needs grids, and ${name} has values only at points.`);
    return gridSeries(SIDES[side], name, unit, nested);
  });
  const [first, second] = series;
  const step = min(operands, ({ nested }) => Math.min(nested![0].latitudeStep, nested![0].longitudeStep));
  const valueAt = (latitude: number, longitude: number): number =>
    first.valueAt(latitude, longitude) - second.valueAt(latitude, longitude);
  const table = profileTable(
    line,
    step,
    second
      ? [{ name: 'value', label: 'Difference', unit, valueAt }, ...series]
      : [{ ...first, name: 'value', label: operands[0].label || 'Value' }],
  );
  const { values } = columnOf(table, 'value');
  const missing = values.filter((value) => value === null).length / values.length;
  if (missing === 1)
    throw new InputError(
      `The line of the profile lies wholly outside the values of ${operands.map(({ name }) => name).join(' or ')}. Give each corner's latitude first.`,
    );
  if (missing > 0)
    inputs.warn(
      `About ${Math.ceil(100 * missing)} % of the profile lies outside the grids or in gaps, and is left blank.`,
    );
  return { corners: cornerTable(line), table, length: lineLength(line) };
}

export function profileFindings(
  operands: readonly Operand[],
  { corners, table, length }: Profile,
  map: RegionMap,
): Findings {
  const chart = { kind: 'line', table: table.name, x: 'distance' } as const;
  const figures: Figure[] =
    operands.length > 1
      ? [
          { ...chart, title: 'Difference along the line', y: ['value'] },
          { ...chart, title: 'Both along the line', y: SIDES, yLabel: operands[0].label || 'Value' },
        ]
      : [{ ...chart, title: 'Along the line', y: ['value'] }];
  return {
    sections: [
      {
        title: 'Profile',
        text: `Along great circles through the corners marked on the map of ${map.title}, over ${(length / 1000).toFixed(1)} km.`,
        figures,
        tables: [corners.name],
        longTables: [table.name],
      },
    ],
    parts: [table, corners],
    headline: [],
    summary: { profileLength: length },
  };
}
