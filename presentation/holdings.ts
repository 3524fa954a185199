const KINDS = {
  model: 'Gravity model',
  orientation: 'Earth orientation',
  weather: 'Space weather',
  tides: 'Ocean tides',
  elements: 'Orbital elements',
} as const;

export const HOLDING_HEADINGS: readonly string[] = [
  'Name',
  'Kind',
  'Source',
  'Contents',
  'Dates',
  'Observations covered',
];

/** A row of the data manager, under `HOLDING_HEADINGS`. */
export function holdingCells(holding: {
  name: string;
  kind: keyof typeof KINDS;
  source: string;
  detail: string;
  first: string | null;
  last: string | null;
  covers: string | null;
}): string[] {
  const { name, kind, source, detail, first, last, covers } = holding;
  return [name, KINDS[kind], source, detail, first ? `${first} to ${last}` : 'any', covers ?? '–'];
}
