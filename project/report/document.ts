import { range } from 'd3-array';
import { partsOf, type Fact, type Figure, type Section } from '../../presentation/figures.ts';
import { drawFigure } from '../../presentation/svg/figure.ts';
import { formatNumber, rowCount, type Table } from '../../presentation/table.ts';
import { markAutomatic } from '../../presentation/used-settings.ts';
import type { Project } from '../store/project-file.ts';
import { readPart, readPartPages, type Run } from '../store/runs.ts';
import { coverOf, finishedAt, importNotes, inputTable, settingsOf } from './cover.ts';
import { MOST_WHOLE_ROWS, tablePieces, whereToFind } from './tables.ts';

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
  | { readonly kind: 'wide'; readonly picture: Picture }
  /** Two, side by side. */
  | { readonly kind: 'charts'; readonly pictures: readonly Picture[] };

export interface Report {
  readonly title: string;
  readonly subtitle: string;
  readonly footer: string;
  readonly chapters: readonly { readonly title: string; readonly pieces: readonly Piece[] }[];
}

function sectionPieces(project: Project, run: Run, section: Section): Piece[] {
  const { text, figures, longTables = [] } = section;
  // However many parameters there are, a report shows some.
  const tables = [...section.tables, ...longTables.filter((name) => name === 'parameters')];
  const parts = new Map(
    [...new Set([...figures.flatMap(partsOf), ...tables])].map((name) => [
      name,
      readPart(project, run.id, name),
    ]),
  );
  const picture = (figure: Figure, size: 'half' | 'full'): Picture => {
    const { svg, remark } = drawFigure(figure, parts, size);
    return { svg, caption: `${figure.title}. ${remark}`.trim() };
  };
  const isAlone = figures.filter(({ kind }) => kind === 'region').length === 1;
  const isWide = ({ kind }: Figure): boolean => kind === 'map' || (kind === 'region' && isAlone);
  const narrow = figures.filter((figure) => !isWide(figure));
  // One without a neighbour takes the whole width.
  const rowOf = (row: readonly Figure[]): Piece =>
    row.length === 1
      ? { kind: 'wide', picture: picture(row[0], 'full') }
      : { kind: 'charts', pictures: row.map((figure) => picture(figure, 'half')) };
  return [
    { kind: 'paragraph', text },
    ...figures.filter(isWide).map((figure) => rowOf([figure])),
    ...range(0, narrow.length, 2).map((first) => rowOf(narrow.slice(first, first + 2))),
    ...tables
      .map((name) => parts.get(name) as Table)
      .filter((table) => rowCount(table) > 0)
      .flatMap(tablePieces),
    ...longTables
      .filter((name) => !tables.includes(name))
      .flatMap((name) => {
        // Its first page tells enough, and it may have millions of rows.
        const [table] = readPartPages(project, run.id, name) as Iterable<Table>;
        if (rowCount(table) > MOST_WHOLE_ROWS) return whereToFind(table);
        return rowCount(table) > 0 ? tablePieces(table) : [];
      }),
  ];
}

export function composeReport(project: Project, run: Run): Report {
  const { answer, description, warnings, ...cover } = coverOf(project, run);
  const inputs = tablePieces({
    ...inputTable(run),
    title: `Run on ${finishedAt(run)} by Plumbline ${run.version}, in ${formatNumber(run.seconds, 2)} s, from these data.`,
  });
  const notes = importNotes(run);
  const logs = run.sections.filter(({ tables }) => tables.includes('iterations'));
  return {
    ...cover,
    chapters: [
      {
        title: 'Summary',
        pieces: [
          { kind: 'paragraph', text: answer },
          { kind: 'headline', facts: run.headline },
          { kind: 'paragraph', text: `The method: ${description}` },
          ...(warnings.length > 0 ? [{ kind: 'warnings', items: warnings } as const] : []),
        ],
      },
      {
        title: 'Provenance',
        pieces: [
          ...inputs,
          ...(notes.length > 0
            ? [
                { kind: 'paragraph', text: 'What the imports assumed or left out:' } as const,
                { kind: 'facts', facts: notes } as const,
              ]
            : []),
        ],
      },
      { title: 'Conventions', pieces: [{ kind: 'facts', facts: run.conventions }] },
      {
        title: 'Settings',
        pieces: [{ kind: 'settings', facts: settingsOf(run).map(markAutomatic) }],
      },
      ...[...new Set([...logs, ...run.sections])].map((section) => ({
        title: section.title,
        pieces: sectionPieces(project, run, section),
      })),
    ],
  };
}
