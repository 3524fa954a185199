import { z } from 'zod';
import { USUAL_TOLERANCE } from '../../../core/collocation/fast/equations.ts';
import { covarianceSettings } from '../../framework/covariance/choice.ts';
import { conversionSettings } from '../../framework/field/conversion.ts';
import { OBSERVATION_SOURCES } from '../../framework/field/observations.ts';
import { POINT_SOURCES } from '../../framework/field/places.ts';
import { conventionSettings, modelSettings } from '../../framework/field/reference.ts';
import { targetSettings } from '../../framework/field/targets.ts';
import { AUTOMATIC_TERRAIN, terrainSetting, terrainSettings } from '../../framework/field/terrain.ts';
import { nameSetting, setting } from '../../framework/settings.ts';

/** Up to here the dense solver takes a few seconds. */
const MOST_DENSE = 6000;

const sets = { source: OBSERVATION_SOURCES, isList: true };
const steps = 'Steps and parameters';
const check = 'Check';
const solving = 'Solver';
const levelling = 'GNSS and levelling';

export const collocationSettings = z.object({
  observations: nameSetting({
    ...sets,
    label: 'Observations',
    help: 'Data sets in the order of their steps, with commas between them. A+B puts two in one step.',
    automatic: 'all but those named as targets, control or hybrid',
  }),
  ...modelSettings.shape,
  terrain: terrainSetting(AUTOMATIC_TERRAIN),
  ...targetSettings('one over the observations'),
  control: nameSetting({
    ...sets,
    label: 'Control points',
    help: 'Data sets that the fit does not see, to be compared with it.',
    automatic: 'the targets, if they have values and are not observed',
  }),
  covariance: nameSetting({
    label: 'Covariance run',
    help: 'Its model stands for each setting here that is not given. The noise is fitted again.',
    automatic: 'none: it is fitted anew',
    runsOf: 'covariance',
    group: 'Covariance',
  }),
  ...covarianceSettings.shape,
  steps: setting(z.enum(['rigorous', 'refitted']).default('rigorous'), {
    label: 'Steps',
    help: 'rigorous: one covariance, and the joint solution. refitted: a new covariance for what the steps before leave.',
    group: steps,
  }),
  bias: nameSetting({
    ...sets,
    label: 'Bias in',
    help: 'Data sets with an unknown offset; or none.',
    automatic: 'heights, and deflections if the model or other data give their mean',
    suggestions: ['none'],
    group: steps,
  }),
  tilt: nameSetting({
    ...sets,
    label: 'Tilt in',
    help: 'Data sets with an unknown slope to the north and to the east.',
    automatic: 'none',
    group: steps,
  }),
  shift: nameSetting({
    ...sets,
    label: 'Unknown datum shift in',
    help: 'Heights and deflections that share a datum whose centre is unknown.',
    automatic: 'none',
    group: steps,
  }),
  datum: nameSetting({
    label: 'Results in the datum of',
    help: "A data set whose parameters are added to the results; none for the model's own datum.",
    automatic: 'the first heights or deflections observed, for that quantity',
    source: OBSERVATION_SOURCES,
    suggestions: ['none'],
    group: steps,
  }),
  errors: setting(z.boolean().default(true), {
    label: 'Standard errors',
    help: 'They take most of the time on a large grid.',
    group: check,
  }),
  leaveOneOut: setting(z.boolean().default(true), {
    label: 'Leave one out',
    help: 'Predicts each observation from all the others.',
    group: check,
  }),
  threshold: setting(z.number().min(1).default(4), {
    label: 'Flag beyond',
    unit: 'σ',
    help: 'An observation this far from what the others predict may be a gross error.',
    group: check,
  }),
  reject: setting(z.boolean().default(false), {
    label: 'Reject gross errors',
    help: 'Leaves out the worst flagged observation of each neighbourhood and solves again, up to four times.',
    group: check,
  }),
  solver: setting(z.enum(['dense', 'fast']).optional(), {
    label: 'Solver',
    help: 'dense is exact. fast iterates in linear time and memory, and takes its standard errors from neighbourhoods.',
    automatic: `fast beyond ${MOST_DENSE} observations`,
    group: solving,
  }),
  tolerance: setting(z.number().min(1e-9).max(1e-2).default(USUAL_TOLERANCE), {
    label: 'Tolerance',
    help: "The fast solver stops when the residual has fallen to this share of the observations'.",
    group: solving,
  }),
  memory: setting(z.number().positive().optional(), {
    label: 'Memory limit',
    unit: 'GB',
    help: 'A job that needs more is refused.',
    automatic: "four fifths of the machine's",
    group: solving,
  }),
  hybrid: nameSetting({
    label: 'Fit a hybrid surface to',
    help: 'GNSS/levelling. A smooth correction then brings the predicted heights to it.',
    automatic: 'none',
    source: ['height-anomaly', 'geoid-height'],
    group: levelling,
  }),
  convert: nameSetting({
    label: 'Convert GNSS heights of',
    help: 'Points whose heights are ellipsoidal. They get heights above the predicted surface.',
    automatic: 'none',
    source: POINT_SOURCES,
    group: levelling,
  }),
  ...terrainSettings.shape,
  ...conventionSettings.shape,
  ...conversionSettings.shape,
});

export type CollocationSettings = z.output<typeof collocationSettings>;

export function usesFastSolver({ solver }: Pick<CollocationSettings, 'solver'>, count: number): boolean {
  return solver === undefined ? count > MOST_DENSE : solver === 'fast';
}
