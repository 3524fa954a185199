// A message mentions a setting by its key (`mention` in core/input-error.ts). Here each host gives it its own name.

/** By the keys that messages use. */
export type Labels = Readonly<Record<string, string | undefined>>;

interface Labelled {
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly label: string }[];
}

const MENTION = /‹([\w.-]+)(?:=([^›]*))?›/g;
const ASIDE = / \((‹[^›]*›(?:, ‹[^›]*›)*)\)/g;
/** Runs and imports of format 4 and before stored the flags themselves. */
const STORED_FLAGS = / \(--[a-z][^)]*\)/g;

/** `stationSigma` and `orbit.stationSigma` give `station-sigma`. */
export function flagOf(key: string): string {
  return key.replace(/.*\./, '').replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function mentionedKeys(text: string): string[] {
  return [...text.matchAll(MENTION)].map(([, key]) => key);
}

/** For the command line. */
export function withFlags(text: string): string {
  return text.replace(MENTION, (_, key: string, value?: string) =>
    value === 'no' ? `--no-${flagOf(key)}` : `--${flagOf(key)}${value === undefined ? '' : ` ${value}`}`,
  );
}

/** The labels for the messages of the method named `own`. */
export function labelsOf(methods: readonly Labelled[], own?: string): Labels {
  return Object.fromEntries(
    methods.flatMap((method) =>
      method.fields.flatMap(({ name, label }) =>
        [`${method.name}.${name}`, ...(method.name === own ? [name] : [])].map((key) => [key, `“${label}”`]),
      ),
    ),
  );
}

/** For the window and reports. A bracket loses the mentions that have no label, or that repeat the words before it. */
export function withLabels(text: string, labels: Labels = {}): string {
  const inWords = (_: string, key: string, value?: string): string =>
    [labels[key] ?? `“${flagOf(key).replaceAll('-', ' ')}”`, value].filter(Boolean).join(': ');
  const aside = (_: string, mentions: string, place: number): string => {
    const before = text.slice(0, place).toLowerCase();
    const kept = [...mentions.matchAll(MENTION)].flatMap(([whole, key, value]) => {
      const label = labels[key]?.replace(/[“”]/g, '').toLowerCase();
      return label && !before.endsWith(label) ? whole : (value ?? []);
    });
    return kept.length > 0 ? ` (${kept.join(', ')})` : '';
  };
  return text.replace(ASIDE, aside).replace(MENTION, inWords).replace(STORED_FLAGS, '');
}
