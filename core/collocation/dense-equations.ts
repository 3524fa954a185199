import { range } from 'd3-array';
import { concatenate } from '../numeric/concatenate.ts';
import { sumOfSquares } from '../numeric/dense.ts';
import {
  newPanels,
  pivotsOf,
  sizeOf,
  substituteBack,
  substituteForward,
  type CholeskyPanel,
} from '../numeric/tiled-cholesky.ts';
import { gather, type Progress } from '../progress.ts';
import type { CovarianceTables } from './assembly.ts';
import { groupIndicator, joinGroups, type Equations, type Group, type Products } from './equations.ts';
import { signalCount, sliceSignals, type Signals } from './signals.ts';
import type { COLLOCATION_TASKS, Executor } from './tasks.ts';

/** Exact, by a tiled Cholesky factor that grows with each call of `solve`. */
export class DenseEquations implements Equations {
  readonly #executor: Executor<typeof COLLOCATION_TASKS>;
  readonly #tables: CovarianceTables;
  readonly #panelWidth: number;
  #groups: readonly Group[] = [];
  #panels: readonly CholeskyPanel[] = [];

  constructor(executor: Executor<typeof COLLOCATION_TASKS>, tables: CovarianceTables, panelWidth: number) {
    this.#executor = executor;
    this.#tables = tables;
    this.#panelWidth = panelWidth;
  }

  get #system(): { tables: CovarianceTables; signals: Signals[]; panels: readonly CholeskyPanel[] } {
    return {
      tables: this.#tables,
      signals: this.#groups.map(({ signals }) => signals),
      panels: this.#panels,
    };
  }

  async solve(
    groups: readonly Group[],
    rightSides: readonly Float64Array[],
    progress?: Progress,
  ): Promise<Float64Array[]> {
    const noise = joinGroups(groups, (group) => group.noise);
    const known = sizeOf(this.#panels);
    const added = newPanels(known, noise.length - known, this.#panelWidth);
    this.#groups = groups;
    const panels = (this.#panels = [...this.#panels, ...added]);
    const input = { ...this.#system, noise };
    await gather(
      added.map(() => this.#executor.factorCovariances(input)),
      progress,
      (index) => (added[index].first + added[index].width) ** 2,
    );
    return rightSides.map((vector) => substituteBack(panels, substituteForward(panels, vector.slice())));
  }

  groupPrecision(group: number): number {
    return sumOfSquares(substituteForward(this.#panels, groupIndicator(this.#groups, group)));
  }

  innovations(): number[] {
    return pivotsOf(this.#panels).map((pivot) => pivot * pivot);
  }

  async predict(
    targets: Signals,
    weights: readonly Float64Array[],
    withErrors: boolean,
    progress?: Progress,
  ): Promise<Products> {
    const width = this.#panelWidth;
    const blocks = await gather(
      range(0, signalCount(targets), width).map((first) =>
        this.#executor.predictBlock({
          ...this.#system,
          targets: sliceSignals([targets], first, first + width)[0],
          weights,
          withErrors,
        }),
      ),
      progress,
    );
    return {
      sums: weights.map((_, vector) => concatenate(blocks.map(({ sums }) => sums[vector]))),
      explained: withErrors ? concatenate(blocks.map(({ explained }) => explained!)) : null,
    };
  }

  async inverseDiagonal(progress?: Progress): Promise<Float64Array> {
    const panels = this.#panels;
    const tasks = panels.map((_, index) => this.#executor.inverseDiagonal(panels.slice(index)));
    return concatenate(await gather(tasks, progress, (index) => (sizeOf(panels) - panels[index].first) ** 2));
  }
}
