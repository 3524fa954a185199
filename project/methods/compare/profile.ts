import { InputError, mention } from '../../../core/input-error.ts';
import { min } from '../../../core/numeric/statistics.ts';
import {
  cornerTable,
  gridSeries,
  lineLength,
  parseLine,
  profileTable,
} from '../../../presentation/profile.ts';
import { columnOf, type Table } from '../../../presentation/table.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { lineChart } from '../../framework/results/figures.ts';
import type { Findings } from '../../framework/results/findings.ts';
import { UNKNOWN_TITLE } from '../../framework/results/grids.ts';
import { fromSetting } from '../../framework/settings.ts';
import type { Pairing } from './pairing.ts';
import { SIDES } from './wording.ts';

export interface Profile {
  readonly corners: Table;
  readonly findings: Findings;
}

/** Each grid is read at its own resolution, not at the nodes of the comparison. */
export function takeProfile(
  inputs: Inputs,
  { operands, title, label, unit }: Pairing,
  given: string,
): Profile {
  const line = fromSetting('profile', () => parseLine(given));
  const [first, second] = operands.map(({ name, nested }, side) => {
    if (!nested)
      throw new InputError(
        `A profile (${mention('profile')}) needs grids, and ${name} has values only at points.`,
      );
    return gridSeries(SIDES[side], name, unit, nested);
  });
  const step = min(operands, ({ nested }) => Math.min(nested![0].latitudeStep, nested![0].longitudeStep));
  const valueAt = (latitude: number, longitude: number): number =>
    first.valueAt(latitude, longitude) - (second?.valueAt(latitude, longitude) ?? 0);
  const table = profileTable(line, step, [
    { name: 'value', label, unit, valueAt },
    ...(second ? [first, second] : []),
  ]);
  const { values } = columnOf(table, 'value');
  const missing = values.filter((value) => value === null).length / values.length;
  if (missing === 1)
    throw new InputError(
      `The line of the profile (${mention('profile')}) lies wholly outside the values of ${operands.map(({ name }) => name).join(' or ')}. Give each corner's latitude first.`,
    );
  if (missing > 0)
    inputs.warn(
      `About ${Math.ceil(100 * missing)} % of the profile lies outside the grids or in gaps, and is left blank.`,
    );
  const [corners, profileLength] = [cornerTable(line), lineLength(line)];
  const section = {
    title: 'Profile',
    text: `Along great circles through the corners marked on the map of ${title}, over ${(profileLength / 1000).toFixed(1)} km.`,
    figures: [
      lineChart(second ? 'Difference along the line' : 'Along the line', table, 'distance', ['value']),
      second &&
        lineChart('Both along the line', table, 'distance', SIDES, {
          yLabel: operands[0].label || UNKNOWN_TITLE,
        }),
    ],
    tables: [corners],
    longTables: [table],
  };
  return { corners, findings: { summary: { profileLength }, sections: [section] } };
}
