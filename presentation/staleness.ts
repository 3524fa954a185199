/** An input that is no longer as a run read it. */
export interface StaleInput {
  /** Its name today, if it still has one. */
  readonly name: string;
  readonly state: 'changed' | 'removed';
}

/** As in "Out of date: gravity was changed; dem was removed". Empty for a current run. */
export function describeStale(inputs: readonly StaleInput[]): string {
  if (inputs.length === 0) return '';
  return `Out of date: ${inputs.map(({ name, state }) => `${name} was ${state}`).join('; ')}`;
}
