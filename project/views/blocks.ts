import { DEGREE } from '../../core/earth/constants.ts';
import { MAXIMUM_BLOCKS, standardBlocks, type Block } from '../../core/field/blocks.ts';
import { checkBlock, overlaps } from '../../core/formats/tables/block-table.ts';
import { inUnit } from '../../core/formats/text.ts';
import { InputError } from '../../core/input-error.ts';
import { quantity, tabulate, whole, type ColumnSource } from '../../presentation/table.ts';
import { aHeight, aLatitude, aLongitude, aNumber, editable } from './editing.ts';
import type { View } from './view.ts';

const EDGES = [
  ['south', 'South', aLatitude],
  ['north', 'North', aLatitude],
  ['west', 'West', aLongitude],
  ['east', 'East', aLongitude],
] as const;

export const BLOCK_VIEW_COLUMNS: readonly ColumnSource<Block>[] = [
  whole('id', 'Block', (_, index) => index + 1),
  ...EDGES.map(([edge, label, parse]) =>
    editable(
      quantity<Block>(edge, label, '°', (block) => inUnit(block[edge], DEGREE), { decimals: 4 }),
      parse,
      (angle) => ({ [edge]: angle }),
    ),
  ),
  editable(
    quantity<Block>('height', 'Height', 'm', ({ height }) => height, { decimals: 2 }),
    aHeight,
    (height) => ({ height }),
  ),
  editable(
    quantity<Block>('density', 'Density', 'kg/m²', ({ density }) => density, { decimals: 2 }),
    aNumber,
    (density) => ({ density }),
  ),
];

export const blockView: View<Block> = {
  noun: 'block',
  table: (blocks) => tabulate('blocks', 'Blocks', blocks, BLOCK_VIEW_COLUMNS),
  map: { kind: 'blocks', table: 'blocks', value: 'density' },
  editing: {
    columns: BLOCK_VIEW_COLUMNS,
    check(block, others) {
      const checked = checkBlock(block);
      if (others().some((other) => overlaps(checked, other)))
        throw new InputError('the block would overlap another. Shrink or delete that one first.');
      return checked;
    },
    blank(count, others) {
      const taken = others();
      const free = standardBlocks(1640).find(
        (candidate) => !taken.some((other) => overlaps(candidate, other)),
      );
      if (!free || count >= MAXIMUM_BLOCKS)
        throw new InputError('there is no room for another block. Delete or shrink one first.');
      return free;
    },
  },
};
