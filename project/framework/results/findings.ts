import type { Contents } from '../../../core/formats/contents.ts';
import { listSome } from '../../../core/input-error.ts';
import { extent } from '../../../core/numeric/statistics.ts';
import type { Fact, Figure, Section } from '../../../presentation/figures.ts';
import type { Grid, Table } from '../../../presentation/table.ts';
import type { Descriptions, Run, SettingValues, Summary } from '../../store/runs.ts';

export type Part = Table | Grid;

/** An entry of a list, which a condition may leave out. */
export type Perhaps<Item> = Item | false | null | undefined | '';

/** A figure that holds what it draws. It may also name a part that other findings of the run hold. */
export type Drawing = Figure<Table | string, Grid | string>;

/** A tab in the window, and a chapter in the report. */
export interface Chapter {
  readonly title: string;
  /** One text, or its sentences. */
  readonly text: string | readonly Perhaps<string>[];
  readonly figures?: readonly Perhaps<Drawing>[];
  readonly tables?: readonly Perhaps<Table | string>[];
  /** A report prints these only if they are short, and otherwise says where they are. */
  readonly longTables?: readonly Perhaps<Table | string>[];
}

/** What a reader must know to use the results, under a label for each matter. A condition may leave one out. */
export type Conventions = Readonly<Record<string, Perhaps<string>>>;

/** What a run has found, or any piece of it. */
export interface Findings {
  /** For scripts, in the units that the manual gives. NaN is stored as null. */
  readonly summary?: Summary;
  readonly headline?: readonly Perhaps<Fact>[];
  readonly conventions?: Conventions;
  readonly sections?: readonly Perhaps<Chapter>[];
  /** Parts that no section holds, or that must come before those that do. A run's first part is its default export. */
  readonly parts?: readonly Perhaps<Part>[];
  /** Results that are data sets in their own right, at most one of each kind. They belong to the run. */
  readonly products?: readonly Contents[];
  /** Simulated data to add to the project, each named after the run with this suffix. */
  readonly simulatedData?: readonly { readonly suffix: string; readonly contents: Contents }[];
  /** Settings that were left to the method, and that only the run itself could decide. */
  readonly used?: SettingValues;
  /** What was used for a setting, in words, where no value would repeat it: "152 mGal², fitted", "each station's own". */
  readonly described?: Descriptions;
}

export function present<Item>(items: readonly Perhaps<Item>[] = []): Item[] {
  return items.filter((item): item is Item => Boolean(item));
}

/** A number is a count. */
export function fact(label: string, value: string | number): Fact {
  return { label, value: typeof value === 'number' ? value.toLocaleString('en-US') : value };
}

function drawnIn(figure: Drawing): (Part | string)[] {
  if (!('layers' in figure)) return [figure.table];
  return figure.layers.map((layer) => (layer.kind === 'grid' ? layer.grid : layer.table));
}

function partsIn({ parts, sections }: Findings): Part[] {
  const held = present(sections).flatMap(({ tables, longTables, figures }) => [
    ...present(tables),
    ...present(longTables),
    ...present(figures).flatMap(drawnIn),
  ]);
  return [...present(parts), ...held.filter((part) => typeof part !== 'string')];
}

/** Joins pieces in their order. Where two have the same key or convention, the later holds. */
export function merge(...given: readonly Perhaps<Findings>[]): Required<Findings> {
  const pieces = present(given);
  return {
    summary: Object.assign({}, ...pieces.map(({ summary }) => summary)) as Summary,
    used: Object.assign({}, ...pieces.map(({ used }) => used)) as SettingValues,
    described: Object.assign({}, ...pieces.map(({ described }) => described)) as Descriptions,
    headline: pieces.flatMap(({ headline = [] }) => headline),
    conventions: Object.assign({}, ...pieces.map(({ conventions }) => conventions)) as Conventions,
    sections: pieces.flatMap(({ sections = [] }) => sections),
    parts: pieces.flatMap(partsIn),
    products: pieces.flatMap(({ products = [] }) => products),
    simulatedData: pieces.flatMap(({ simulatedData = [] }) => simulatedData),
  };
}

function describeValues(values: readonly (string | number)[]): string {
  const numbers = values.filter((value) => typeof value === 'number');
  if (numbers.length === 0) return listSome(values.map(String), 4);
  return extent(numbers)
    .map((value) => Number(value.toPrecision(4)))
    .join(' to ');
}

/**
 * What automatic settings came to for each satellite, arc or station. Where all agree, that is the value used.
 * Otherwise the values are described, numbers by their range in one of the `units`.
 */
export function usedValues<Key extends string>(
  settings: Readonly<Record<Key, readonly (string | number)[]>>,
  units: Partial<Record<NoInfer<Key>, string>> = {},
): Findings {
  const pieces = (Object.keys(settings) as Key[]).map((key): Findings => {
    const values = [...new Set(settings[key])];
    if (values.length <= 1) return { used: values.length > 0 ? { [key]: values[0] } : {} };
    return { described: { [key]: present([describeValues(values), units[key]]).join(' ') } };
  });
  return merge(...pieces);
}

const nameOf = (part: Part | string): string => (typeof part === 'string' ? part : part.name);

function storedFigure(figure: Drawing): Figure {
  if (!('layers' in figure)) return { ...figure, table: nameOf(figure.table) };
  const layers = figure.layers.map((layer) =>
    layer.kind === 'grid' ? { ...layer, grid: nameOf(layer.grid) } : { ...layer, table: nameOf(layer.table) },
  );
  return { ...figure, layers } as Figure;
}

function storedSection({ title, text, figures, tables, longTables }: Chapter): Section {
  return {
    title,
    text: typeof text === 'string' ? text : present(text).join(' '),
    figures: present(figures).map(storedFigure),
    tables: present(tables).map(nameOf),
    ...(longTables && { longTables: present(longTables).map(nameOf) }),
  };
}

function storedSummary(summary: Summary = {}): Summary {
  const isGap = (value: unknown): boolean => typeof value === 'number' && !Number.isFinite(value);
  return Object.fromEntries(
    Object.entries(summary).map(([key, value]) => [key, isGap(value) ? null : value]),
  );
}

/** As a run stores them: each part once, and sections that only name their parts. */
export function storedForm(
  findings: Findings,
): Pick<Run, 'summary' | 'headline' | 'conventions' | 'sections'> & { readonly parts: Part[] } {
  return {
    summary: storedSummary(findings.summary),
    headline: present(findings.headline),
    conventions: Object.entries(findings.conventions ?? {}).flatMap(([label, value]) =>
      value ? { label, value } : [],
    ),
    sections: present(findings.sections).map(storedSection),
    parts: [...new Set(partsIn(findings))],
  };
}
