import { range } from 'd3-array';
import type { GlobalAdjustment } from '../../../core/adjustment/adjust.ts';
import { DEGREE, MILLIGAL } from '../../../core/earth/constants.ts';
import type { Block } from '../../../core/field/blocks.ts';
import { compareBand } from '../../../core/field/comparison.ts';
import { applyFunctional } from '../../../core/field/functionals.ts';
import { gridSites, synthesiseGrid } from '../../../core/field/grid-synthesis.ts';
import {
  convertModel,
  harmonicCount,
  harmonicIndex,
  toDegree,
  type GravityModel,
} from '../../../core/field/harmonics.ts';
import { blockHarmonics } from '../../../core/field/layer-harmonics.ts';
import { NORMAL_FIELDS } from '../../../core/field/normal-field.ts';
import { columnSquares, innerProduct, propagateVariances } from '../../../core/numeric/dense.ts';
import { part, rowOf, type Matrix, type Workspace } from '../../../core/numeric/workspace.ts';
import type { Figure, Section } from '../../../presentation/figures.ts';
import {
  formatNumber,
  quantity,
  tabulate,
  whole,
  type Grid,
  type Table,
} from '../../../presentation/table.ts';
import { BLOCK_VIEW_COLUMNS } from '../../views/blocks.ts';
import type { MethodResult } from '../method.ts';

const GRID_STEP = 2;
/** The headline correlation covers this many degrees above the reference field. */
const HEADLINE_DEGREES = 8;

/** The layer's own coefficients, with the errors that the densities' covariance gives them. */
function layerField(
  workspace: Workspace,
  blocks: readonly Block[],
  root: Matrix,
  varianceScale: number,
  reference: GravityModel,
  degree: number,
): GravityModel {
  const count = harmonicCount(degree);
  const densities = blocks.map(({ density }) => density);
  return workspace.scope(() => {
    const perBlock = {
      rows: 2 * count,
      columns: blocks.length,
      stride: blocks.length,
      data: workspace.copy(blockHarmonics(blocks, degree, reference)),
    };
    const values = Float64Array.from({ length: 2 * count }, (_, row) =>
      innerProduct(densities, rowOf(perBlock, row)),
    );
    const errors = propagateVariances(workspace, perBlock, { ...root, data: workspace.copy(root.data) }).map(
      (cofactor) => Math.sqrt(varianceScale * cofactor),
    );
    const halves = (all: Float64Array): { cosine: Float64Array; sine: Float64Array } => ({
      cosine: all.slice(0, count),
      sine: all.slice(count),
    });
    return { ...reference, degree, ...halves(values), errors: halves(errors) };
  });
}

function layerGrids(workspace: Workspace, harmonics: GravityModel): Grid[] {
  const { GRS80 } = NORMAL_FIELDS;
  const layout = {
    south: -90 * DEGREE,
    west: -180 * DEGREE,
    latitudeStep: GRID_STEP * DEGREE,
    longitudeStep: GRID_STEP * DEGREE,
    rows: 180 / GRID_STEP + 1,
    columns: 360 / GRID_STEP + 1,
  };
  const derivatives = synthesiseGrid(workspace, {
    harmonics,
    ellipsoid: GRS80,
    layout,
    heights: 0,
    order: 1,
    frame: 'geocentric',
  });
  const [geoid, anomaly] = (['height-anomaly', 'anomaly'] as const).map((functional) =>
    applyFunctional(functional, derivatives, gridSites(layout, 0), GRS80, 'geocentric'),
  );
  const frame = { south: -90, west: -180, step: GRID_STEP, columns: layout.columns };
  return [
    { name: 'geoid', title: 'Geoid height of the layer', unit: 'm', ...frame, values: [...geoid] },
    {
      name: 'anomaly',
      title: 'Gravity anomaly of the layer',
      unit: 'mGal',
      ...frame,
      values: Array.from(anomaly, (value) => value / MILLIGAL),
    },
  ];
}

function coefficientTables(total: GravityModel, comparison: GravityModel, comparedDegree: number): Table[] {
  const errors = { ...total, ...total.errors! };
  const degrees = range(2, total.degree + 1).map((degree) => ({
    degree,
    ...compareBand(total, comparison, degree, degree),
    error: compareBand(errors, errors, degree, degree).first,
    isCompared: degree <= comparedDegree,
  }));
  const pairs = range(total.degree + 1).flatMap((degree) =>
    range(degree + 1).map((order) => ({ degree, order, index: harmonicIndex(degree, order) })),
  );
  const metres = { decimals: 3 };
  return [
    tabulate('degrees', 'Geoid height by degree', degrees, [
      whole('degree', 'Degree', ({ degree }) => degree),
      quantity('solution', 'This solution', 'm', ({ first }) => first, metres),
      quantity(
        'model',
        comparison.name,
        'm',
        ({ second, isCompared }) => (isCompared ? second : null),
        metres,
      ),
      quantity(
        'difference',
        'Difference',
        'm',
        ({ difference, isCompared }) => (isCompared ? difference : null),
        metres,
      ),
      quantity('sigma', 'Formal error', 'm', ({ error }) => error, metres),
      quantity(
        'correlation',
        'Correlation',
        '',
        ({ correlation, isCompared }) => (isCompared ? correlation : null),
        { decimals: 4 },
      ),
    ]),
    tabulate('coefficients', 'Harmonic coefficients', pairs, [
      whole('degree', 'Degree', ({ degree }) => degree),
      whole('order', 'Order', ({ order }) => order),
      quantity('c', 'C', '', ({ index }) => total.cosine[index]),
      quantity('s', 'S', '', ({ index }) => total.sine[index]),
      quantity('c-sigma', 'σ C', '', ({ index }) => errors.cosine[index]),
      quantity('s-sigma', 'σ S', '', ({ index }) => errors.sine[index]),
    ]),
  ];
}

function layerSections(reference: GravityModel, comparison: GravityModel, degree: number): Section[] {
  const blockMap = (title: string, value: string): Figure => ({
    kind: 'map',
    title,
    layers: [{ kind: 'blocks', table: 'blocks', value }],
  });
  const gridMap = (title: string, grid: string): Figure => ({
    kind: 'map',
    title,
    layers: [{ kind: 'grid', grid }],
  });
  return [
    {
      title: 'Layer',
      text: `The layer carries what ${reference.name} to degree ${reference.degree} leaves out. Geoid and anomalies come from its coefficients to degree ${degree}, on the ellipsoid.`,
      figures: [
        blockMap('Densities', 'density'),
        blockMap('Errors of the densities', 'sigma'),
        gridMap('Geoid of the layer', 'geoid'),
        gridMap('Gravity anomalies of the layer', 'anomaly'),
      ],
      tables: [],
      longTables: ['blocks'],
    },
    {
      title: 'Coefficients',
      text: `The reference field plus the layer, against ${comparison.name}. Each degree is given as the RMS of its geoid heights.`,
      figures: [
        {
          kind: 'line',
          title: 'Signal and error by degree',
          table: 'degrees',
          x: 'degree',
          y: ['solution', 'model', 'difference', 'sigma'],
          yLabel: 'Geoid height',
          logarithmic: true,
        },
        { kind: 'line', title: 'Correlation by degree', table: 'degrees', x: 'degree', y: ['correlation'] },
      ],
      tables: ['degrees'],
      longTables: ['coefficients'],
    },
  ];
}

export function layerResults(
  workspace: Workspace,
  adjustment: GlobalAdjustment,
  start: readonly Block[],
  fields: { reference: GravityModel; comparison: GravityModel },
  outputDegree: number,
): Pick<MethodResult, 'summary' | 'headline' | 'sections' | 'parts' | 'products'> {
  const { reference } = fields;
  const { offsets, varianceScale, dampingSigma } = adjustment;
  const first = offsets.length - start.length;
  // The root is lower triangular, so its last rows and columns alone give the covariance of the last unknowns.
  const root = part(adjustment.root, first, first, start.length, start.length);
  const sigmas = columnSquares(root).map((cofactor) => Math.sqrt(varianceScale * cofactor));
  const blocks = start.map((block, index) => ({ ...block, density: block.density + offsets[first + index] }));

  const own = layerField(workspace, blocks, root, varianceScale, reference, outputDegree);
  const degree = Math.max(outputDegree, reference.degree);
  const [padded, total] = [toDegree(own, degree), toDegree(reference, degree)];
  for (const kind of ['cosine', 'sine'] as const)
    padded[kind].forEach((value, index) => (total[kind][index] += value));
  const model = { ...total, errors: padded.errors };
  const comparison = toDegree(
    convertModel(toDegree(fields.comparison, Math.min(degree, fields.comparison.degree)), reference),
    degree,
  );

  const [lowest, highest] = [
    reference.degree + 1,
    Math.min(reference.degree + HEADLINE_DEGREES, outputDegree, fields.comparison.degree),
  ];
  const correlation = lowest <= highest ? compareBand(model, comparison, lowest, highest).correlation : NaN;
  const blockTable = tabulate('blocks', 'Blocks', blocks, [
    ...BLOCK_VIEW_COLUMNS.map((column) => ({ ...column, write: undefined })),
    quantity('sigma', 'σ density', 'kg/m²', (_, index) => sigmas[index], { decimals: 2 }),
    quantity('start', 'Start density', 'kg/m²', (_, index) => start[index].density, { decimals: 2 }),
  ]);
  return {
    summary: {
      blocks: blocks.length,
      densitySigma: dampingSigma > 0 ? dampingSigma : null,
      correlation: Number.isFinite(correlation) ? correlation : null,
    },
    headline: [
      { label: 'Blocks', value: String(blocks.length) },
      ...(Number.isFinite(correlation)
        ? [{ label: `Correlation, degrees ${lowest} to ${highest}`, value: formatNumber(correlation, 4) }]
        : []),
    ],
    sections: layerSections(reference, comparison, outputDegree),
    parts: [
      blockTable,
      ...coefficientTables(model, comparison, fields.comparison.degree),
      ...layerGrids(workspace, own),
    ],
    products: [
      { kind: 'model', records: [model] },
      { kind: 'blocks', records: blocks },
    ],
  };
}
