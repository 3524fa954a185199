/** The entries of a list that holds numbers. Commas part them, or else semicolons, and then a comma is a decimal mark. */
export function listEntries(list: string): string[] {
  return list.split(list.includes(';') ? ';' : ',');
}

/** As `listEntries` reads it. */
export function listOf(entries: readonly string[]): string {
  return entries.join(entries.some((entry) => entry.includes(',')) ? ';' : ',');
}
