/** An input that is no longer as a run read it. */
export interface StaleInput {
  /** Its name today, if it still has one. */
  readonly name: string;
  /** The result of an earlier run is `outdated` with that run, and `replaced` by a rerun that gave another. */
  readonly state: 'changed' | 'removed' | 'outdated' | 'replaced';
  /** Why it is outdated. */
  readonly causes?: readonly StaleInput[];
}

/** As in "dem was removed; fit is out of date (passes was changed)". */
export function listChanges(inputs: readonly StaleInput[]): string {
  return inputs
    .map(({ name, state, causes }) =>
      causes ? `${name} is out of date (${listChanges(causes)})` : `${name} was ${state}`,
    )
    .join('; ');
}

/** Empty for a run that is current and has not been rerun. */
export function describeStanding({
  stale,
  replacedBy,
}: {
  stale: readonly StaleInput[];
  replacedBy: string | null;
}): string {
  return [replacedBy && `Replaced by ${replacedBy}`, stale.length > 0 && `Out of date: ${listChanges(stale)}`]
    .filter(Boolean)
    .join('. ');
}
