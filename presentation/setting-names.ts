// The names of data sets and runs within settings.

type Values = Readonly<Record<string, string | number | boolean | undefined>>;

/** What a setting's field says about the names that it takes. */
interface NamingField {
  readonly name: string;
  readonly default?: Values[string];
  readonly source?: readonly string[];
  readonly runsOf?: string;
  readonly isList?: boolean;
  readonly offersSurfaces?: boolean;
}

/** A data set or a run. Its key outlasts a change of its name. */
export interface KeyedName {
  readonly key: string;
  readonly name: string;
}

/** Settings, with the entries that they named when they were chosen. */
export interface PinnedSettings {
  readonly values: Values;
  readonly named: readonly KeyedName[];
}

/** It is given a name in lower case, and returns nothing to leave it as it is. */
type Rename = (name: string) => string | undefined;

/** No name holds a control character. */
const REMOVED = '\0';

/** Passes each name in a setting's text through `rename`. */
export function withNames(field: NamingField, text: string, rename: Rename): string {
  const { source, runsOf, isList, offersSurfaces } = field;
  const each = (name: string): string => rename(name.trim().toLowerCase()) ?? name;
  // Other settings name a data set only as in NAME=number.
  if (!(source || runsOf || isList)) return text.replace(/[^,=]+(?==)/g, each);
  // A run's grid is named as in NAME:PART. Commas divide a list, and plus signs join the data sets of one step.
  return rename(text.toLowerCase()) ?? text.replace(offersSurfaces ? /.*(?=:)/ : /[^,+]+/g, each);
}

function withoutRemoved(text: string): string | undefined {
  if (!text.includes(REMOVED)) return text;
  const kept = text.split(',').filter((entry) => !entry.includes(REMOVED));
  return kept.join(',') || undefined;
}

function renamed(fields: readonly NamingField[], values: Values, rename: Rename): Values {
  return Object.fromEntries(
    fields.map((field) => {
      const value = values[field.name];
      return [
        field.name,
        typeof value === 'string' ? withoutRemoved(withNames(field, value, rename)) : value,
      ];
    }),
  );
}

const called = (entries: readonly KeyedName[], name: string): KeyedName | undefined =>
  entries.find((entry) => entry.name.toLowerCase() === name);

export function pinSettings(
  fields: readonly NamingField[],
  values: Values,
  entries: readonly KeyedName[],
): PinnedSettings {
  const mentioned = new Set<string>();
  renamed(fields, values, (name) => void mentioned.add(name));
  return { values, named: entries.filter(({ name }) => mentioned.has(name.toLowerCase())) };
}

/** With today's names. An entry that was removed drops out, unless another has taken its name. */
export function unpinSettings(
  fields: readonly NamingField[],
  { values, named }: PinnedSettings,
  entries: readonly KeyedName[],
): Values {
  return renamed(fields, values, (name) => {
    const then = called(named, name);
    const now = then && (entries.find(({ key }) => key === then.key) ?? called(entries, name));
    return now?.name === then?.name ? undefined : (now?.name ?? REMOVED);
  });
}

/** Equal for settings that mean the same, whatever their entries are called and whether or not a default is spelt out. */
export function settingsSignature(
  fields: readonly NamingField[],
  values: Values,
  entries: readonly KeyedName[],
): string[] {
  const keyed = renamed(fields, values, (name) => called(entries, name)?.key);
  return fields
    .filter(({ name, default: usual }) => String(keyed[name] ?? usual) !== String(usual))
    .map(({ name }) => `${name}=${keyed[name]}`)
    .sort();
}
