import { range } from 'd3-array';
import { basename } from 'node:path';
import { partsOf, type Fact, type Figure, type Section } from '../../presentation/figures.ts';
import {
  findColumn,
  formatCell,
  formatNumber,
  heading,
  rowCount,
  type Table,
} from '../../presentation/table.ts';
import { methodNamed } from '../methods/index.ts';
import { settingFacts } from '../methods/settings.ts';
import type { Project } from '../store/project-file.ts';
import { readPart, type Run } from '../store/runs.ts';
import { regionSvg } from './region-svg.ts';
import { chartSvg, mapSvg, type Drawing } from './svg.ts';

export interface Picture {
  readonly svg: string;
  readonly caption: string;
}

/** A report as a list of pieces, which each format lays out in its own way. */
export type Piece =
  | { readonly kind: 'paragraph'; readonly text: string }
  | { readonly kind: 'warnings'; readonly items: readonly string[] }
  | { readonly kind: 'headline' | 'facts' | 'settings'; readonly facts: readonly Fact[] }
  | {
      readonly kind: 'table';
      readonly caption: string;
      readonly headings: readonly string[];
      readonly isNumeric: readonly boolean[];
      readonly rows: readonly (readonly string[])[];
    }
  | { readonly kind: 'map'; readonly picture: Picture }
  /** One or two, side by side. */
  | { readonly kind: 'charts'; readonly pictures: readonly Picture[] };

export interface Report {
  readonly title: string;
  readonly subtitle: string;
  readonly footer: string;
  readonly chapters: readonly { readonly title: string; readonly pieces: readonly Piece[] }[];
}

const MOST_ROWS = 60;

function tablePiece(table: Table): Piece {
  const columns = table.columns.filter(({ detail }) => !detail);
  const count = rowCount(table);
  const rank = count > MOST_ROWS && table.rankBy ? findColumn(table, table.rankBy) : undefined;
  const order = rank
    ? range(count).sort((a, b) => Number(rank.values[b]) - Number(rank.values[a]))
    : range(count);
  const shown = rank
    ? `the ${MOST_ROWS} of ${count} with the largest ${rank.label}`
    : `the first ${MOST_ROWS} of ${count}`;
  return {
    kind: 'table',
    caption:
      count > MOST_ROWS
        ? `${table.title}: ${shown}. The exported table "${table.name}" has them all.`
        : table.title,
    headings: columns.map(heading),
    isNumeric: columns.map(({ type }) => type === 'number'),
    rows: order
      .slice(0, MOST_ROWS)
      .map((row) => columns.map((column) => formatCell(column, column.values[row]))),
  };
}

function sectionPieces(project: Project, run: Run, { text, figures, tables }: Section): Piece[] {
  const parts = new Map(
    [...new Set([...figures.flatMap(partsOf), ...tables])].map((name) => [
      name,
      readPart(project, run.id, name),
    ]),
  );
  const isAlone = figures.filter(({ kind }) => kind === 'region').length === 1;
  const isWide = ({ kind }: Figure): boolean => kind === 'map' || (kind === 'region' && isAlone);
  const draw = (figure: Figure): Drawing => {
    if (figure.kind === 'region') return regionSvg(figure, parts, isAlone ? 'full' : 'half');
    return figure.kind === 'map' ? mapSvg(figure, parts) : chartSvg(figure, parts);
  };
  const picture = (figure: Figure): Picture => {
    const { svg, remark } = draw(figure);
    return { svg, caption: `${figure.title}. ${remark}`.trim() };
  };
  const charts = figures.filter((figure) => !isWide(figure)).map(picture);
  return [
    { kind: 'paragraph', text },
    ...figures.filter(isWide).map((map): Piece => ({ kind: 'map', picture: picture(map) })),
    ...range(0, charts.length, 2).map((first): Piece => ({
      kind: 'charts',
      pictures: charts.slice(first, first + 2),
    })),
    ...tables
      .map((name) => parts.get(name) as Table)
      .filter((table) => rowCount(table) > 0)
      .map(tablePiece),
  ];
}

export function composeReport(project: Project, run: Run): Report {
  const method = methodNamed(run.method);
  const finished = `${run.finished.slice(0, 16).replace('T', ' ')} UTC`;
  const inputs: Piece = {
    kind: 'table',
    caption: `Run on ${finished} by Plumbline ${run.version}, in ${formatNumber(run.seconds, 2)} s, from these data.`,
    headings: ['Data set', 'Kind', 'Source', 'SHA-256 of the records'],
    isNumeric: [false, false, false, false],
    rows: run.inputs.map(({ name, kind, source, checksum }) => [
      name,
      kind,
      source,
      checksum ? `${checksum.slice(0, 16)}…` : '',
    ]),
  };
  return {
    title: `${method.title}: ${run.name}`,
    subtitle: `${basename(project.name)} · ${finished}${run.simulated ? ' · Simulated data' : ''}`,
    footer: `Plumbline ${run.version} · ${run.name}${run.simulated ? ' · Simulated data' : ''}`,
    chapters: [
      {
        title: 'Summary',
        pieces: [
          { kind: 'paragraph', text: method.description },
          { kind: 'headline', facts: run.headline },
          ...(run.warnings.length > 0 ? [{ kind: 'warnings', items: run.warnings } as const] : []),
        ],
      },
      { title: 'Provenance', pieces: [inputs] },
      { title: 'Conventions', pieces: [{ kind: 'facts', facts: run.conventions }] },
      {
        title: 'Settings',
        pieces: [{ kind: 'settings', facts: settingFacts(method.settings, run.settings) }],
      },
      ...run.sections.map((section) => ({
        title: section.title,
        pieces: sectionPieces(project, run, section),
      })),
    ],
  };
}
