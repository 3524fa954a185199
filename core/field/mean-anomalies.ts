import { GRAVITATIONAL_CONSTANT } from '../earth/constants.ts';
import type { Ellipsoid } from '../earth/ellipsoid.ts';
import { innerProduct, multiplyAdd } from '../numeric/dense.ts';
import { gaussLegendre } from '../numeric/quadrature.ts';
import { sum } from '../numeric/statistics.ts';
import { rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import { blockArea, type Block } from './blocks.ts';
import type { FieldPoint } from './field-points.ts';
import { applyFunctional } from './functionals.ts';
import { harmonicCount, harmonicIndex, toDegree, type GravityModel } from './harmonics.ts';
import { blockHarmonics } from './layer-harmonics.ts';
import { disturbingHarmonics, type NormalField } from './normal-field.ts';
import { planSynthesis, synthesiseHere } from './synthesis-plan.ts';

// Gravity anomalies as means over blocks, in the spherical approximation.

const UNIT_SPHERE: Ellipsoid = { semimajorAxis: 1, eccentricitySquared: 0 };
/** The layer's potential is expanded this far. It gives 3/(2n + 1) of the anomaly of degree n, so what is cut off is under 2.5 % of the rest. */
const POTENTIAL_DEGREE = 60;
const NORMAL_DEGREE = 8;
const MEANS_AT_ONCE = 500;
const TURN = 2 * Math.PI;

/** The block over which a point's value is the mean. */
export function blockOfMean({ latitude, longitude, height, blockSize }: FieldPoint): Block {
  const half = blockSize! / 2;
  return {
    south: Math.max(-Math.PI / 2, latitude - half),
    north: Math.min(Math.PI / 2, latitude + half),
    west: longitude - half,
    east: longitude + half,
    height: height ?? 0,
    density: 0,
  };
}

/** The share of the area of `mean` that lies in `block`. */
export function shareIn(mean: Block, block: Block): number {
  const [south, north] = [Math.max(mean.south, block.south), Math.min(mean.north, block.north)];
  if (north <= south) return 0;
  const [width, blockWidth] = [mean.east - mean.west, block.east - block.west];
  const start = (((block.west - mean.west) % TURN) + TURN) % TURN;
  const common =
    Math.max(0, Math.min(width - start, blockWidth)) +
    Math.max(0, Math.min(width, start + blockWidth - TURN));
  return (
    ((Math.sin(north) - Math.sin(south)) / (Math.sin(mean.north) - Math.sin(mean.south))) * (common / width)
  );
}

/** The integral of each spherical harmonic over each block, divided by 2n + 1. */
function surfaceIntegrals(workspace: Workspace, blocks: readonly Block[]): Matrix {
  const flat = blocks.map((block) => ({ ...block, height: 0 }));
  const data = workspace.copy(
    blockHarmonics(flat, POTENTIAL_DEGREE, { gm: GRAVITATIONAL_CONSTANT, radius: 1 }, UNIT_SPHERE),
  );
  return { rows: data.length / blocks.length, columns: blocks.length, stride: blocks.length, data };
}

/** The mean of each spherical harmonic over each block. */
function surfaceMeans(workspace: Workspace, blocks: readonly Block[]): Matrix {
  const means = surfaceIntegrals(workspace, blocks);
  const areas = blocks.map((block) => blockArea(block, UNIT_SPHERE));
  for (const first of [0, harmonicCount(POTENTIAL_DEGREE)]) {
    for (let degree = 0; degree <= POTENTIAL_DEGREE; degree++) {
      for (let index = harmonicIndex(degree, 0); index < harmonicCount(degree); index++) {
        const row = rowOf(means, first + index);
        for (let block = 0; block < row.length; block++) row[block] *= (2 * degree + 1) / areas[block];
      }
    }
  }
  return means;
}

/**
 * For each mean, the anomaly that 1 kg/m² on each block gives just outside the layer. There the attraction is
 * 2πGσ + T/2R, of which the first term is the jump at the surface, so that Δg = 2πGσ - 3T/2R.
 */
export function layerAnomalies(
  workspace: Workspace,
  means: readonly Block[],
  blocks: readonly Block[],
): Float64Array[] {
  return workspace.scope(() => {
    const integrals = surfaceIntegrals(workspace, blocks);
    const rows: Float64Array[] = [];
    for (let first = 0; first < means.length; first += MEANS_AT_ONCE) {
      const some = means.slice(first, first + MEANS_AT_ONCE);
      workspace.scope(() => {
        const potentials = workspace.matrix(some.length, blocks.length);
        multiplyAdd(workspace, potentials, surfaceMeans(workspace, some), integrals, { transposeA: true });
        for (const [row, mean] of some.entries()) {
          rows.push(
            rowOf(potentials, row).map(
              (potential, block) =>
                GRAVITATIONAL_CONSTANT * (TURN * shareIn(mean, blocks[block]) - 1.5 * potential),
            ),
          );
        }
      });
    }
    return rows;
  });
}

/** A model's anomalies against a normal field, as means over blocks at their heights. */
export function modelAnomalies(
  workspace: Workspace,
  means: readonly Block[],
  model: GravityModel,
  normal: NormalField,
): number[] {
  const rules = means.map(({ south, north, west, east, height }) => {
    const { nodes, weights } = gaussLegendre(2 + Math.ceil((model.degree * (east - west)) / 3));
    return nodes.flatMap((along, row) =>
      nodes.map((across, column) => {
        const latitude = south + ((north - south) * (along + 1)) / 2;
        const longitude = west + ((east - west) * (across + 1)) / 2;
        return { latitude, longitude, height, weight: weights[row] * weights[column] * Math.cos(latitude) };
      }),
    );
  });
  const places = rules.flat();
  const column = (name: 'latitude' | 'longitude' | 'height'): Float64Array =>
    Float64Array.from(places, (place) => place[name]);
  const sites = { latitude: column('latitude'), longitude: column('longitude'), height: column('height') };
  // The normal field has zonal terms beyond the end of a short model, and they are part of the difference.
  const degree = Math.max(model.degree, NORMAL_DEGREE);
  const harmonics = disturbingHarmonics(toDegree(model, degree), normal, { lowestDegree: 0, degree });
  const frame = 'geocentric';
  const derivatives = synthesiseHere(
    workspace,
    planSynthesis({ harmonics, ellipsoid: normal, order: 1, frame, sites }),
  );
  const values = applyFunctional('anomaly', derivatives, sites, normal, frame);
  let next = 0;
  return rules.map((rule) => {
    const weights = rule.map(({ weight }) => weight);
    return innerProduct(weights, values.subarray(next, (next += rule.length))) / sum(weights);
  });
}
