type Values = Readonly<Record<string, string | number | boolean | undefined>>;

interface FormField {
  readonly name: string;
  readonly label: string;
  readonly help: string;
  readonly group?: string;
  readonly choices?: readonly string[];
  readonly leadsWith?: readonly string[];
}

/** The kinds of the project's own data, and of the runs' products that the settings name. */
export function kindsAtHand(
  datasets: readonly { name: string; kind: string; runId: number | null }[],
  settings: Values,
): string[] {
  const named = Object.values(settings).flatMap((value) => String(value).split(','));
  return datasets.filter(({ name, runId }) => runId === null || named.includes(name)).map(({ kind }) => kind);
}

/** Takes out of their folded groups the fields that are asked for, and those that matter with these kinds of data. */
export function withLeading<Field extends FormField>(
  fields: readonly Field[],
  kinds: readonly string[],
  shown: readonly string[] = [],
): Field[] {
  const unfolded = (field: Field): Field => ({ ...field, group: undefined });
  const leads = ({ leadsWith = [] }: Field): boolean => leadsWith.some((kind) => kinds.includes(kind));
  const { asked = [], others = [] } = Object.groupBy(fields, ({ name }) =>
    shown.includes(name) ? 'asked' : 'others',
  );
  return [...asked.map(unfolded), ...others.map((field) => (leads(field) ? unfolded(field) : field))];
}

/** The settings that mean the same to another method. A name alone does not say so: a spline's kernel is not Stokes's. */
export function sharedSettings(
  from: readonly FormField[],
  to: readonly FormField[],
  settings: Values,
): Values {
  const kept = to.filter(({ name, label, help, group, choices }) => {
    const twin = from.find((field) => field.name === name);
    const value = settings[name];
    const isOffered = value === undefined || (choices?.includes(String(value)) ?? !twin?.choices);
    return twin?.label === label && (twin.group === group || twin.help === help) && isOffered;
  });
  return Object.fromEntries(kept.map(({ name }) => [name, settings[name]]));
}
