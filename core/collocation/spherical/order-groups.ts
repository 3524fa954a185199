import { groups, range } from 'd3-array';
import { sum } from '../../numeric/statistics.ts';

/**
 * Orders that some ring cannot tell apart, and that are therefore solved together. With one spacing on all rings,
 * these are the aliases of Sansò and Tscherning 2003, (13).
 */
export interface OrderGroup {
  /** In a paired group, a negative order is one whose sine appears with the opposite sign. */
  readonly orders: readonly number[];
  /** The cosines and the sines have the same matrix, and do not mix. */
  readonly isPaired: boolean;
  /** The size of its equations. */
  readonly rows: number;
  readonly columns: number;
}

/** A ring of one value lies at a pole. */
export interface RingSampling {
  readonly count: number;
  readonly firstLongitude: number;
}

export const residueOf = (order: number, count: number): number => ((order % count) + count) % count;

/** The longitude from which paired groups count their phases. */
export function originOf(rings: readonly RingSampling[]): number {
  return rings.find(({ count }) => count > 1)?.firstLongitude ?? 0;
}

/** Splits the orders up to `degree` into independent systems. */
export function orderGroups(rings: readonly RingSampling[], degree: number): OrderGroup[] {
  const origin = originOf(rings);
  const spacings = groups(
    rings.filter(({ count }) => count > 1),
    ({ count }) => count,
  ).map(([count, members]) => ({
    count,
    rings: members.length,
    // Aliases keep cosines and sines apart on rings that are shifted by whole or half steps.
    isAligned: members.every(
      ({ firstLongitude }) => Math.abs(Math.sin(count * (firstLongitude - origin))) < 1e-10,
    ),
  }));
  const poles = rings.filter(({ count }) => count === 1).length;
  const taken = new Set<number>();
  return range(degree + 1).flatMap((first) => {
    if (taken.has(first)) return [];
    const members = new Set([first]);
    for (const order of members)
      for (const { count } of spacings)
        for (const alias of [order - count, order + count]) if (Math.abs(alias) <= degree) members.add(alias);
    const signed = [...members];
    const plain = [...new Set(signed.map(Math.abs))];
    for (const order of plain) taken.add(order);
    const residues = (orders: readonly number[], count: number): number =>
      new Set(orders.map((order) => residueOf(order, count))).size;
    const isPaired =
      !members.has(-first) &&
      spacings.every(({ count, isAligned }) => isAligned || residues(signed, count) === signed.length);
    const waves = isPaired ? signed : [...new Set(plain.flatMap((order) => [order, -order]))];
    return {
      orders: isPaired ? signed : plain,
      isPaired,
      rows:
        sum(spacings.map(({ count, rings }) => rings * residues(waves, count))) + (first === 0 ? poles : 0),
      columns: sum(waves.map((order) => degree + 1 - Math.abs(order))),
    };
  });
}

/** Floating-point operations to form, factor and invert a group's system, roughly. */
export function groupOperations({ rows, columns }: OrderGroup): number {
  const size = Math.min(rows, columns);
  return size * size * (Math.max(rows, columns) + size);
}

export function groupBytes({ rows, columns }: OrderGroup): number {
  return 8 * (rows * columns + Math.min(rows, columns) * (Math.min(rows, columns) + columns));
}
