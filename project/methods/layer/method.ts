import { z } from 'zod';
import { DAY } from '../../../core/earth/constants.ts';
import { modifiedJulianDate } from '../../../core/earth/time.ts';
import { MAXIMUM_BLOCKS, type Block } from '../../../core/field/blocks.ts';
import { blocksOfLayout } from '../../../core/formats/tables/block-table.ts';
import { InputError, mention, UsageError } from '../../../core/input-error.ts';
import { mean, min } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { countOf, say } from '../../framework/answer.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { planSolution, solutionSettings } from '../../framework/layer/solution.ts';
import type { Method } from '../../framework/method.ts';
import { fromSetting, nameSetting, setting } from '../../framework/settings.ts';
import { compareStations, fitAnswer, mapModel } from '../../framework/tracking/answer.ts';
import { degreeSetting, modelSetting } from '../../framework/tracking/force-settings.ts';
import { referenceField } from '../../framework/tracking/forces.ts';
import { splitAtManoeuvres } from '../../framework/tracking/manoeuvres.ts';
import { OBSERVATION_WIRINGS, wiringsOf } from '../../framework/tracking/observation-wirings.ts';
import { estimateAdjustment, planAdjustment, runAdjustment } from '../../framework/tracking/plan.ts';
import { adjustmentFindings } from '../../framework/tracking/results.ts';
import type { Tracked } from '../../framework/tracking/selection.ts';
import { adjustmentSettings, arcHoursSetting } from '../../framework/tracking/settings.ts';

/** Witte 1971, §5. */
const USUAL_DEGREE = 7;
const CUBATURES = { gauss: 'Gauss cubature', morrison: "Morrison's three-zone scheme" };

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
  arcHours: arcHoursSetting(
    OBSERVATION_WIRINGS.map(({ layerArcHours, noun }) => `${layerArcHours} h for ${noun}s`).join(', '),
  ),
  ...solutionSettings.shape,
  cubature: setting(z.enum(['gauss', 'morrison']).default('gauss'), {
    label: 'Cubature',
    help: 'morrison: point masses, Taylor series and singularity matching, by distance.',
    group: 'Layer',
  }),
  ...adjustmentSettings.shape,
});

function chooseBlocks(inputs: Inputs, given: string | undefined): { name: string; blocks: readonly Block[] } {
  const name = given ?? inputs.list('blocks').at(-1)?.name ?? '1640';
  const standard =
    given !== undefined || inputs.list('blocks').length === 0
      ? fromSetting('blocks', () => blocksOfLayout(name))
      : null;
  if (!standard && !inputs.find(['blocks'], name)) {
    throw new UsageError(
      `The blocks (${mention('blocks')}) must be 104, 410 or 1640, a size such as 7.5deg, or a set of blocks in the project; not ${name}.`,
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
  answer: (outcome) =>
    fitAnswer(say`The orbits and a layer of ${countOf(outcome.summary.blocks, 'block')} fit`, outcome),
  nextSteps: (outcome) => [mapModel(outcome), compareStations(outcome)],
  hasArcs: true,
  plan(inputs, settings) {
    const field = referenceField(inputs, settings, USUAL_DEGREE);
    const { name, blocks } = chooseBlocks(inputs, settings.blocks);
    const solution = planSolution(inputs, settings, blocks, field, CUBATURES[settings.cubature]);
    const { damping, constraints } = solution;
    const arcHours = (tracked: Tracked): number =>
      settings.arcHours ?? min(wiringsOf(tracked), ({ layerArcHours }) => layerArcHours);
    const extra = { layer: { blocks, scheme: settings.cubature }, damping, constraints };
    const first = planAdjustment(inputs, settings, field.used, arcHours, extra);
    if (first.problem.arcs.every(({ held }) => held))
      throw new InputError(
        'Every orbit is held, so nothing senses the layer. A layer needs longer spans of data, with orbits adjusted.',
      );
    const day = mean(
      first.problem.arcs,
      ({ orientation, duration }) => modifiedJulianDate(orientation.origin) + duration / DAY / 2,
    );

    return {
      chosen: { ...first.choices.used, ...solution.chosen, blocks: name },
      estimate: (workers) => solution.estimate(estimateAdjustment(first, workers)),
      async run(context) {
        const tracking = await splitAtManoeuvres(first, context);
        const workspace = new Workspace();
        const { problem, network } = tracking;
        const { means, findings } = solution.observe(workspace, network.unknowns.length, day);
        const plan = {
          ...tracking,
          problem: { ...problem, constraints: [...problem.constraints, ...means] },
        };
        const adjustment = await runAdjustment(plan, workspace, context);
        context.progress('Coefficients and maps', 0);
        return adjustmentFindings(plan, adjustment, await findings(adjustment));
      },
    };
  },
};
