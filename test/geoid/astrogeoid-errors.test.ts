import { range } from 'd3-array';
import { describe, it } from 'vitest';
import { tabulateCovariances } from '../../core/collocation/assembly.ts';
import { globalModel } from '../../core/collocation/covariance-model.ts';
import { signalsAt } from '../../core/collocation/signals.ts';
import { ARCSECOND } from '../../core/earth/constants.ts';
import { areaAround, latticeIn } from '../../core/geoid/astrogeoid/area.ts';
import { coefficientCovariance, errorVariances } from '../../core/geoid/astrogeoid/errors.ts';
import { datumCorrection, sumOfEstimators } from '../../core/geoid/astrogeoid/estimator.ts';
import { factorCholesky, innerProduct } from '../../core/numeric/dense.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { mean, rootMeanSquare } from '../../core/numeric/statistics.ts';
import { rowOf } from '../../core/numeric/workspace.ts';
import { fitted, heightsOf, polynomial, slopesOf } from '../support/astrogeoid.ts';
import { covarianceRows, scatter, workspace } from '../support/collocation.ts';
import { expectWithin } from '../support/numbers.ts';

// The fields are simulated.
describe('the errors', () => {
  it.each([
    ['about the mean, without the datum', 2, false],
    ['from two fixed heights', 0, true],
  ])('match 2000 drawn fields, %s', (_, shifts, isFixed) => {
    const random = seededRandom(6);
    const [sites, targets, anchors] = [30, 6, 2].map((count) => scatter(random, count, [47, 100], 1));
    const area = areaAround(sites);
    const model = { ...globalModel(180), depth: 8000 };
    const stations = ['xi', 'eta'].map((functional) => signalsAt(functional, sites));
    const locate = (some) => ({
      sampling: { functional: 'height-anomaly', sites: some },
      signals: signalsAt('height-anomaly', some),
    });
    const all = [...stations, locate(targets).signals, locate(anchors).signals];
    const tables = tabulateCovariances(model, all, all, { isFine: true });
    const root = {
      rows: 68,
      columns: 68,
      stride: 68,
      data: workspace.copy(covarianceRows(model, all, all, tables).flat()),
    };
    factorCholesky(workspace, root);
    const noise = Float64Array.from(range(60), () => (0.5 * ARCSECOND) ** 2);
    const draw = () => {
      const field = new Float64Array(68);
      for (const row of range(68)) {
        const size = random.normal();
        rowOf(root, row).forEach((value, column) => column >= row && (field[column] += size * value));
      }
      return field.map((value, row) => value + (row < 60 ? Math.sqrt(noise[row]) * random.normal() : 0));
    };

    const own = fitted(area, polynomial(5), slopesOf(sites, [...draw().subarray(0, 60)]), true);
    const estimator = sumOfEstimators(
      datumCorrection(workspace, { estimator: own, lattice: latticeIn(area, 300), shifts }),
      own,
    );
    const errors = range(2000).map(() => {
      const field = draw();
      const coefficients = estimator.coefficients.map((_, term) =>
        innerProduct(field.subarray(0, 60), estimator.gain.subarray(60 * term)),
      );
      const surface = { ...estimator, coefficients };
      const offset = isFixed ? mean(heightsOf(surface, anchors)) - mean(field.subarray(66)) : 0;
      return heightsOf(surface, targets).map((height, index) => height - offset - field[60 + index]);
    });
    const field = { estimator, tables, stations };
    const covariance = coefficientCovariance(workspace, { ...field, noise });
    const stated = errorVariances(workspace, {
      ...field,
      covariance,
      targets: locate(targets),
      fixed: isFixed ? locate(anchors) : null,
    });
    // The RMS of 2000 draws scatters by 1.6 %.
    expectWithin(
      stated.map((variance, index) => rootMeanSquare(errors.map((row) => row[index])) / Math.sqrt(variance)),
      Array(6).fill(1),
      0.06,
    );
  });
});
