import { InputError } from '../../../core/input-error.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Operand } from './operands.ts';

const HEIGHT_LABELS = [COMPONENTS['height-anomaly'].label, COMPONENTS['geoid-height'].label];

/** Settings that move a run's results without any change in the field. */
const CONVENTIONS: Readonly<Record<string, string>> = {
  normalField: 'normal field',
  tideSystem: 'tide system',
  degreeZero: 'degree-zero term',
  geoidPotential: 'geoid potential',
  plumbLineCurvature: 'kind of deflection',
  height: 'height of the targets',
};

export function holdsGeoid({ label }: Operand): boolean {
  return HEIGHT_LABELS.includes(label);
}

const lowered = (label: string): string => label[0].toLowerCase() + label.slice(1);

/** Refuses different units, and warns of whatever else makes a difference mean less than it seems to. */
export function checkCompatible(inputs: Inputs, first: Operand, second: Operand): void {
  const unknown = [first, second].filter(({ label }) => label === '');
  for (const { name } of unknown)
    inputs.warn(
      `${name} does not say what it holds, so its quantity and unit cannot be checked. Change its role to that quantity.`,
    );
  if (unknown.length > 0) return;
  const [one, other] = [first, second].map(
    ({ name, label, unit }) => `${name} holds ${lowered(label)} (${unit})`,
  );
  if (first.unit !== second.unit) throw new InputError(`${one}, but ${other}. They cannot be subtracted.`);
  if (first.label !== second.label)
    inputs.warn(
      `${one}, but ${other}. ${holdsGeoid(first) && holdsGeoid(second) ? 'The difference includes the separation of geoid and quasigeoid, which reaches decimetres in mountains.' : 'The difference is not an error of either.'}`,
    );
  const [own, others] = [first.run?.settings, second.run?.settings];
  if (!own || !others || !('normalField' in own && 'normalField' in others)) return;
  const differing = Object.keys(CONVENTIONS).filter(
    // A model that does not state its tide system leaves that setting out.
    (key) => own[key] !== others[key] && !(key === 'tideSystem' && !(own[key] && others[key])),
  );
  if (differing.length > 0)
    inputs.warn(
      `${first.name} and ${second.name} differ in ${differing.map((key) => CONVENTIONS[key]).join(', ')}, which is part of their difference.`,
    );
}
