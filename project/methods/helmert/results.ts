import { helmertResidual, type HelmertFit, type HelmertParameter } from '../../../core/adjustment/helmert.ts';
import { standardisedResiduals } from '../../../core/adjustment/helmert-outliers.ts';
import { ARCSECOND, DEGREE } from '../../../core/earth/constants.ts';
import { toGeodetic } from '../../../core/earth/ellipsoid.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { norm, subtract, type Vector3 } from '../../../core/numeric/vector.ts';
import { formatNumber, quantity, tabulate, text, type Table } from '../../../presentation/table.ts';
import type { MethodResult } from '../../framework/method.ts';
import type { StationPair } from './pairs.ts';

interface Row extends StationPair {
  readonly residual: Vector3;
  /** Undefined for an outlier. */
  readonly test: number | undefined;
}

interface Estimated {
  readonly name: HelmertParameter;
  readonly value: number;
  readonly sigma: number;
}

const AXES = ['east', 'north', 'up'];
const MILLIMETRES = { decimals: 1, display: { unit: 'mm', factor: 1000 } };

/** The units of the IERS. */
function styleOf(name: HelmertParameter): { label: string; unit: string; size: number } {
  if (name === 'scale') return { label: 'Scale', unit: 'ppb', size: 1e-9 };
  return name.startsWith('t')
    ? { label: `Translation along ${name[1]}`, unit: 'mm', size: 1e-3 }
    : { label: `Rotation about ${name[1]}`, unit: 'mas', size: ARCSECOND / 1000 };
}

function parameterTable(estimates: readonly Estimated[]): Table {
  return tabulate('transformation', 'Transformation', estimates, [
    text('parameter', 'Parameter', ({ name }) => name),
    text('meaning', 'Meaning', ({ name }) => styleOf(name).label),
    quantity('value', 'Value', '', ({ name, value }) => value / styleOf(name).size, { decimals: 3 }),
    quantity('sigma', 'σ', '', ({ name, sigma }) => sigma / styleOf(name).size, { decimals: 3 }),
    text('unit', 'Unit', ({ name }) => styleOf(name).unit),
  ]);
}

function residualTable(rows: readonly Row[], isWeighted: boolean): Table {
  const table = tabulate('residuals', 'Residuals', rows, [
    text('id', 'Station', ({ code }) => code),
    text('status', 'Status', ({ test }) => (test === undefined ? 'rejected' : 'used')),
    quantity('lat', 'Latitude', '°', ({ to }) => toGeodetic(to).latitude / DEGREE, { decimals: 4 }),
    quantity('lon', 'Longitude', '°', ({ to }) => toGeodetic(to).longitude / DEGREE, { decimals: 4 }),
    ...AXES.map((axis, index) =>
      quantity<Row>(axis, `Residual ${axis}`, 'm', ({ residual }) => residual[index], MILLIMETRES),
    ),
    quantity('length', 'Length', 'm', ({ residual }) => norm(residual), MILLIMETRES),
    quantity('distance', 'Length before', 'm', ({ from, to }) => norm(subtract(to, from)), MILLIMETRES),
    ...(isWeighted ? [quantity<Row>('sigma', 'Stated σ', 'm', ({ sigma }) => sigma, MILLIMETRES)] : []),
    quantity('tau', 'Largest τ', '', ({ test }) => test, { decimals: 2 }),
  ]);
  return { ...table, rankBy: 'length' };
}

export function helmertResults(
  pairs: readonly StationPair[],
  { fit, used }: { fit: HelmertFit; used: readonly StationPair[] },
  isWeighted: boolean,
  comparison: string,
): Omit<MethodResult, 'conventions'> {
  const tests = new Map(standardisedResiduals(fit, used).map((test, index) => [used[index], test]));
  const rows = pairs.map((pair): Row => ({
    ...pair,
    residual: helmertResidual(fit, pair),
    test: tests.get(pair),
  }));
  const kept = rows.filter(({ test }) => test !== undefined);
  const varianceFactor = fit.weightedSquares / fit.redundancy;
  const estimates = fit.parameters.map((name, index): Estimated => ({
    name,
    value: fit.values[index],
    sigma: Math.sqrt(varianceFactor * fit.cofactors[index]),
  }));
  const byAxis = AXES.map((_, axis) => rootMeanSquare(kept.map(({ residual }) => residual[axis])));
  const [rms, rejected] = [Math.hypot(...byAxis), rows.length - kept.length];
  const millimetres = (...values: number[]): string =>
    `${values.map((value) => formatNumber(1000 * value, 3)).join(', ')} mm`;
  return {
    summary: {
      rms,
      rmsEast: byAxis[0],
      rmsNorth: byAxis[1],
      rmsUp: byAxis[2],
      used: kept.length,
      rejected,
      varianceFactor: isWeighted ? varianceFactor : null,
      ...Object.fromEntries(
        estimates.flatMap(({ name, value, sigma }) => [
          [name, value],
          [`${name}Sigma`, sigma],
        ]),
      ),
    },
    headline: [
      { label: 'Residual RMS, 3D', value: millimetres(rms) },
      { label: 'East, north, up', value: millimetres(...byAxis) },
      { label: 'Stations used', value: String(kept.length) },
      { label: 'Outliers', value: String(rejected) },
      ...(isWeighted ? [{ label: 'Variance factor (σ₀²)', value: formatNumber(varianceFactor, 3) }] : []),
    ],
    sections: [
      {
        title: 'Transformation',
        text: `${comparison} Outliers have residuals, but take no part in the fit or the RMS.`,
        figures: [
          {
            kind: 'map',
            title: 'Residuals',
            layers: [{ kind: 'stations', table: 'residuals', showsUp: true }],
          },
          {
            kind: 'scatter',
            title: 'Residuals by station',
            table: 'residuals',
            x: 'id',
            y: AXES,
            yLabel: 'Residual',
          },
        ],
        tables: ['transformation', 'residuals'],
      },
    ],
    parts: [parameterTable(estimates), residualTable(rows, isWeighted)],
    products: [],
  };
}
