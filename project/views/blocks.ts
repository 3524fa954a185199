import { DEGREE } from '../../core/earth/constants.ts';
import { MAXIMUM_BLOCKS, standardBlocks, type Block } from '../../core/field/blocks.ts';
import { checkBlock, overlaps } from '../../core/formats/tables/block-table.ts';
import { InputError } from '../../core/input-error.ts';
import { quantity, tabulate, whole, type ColumnSource } from '../../presentation/table.ts';
import { notEditable, numberIn, type View } from './view.ts';

const EDGES = { south: 'South', north: 'North', west: 'West', east: 'East' };

export function blockColumns(): ColumnSource<Block>[] {
  return [
    whole('id', 'Block', (_, index) => index + 1),
    ...Object.entries(EDGES).map(([edge, label]) =>
      quantity<Block>(edge, label, '°', (block) => block[edge as keyof typeof EDGES] / DEGREE, {
        decimals: 4,
        editable: true,
      }),
    ),
    quantity('height', 'Height', 'm', ({ height }) => height, { decimals: 0, editable: true }),
    quantity('density', 'Density', 'kg/m²', ({ density }) => density, { decimals: 0, editable: true }),
  ];
}

export const blockView: View<Block> = {
  noun: 'block',
  table: (blocks) => tabulate('blocks', 'Blocks', blocks, blockColumns()),
  map: { kind: 'blocks', table: 'blocks', value: 'density' },
  edit(block, column, cell, others) {
    if (!Object.hasOwn(EDGES, column) && column !== 'height' && column !== 'density')
      throw notEditable(column);
    const edited = checkBlock({
      ...block,
      [column]: numberIn(column, cell) * (Object.hasOwn(EDGES, column) ? DEGREE : 1),
    });
    if (others().some((other) => overlaps(edited, other)))
      throw new InputError('the block would overlap another. Shrink or delete that one first.');
    return edited;
  },
  blank(others) {
    const free = standardBlocks(1640).find(
      (candidate) => !others.some((other) => overlaps(candidate, other)),
    );
    if (!free || others.length >= MAXIMUM_BLOCKS)
      throw new InputError('there is no room for another block. Delete or shrink one first.');
    return free;
  },
};
