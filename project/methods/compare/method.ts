import { counted, InputError, mention, UsageError } from '../../../core/input-error.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { say, sentence } from '../../framework/answer.ts';
import { BASE_BYTES, TARGET_BYTES } from '../../framework/field/estimate.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Method } from '../../framework/method.ts';
import { merge, present } from '../../framework/results/findings.ts';
import { isNone } from '../../framework/settings.ts';
import { checkCompatible } from './compatibility.ts';
import { planControl } from './control.ts';
import { differenceFindings } from './difference-results.ts';
import { fitFindings } from './fit-results.ts';
import { latestOperand, operandNamed, type Operand } from './operands.ts';
import { pairOperands } from './pairing.ts';
import { takeProfile } from './profile.ts';
import { compareSettings, type CompareSettings } from './settings.ts';
import { SIDES } from './wording.ts';

const PLACE_SECONDS = 2e-5;

function chooseOperands(inputs: Inputs, settings: CompareSettings): Operand[] {
  const named = settings.second === undefined || isNone(settings.second) ? undefined : settings.second;
  const given = settings.first === undefined ? undefined : operandNamed(inputs, settings.first);
  const other = named === undefined ? undefined : operandNamed(inputs, named);
  const first = given ?? latestOperand(inputs, other);
  if (!first)
    throw new InputError(
      other
        ? `No other run or grid holds the same quantity as ${other.name}. Name the first (${mention('first')}).`
        : `The project has nothing to compare. Compute or import a grid first, or name a set of points (${mention('first')}).`,
    );
  const second = other ?? (settings.second === undefined ? latestOperand(inputs, first) : null);
  if (!second && settings.second === undefined)
    inputs.warn(
      `No other run or grid is known to hold the same quantity as ${first.name}, so it is examined alone. To subtract another, name the second (${mention('second')}).`,
    );
  if (!second) return [first];
  if (second.name === first.name)
    throw new UsageError(
      `${first.name} is both the first and the second. For it alone, set the second (${mention('second')}) to none.`,
    );
  checkCompatible(inputs, first, second);
  return [first, second];
}

function describeOperand({ name, label, unit, grid, points }: Operand): string {
  const places = grid ? `on ${grid.rows} × ${grid.columns} nodes` : `at ${counted(points.length, 'point')}`;
  return `${name}. ${label ? `${label} (${unit})` : 'An unknown quantity'}, ${places}.`;
}

export const compare: Method<typeof compareSettings> = {
  name: 'compare',
  title: 'Compare surfaces',
  description:
    'Subtracts two grids, runs or sets of points, with a map, statistics and a profile, and fits each to GNSS/levelling.',
  settings: compareSettings,
  answer: ({ used, shown }) =>
    sentence(
      say`${used.first} less ${used.second} is ${shown('Mean')} on average, with a standard deviation of ${shown('Standard deviation')} at ${shown('Compared at')}` ??
        say`${used.first} runs from ${shown('Range')} over ${shown('Values at')}`,
    ),
  nextSteps: ({ has }) => [
    has('difference') && { label: 'Export the grid…', part: 'difference', format: 'tif' },
  ],
  plan(inputs, settings) {
    const operands = chooseOperands(inputs, settings);
    const pairing = pairOperands(inputs, operands, settings.nodes);
    const { profile: line = 'none' } = settings;
    const profile = isNone(line) ? null : takeProfile(inputs, pairing, line);
    const control = planControl(inputs, operands, settings);
    const count = pairing.difference.length;
    const conventions = {
      First: describeOperand(operands[0]),
      Second: operands.length > 1 && describeOperand(operands[1]),
      Signs: `${operands.length > 1 ? 'Differences are the first less the second. ' : ''}A fit is GNSS/levelling less the surface: add it to the surface to reach the levelling's datum.`,
      'Reference systems': 'Values are taken as they are, with no change of datum, tide system or height.',
      'Kind of height': present(
        control?.surfaces.map(
          ({ name, convertedBy }) =>
            convertedBy &&
            `In the fits, ${name} has that of ${control.name}, by the N − ζ that ${convertedBy} found there.`,
        ),
      ).join(' '),
    };
    return {
      chosen: {
        first: operands[0].name,
        second: operands.at(1)?.name ?? 'none',
        control: control?.name ?? 'none',
        ...(pairing.layout && operands.length > 1 && { nodes: SIDES[operands.indexOf(pairing.base)] }),
      },
      estimate: () => ({
        seconds: 1 + PLACE_SECONDS * count,
        bytes: BASE_BYTES + TARGET_BYTES * count,
        size: `${pairing.title}, at ${counted(count, pairing.layout ? 'node' : 'point')}.${control ? ` Fits to ${counted(control.points.length, 'point')} of ${control.name}.` : ''}`,
      }),
      async run(context) {
        const workspace = new Workspace();
        context.progress('Differences', 0);
        const overlay = profile && ({ kind: 'line', table: profile.corners } as const);
        const difference = differenceFindings(workspace, pairing, overlay);
        await context.obeyCancellation();
        return merge(difference, profile?.findings, control && fitFindings(workspace, inputs, control), {
          conventions,
        });
      },
    };
  },
};
