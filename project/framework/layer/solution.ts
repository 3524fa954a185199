import { z } from 'zod';
import type { GlobalAdjustment } from '../../../core/adjustment/adjust.ts';
import { layerConstraints, meanConstraints } from '../../../core/adjustment/constraints.ts';
import type { Constraint } from '../../../core/adjustment/problem.ts';
import { solvedLayer } from '../../../core/adjustment/solved-layer.ts';
import { coverageOf, type Block } from '../../../core/field/blocks.ts';
import { modelOnDay, type GravityModel } from '../../../core/field/harmonics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import type { SettingValues } from '../../store/runs.ts';
import type { Inputs } from '../inputs.ts';
import type { Estimate } from '../method.ts';
import { merge, type Findings } from '../results/findings.ts';
import { nameSetting, setting, settingsGroup } from '../settings.ts';
import type { LayerUnknowns } from '../tracking/plan.ts';
import { chooseMeans, gravityFindings, meanSettings, withMeans } from './gravity-means.ts';
import { coefficientFindings, layerFindings } from './results.ts';

// From normals to a layer: what `layer` and `combine` share.

/** In kg/m²: a layer of about 13 mGal, to start the variance component. */
const FIRST_DENSITY_SIGMA = 3e5;
const HIGHEST_OUTPUT_DEGREE = 90;

export const solutionSettings = settingsGroup('Layer', {
  damping: setting(z.enum(['estimate', 'fixed', 'none']).default('estimate'), {
    label: 'Damping',
    help: 'Draws the densities towards their listed values. estimate: the data choose how strongly, by a variance component.',
  }),
  densitySigma: setting(z.number().positive().default(FIRST_DENSITY_SIGMA), {
    label: 'Density error',
    unit: 'kg/m²',
    help: 'The prior error of each density, or the start of its estimate.',
    needs: { setting: 'damping' },
  }),
  constrain: setting(z.enum(['mass', 'axes', 'none']).optional(), {
    label: 'Constraints',
    help: 'axes: the layer adds nothing to degree 1, C21 and S21. mass: nor to C00.',
    automatic: 'mass if the blocks cover the Earth, else none',
  }),
  outputDegree: setting(z.int().min(2).max(HIGHEST_OUTPUT_DEGREE).optional(), {
    label: 'Output degree',
    help: "Of the layer's harmonic coefficients and maps.",
    automatic: 'what the blocks resolve: 40 for 1640',
  }),
  compare: nameSetting({
    label: 'Compare with',
    help: 'A gravity model, degree by degree.',
    automatic: 'the whole reference model',
    source: ['model'],
  }),
  ...meanSettings.shape,
});

const HELD = {
  mass: 'It adds nothing to C00, degree 1, C21 and S21.',
  axes: 'It adds nothing to degree 1, C21 and S21.',
  none: 'It is not constrained.',
};

export interface LayerSolution extends Omit<LayerUnknowns, 'layer'> {
  readonly chosen: SettingValues;
  /** Adds the gravity means to an estimate. */
  readonly estimate: (tracking: Estimate) => Estimate;
  /** The gravity means, which must be the last constraints, and the findings of an adjustment that has them. */
  readonly observe: (
    workspace: Workspace,
    firstColumn: number,
    day: number,
  ) => { means: Constraint[]; findings: (adjustment: GlobalAdjustment) => Promise<Findings> };
}

/** `cubature` names the way in which the blocks were integrated, if the run did that itself. */
export function planSolution(
  inputs: Inputs,
  settings: z.output<typeof solutionSettings>,
  blocks: readonly Block[],
  { whole, used: gravity }: { whole: GravityModel; used: GravityModel },
  cubature?: string,
): LayerSolution {
  const coverage = coverageOf(blocks);
  // To degree n there are about n² coefficients, as many as the whole Earth would have blocks.
  const resolved = Math.max(
    2,
    Math.min(HIGHEST_OUTPUT_DEGREE, Math.round(Math.sqrt(blocks.length / coverage))),
  );
  const { constrain = coverage > 0.99 ? 'mass' : 'none', outputDegree = resolved, damping } = settings;
  const compared = settings.compare ? inputs.model(settings.compare) : whole;
  const means = chooseMeans(inputs, settings, blocks);
  const convention = `${blocks.length} blocks on GRS80${cubature ? `, by ${cubature}` : ''}. ${HELD[constrain]}`;
  return {
    chosen: {
      model: gravity.name,
      degree: gravity.degree,
      constrain,
      outputDegree,
      compare: compared.name,
      gravity: inputs.namesRead('anomaly') || 'none',
    },
    damping: damping === 'none' ? null : { sigma: settings.densitySigma, estimate: damping === 'estimate' },
    constraints: (firstColumn) =>
      constrain === 'none' ? [] : layerConstraints(blocks, firstColumn, gravity, constrain === 'mass'),
    estimate: (tracking) => withMeans(tracking, means.length, blocks.length),
    observe(workspace, firstColumn, day) {
      const reference = modelOnDay(gravity, day);
      const equations = meanConstraints(workspace, means, blocks, firstColumn, reference);
      return {
        means: equations,
        async findings(adjustment) {
          const solved = solvedLayer(workspace, adjustment, blocks, reference, outputDegree);
          const summary = { blocks: blocks.length, densitySigma: adjustment.dampingSigma || null };
          return merge(
            { summary, conventions: { Layer: convention } },
            await layerFindings(workspace, blocks, solved, reference),
            coefficientFindings(solved, reference.degree, modelOnDay(compared, day)),
            gravityFindings(means, equations, adjustment),
          );
        },
      };
    },
  };
}
