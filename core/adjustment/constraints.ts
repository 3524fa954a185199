import type { Block } from '../field/blocks.ts';
import { harmonicCount, harmonicIndex, type GravityModel, type Harmonics } from '../field/harmonics.ts';
import { blockHarmonics } from '../field/layer-harmonics.ts';
import { layerAnomalies, modelAnomalies } from '../field/mean-anomalies.ts';
import { NORMAL_FIELDS } from '../field/normal-field.ts';
import { innerProduct } from '../numeric/dense.ts';
import { subtract, type Vector3 } from '../numeric/vector.ts';
import type { StationMark } from '../tracking/observation-type.ts';
import type { Workspace } from '../numeric/workspace.ts';
import type { Tie } from '../tracking/station.ts';
import { helmertMotions, type HelmertParameter } from './helmert.ts';
import type { Constraint } from './problem.ts';

// Far below what tracking can determine, yet mild enough to leave the normal matrix its digits.
const COEFFICIENT_SIGMA = 3e-12;

/** The layer must not move the geocentre or the figure axis, nor, if `keepMass`, change GM. Witte 1971, §10. */
export function layerConstraints(
  blocks: readonly Block[],
  firstColumn: number,
  reference: Harmonics,
  keepMass: boolean,
): Constraint[] {
  const coefficients = blockHarmonics(blocks, 2, reference);
  const sine = harmonicCount(2);
  const rows = [
    harmonicIndex(1, 0),
    harmonicIndex(1, 1),
    sine + harmonicIndex(1, 1),
    harmonicIndex(2, 1),
    sine + harmonicIndex(2, 1),
    ...(keepMass ? [0] : []),
  ];
  const columns = blocks.map((_, block) => firstColumn + block);
  const densities = blocks.map(({ density }) => density);
  return rows.map((row) => {
    const factors = coefficients.subarray(row * blocks.length, (row + 1) * blocks.length);
    return { columns, factors, value: -innerProduct(factors, densities), sigma: COEFFICIENT_SIGMA };
  });
}

/** A gravity anomaly that was observed as the mean over a block, in m/s². */
export interface MeanAnomaly {
  readonly block: Block;
  readonly value: number;
  readonly sigma: number;
}

export const GRAVITY_GROUP: string = 'gravity';

/** Each mean observes the reference field, whose share of the value is `known`, plus the layer. */
export function meanConstraints(
  workspace: Workspace,
  means: readonly MeanAnomaly[],
  blocks: readonly Block[],
  firstColumn: number,
  reference: GravityModel,
): (Constraint & { readonly known: number })[] {
  if (means.length === 0) return [];
  const places = means.map(({ block }) => block);
  const shares = modelAnomalies(workspace, places, reference, NORMAL_FIELDS.GRS80);
  const columns = blocks.map((_, block) => firstColumn + block);
  const densities = blocks.map(({ density }) => density);
  return layerAnomalies(workspace, places, blocks).map((factors, row) => {
    const [{ value: observed, sigma }, known] = [means[row], shares[row]];
    const value = observed - known - innerProduct(factors, densities);
    return { columns, factors, value, sigma, group: GRAVITY_GROUP, known };
  });
}

/** Holds a station's longitude, since turning all stations and orbits together changes nothing. Witte 1971, (10-11). */
export function longitudeConstraint([x, y]: Vector3, column: number): Constraint {
  const fromAxis = Math.hypot(x, y);
  return {
    columns: [column, column + 1],
    factors: [-y / fromAxis, x / fromAxis],
    value: 0,
    sigma: 'tight',
  };
}

/** The corrections of these adjusted stations contain no transformation with these parameters. Null if they are too few. */
export function minimumConstraints(
  stations: readonly StationMark[],
  parameters: readonly HelmertParameter[],
): Constraint[] | null {
  const columns = stations.flatMap(({ column }) => [column!, column! + 1, column! + 2]);
  const motions = helmertMotions(
    stations.map(({ position }) => position),
    parameters,
  );
  return motions && motions.map((factors) => ({ columns, factors, value: 0, sigma: 'tight' }));
}

export function positionConstraints(column: number, sigma: number): Constraint[] {
  return [0, 1, 2].map((axis) => ({ columns: [column + axis], factors: [1], value: 0, sigma }));
}

/** Witte 1971, (10-12), with the sign that it lacks. */
export function tieConstraints({ vector, sigma }: Tie, from: StationMark, to: StationMark): Constraint[] {
  const misclosure = subtract(vector, subtract(to.position, from.position));
  const ends = [
    { column: from.column, factor: -1 },
    { column: to.column, factor: 1 },
  ].filter(({ column }) => column !== null);
  if (ends.length === 0) return [];
  return misclosure.map((value, axis) => ({
    columns: ends.map(({ column }) => column! + axis),
    factors: ends.map(({ factor }) => factor),
    value,
    sigma,
  }));
}
