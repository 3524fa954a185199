import { mean } from 'd3-array';
import { z } from 'zod';
import { layerConstraints } from '../../../core/adjustment/constraints.ts';
import { DAY } from '../../../core/earth/constants.ts';
import { modifiedJulianDate } from '../../../core/earth/time.ts';
import {
  blockArea,
  blocksOfLayout,
  MAXIMUM_BLOCKS,
  standardBlocks,
  type Block,
} from '../../../core/field/blocks.ts';
import { modelOnDay } from '../../../core/field/harmonics.ts';
import { InputError, messageOf } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Inputs } from '../inputs.ts';
import type { Method } from '../method.ts';
import { nameSetting, setting, UsageError } from '../settings.ts';
import { degreeSetting, modelSetting } from '../tracking/force-settings.ts';
import { referenceField } from '../tracking/forces.ts';
import { splitAtManoeuvres, type Planner } from '../tracking/manoeuvres.ts';
import { estimateAdjustment, planAdjustment, runAdjustment } from '../tracking/plan.ts';
import { adjustmentResult } from '../tracking/results.ts';
import { adjustmentSettings, arcHoursSetting } from '../tracking/settings.ts';
import { chooseMeans, gravityEquations, gravitySettings, withMeans } from './gravity-means.ts';
import { gravityResults } from './gravity-results.ts';
import { layerResults } from './results.ts';

/** Witte 1971, §5. */
const USUAL_DEGREE = 7;
// Long arcs alias what the blocks cannot represent, but Doppler needs enough passes in each.
const POSITION_ARC_HOURS = 3;
const DOPPLER_ARC_HOURS = 6;
/** In kg/m²: a layer of about 13 mGal, to start the variance component. */
const FIRST_DENSITY_SIGMA = 3e5;
const HIGHEST_OUTPUT_DEGREE = 90;

const group = 'Layer';

const layerSettings = z.object({
  model: modelSetting,
  degree: degreeSetting('Reference degree', USUAL_DEGREE),
  blocks: nameSetting({
    label: 'Blocks',
    help: '104, 410 or 1640; an equal-area size such as 7.5deg; or the name of a set of blocks.',
    automatic: 'the set added last, else 1640',
    source: ['blocks'],
    suggestions: ['104', '410', '1640'],
  }),
  arcHours: arcHoursSetting(`${POSITION_ARC_HOURS} h for positions, ${DOPPLER_ARC_HOURS} h for Doppler`),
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
  cubature: setting(z.enum(['gauss', 'morrison']).default('gauss'), {
    label: 'Cubature',
    help: 'morrison: point masses, Taylor series and singularity matching, by distance.',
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
  ...adjustmentSettings.shape,
});

function layoutNamed(name: string): Block[] | null {
  try {
    return blocksOfLayout(name);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

function chooseBlocks(inputs: Inputs, given: string | undefined): { name: string; blocks: readonly Block[] } {
  const name = given ?? inputs.list('blocks').at(-1)?.name ?? '1640';
  const standard = given !== undefined || inputs.list('blocks').length === 0 ? layoutNamed(name) : null;
  if (!standard && !inputs.find(['blocks'], name)) {
    throw new UsageError(
      `The blocks must be 104, 410 or 1640, a size such as 7.5deg, or a set of blocks in the project; not ${name}.`,
    );
  }
  const blocks = standard ?? inputs.read('blocks', [inputs.find(['blocks'], name)!]);
  if (blocks.length === 0 || blocks.length > MAXIMUM_BLOCKS)
    throw new InputError(`${name} has ${blocks.length} blocks; a layer needs 1 to ${MAXIMUM_BLOCKS}.`);
  return { name, blocks };
}

export const layer: Method<typeof layerSettings> = {
  name: 'layer',
  title: 'Simple-layer adjustment',
  description:
    'Adjusts orbits, stations and the densities of a simple layer that carries the gravity which a low-degree field leaves out.',
  settings: layerSettings,
  plan(inputs, settings) {
    const { whole, used: gravity } = referenceField(inputs, settings, USUAL_DEGREE);
    const { name, blocks } = chooseBlocks(inputs, settings.blocks);
    const areaOf = (some: readonly Block[]): number => sum(some.map((block) => blockArea(block)));
    const coverage = areaOf(blocks) / areaOf(standardBlocks(104));
    const constrain = settings.constrain ?? (coverage > 0.99 ? 'mass' : 'none');
    const outputDegree =
      settings.outputDegree ??
      Math.max(2, Math.min(HIGHEST_OUTPUT_DEGREE, Math.round(Math.sqrt(blocks.length / coverage))));

    const planWith: Planner = (detected) =>
      planAdjustment(
        inputs,
        settings,
        gravity,
        ({ positions }) => settings.arcHours ?? (positions ? POSITION_ARC_HOURS : DOPPLER_ARC_HOURS),
        {
          layer: { blocks, scheme: settings.cubature },
          damping:
            settings.damping === 'none'
              ? null
              : { sigma: settings.densitySigma, estimate: settings.damping === 'estimate' },
          constraints: (firstColumn) =>
            constrain === 'none' ? [] : layerConstraints(blocks, firstColumn, gravity, constrain === 'mass'),
        },
        detected,
      );
    const first = planWith([]);
    if (first.problem.arcs.every(({ held }) => held))
      throw new InputError(
        'Every orbit is held, so nothing senses the layer. A layer needs longer spans of data, with orbits adjusted.',
      );
    const day = mean(
      first.problem.arcs,
      ({ orientation, duration }) => modifiedJulianDate(orientation.origin) + duration / DAY / 2,
    )!;
    const fields = {
      reference: modelOnDay(gravity, day),
      comparison: modelOnDay(settings.compare ? inputs.model(settings.compare) : whole, day),
    };
    const means = chooseMeans(inputs, settings, blocks);

    return {
      chosen: {
        model: gravity.name,
        degree: gravity.degree,
        blocks: name,
        constrain,
        outputDegree,
        compare: fields.comparison.name,
      },
      estimate: (workers) => withMeans(estimateAdjustment(first, workers), means.length, blocks.length),
      async run(context) {
        const tracking = await splitAtManoeuvres(first, planWith, context);
        const workspace = new Workspace();
        const { problem, network } = tracking;
        const equations = gravityEquations(
          workspace,
          means,
          blocks,
          network.unknowns.length,
          fields.reference,
        );
        const constraints = [...problem.constraints, ...equations.map(({ constraint }) => constraint)];
        const plan = { ...tracking, problem: { ...problem, constraints } };
        const adjustment = await runAdjustment(plan, workspace, context);
        context.progress('Coefficients and maps', 0);
        const own = layerResults(workspace, adjustment, blocks, fields, outputDegree);
        const surface = gravityResults(equations, adjustment);
        const shared = adjustmentResult(plan, adjustment, [...surface.sections, ...own.sections]);
        const held = {
          mass: 'It adds nothing to C00, degree 1, C21 and S21.',
          axes: 'It adds nothing to degree 1, C21 and S21.',
          none: 'It is not constrained.',
        }[constrain];
        const cubature = settings.cubature === 'gauss' ? 'Gauss cubature' : "Morrison's three-zone scheme";
        return {
          summary: { ...shared.summary, ...own.summary, ...surface.summary },
          headline: [...shared.headline, ...own.headline, ...surface.headline],
          conventions: [
            ...shared.conventions,
            { label: 'Layer', value: `${blocks.length} blocks on GRS80, by ${cubature}. ${held}` },
            ...surface.conventions,
          ],
          sections: shared.sections,
          parts: [...shared.parts, ...own.parts, ...surface.parts],
          products: [...shared.products, ...own.products],
        };
      },
    };
  },
};
