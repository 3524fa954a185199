import { combineNormals } from '../../../core/adjustment/combination.ts';
import { placeNormals } from '../../../core/adjustment/placement.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { mean, sum } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { middleDay, type SeenLayer } from '../../../core/tracking/stored-normals.ts';
import { countOf, say, sentence } from '../../framework/answer.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { planSolution, type LayerSolution } from '../../framework/layer/solution.ts';
import type { Estimate, Method } from '../../framework/method.ts';
import { compareStations, mapModel } from '../../framework/tracking/answer.ts';
import { referenceField } from '../../framework/tracking/forces.ts';
import { referenceOf } from '../../framework/tracking/kept-normals.ts';
import { globalProblem, PRODUCT_RATE } from '../../framework/tracking/plan.ts';
import { comparedStations } from '../../framework/tracking/station-results.ts';
import { chooseArcs, type ListedArc } from './arc-choice.ts';
import { commonLayer, commonNetwork, placeInNetwork, warnOfFarStations } from './placement.ts';
import { combinationFindings } from './results.ts';
import { combineSettings, type CombineSettings } from './settings.ts';

const USUAL_SOLUTIONS = 10;

function planLayer(
  inputs: Inputs,
  settings: CombineSettings,
  { blocks, reference }: SeenLayer,
): LayerSolution {
  const { model = reference.name, degree = reference.degree } = settings;
  const field = referenceField(inputs, { model, degree }, degree);
  if (referenceOf(field.used).checksum !== reference.checksum)
    throw new InputError(
      `The normals were formed over ${reference.name} to degree ${reference.degree} as it was then, and ${field.used.name} to degree ${degree} is another field. Name that one with ${mention('model')}.`,
    );
  return planSolution(inputs, settings, blocks, field);
}

function estimateCombination(arcs: readonly ListedArc[], size: number): Estimate {
  const stored = sum(arcs, ({ root }) => root.length);
  const groups = new Set(arcs.map(({ sums }) => sums.group)).size;
  return {
    seconds: 1 + (stored * size + 2 * USUAL_SOLUTIONS * size ** 3) / PRODUCT_RATE + stored * 2e-7,
    bytes: 2e8 + 12 * stored + 8 * (6 + groups / 2) * size ** 2,
    size: `The normals of ${counted(arcs.length, 'arc')}, with ${counted(size, 'global unknown')}.`,
  };
}

export const combine: Method<typeof combineSettings> = {
  name: 'combine',
  title: 'Combination of normals',
  description:
    'Solves for stations and a layer from the normals that orbit and layer runs kept, adding, dropping or reweighting arcs without integrating them again.',
  settings: combineSettings,
  answer: ({ summary, shown }) =>
    sentence(
      say`The normals of ${countOf(summary.arcs, 'arc')} combine with a variance factor of ${shown(/^Variance factor/)}`,
      say`, for a layer of ${countOf(summary.blocks, 'block')}`,
    ),
  nextSteps: (outcome) => [mapModel(outcome), compareStations(outcome)],
  plan(inputs, settings) {
    const listed = chooseArcs(inputs, settings);
    const arcs = listed.filter(({ weight }) => weight > 0);
    const network = commonNetwork(inputs, settings, arcs);
    const layer = commonLayer(inputs, arcs);
    const solution = layer && planLayer(inputs, settings, layer);
    const blocks = layer?.blocks ?? [];
    const base = globalProblem(network, blocks, solution);
    const { unknowns } = base;
    if (unknowns.length === 0)
      throw new InputError(
        `Every station is fixed, and these normals have no layer, so there is nothing to solve for. Try ${mention('stations', 'free')}.`,
      );
    const comparison = comparedStations(inputs, settings.compareStations);
    const dropped = listed.flatMap(({ weight }, place) => (weight > 0 ? [] : place + 1));
    const estimate = estimateCombination(arcs, unknowns.length);

    return {
      chosen: {
        runs: inputs.namesRead('normals'),
        drop: dropped.join(', ') || undefined,
        ...solution?.chosen,
      },
      estimate: () => solution?.estimate(estimate) ?? estimate,
      async run({ progress, obeyCancellation }) {
        const workspace = new Workspace();
        const firstColumn = network.unknowns.length;
        const observed = solution?.observe(workspace, firstColumn, mean(arcs, middleDay));
        const problem = {
          ...base,
          constraints: [...base.constraints, ...(observed?.means ?? [])],
          keepsConstraintSigmas: !settings.varianceComponents,
        };
        const placed = arcs.map((arc) =>
          placeNormals(arc, (seen) => placeInNetwork(network, seen), blocks, firstColumn),
        );
        const combination = await combineNormals(workspace, problem, placed, {
          estimatesComponents: settings.varianceComponents,
          progress: (stage, fraction) => (progress(stage, fraction), obeyCancellation()),
        });
        progress('Results', 0);
        warnOfFarStations(inputs, arcs, network, combination.offsets);
        const plan = { inputs, settings, network, comparison, problem, arcs: listed };
        return combinationFindings(plan, combination, await observed?.findings(combination));
      },
    };
  },
};
