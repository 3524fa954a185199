import { HELMERT_PARAMETERS, type HelmertParameter } from '../../../core/adjustment/helmert.ts';
import { mention, UsageError } from '../../../core/input-error.ts';
import { isNone, splitList } from '../settings.ts';

const FAMILIES: ReadonlyMap<string, readonly HelmertParameter[]> = new Map([
  ['translation', ['tx', 'ty', 'tz']],
  ['rotation', ['rx', 'ry', 'rz']],
]);

export const PARAMETER_HELP: string =
  'Any of translation, rotation and scale, or singly tx, ty, tz, rx, ry and rz, separated by commas.';
export const PARAMETER_SUGGESTIONS: readonly string[] = [
  'translation',
  'rotation',
  'translation,rotation',
  'translation,rotation,scale',
];

export function parametersNamed(list: string, key: string): HelmertParameter[] {
  const named = splitList(isNone(list) ? '' : list.toLowerCase()).flatMap((word) => {
    const own = FAMILIES.get(word) ?? HELMERT_PARAMETERS.filter((name) => name === word);
    if (own.length === 0) throw new UsageError(`${mention(key)} cannot hold "${word}". ${PARAMETER_HELP}`);
    return own;
  });
  return HELMERT_PARAMETERS.filter((name) => named.includes(name));
}
