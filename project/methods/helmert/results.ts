import { standardisedResiduals } from '../../../core/adjustment/helmert-outliers.ts';
import {
  helmertErrors,
  helmertResidual,
  type HelmertFit,
  type HelmertParameter,
} from '../../../core/adjustment/helmert.ts';
import { ARCSECOND } from '../../../core/earth/constants.ts';
import { toGeodetic } from '../../../core/earth/ellipsoid.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { norm, subtract } from '../../../core/numeric/vector.ts';
import { placeColumns } from '../../../presentation/place-columns.ts';
import { formatNumber, tabulate, text } from '../../../presentation/table.ts';
import { metres, unitless } from '../../framework/results/columns.ts';
import { scatterChart, worldMap } from '../../framework/results/figures.ts';
import { fact, type Findings } from '../../framework/results/findings.ts';
import { axisColumns, LOCAL_AXES } from '../../framework/results/station-columns.ts';
import type { StationPair } from './pairs.ts';

const MILLIMETRES = { decimals: 1, display: { unit: 'mm', factor: 1000 } };

/** The units of the IERS. */
function styleOf(name: HelmertParameter): { meaning: string; unit: string; size: number } {
  if (name === 'scale') return { meaning: 'Scale', unit: 'ppb', size: 1e-9 };
  return name.startsWith('t')
    ? { meaning: `Translation along ${name[1]}`, unit: 'mm', size: 1e-3 }
    : { meaning: `Rotation about ${name[1]}`, unit: 'mas', size: ARCSECOND / 1000 };
}

/** `comparison` says in a sentence which sets were compared. */
export function helmertFindings(
  pairs: readonly StationPair[],
  { fit, used }: { fit: HelmertFit; used: readonly StationPair[] },
  isWeighted: boolean,
  comparison: string,
): Findings {
  const { varianceFactor, sigmas } = helmertErrors(fit);
  const tests = new Map(standardisedResiduals(fit, used).map((test, index) => [used[index], test]));
  const rows = pairs.map((pair) => ({
    ...pair,
    residual: helmertResidual(fit, pair),
    test: tests.get(pair),
  }));
  const kept = rows.filter(({ test }) => test !== undefined);
  const [rmsEast, rmsNorth, rmsUp] = LOCAL_AXES.map((_, axis) =>
    rootMeanSquare(kept, ({ residual }) => residual[axis]),
  );
  const [rms, rejected] = [Math.hypot(rmsEast, rmsNorth, rmsUp), rows.length - kept.length];
  const millimetres = (...values: number[]): string =>
    `${values.map((value) => formatNumber(1000 * value, 3)).join(', ')} mm`;

  const parameters = tabulate('transformation', 'Transformation', fit.parameters, [
    text('parameter', 'Parameter', (name) => name),
    text('meaning', 'Meaning', (name) => styleOf(name).meaning),
    unitless('value', 'Value', (name, index) => fit.values[index] / styleOf(name).size, 3),
    unitless('sigma', 'σ', (name, index) => sigmas[index] / styleOf(name).size, 3),
    text('unit', 'Unit', (name) => styleOf(name).unit),
  ]);
  type Row = (typeof rows)[number];
  const table = tabulate('residuals', 'Residuals', rows, [
    text('id', 'Station', ({ code }) => code),
    text('status', 'Status', ({ test }) => (test === undefined ? 'rejected' : 'used')),
    ...placeColumns<Row>(({ to }) => toGeodetic(to)),
    ...axisColumns<Row>(LOCAL_AXES, '*', 'Residual *', ({ residual }) => residual, MILLIMETRES),
    metres('length', 'Length', ({ residual }) => norm(residual), MILLIMETRES),
    metres('distance', 'Length before', ({ from, to }) => norm(subtract(to, from)), MILLIMETRES),
    isWeighted && metres('sigma', 'Stated σ', ({ sigma }) => sigma, MILLIMETRES),
    unitless('tau', 'Largest τ', ({ test }) => test, 2),
  ]);
  const residuals = { ...table, rankBy: 'length' };
  return {
    summary: {
      rms,
      rmsEast,
      rmsNorth,
      rmsUp,
      used: kept.length,
      rejected,
      varianceFactor: isWeighted ? varianceFactor : null,
      ...Object.fromEntries(fit.parameters.map((name, index) => [name, fit.values[index]])),
      ...Object.fromEntries(fit.parameters.map((name, index) => [`${name}Sigma`, sigmas[index]])),
    },
    headline: [
      fact('Residual RMS, 3D', millimetres(rms)),
      fact('East, north, up', millimetres(rmsEast, rmsNorth, rmsUp)),
      fact('Stations used', kept.length),
      fact('Outliers', rejected),
      isWeighted && fact('Variance factor (σ₀²)', formatNumber(varianceFactor, 3)),
    ],
    sections: [
      {
        title: 'Transformation',
        text: `${comparison} Outliers have residuals, but take no part in the fit or the RMS.`,
        figures: [
          worldMap('Residuals', { kind: 'stations', table: residuals, showsUp: true }),
          scatterChart('Residuals by station', residuals, 'id', LOCAL_AXES, 'Residual'),
        ],
        tables: [parameters, residuals],
      },
    ],
  };
}
