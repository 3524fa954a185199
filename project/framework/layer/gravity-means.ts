import { z } from 'zod';
import type { GlobalAdjustment } from '../../../core/adjustment/adjust.ts';
import { GRAVITY_GROUP, type MeanAnomaly } from '../../../core/adjustment/constraints.ts';
import { DEGREE, MILLIGAL } from '../../../core/earth/constants.ts';
import type { Block } from '../../../core/field/blocks.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { blockOfMean, shareIn } from '../../../core/field/mean-anomalies.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { rootMeanSquare, sum } from '../../../core/numeric/statistics.ts';
import { pointLikeness } from '../../../core/repeats/field.ts';
import { formatNumber, tabulate, text, whole } from '../../../presentation/table.ts';
import type { Dataset } from '../../store/datasets.ts';
import { countOnce } from '../count-once.ts';
import type { Inputs } from '../inputs.ts';
import type { Estimate } from '../method.ts';
import { degrees, milligals, unitless } from '../results/columns.ts';
import { blockMap, histogram } from '../results/figures.ts';
import { fact, type Findings } from '../results/findings.ts';
import { isNone, nameSetting, setting } from '../settings.ts';

export const meanSettings = z.object({
  gravity: nameSetting({
    label: 'Gravity means',
    help: 'Sets of anomalies on GRS80 whose points have a block size, separated by commas; or none.',
    automatic: 'all means of 1° or more',
    source: ['anomaly'],
    suggestions: ['none'],
    isList: true,
  }),
  gravitySigma: setting(z.number().positive().default(5), {
    label: 'Gravity mean error',
    unit: 'mGal',
    help: 'For means that state none. A variance component scales the errors of all.',
    needs: { setting: 'gravity' },
  }),
});

export interface GravityMean extends MeanAnomaly {
  readonly dataset: string;
  readonly name: string;
}

/** Smaller blocks belong to a regional survey, whose detail no layer can follow. */
const SMALLEST_AUTOMATIC_SIZE = 0.999 * DEGREE;
/** Means times blocks: 0.3 GB. */
const MOST_FACTORS = 4e7;

function meansOf(inputs: Inputs, named: readonly Dataset[]): { dataset: Dataset; points: FieldPoint[] }[] {
  const isNamed = named.length > 0;
  const smallest = isNamed ? 0 : SMALLEST_AUTOMATIC_SIZE;
  const sets = [...new Set(isNamed ? named : inputs.list('anomaly'))].map((dataset) => {
    let all = 0;
    const records = inputs.read('anomaly', [dataset], ({ blockSize, value }) => {
      if (blockSize) all++;
      return !!blockSize && blockSize > smallest && value !== null;
    });
    const used = records.filter(({ excluded }) => !excluded).length;
    if (isNamed && used === 0)
      throw new InputError(
        `${dataset.name} has no block means in use. A mean needs its block's size, in a column "size".`,
      );
    if (all > 0 && used < dataset.count)
      inputs.warn(
        `Left out ${counted(dataset.count - used, 'point')} of ${dataset.name}: excluded, or not means${isNamed ? '' : ' of 1° or more'}.`,
      );
    return { dataset, records };
  });
  return countOnce<FieldPoint>(inputs, sets, { likeness: pointLikeness('anomaly'), noun: 'mean' }).map(
    (points, place) => ({
      dataset: sets[place].dataset,
      points: points.filter(({ excluded }) => !excluded),
    }),
  );
}

/** The block means that the settings ask for, where the layer lies beneath them. */
export function chooseMeans(
  inputs: Inputs,
  { gravity, gravitySigma }: z.output<typeof meanSettings>,
  blocks: readonly Block[],
): GravityMean[] {
  if (isNone(gravity)) return [];
  const named = inputs.named(['anomaly'], gravity, 'set of anomalies');
  const means = meansOf(inputs, named).flatMap(({ dataset, points }) => {
    const unweighted = points.filter(({ sigma }) => !sigma).length;
    if (unweighted > 0)
      inputs.warn(
        `${gravitySigma} mGal was taken as the error of ${counted(unweighted, 'mean')} of ${dataset.name} without one.`,
      );
    return points.map((point): GravityMean => ({
      dataset: dataset.name,
      name: point.name,
      block: blockOfMean(point),
      value: point.value!,
      sigma: point.sigma || gravitySigma * MILLIGAL,
    }));
  });
  if (means.length * blocks.length > MOST_FACTORS)
    throw new InputError(
      `There are ${counted(means.length, 'gravity mean')}, and with ${counted(blocks.length, 'block')} the limit is ${counted(Math.floor(MOST_FACTORS / blocks.length), 'mean')}. Average them over larger blocks, or leave them out (${mention('gravity', 'none')}).`,
    );
  const covered = means.filter(({ block: mean }) => sum(blocks, (block) => shareIn(mean, block)) >= 0.5);
  if (covered.length < means.length)
    inputs.warn(
      `Left out ${counted(means.length - covered.length, 'gravity mean')} mostly outside the layer.`,
    );
  return covered;
}

/** In seconds for each mean and squared number of blocks, over all the solutions of a run. */
const PRODUCT_SECONDS = 1.5e-9;

export function withMeans(tracking: Estimate, means: number, blocks: number): Estimate {
  const { seconds, bytes, size } = tracking;
  return {
    ...tracking,
    seconds: seconds + PRODUCT_SECONDS * means * blocks ** 2,
    bytes: bytes + 16 * means * blocks,
    size: means > 0 ? `${size} Also ${counted(means, 'gravity mean')}.` : size,
  };
}

/** The `equations` of the means are the last of the adjustment's constraints. */
export function gravityFindings(
  means: readonly GravityMean[],
  equations: readonly { readonly known: number }[],
  { constraints, constraintSigmas }: GlobalAdjustment,
): Findings {
  if (means.length === 0) return {};
  const rows = constraints.slice(-means.length).map(({ residual, redundancy }, row) => ({
    ...means[row],
    reference: equations[row].known,
    residual,
    redundancy,
  }));
  const signal = rootMeanSquare(rows, ({ value, reference }) => value - reference);
  const rms = rootMeanSquare(rows, ({ residual }) => residual);
  const factor = constraintSigmas.get(GRAVITY_GROUP) ?? 1;
  const shown = (value: number): string => `${formatNumber(value / MILLIGAL, 3)} mGal`;
  const table = tabulate('gravity', 'Gravity means', rows, [
    whole('mean', 'Mean', (_, index) => index + 1),
    text('set', 'Data set', ({ dataset }) => dataset),
    text('id', 'Name', ({ name }) => name),
    degrees('south', 'South', ({ block }) => block.south),
    degrees('north', 'North', ({ block }) => block.north),
    degrees('west', 'West', ({ block }) => block.west),
    degrees('east', 'East', ({ block }) => block.east),
    milligals('value', 'Observed', ({ value }) => value),
    milligals('sigma', 'Stated σ', ({ sigma }) => sigma),
    milligals('reference', 'Reference field', ({ reference }) => reference),
    milligals('layer', 'Layer', ({ value, reference, residual }) => value - reference - residual),
    milligals('residual', 'Residual', ({ residual }) => residual),
    unitless('redundancy', 'Redundancy', ({ redundancy }) => redundancy, 3),
  ]);
  return {
    summary: { gravityMeans: rows.length, gravitySignal: signal, gravityRms: rms, gravityFactor: factor },
    headline: [fact('Gravity means RMS', shown(rms))],
    conventions: {
      'Gravity means':
        "Free-air anomalies on GRS80 in the spherical approximation, with the difference in GM. The layer's share is taken just outside it.",
    },
    sections: [
      {
        title: 'Gravity means',
        text: `The means differ from the reference field by ${shown(signal)} RMS, and from that plus the layer by ${shown(rms)}. Their stated errors were multiplied by ${formatNumber(factor, 3)}, which includes what blocks of constant density cannot follow.`,
        figures: [
          blockMap('Observed means', table, 'value'),
          blockMap('Residuals of the means', table, 'residual'),
          histogram('Spread of the residuals of the means', table, 'residual'),
        ],
        longTables: [table],
      },
    ],
  };
}
