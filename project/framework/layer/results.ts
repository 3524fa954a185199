import { range } from 'd3-array';
import type { SolvedLayer } from '../../../core/adjustment/solved-layer.ts';
import type { Block } from '../../../core/field/blocks.ts';
import { compareBand } from '../../../core/field/comparison.ts';
import { synthesisePiece, type SynthesisPool } from '../../../core/field/synthesis-plan.ts';
import { convertModel, toDegree, type GravityModel, type Harmonics } from '../../../core/field/harmonics.ts';
import { NORMAL_FIELDS } from '../../../core/field/normal-field.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import { formatNumber, tabulate, whole } from '../../../presentation/table.ts';
import { BLOCK_VIEW_COLUMNS } from '../../views/blocks.ts';
import { metres, unitColumn } from '../results/columns.ts';
import { blockMap, lineChart, worldMap } from '../results/figures.ts';
import { fact, type Findings } from '../results/findings.ts';
import { coefficientTable, comparisonColumns, GEOID_AXIS, worldGrids } from '../results/harmonics.ts';

/** In degrees. */
const GRID_STEP = 2;
/** The headline correlation covers this many degrees above the reference field. */
const HEADLINE_DEGREES = 8;

const densities = unitColumn('kg/m²', { decimals: 2 });

/** `start` holds the blocks before the adjustment. */
export async function layerFindings(
  workspace: Workspace,
  start: readonly Block[],
  { blocks, sigmas, own }: SolvedLayer,
  reference: GravityModel,
): Promise<Findings> {
  // The pool of a cluster takes only arcs, and that of `combine` is not worth starting.
  const here: SynthesisPool = {
    synthesisePiece: (piece) => Promise.resolve(synthesisePiece(workspace, piece)),
  };
  const [geoid, anomaly] = await worldGrids(here, own, NORMAL_FIELDS.GRS80, GRID_STEP, [
    ['height-anomaly', 'geoid', 'Geoid height of the layer'],
    ['anomaly', 'anomaly', 'Gravity anomaly of the layer'],
  ]);
  const table = tabulate('blocks', 'Blocks', blocks, [
    ...BLOCK_VIEW_COLUMNS.map((column) => ({ ...column, write: undefined })),
    densities('sigma', 'σ density', (_, index) => sigmas[index]),
    densities('start', 'Start density', (_, index) => start[index].density),
  ]);
  return {
    headline: [fact('Blocks', String(blocks.length))],
    sections: [
      {
        title: 'Layer',
        text: `The layer carries what ${reference.name} to degree ${reference.degree} leaves out. Geoid and anomalies come from its coefficients to degree ${own.degree}, on the ellipsoid.`,
        figures: [
          blockMap('Densities', table, 'density'),
          blockMap('Errors of the densities', table, 'sigma'),
          worldMap('Geoid of the layer', { kind: 'grid', grid: geoid }),
          worldMap('Gravity anomalies of the layer', { kind: 'grid', grid: anomaly }),
        ],
        longTables: [table],
      },
    ],
    products: [{ kind: 'blocks', records: blocks }],
  };
}

/** The whole field against the model `compared`. The reference field ends at `referenceDegree`. */
export function coefficientFindings(
  { own, total }: SolvedLayer,
  referenceDegree: number,
  compared: GravityModel,
): Findings {
  const other = convertModel(toDegree(compared, Math.min(total.degree, compared.degree)), total);
  const errors = { ...total, ...total.errors! };
  const sizeOf = (field: Harmonics, degree: number): number =>
    compareBand(field, field, degree, degree).first;
  const table = tabulate('degrees', 'Geoid height by degree', range(2, total.degree + 1), [
    whole('degree', 'Degree', (degree) => degree),
    metres('solution', 'This solution', (degree) => sizeOf(total, degree)),
    metres('sigma', 'Formal error', (degree) => sizeOf(errors, degree)),
    ...comparisonColumns(metres, total, other),
  ]);
  const curves = ['solution', 'model', 'difference', 'sigma'];
  const lowest = referenceDegree + 1;
  const highest = Math.min(referenceDegree + HEADLINE_DEGREES, own.degree, other.degree);
  const correlation = lowest <= highest ? compareBand(total, other, lowest, highest).correlation : NaN;
  return {
    summary: { correlation },
    headline: [
      Number.isFinite(correlation) &&
        fact(`Correlation, degrees ${lowest} to ${highest}`, formatNumber(correlation, 4)),
    ],
    sections: [
      {
        title: 'Coefficients',
        text: `The reference field plus the layer, against ${other.name}. Each degree is given as the RMS of its geoid heights.`,
        figures: [
          lineChart('Signal and error by degree', table, 'degree', curves, GEOID_AXIS),
          lineChart('Correlation by degree', table, 'degree', ['correlation']),
        ],
        tables: [table],
        longTables: [coefficientTable(total, errors)],
      },
    ],
    products: [{ kind: 'model', records: [total] }],
  };
}
