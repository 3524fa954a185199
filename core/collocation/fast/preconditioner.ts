import { seededRandom } from '../../numeric/random.ts';
import { sharedDoubles } from '../../numeric/shared.ts';
import { sum } from '../../numeric/statistics.ts';
import { gather, type Progress } from '../../progress.ts';
import { dealEvenly, sharedIntegers, type System } from './blocks.ts';
import { sumOfVectors, TASK_COUNT } from './hierarchy.ts';
import type { Domain, PackedDomains } from './local-factors.ts';
import type { FastExecutor } from './tasks.ts';
import { buildTree, leavesOf, membersOf, neighboursOf, type Tree } from './tree.ts';

// Overlapping domains on several levels. The coarsest is a thin sample of all the data, solved whole. Each finer level
// has four times as many observations, in small domains, each given its nearest neighbours among those before it. The
// domains' factors form a sparse inverse Cholesky factor (Vecchia 1988), so the preconditioner is symmetric.

const COARSEST = 1200;
const DOMAIN_SIZE = 100;
const OVERLAP = 300;
const THINNING = 4;
/** For leave-one-out errors. */
const NEIGHBOURHOOD = 300;

function packLayout(domains: readonly Domain[]): Int32Array {
  return sharedIntegers(domains.flatMap(({ around, own }) => [around.length, own.length, ...around, ...own]));
}

const sizeOf = ({ around, own }: Domain): number => around.length + own.length;

function planDomains({ index: { places }, order }: Tree): Domain[] {
  // One of each few in the tree's order, so that every level is spread like the data.
  const random = seededRandom(1988);
  const levels = [order];
  while (levels[0].length > COARSEST) {
    const finer = levels[0];
    const count = Math.floor(finer.length / THINNING);
    levels.unshift(
      Int32Array.from(
        { length: count },
        (_, run) => finer[THINNING * run + Math.floor(THINNING * random.uniform())],
      ),
    );
  }
  const isEarlier = new Uint8Array(places.length / 3);
  const domains: Domain[] = [];
  const take = (domain: Domain): void => {
    domains.push(domain);
    for (const index of domain.own) isEarlier[index] = 1;
  };
  take({ around: new Int32Array(), own: levels[0].toSorted() });
  for (const level of levels.slice(1)) {
    const all = buildTree(places, level, DOMAIN_SIZE);
    const fresh = buildTree(
      places,
      level.filter((index) => !isEarlier[index]),
      DOMAIN_SIZE,
    );
    for (const box of leavesOf(fresh.root)) {
      const own = membersOf(fresh, box);
      take({ own, around: neighboursOf(all, box, own, OVERLAP, (index) => isEarlier[index] === 1) });
    }
  }
  return domains;
}

export interface Preconditioner {
  /** Infinite for an observation that is not in the tree. */
  readonly innovations: Float64Array;
  /** An approximation of (C + D)⁻¹, times each vector. */
  apply(vectors: readonly Float64Array[]): Promise<Float64Array[]>;
}

export async function buildPreconditioner(
  executor: FastExecutor,
  system: System & { readonly noise: Float64Array },
  tree: Tree,
  progress?: Progress,
): Promise<Preconditioner> {
  const { length } = system.noise;
  const innovations = sharedDoubles(length).fill(Infinity);
  const entries = (domain: Domain): number => sizeOf(domain) * domain.own.length;
  const packs = dealEvenly(planDomains(tree), TASK_COUNT, entries).map(
    (run): PackedDomains & { sums: Float64Array[] } => ({
      layout: packLayout(run),
      columns: new Float32Array(new SharedArrayBuffer(4 * sum(run.map(entries)))),
      sums: [],
    }),
  );
  await gather(
    packs.map(({ layout, columns }) => executor.factorDomains({ ...system, layout, columns, innovations })),
    progress,
  );
  const buffers: Float64Array[] = [];
  return {
    innovations,
    async apply(given) {
      const vectors = given.map(
        (vector, index) => ((buffers[index] ??= sharedDoubles(length)).set(vector), buffers[index]),
      );
      await Promise.all(
        packs.map((pack) =>
          executor.applyDomains({
            ...pack,
            vectors,
            sums: vectors.map((_, index) => (pack.sums[index] ??= sharedDoubles(length))),
          }),
        ),
      );
      return vectors.map((_, index) => sumOfVectors(packs.map(({ sums }) => sums[index])));
    },
  };
}

/** The diagonal of (C + D)⁻¹, each element from its neighbourhood alone. Zero for an observation that is not in the tree. */
export async function localInverseDiagonal(
  executor: FastExecutor,
  system: System & { readonly noise: Float64Array },
  tree: Tree,
  progress?: Progress,
): Promise<Float64Array> {
  const diagonal = sharedDoubles(system.noise.length);
  const owners = new Int32Array(diagonal.length).fill(-1);
  const domains = leavesOf(tree.root).map((box, leaf) => {
    const own = membersOf(tree, box);
    for (const index of own) owners[index] = leaf;
    return { own, around: neighboursOf(tree, box, own, NEIGHBOURHOOD, (index) => owners[index] !== leaf) };
  });
  const runs = dealEvenly(domains, Math.max(TASK_COUNT, domains.length / 100), sizeOf);
  await gather(
    runs.map((run) => executor.invertDomains({ ...system, layout: packLayout(run), diagonal })),
    progress,
  );
  return diagonal;
}
