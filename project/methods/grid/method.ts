import { z } from 'zod';
import { nodeAt } from '../../../core/geoid/lattice.ts';
import { mention } from '../../../core/input-error.ts';
import { quantity as measured, text, whole } from '../../../presentation/table.ts';
import { fillCells } from '../../framework/cells/fill.ts';
import { cellPlaces } from '../../framework/cells/layout.ts';
import { chosenCells, estimateCells, planCells, type CellsPlan } from '../../framework/cells/plan.ts';
import { cellResults } from '../../framework/cells/results.ts';
import { cellSetting, gravitySettings, griddingSettings } from '../../framework/cells/settings.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { pickPlaces, type Places } from '../../framework/field/places.ts';
import { checkTableSize, predictionResults, withDetails } from '../../framework/field/prediction-results.ts';
import { GRID_HELP, layoutOf } from '../../framework/field/targets.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Method, MethodResult, RunContext } from '../../framework/method.ts';
import { nameSetting, setting, UsageError } from '../../framework/settings.ts';

const gridSettings = z.object({
  ...gravitySettings.shape,
  quantity: setting(z.enum(['anomaly', 'disturbance', 'bouguer']).optional(), {
    label: 'Quantity',
    help: 'Of the block means.',
    automatic: 'disturbance if all the data are, else anomaly',
  }),
  grid: nameSetting({
    label: 'Centres of the blocks',
    help: GRID_HELP,
    automatic: 'blocks over the observations',
  }),
  cell: cellSetting,
  ...griddingSettings.shape,
});

type GridQuantity = NonNullable<z.output<typeof gridSettings>['quantity']>;

/** Cubature evaluates the model and the terrain at least this many times in each block. */
const NODES_A_BLOCK = 4;

function countsIn({ layout, observed, gaps }: CellsPlan): Uint32Array {
  const counts = new Uint32Array(gaps.length);
  for (const { points } of observed)
    for (const { latitude, longitude } of points) counts[nodeAt(layout, latitude, longitude)]++;
  return counts;
}

async function runGrid(
  inputs: Inputs,
  plan: CellsPlan,
  quantity: GridQuantity,
  blocks: Places,
  context: RunContext,
): Promise<MethodResult> {
  const cells = await fillCells(inputs, plan, [], context);
  const { means, sigma, sources } = cells;
  const hasTerrain = plan.terrain.hasEffects;
  // Terrain effects are dear, so gaps are spared them. Without terrain, the whole grid is quicker.
  const rows = [...means.keys()].filter((node) => !hasTerrain || !Number.isNaN(means[node]));
  const [known] = await cells.field.evaluate(quantity, hasTerrain ? pickPlaces(blocks, rows) : blocks);
  const [model, terrain] = [known.model, known.terrain].map((values) => {
    const spread = new Float64Array(means.length).fill(NaN);
    rows.forEach((node, index) => (spread[node] = values[index]));
    return spread;
  });
  const value = means.map((mean, node) => mean + model[node] + terrain[node]);
  const counts = countsIn(plan);
  const predicted = withDetails({ component: quantity, value, sigma, model, terrain }, hasTerrain, [
    { name: 'residual', label: 'Residual', values: means },
  ]);
  const statusOf = (node: number): string =>
    sources?.[node] ?? (Number.isNaN(means[node]) ? 'gap' : counts[node] > 0 ? 'observed' : 'filled');
  const own = predictionResults(blocks, [predicted], {
    text: `Each value is the mean over the block about its node, with the model${hasTerrain ? ' and the terrain' : ''} restored. Gaps are left empty. The errors are those of the residual's mean.`,
    heights: `A block's height is the ${plan.terrain.model() ? "terrain's mean" : 'mean of the stations around it'}.`,
    withErrorMap: true,
    columns: [
      whole('count', 'Points', (_, node) => counts[node]),
      text('source', 'Source', (_, node) => statusOf(node)),
      measured('size', 'Block size', '°', ({ blockSize }) => inDegrees(blockSize!), { detail: true }),
    ],
  });
  const steps = cellResults(inputs, plan, cells);
  const records = blocks.points.flatMap((block, node) =>
    Number.isNaN(value[node]) ? [] : [{ ...block, value: value[node], sigma: sigma[node] }],
  );
  return {
    summary: { ...own.summary, ...steps.summary },
    headline: [
      ...own.headline,
      { label: 'Gaps', value: (value.length - records.length).toLocaleString('en-US') },
      ...steps.headline,
    ],
    conventions: steps.conventions,
    sections: [{ ...own.section, title: 'Block means' }, ...steps.chapters.map(({ section }) => section)],
    parts: [own, ...steps.chapters].flatMap(({ parts }) => parts),
    products: quantity === 'bouguer' ? [] : [{ kind: quantity, records }],
  };
}

export const grid: Method<typeof gridSettings> = {
  name: 'grid',
  title: 'Block means',
  description:
    'Brings scattered gravity to block means with errors, by collocation or by a surface fit. Gaps stay marked.',
  settings: gridSettings,
  plan(inputs, settings) {
    if (settings.grid !== undefined && settings.cell !== undefined)
      throw new UsageError(
        `Give the blocks (${mention('grid')}) or only their size (${mention('cell')}), not both.`,
      );
    const plan = planCells(inputs, settings, {
      component: settings.quantity === 'bouguer' ? 'anomaly' : settings.quantity,
      layout: settings.grid === undefined ? undefined : layoutOf(inputs, settings.grid),
      isResult: true,
    });
    const quantity = settings.quantity ?? plan.component;
    const blocks = cellPlaces(plan.layout, plan.cells.sites.height, plan.layout.latitudeStep);
    checkTableSize(blocks, quantity, 6);
    return {
      chosen: { ...chosenCells(plan), quantity, ...(settings.grid !== undefined && { cell: undefined }) },
      estimate: (workers) => estimateCells(plan, new Array<Places>(NODES_A_BLOCK).fill(blocks), workers),
      run: (context) => runGrid(inputs, plan, quantity, blocks, context),
    };
  },
};
