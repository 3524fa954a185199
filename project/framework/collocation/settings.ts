import { z } from 'zod';
import { USUAL_TOLERANCE } from '../../../core/collocation/fast/equations.ts';
import { OBSERVATION_SOURCES } from '../field/observations.ts';
import { nameSetting, setting } from '../settings.ts';

/** Up to here the dense solver takes a few seconds. */
const MOST_DENSE = 6000;

export const solverSettings = z.object({
  leaveOneOut: setting(z.boolean().default(true), {
    label: 'Leave one out',
    help: 'Predicts each observation from all the others.',
    group: 'Check',
  }),
  solver: setting(z.enum(['dense', 'fast']).optional(), {
    label: 'Solver',
    help: 'dense is exact. fast iterates in linear time and memory, and takes its standard errors from neighbourhoods.',
    automatic: `fast beyond ${MOST_DENSE} observations`,
    group: 'Solver',
  }),
  tolerance: setting(z.number().min(1e-9).max(1e-2).default(USUAL_TOLERANCE), {
    label: 'Tolerance',
    help: "The fast solver stops when the residual has fallen to this share of the observations'.",
    group: 'Solver',
  }),
  memory: setting(z.number().positive().optional(), {
    label: 'Memory limit',
    unit: 'GB',
    help: 'A job that needs more is refused.',
    automatic: "four fifths of the machine's",
    group: 'Solver',
  }),
});

export const offsetSettings = z.object({
  bias: nameSetting({
    source: OBSERVATION_SOURCES,
    isList: true,
    label: 'Bias in',
    help: 'Data sets with an unknown offset; or none.',
    automatic: 'those that are clearly offset',
    suggestions: ['none'],
    group: 'Steps and parameters',
  }),
  tilt: nameSetting({
    source: OBSERVATION_SOURCES,
    isList: true,
    label: 'Tilt in',
    help: 'Data sets with an unknown slope to the north and to the east.',
    automatic: 'none',
    group: 'Steps and parameters',
  }),
});

export const editingSettings = z.object({
  threshold: setting(z.number().min(1).default(4), {
    label: 'Flag beyond',
    unit: 'σ',
    help: 'An observation this far from what the others predict may be a gross error.',
    group: 'Check',
  }),
  reject: setting(z.boolean().optional(), {
    label: 'Reject flagged values',
    help: 'Yes also leaves out the worst flagged observation of each neighbourhood and solves again, up to four times. No keeps even gross errors.',
    automatic: 'only gross errors',
    group: 'Check',
  }),
});

export type SolverSettings = z.output<typeof solverSettings> & z.output<typeof editingSettings>;

export function usesFastSolver({ solver }: Pick<SolverSettings, 'solver'>, count: number): boolean {
  return solver === undefined ? count > MOST_DENSE : solver === 'fast';
}
