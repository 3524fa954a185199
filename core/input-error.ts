/** A fault in the user's data or settings. Its message names the cause and the place, and is shown as it is. */
export class InputError extends Error {
  override name: string = 'InputError';
}

/** A mistake in how the program was called, as opposed to one in the data. */
export class UsageError extends InputError {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Names the first few of many things, for a message. */
export function listSome(names: Iterable<string>, limit: number = 8): string {
  const all = [...new Set(names)];
  const rest = all.length - limit;
  return all.slice(0, limit).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** `toLocaleString` would add a tenth to the time of a small command. */
const withCommas = (count: number): string =>
  String(Number(count.toFixed(3))).replace(/(?<!\.\d*)\B(?=(?:\d{3})+(?!\d))/g, ',');

/** "1 pass", "1,200 passes". */
export function counted(count: number, noun: string): string {
  const ending = count === 1 ? '' : noun.endsWith('s') ? 'es' : 's';
  return `${withCommas(count)} ${noun}${ending}`;
}

/**
 * Stands for a setting in a message, perhaps with a value: the command prints its flag there, and the window its field.
 * The key is that of the run's own method, or else has its owner before it, as in `import.columns` or `orbit.stations`.
 * Being text, it passes unharmed through threads, longer messages and the project file.
 */
export function mention(key: string, value?: string | number): string {
  return value === undefined ? `‹${key}›` : `‹${key}=${value}›`;
}
