// What the readers say names the flags of `import`, which mean nothing in the window or in a report.

/** A flag in brackets gives way to the place of its control, if `places` has one. Other flags are dropped. */
export function withoutFlags(text: string, places: Readonly<Record<string, string>> = {}): string {
  return text
    .replace(/ \(--([a-z-]+)( [^)]*)?\)/g, (_, flag: string, values?: string) => {
      const parts = [places[flag], values?.trim()].filter(Boolean);
      return parts.length > 0 ? ` (${parts.join(': ')})` : '';
    })
    .replace(/ --(?:as|columns)(?= )/g, '');
}
