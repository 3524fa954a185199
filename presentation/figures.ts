import type { CovarianceCurve } from './covariance-curve.ts';
import type { Grid, Table } from './table.ts';

// Descriptions only: a run stores them, and the window and the report both draw from them.

/** `x` and `y` name columns. Rows whose `status` is "rejected" are drawn apart, and `pass` and `station` make a row selectable. */
export type Chart<Rows = string> = { readonly title: string; readonly table: Rows } & (
  | { readonly kind: 'scatter'; readonly x: string; readonly y: readonly string[]; readonly yLabel?: string }
  | {
      readonly kind: 'line';
      readonly x: string;
      readonly y: readonly string[];
      readonly yLabel?: string;
      readonly logarithmic?: boolean;
      /** One of `y`, to be drawn as dots with no line. */
      readonly dots?: string;
    }
  | { readonly kind: 'histogram'; readonly x: string; readonly yLabel?: string }
  | { readonly kind: 'sky'; readonly value: string }
  /** Columns east and north, in metres. Rows with one name in the column outline are joined. */
  | { readonly kind: 'plan' }
  /** Columns distance and covariance, with a model's curve through them. */
  | { readonly kind: 'covariance'; readonly curve: CovarianceCurve }
);

export type CovarianceChart = Chart & { readonly kind: 'covariance' };

export type MapLayer<Rows = string, Nodes = string> =
  /** Columns south, north, west and east. */
  | { readonly kind: 'blocks'; readonly table: Rows; readonly value: string }
  | { readonly kind: 'grid'; readonly grid: Nodes }
  /** Columns satellite, time, lat and lon. */
  | { readonly kind: 'tracks'; readonly table: Rows }
  /**
   * Columns id, lat and lon. With east and north, lines, and with `showsUp` a second line for the column up.
   * With major, minor and azimuth, error ellipses. A row whose status is "rejected" is drawn apart.
   */
  | { readonly kind: 'stations'; readonly table: Rows; readonly showsUp?: boolean };

export interface WorldMap<Rows = string, Nodes = string> {
  readonly kind: 'map';
  readonly title: string;
  readonly layers: readonly MapLayer<Rows, Nodes>[];
}

export type RegionLayer<Rows = string, Nodes = string> =
  /** Colours and contour lines. */
  | { readonly kind: 'grid'; readonly grid: Nodes }
  /** Columns lat and lon, perhaps id and status. Coloured by the column `value`, if one is named. */
  | {
      readonly kind: 'points';
      readonly table: Rows;
      readonly value?: string;
      /** The colours span this much on either side of zero, so that several maps can share a scale. */
      readonly reach?: number;
    }
  /** Columns id, lat and lon: the corners of a line, joined by great circles. */
  | { readonly kind: 'line'; readonly table: Rows };

/** Fitted to its data. At most one layer is coloured. */
export interface RegionMap<Rows = string, Nodes = string> {
  readonly kind: 'region';
  readonly title: string;
  readonly layers: readonly RegionLayer<Rows, Nodes>[];
}

/** `Rows` and `Nodes` stand for a table and a grid. In a stored run they are names. */
export type Figure<Rows = string, Nodes = string> =
  Chart<Rows> | WorldMap<Rows, Nodes> | RegionMap<Rows, Nodes>;

/** A tab in the window, and a chapter in the report. */
export interface Section {
  readonly title: string;
  readonly text: string;
  readonly figures: readonly Figure[];
  /** Shown in both. */
  readonly tables: readonly string[];
  /** A report prints these only if they are short, and otherwise says where they are. */
  readonly longTables?: readonly string[];
}

export interface Fact {
  readonly label: string;
  readonly value: string;
}

export type Parts = ReadonlyMap<string, Table | Grid>;

/** The names of the tables and grids that a figure draws. */
export function partsOf(figure: Figure): string[] {
  return 'layers' in figure
    ? figure.layers.map((layer) => (layer.kind === 'grid' ? layer.grid : layer.table))
    : [figure.table];
}

/** The names of the grids that a run draws. */
export function gridsOf(sections: readonly Section[]): string[] {
  return sections
    .flatMap(({ figures }) => figures)
    .flatMap((figure) => ('layers' in figure ? [...figure.layers] : []))
    .flatMap((layer) => (layer.kind === 'grid' ? [layer.grid] : []));
}

/** Whether a run gives values over a region, on a grid or at points, that can be compared with others. */
export function hasSurface(sections: readonly Section[]): boolean {
  return (
    gridsOf(sections).length > 0 ||
    sections.some(({ tables, longTables = [] }) => [...tables, ...longTables].includes('predictions'))
  );
}

export interface Palette {
  readonly text: string;
  readonly muted: string;
  readonly line: string;
  readonly sea: string;
  readonly land: string;
  readonly paper: string;
  readonly series: readonly string[];
  readonly rejected: string;
  readonly selected: string;
}

export const LIGHT: Palette = {
  text: '#1c2530',
  muted: '#5b6877',
  line: '#dde3ea',
  sea: '#f3f6f9',
  land: '#d9dfe5',
  paper: '#ffffff',
  series: ['#1f6fb2', '#1a9470', '#8a5cc2', '#7d8794', '#b08a00', '#0e9fb5'],
  rejected: '#c8362f',
  selected: '#f08200',
};

export const DARK: Palette = {
  text: '#e2e8ef',
  muted: '#97a4b3',
  line: '#303a46',
  sea: '#161c24',
  land: '#303b48',
  paper: '#1b222b',
  series: ['#5aa9ec', '#43c49c', '#b591e6', '#9aa5b1', '#d9b93c', '#4cc9dc'],
  rejected: '#ff7268',
  selected: '#ffab3d',
};
