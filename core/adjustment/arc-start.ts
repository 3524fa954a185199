import type { Workspace } from '../numeric/workspace.ts';
import { DivergedOrbitError } from '../orbit/dynamics.ts';
import { STATE_PARAMETERS } from '../orbit/parameters.ts';
import { backSubstitute, correctParameters, mapArcs, ownReduction, type ArcBatch } from './arc-tasks.ts';

/** `misfit` is the RMS in stated sigmas. */
export type StartedArc =
  { readonly parameters: Float64Array; readonly misfit: number } | { readonly failure: string };

interface Trial {
  readonly parameters: Float64Array;
  readonly meanSquare: number;
  readonly isSettled: boolean;
  readonly corrections: Float64Array;
}

const START_ITERATIONS = 30;
const HALVINGS = 10;

/** Fits each arc's state by itself, halving steps that make it worse, so that a hopeless arc cannot spoil the others. */
export function startArcs(workspace: Workspace, batch: ArcBatch): StartedArc[] {
  return mapArcs(workspace, batch, (processor, wholeArc, start): StartedArc => {
    const arc = { ...wholeArc, unknowns: wholeArc.unknowns.filter(({ index }) => index < STATE_PARAMETERS) };
    const evaluate = (parameters: Float64Array): Trial | string =>
      workspace.scope(() => {
        try {
          const reduced = processor.reduce(arc, processor.equations(arc, parameters, 'alone'));
          if (reduced.usedRows === 0)
            return 'no pass has enough observations above the elevation mask. Check the mask and the span, then the starting orbit, the times and the stations';
          return {
            parameters,
            meanSquare: reduced.totalSquares / reduced.usedRows,
            isSettled: ownReduction(reduced.arc) < 0.05 * reduced.totalSquares + 1,
            corrections: backSubstitute(reduced.arc, new Float64Array(0)),
          };
        } catch (error) {
          if (error instanceof DivergedOrbitError)
            return `${error.message}. Check the starting orbit and the step`;
          throw error;
        }
      });

    const first = evaluate(start);
    if (typeof first === 'string') return { failure: first };
    let best: Trial = first;
    for (let iteration = 0; iteration < START_ITERATIONS; iteration++) {
      if (best.isSettled) return { parameters: best.parameters, misfit: Math.sqrt(best.meanSquare) };
      let better: Trial | null = null;
      for (let halving = 0; halving < HALVINGS && !better; halving++) {
        const trial = evaluate(correctParameters(arc, best.parameters, best.corrections, 0.5 ** halving));
        if (typeof trial !== 'string' && trial.meanSquare < best.meanSquare) better = trial;
      }
      if (!better) break;
      best = better;
    }
    return {
      failure:
        'the orbit fit diverges, so the starting orbit may be too far off or belong to another satellite',
    };
  });
}
