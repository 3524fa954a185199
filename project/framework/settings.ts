import { z } from 'zod';
import { parseAngle, type Hemispheres } from '../../core/formats/angles.ts';
import type { DataKind } from '../../core/formats/contents.ts';
import { readNumber } from '../../core/formats/numbers.ts';
import { InputError, mention, UsageError } from '../../core/input-error.ts';
import { listEntries } from '../../presentation/lists.ts';
import { flagOf } from '../../presentation/mentions.ts';
import type { NameList } from '../store/names.ts';
import type { SettingValues } from '../store/runs.ts';

export interface SettingInfo {
  readonly label: string;
  readonly help: string;
  readonly unit?: string;
  /** It is a latitude or a longitude, and may be written as one. */
  readonly hemispheres?: Hemispheres;
  /** The heading under which the form folds it away. Without one it is always shown. */
  readonly group?: string;
  /** The form takes it out of its group if the project has data of one of these kinds. */
  readonly leadsWith?: readonly DataKind[];
  /** What happens when an optional setting is left out. */
  readonly automatic?: string;
  /** It plays no part if that other setting is off, or lacks this value. */
  readonly needs?: { readonly setting: string; readonly value?: string };
  /** The form offers the data sets of these kinds, after any `suggestions`. */
  readonly source?: readonly DataKind[];
  /** The form offers these stations or satellites of the project. */
  readonly names?: NameList;
  /** The form offers the runs of this method. */
  readonly runsOf?: string;
  /** The form offers the runs that give a grid, or values at points. */
  readonly offersSurfaces?: boolean;
  /** It takes several names, with commas between them. */
  readonly isList?: boolean;
  readonly suggestions?: readonly string[];
}

export interface Field extends SettingInfo {
  readonly name: string;
  readonly type: 'number' | 'string' | 'boolean';
  readonly choices?: readonly string[];
  readonly default?: string | number | boolean;
}

const registry = z.registry<SettingInfo>();

export function setting<Schema extends z.ZodType>(schema: Schema, info: SettingInfo): Schema {
  registry.add(schema, info);
  return schema;
}

/** The same setting without its default, for a method that chooses the value from its data. */
export function leftToMethod<Schema extends z.ZodType>(
  schema: z.ZodDefault<Schema>,
  automatic: string,
): z.ZodOptional<Schema> {
  return setting(schema.unwrap().optional(), { ...registry.get(schema)!, automatic });
}

/** The settings that the form folds away under one heading. */
export function inGroup<Shape extends Record<string, z.ZodType>>(group: string, shape: Shape): Shape {
  const grouped = Object.entries(shape).map(([name, schema]) => [name, restated(schema, { group })]);
  return Object.fromEntries(grouped) as Shape;
}

/** As `inGroup`, for settings that are also parsed or picked from on their own. */
export function settingsGroup<Shape extends Record<string, z.ZodType>>(
  group: string,
  shape: Shape,
): z.ZodObject<Shape> {
  return z.object(inGroup(group, shape));
}

/** The same setting, described otherwise in part. */
export function restated<Schema extends z.ZodType>(schema: Schema, info: Partial<SettingInfo>): Schema {
  return setting(schema.clone(), { ...registry.get(schema)!, ...info });
}

/** A name. Settings files may give it as a number, as in `"blocks": 410`. */
export function nameSetting(info: SettingInfo): z.ZodOptional<z.ZodString> {
  return setting(z.string().trim().min(1).optional(), info);
}

/** The entries of a setting that lists names with commas. */
export function splitList(list: string | undefined): string[] {
  return (list ?? '')
    .split(',')
    .map((entry) => entry.trim())
    .filter(Boolean);
}

/** Refuses two settings that exclude each other. `words` names each, by its key. */
export function refuseBoth<Settings>(settings: Settings, words: { [Key in keyof Settings]?: string }): void {
  const given = Object.entries<unknown>(words).filter(
    ([key]) => settings[key as keyof Settings] !== undefined,
  );
  const named = given.map(([key, name]) => `${String(name)} (${mention(key)})`);
  if (named.length > 1) throw new UsageError(`Give ${named.join(' or ')}, not both.`);
}

export function isNone(name: string | undefined): boolean {
  return name?.toLowerCase() === 'none';
}

/** A number as a cell or a file would give it; with `hemispheres`, an angle in degrees. `advice` follows a complaint. */
export function numberIn(text: string, what: string, hemispheres?: Hemispheres, advice: string = ''): number {
  try {
    return hemispheres ? parseAngle(text, what, hemispheres) : readNumber(text, what);
  } catch (error) {
    throw error instanceof InputError ? new UsageError(`${error.message} ${advice}`.trim()) : error;
  }
}

/** Reads a setting's text with a parser that knows nothing of settings, and lays its complaint to that setting. */
export function fromSetting<Value>(key: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new UsageError(`${mention(key)}: ${error.message}`) : error;
  }
}

export const cannotBe = (key: string, text?: string): string =>
  `${mention(key)} cannot be ${JSON.stringify(text)}.`;

export const DECIMAL_COMMA_HELP: string = 'With decimal commas, put semicolons between the entries.';

/** A setting that lists `count` numbers, of which the first are `angles`. `help` says which. */
export function numberList(
  list: string,
  count: number | null,
  key: string,
  help: string,
  angles: readonly Hemispheres[] = [],
): number[] {
  const entries = listEntries(list);
  // The semicolon in "12,5;" only makes the comma a decimal mark.
  if (/;\s*$/.test(list)) entries.pop();
  const isInDoubt = count === null && !/[.;]/.test(list) && /\d,\d/.test(list) && /,\s/.test(list);
  if (entries.length !== (count ?? entries.length) || isInDoubt)
    throw new UsageError(
      `${cannotBe(key, list)} ${help}${isInDoubt || entries.length > count! ? ` ${DECIMAL_COMMA_HELP}` : ''}`,
    );
  return entries.map((entry, place) =>
    numberIn(entry, `${cannotBe(key, list)} Entry ${place + 1}`, angles[place], help),
  );
}

function describeFields(settings: z.ZodObject): Field[] {
  return Object.entries<z.ZodType>(settings.shape).map(([name, schema]) => {
    const json = z.toJSONSchema(schema) as {
      type: Field['type'] | 'integer';
      enum?: string[];
      default?: Field['default'];
    };
    return {
      ...registry.get(schema)!,
      name,
      type: json.type === 'integer' ? 'number' : json.type,
      choices: json.enum,
      default: json.default,
    };
  });
}

const described = new WeakMap<z.ZodObject, readonly Field[]>();

export function fieldsOf(settings: z.ZodObject): readonly Field[] {
  if (!described.has(settings)) described.set(settings, describeFields(settings));
  return described.get(settings)!;
}

function convert({ name, type, label, hemispheres }: Field, value: unknown): unknown {
  if (type === 'string') return typeof value === 'number' ? String(value) : value;
  if (typeof value !== 'string') return value;
  if (type === 'number') return numberIn(value, `${label} (${mention(name)})`, hemispheres);
  return /^(?:true|yes|on)$/i.test(value) ? true : /^(?:false|no|off)$/i.test(value) ? false : value;
}

const TYPE_WORDS: Record<string, string> = {
  int: 'a whole number',
  boolean: 'yes or no (in a file, true or false)',
  number: 'a number',
};

function describeIssue(issue: z.core.$ZodIssue): string {
  if (issue.code === 'too_small' && issue.origin !== 'string')
    return `must be ${issue.inclusive ? 'at least' : 'greater than'} ${issue.minimum}`;
  if (issue.code === 'too_big') return `must be at most ${issue.maximum}`;
  if (issue.code === 'invalid_value') return `must be one of ${issue.values.join(', ')}`;
  if (issue.code === 'invalid_type') return `must be ${TYPE_WORDS[issue.expected] ?? 'text'}`;
  return 'must not be empty';
}

/** Checks settings from flags, a file or the form. Names may be spelt as in `minElevation` or `min-elevation`. */
export function parseSettings<Settings extends z.ZodObject>(
  settings: Settings,
  given: Readonly<Record<string, unknown>>,
): z.output<Settings> {
  const fields = fieldsOf(settings);
  const values: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    const field = fields.find(({ name }) => flagOf(name) === flagOf(key));
    if (!field)
      throw new UsageError(
        `There is no setting ${key}. The settings are: ${fields.map(({ name }) => flagOf(name)).join(', ')}.`,
      );
    if (value !== undefined && value !== null) values[field.name] = convert(field, value);
  }
  const result = settings.safeParse(values);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const { name, label } = fields.find((field) => field.name === issue.path[0])!;
  throw new UsageError(
    `${label} (${mention(name)}) ${describeIssue(issue)}, not ${JSON.stringify(values[name])}.`,
  );
}

/** Those of the checked settings that were given, without the defaults. */
export function givenAmong(checked: SettingValues, given: Readonly<Record<string, unknown>>): SettingValues {
  const flags = Object.keys(given).flatMap((key) => ((given[key] ?? null) === null ? [] : flagOf(key)));
  return Object.fromEntries(Object.entries(checked).filter(([name]) => flags.includes(flagOf(name))));
}
