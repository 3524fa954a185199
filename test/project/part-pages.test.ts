import { describe, expect, it } from 'vitest';
import { gridAsTable, quantity, tablePages, tabulate, text } from '../../presentation/table.ts';
import { joinPages, packPart, unpackPages } from '../../project/store/part-pages.ts';

const project = { name: 'Survey' };
const values = Array.from({ length: 9000 }, (_, row) => (row % 11 === 0 ? null : row / 7));

describe('a long part of a run', () => {
  it('comes back as it was stored', () => {
    const table = tabulate('points', 'Points', values, [
      text('id', 'Point', (value, row) => value && `Höhe "${row}"`),
      quantity('value', 'Value', 'm', (value) => value),
    ]);
    expect(joinPages(unpackPages(project, packPart(table)))).toEqual(table);
  });

  const grid = {
    name: 'geoid',
    title: 'Geoid',
    unit: 'm',
    south: 46,
    west: 8,
    step: 0.25,
    columns: 90,
    values,
  };

  it("has a grid's nodes in their places on every page", () =>
    expect(joinPages(tablePages(unpackPages(project, packPart(grid))))).toEqual(gridAsTable(grid)));

  it('is refused with a wrong byte', () => {
    const content = packPart(grid);
    content[content.length >> 1] ^= 1;
    expect(() => joinPages(unpackPages(project, content))).toThrow(/Survey is damaged/);
  });
});
