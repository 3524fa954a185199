import { coefficientCovariance, errorVariances } from './errors.ts';
import { datumCorrection, surfaceAt, throughInterpolation } from './estimator.ts';
import { fitSlopes } from './slope-fit.ts';

export const ASTROGEOID_TASKS = {
  fitSlopes,
  surfaceAt,
  datumCorrection,
  throughInterpolation,
  coefficientCovariance,
  errorVariances,
};
