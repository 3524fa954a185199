import { z } from 'zod';
import type { GlobalAdjustment } from '../../../core/adjustment/adjust.ts';
import { layerConstraints } from '../../../core/adjustment/constraints.ts';
import type { Constraint } from '../../../core/adjustment/problem.ts';
import { blockArea, standardBlocks, type Block } from '../../../core/field/blocks.ts';
import { modelOnDay, type GravityModel } from '../../../core/field/harmonics.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import type { SettingValues } from '../../store/runs.ts';
import type { Inputs } from '../inputs.ts';
import type { Estimate, MethodResult } from '../method.ts';
import { nameSetting, setting } from '../settings.ts';
import type { LayerUnknowns } from '../tracking/plan.ts';
import { chooseMeans, gravityEquations, gravitySettings, withMeans } from './gravity-means.ts';
import { gravityResults } from './gravity-results.ts';
import { layerResults } from './results.ts';

// From normals to a layer: what `layer` and `combine` share.

/** In kg/m²: a layer of about 13 mGal, to start the variance component. */
const FIRST_DENSITY_SIGMA = 3e5;
const HIGHEST_OUTPUT_DEGREE = 90;

const group = 'Layer';

export const solutionSettings = z.object({
  damping: setting(z.enum(['estimate', 'fixed', 'none']).default('estimate'), {
    label: 'Damping',
    help: 'Draws the densities towards their listed values. estimate: the data choose how strongly, by a variance component.',
    group,
  }),
  densitySigma: setting(z.number().positive().default(FIRST_DENSITY_SIGMA), {
    label: 'Density error',
    unit: 'kg/m²',
    help: 'The prior error of each density, or the start of its estimate.',
    group,
  }),
  constrain: setting(z.enum(['mass', 'axes', 'none']).optional(), {
    label: 'Constraints',
    help: 'axes: the layer adds nothing to degree 1, C21 and S21. mass: nor to C00.',
    automatic: 'mass if the blocks cover the Earth, else none',
    group,
  }),
  outputDegree: setting(z.int().min(2).max(HIGHEST_OUTPUT_DEGREE).optional(), {
    label: 'Output degree',
    help: "Of the layer's harmonic coefficients and maps.",
    automatic: 'what the blocks resolve: 40 for 1640',
    group,
  }),
  compare: nameSetting({
    label: 'Compare with',
    help: 'A gravity model, degree by degree.',
    automatic: 'the whole reference model',
    source: ['model'],
    group,
  }),
  ...gravitySettings.shape,
});

export interface LayerSolution extends Omit<LayerUnknowns, 'layer'> {
  readonly chosen: SettingValues;
  /** What the constraints hold, in a sentence. */
  readonly held: string;
  /** Adds the gravity means to an estimate. */
  readonly estimate: (tracking: Estimate) => Estimate;
  /** The gravity means, which must be the last constraints, and the results of an adjustment that has them. */
  readonly observe: (
    workspace: Workspace,
    firstColumn: number,
    day: number,
  ) => { means: Constraint[]; results: (adjustment: GlobalAdjustment) => MethodResult };
}

export function planSolution(
  inputs: Inputs,
  settings: z.output<typeof solutionSettings>,
  blocks: readonly Block[],
  { whole, used: gravity }: { whole: GravityModel; used: GravityModel },
): LayerSolution {
  const areaOf = (some: readonly Block[]): number => sum(some.map((block) => blockArea(block)));
  const coverage = areaOf(blocks) / areaOf(standardBlocks(104));
  const constrain = settings.constrain ?? (coverage > 0.99 ? 'mass' : 'none');
  const outputDegree =
    settings.outputDegree ??
    Math.max(2, Math.min(HIGHEST_OUTPUT_DEGREE, Math.round(Math.sqrt(blocks.length / coverage))));
  const compared = settings.compare ? inputs.model(settings.compare) : whole;
  const means = chooseMeans(inputs, settings, blocks);
  return {
    chosen: { model: gravity.name, degree: gravity.degree, constrain, outputDegree, compare: compared.name },
    damping:
      settings.damping === 'none'
        ? null
        : { sigma: settings.densitySigma, estimate: settings.damping === 'estimate' },
    constraints: (firstColumn) =>
      constrain === 'none' ? [] : layerConstraints(blocks, firstColumn, gravity, constrain === 'mass'),
    held: {
      mass: 'It adds nothing to C00, degree 1, C21 and S21.',
      axes: 'It adds nothing to degree 1, C21 and S21.',
      none: 'It is not constrained.',
    }[constrain],
    estimate: (tracking) => withMeans(tracking, means.length, blocks.length),
    observe(workspace, firstColumn, day) {
      const fields = { reference: modelOnDay(gravity, day), comparison: modelOnDay(compared, day) };
      const equations = gravityEquations(workspace, means, blocks, firstColumn, fields.reference);
      return {
        means: equations.map(({ constraint }) => constraint),
        results(adjustment) {
          const own = layerResults(workspace, adjustment, blocks, fields, outputDegree);
          const surface = gravityResults(equations, adjustment);
          return {
            summary: { ...own.summary, ...surface.summary },
            headline: [...own.headline, ...surface.headline],
            conventions: surface.conventions,
            sections: [...surface.sections, ...own.sections],
            parts: [...own.parts, ...surface.parts],
            products: own.products,
          };
        },
      };
    },
  };
}
