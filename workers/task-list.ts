import { finishArcs } from '../core/adjustment/arc-results.ts';
import { startArcs } from '../core/adjustment/arc-start.ts';
import { formNormals } from '../core/adjustment/arc-tasks.ts';
import { findImpulses } from '../core/adjustment/impulses.ts';
import { solveOrderGroups } from '../core/collocation/spherical/group-solution.ts';
import { FAST_TASKS } from '../core/collocation/fast/tasks.ts';
import { COLLOCATION_TASKS } from '../core/collocation/tasks.ts';
import { synthesisePiece } from '../core/field/synthesis-plan.ts';
import { TERRAIN_TASKS } from '../core/field/terrain/effects.ts';
import { ALOFT_TASKS } from '../core/geoid/aloft/integrals.ts';
import { CONTINUATION_TASKS } from '../core/geoid/continuation/operator.ts';
import { ACCURACY_TASKS } from '../core/geoid/accuracy/propagation.ts';
import { convolveRows } from '../core/geoid/convolution.ts';
import { collocateTiles } from '../core/geoid/local-collocation.ts';
import { ASTROGEOID_TASKS } from '../core/geoid/astrogeoid/tasks.ts';
import { propagateOrbit } from '../core/tracking/propagation.ts';
import { fixStation } from '../core/positioning/fix.ts';
import { simulateSatellite } from '../core/tracking/simulation.ts';

/** Each takes its thread's workspace and one input, and both the input and the result are plain data. */
export const TASKS = {
  startArcs,
  findImpulses,
  formNormals,
  finishArcs,
  propagateOrbit,
  fixStation,
  simulateSatellite,
  synthesisePiece,
  convolveRows,
  collocateTiles,
  solveOrderGroups,
  ...TERRAIN_TASKS,
  ...ACCURACY_TASKS,
  ...COLLOCATION_TASKS,
  ...FAST_TASKS,
  ...CONTINUATION_TASKS,
  ...ALOFT_TASKS,
  ...ASTROGEOID_TASKS,
};
