import type { Fact } from './figures.ts';

type Values = Readonly<Record<string, string | number | boolean | undefined>>;

interface LabelledField {
  readonly name: string;
  readonly label: string;
  readonly unit?: string;
  readonly default?: Values[string];
  readonly needs?: { readonly setting: string; readonly value?: string };
}

interface RunSettings {
  readonly settings: Values;
  readonly asked: Values | null;
  readonly described: Values | null;
}

export interface UsedSetting extends Fact {
  readonly name: string;
  /** The value apart from its unit, if it is a number. */
  readonly number?: number;
  readonly unit?: string;
  readonly isAutomatic: boolean;
}

const CHOSEN_DIGITS = 6;

function inWords(value: string | number | boolean, unit: string | undefined): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return `${value}${unit === '°' ? unit : unit ? ` ${unit}` : ''}`;
}

function isIdle(
  { needs }: LabelledField,
  fields: readonly LabelledField[],
  { settings, described }: RunSettings,
): boolean {
  // Methods share settings, and not all of them have the other one.
  if (!needs || !fields.some(({ name }) => name === needs.setting)) return false;
  const other = described?.[needs.setting] ?? settings[needs.setting];
  return !other || other === 'none' || !String(other).includes(needs.value ?? '');
}

/** The settings that played a part in a run, with what it used for each. */
export function usedSettings(fields: readonly LabelledField[], run: RunSettings): UsedSetting[] {
  const { settings, asked, described } = run;
  return fields.flatMap((field) => {
    const { name, label, unit, default: usual } = field;
    // A run of format 4 or before did not store enough to tell what was idle.
    if (asked && isIdle(field, fields, run))
      return asked[name] === undefined
        ? []
        : { name, label, value: 'given, but not used', isAutomatic: false };
    const isAutomatic = asked !== null && (asked[name] ?? usual ?? 'auto') === 'auto';
    const [words, value] = [described?.[name], settings[name]];
    if (words) return { name, label, value: String(words), isAutomatic };
    if (value === undefined) return [];
    if (typeof value !== 'number') return { name, label, value: inWords(value, unit), isAutomatic };
    const isRounded = isAutomatic && !Number.isInteger(value);
    const shown = isRounded ? Number(value.toPrecision(CHOSEN_DIGITS)) : value;
    return { name, label, value: inWords(shown, unit), number: value, unit, isAutomatic };
  });
}

export function markAutomatic({ label, value, isAutomatic }: UsedSetting): Fact {
  return { label, value: isAutomatic ? `${value} (automatic)` : value };
}
