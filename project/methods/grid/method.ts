import { z } from 'zod';
import { nodesOf } from '../../../core/geoid/lattice.ts';
import { scattered, totalOf } from '../../../core/numeric/arrays.ts';
import { countGaps } from '../../../core/numeric/statistics.ts';
import { text, whole } from '../../../presentation/table.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { readGravity } from '../../framework/cells/gravity.ts';
import { cellPlaces } from '../../framework/cells/layout.ts';
import { planCells } from '../../framework/cells/plan.ts';
import { cellProduct, describedCentres } from '../../framework/cells/results.ts';
import { runOnCells } from '../../framework/cells/run.ts';
import {
  cellSetting,
  centresSetting,
  gravitySettings,
  griddingSettings,
} from '../../framework/cells/settings.ts';
import { fieldAnswer, publishGrid } from '../../framework/field/answer.ts';
import { evaluationWork } from '../../framework/field/estimate.ts';
import { joinSites, pickPlaces, type Places } from '../../framework/field/places.ts';
import {
  checkTableSize,
  detail,
  knownDetails,
  predictionResults,
} from '../../framework/field/prediction-results.ts';
import type { Method } from '../../framework/method.ts';
import { degrees } from '../../framework/results/columns.ts';
import { fact, merge, type Findings } from '../../framework/results/findings.ts';
import { setting } from '../../framework/settings.ts';

const gridSettings = z.object({
  ...gravitySettings.shape,
  quantity: setting(z.enum(['anomaly', 'disturbance', 'bouguer']).optional(), {
    label: 'Quantity',
    help: 'What the blocks hold the means of.',
    automatic: 'disturbance if all the data are, else anomaly',
  }),
  grid: centresSetting,
  cell: cellSetting,
  ...griddingSettings.shape,
});

type GridQuantity = NonNullable<z.output<typeof gridSettings>['quantity']>;

/** Cubature evaluates the model and the terrain at least this many times in each block. */
const NODES_A_BLOCK = 4;

async function blockMeanFindings(cells: Cells, quantity: GridQuantity, blocks: Places): Promise<Findings> {
  const { layout, observed, means, sources } = cells;
  const sigma = cells.withOffsetErrors?.(cells.component, blocks.sites, cells.sigma) ?? cells.sigma;
  const hasTerrain = cells.terrain.hasEffects;
  // Terrain effects are dear, so gaps are spared them. Without terrain, the whole grid is quicker.
  const rows = [...means.keys()].filter((node) => !hasTerrain || !Number.isNaN(means[node]));
  const [known] = await cells.field.evaluate(quantity, hasTerrain ? pickPlaces(blocks, rows) : blocks);
  const [model, terrain] = [known.model, known.terrain].map((all) => scattered(all, rows, means.length));
  const value = totalOf([means, model, terrain]);
  const counts = new Uint32Array(means.length);
  for (const node of nodesOf(layout, joinSites(observed))) counts[node]++;
  const details = [
    ...knownDetails({ ...known, model, terrain }, hasTerrain),
    detail('residual', 'Residual', means),
  ];
  const predicted = { component: quantity, value, sigma, details };
  const statusOf = (node: number): string =>
    sources?.[node] ?? (Number.isNaN(means[node]) ? 'gap' : counts[node] > 0 ? 'observed' : 'filled');
  const own = predictionResults(blocks, [predicted], {
    title: 'Block means',
    text: `Each value is the mean over the block about its node, with the model${hasTerrain ? ' and the terrain' : ''} restored. Gaps are left empty. The errors are those of the residual's mean.`,
    heights: `A block's height is the ${cells.terrain.model() ? "terrain's mean" : 'mean of the stations around it'}.`,
    withErrorMap: true,
    columns: [
      whole('count', 'Points', (_, node) => counts[node]),
      text('source', 'Source', (_, node) => statusOf(node)),
      degrees('size', 'Block size', ({ blockSize }) => blockSize, { decimals: undefined, detail: true }),
    ],
  });
  return merge(own, {
    described: describedCentres(cells),
    headline: [fact('Gaps', countGaps(value))],
    products: quantity === 'bouguer' ? [] : [cellProduct(quantity, blocks, predicted)],
  });
}

export const grid: Method<typeof gridSettings> = {
  name: 'grid',
  title: 'Block means',
  description:
    'Brings scattered gravity to block means with errors, by collocation or by a surface fit. Gaps stay marked.',
  settings: gridSettings,
  answer: fieldAnswer,
  nextSteps: (outcome) => [publishGrid(outcome)],
  plan(inputs, settings) {
    const plan = planCells(readGravity(inputs, settings), {
      component: settings.quantity === 'bouguer' ? 'anomaly' : settings.quantity,
      grid: settings.grid,
      isResult: true,
    });
    const quantity = settings.quantity ?? plan.component;
    const blocks = cellPlaces(plan.layout, plan.heights, plan.layout.latitudeStep);
    checkTableSize(blocks, quantity, 6);
    return runOnCells(plan, {
      chosen: { quantity },
      work: [evaluationWork(plan, new Array<Places>(NODES_A_BLOCK).fill(blocks))],
      solve: (cells) => blockMeanFindings(cells, quantity, blocks),
    });
  },
};
