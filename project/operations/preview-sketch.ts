import type { Contents, DataKind, Records } from '../../core/formats/contents.ts';
import { counted } from '../../core/input-error.ts';
import type { Figure } from '../../presentation/figures.ts';
import type { Grid, Table } from '../../presentation/table.ts';
import { VIEWS } from '../views/index.ts';
import { regionsOf } from '../views/regions.ts';

const DRAWN_RECORDS = 5000;

/** A look at records that are not stored yet. */
export interface Sketch {
  readonly kind: DataKind;
  /** "2,920 points". */
  readonly size: string;
  /** It holds evenly spread records, where there are many. */
  readonly table: Table;
  readonly map: Figure | null;
  readonly parts: readonly (Table | Grid)[];
}

function sketchOfKind<Kind extends DataKind>(kind: Kind, all: readonly Records[Kind][]): Sketch {
  const view = VIEWS[kind];
  const stride = Math.ceil(all.length / DRAWN_RECORDS);
  const records = all
    .filter((_, index) => index % stride === 0)
    .map((record, index) => ({ ...record, id: index * stride + 1 }));
  const table = view.table(records);
  const common = { kind, size: counted(all.length, view.noun), table };
  if (view.map)
    return {
      ...common,
      map: { kind: 'map', title: 'Map', layers: [view.map] },
      parts: [view.mapTable?.(records) ?? table],
    };
  const { maps, parts } = regionsOf({ kind, records } as unknown as Contents, table);
  return { ...common, map: maps[0] ?? null, parts: [table, ...parts] };
}

export function sketchOf({ kind, records }: Contents): Sketch {
  return sketchOfKind(kind, records);
}
