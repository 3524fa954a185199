import { z } from 'zod';
import { inGroup, nameSetting, restated, setting } from '../../framework/settings.ts';
import { degreeSetting, forceSettings, modelSetting } from '../../framework/tracking/force-settings.ts';
import { adjustmentSettings } from '../../framework/tracking/settings.ts';

export const USUAL_HOURS: number = 24;
export const MOST_HOURS: number = 744;

const { satellites, stateSigma, dragSigma, radiationSigma, empiricalSigma, outputStep } =
  adjustmentSettings.shape;

/** SGP4 has its own forces, so these matter only where there is an orbit to integrate. */
const OF_INTEGRATION = { group: 'Forces', leadsWith: ['orbit'] } as const;

export const propagateSettings = z.object({
  orbit: nameSetting({
    label: 'Orbit',
    help: 'Imported orbits, two-line elements or runs, separated by commas.',
    automatic: 'all that are imported',
    source: ['orbit', 'elements'],
    isList: true,
  }),
  satellites: restated(satellites, { names: 'orbits', group: undefined }),
  stations: nameSetting({
    label: 'Stations',
    help: 'Codes, data sets or runs, separated by commas; or none.',
    automatic: 'all that are imported',
    names: 'stations',
    source: ['stations'],
    suggestions: ['none'],
    isList: true,
  }),
  start: nameSetting({
    label: 'Start',
    help: 'Such as 2019-12-02T14:30 (UTC), or now. Positions after it do not enter a prediction.',
    automatic: 'the end of the orbit, or the epoch of the last elements',
  }),
  hours: setting(z.number().min(0.01).max(MOST_HOURS).optional(), {
    label: 'Span',
    unit: 'h',
    help: 'Counted from the start. Without prediction, all of the orbit is the default.',
    automatic: `${USUAL_HOURS}, or all as it is`,
  }),
  frequency: setting(z.number().min(1e6).max(1e12).optional(), {
    label: 'Frequency',
    unit: 'Hz',
    help: "The satellite's, for Doppler curves in Hz. 437.15 MHz is 437.15e6.",
    automatic: 'range rates only',
  }),
  compare: nameSetting({
    label: 'Compare with',
    help: 'Another orbit, from which the differences are given: radial, along track and across it.',
    automatic: 'no comparison',
    group: 'Comparison',
    leadsWith: ['orbit'],
    source: ['orbit', 'elements'],
  }),
  predict: setting(z.boolean().default(true), {
    label: 'Predict',
    help: 'Fit the end of an orbit and integrate on. Otherwise it is taken as it is, from its beginning.',
    group: 'Comparison',
    leadsWith: ['orbit'],
  }),

  ...inGroup('Passes', {
    minElevation: setting(z.number().min(0).max(89).default(0), {
      label: 'Elevation mask',
      unit: '°',
      help: 'A satellite rises and sets where it crosses this.',
      leadsWith: ['stations'],
    }),
    curveStep: setting(z.number().min(0.1).max(3600).default(10), {
      label: 'Curve step',
      unit: 's',
      help: 'Between the points of a Doppler curve.',
    }),
  }),

  fitHours: setting(z.number().min(0.1).max(MOST_HOURS).default(24), {
    label: 'Fitted span',
    unit: 'h',
    help: 'A prediction rests on so much of the orbit before its start.',
    needs: { setting: 'predict' },
    group: 'Parameters',
  }),
  stateSigma,
  dragSigma,
  radiationSigma,
  empiricalSigma,
  outputStep: restated(outputStep, { help: 'Between the positions of the ephemeris.' }),

  model: restated(modelSetting, OF_INTEGRATION),
  degree: restated(degreeSetting('Degree', '70 (quick 30, Witte 7)'), OF_INTEGRATION),
  ...forceSettings.shape,
  preset: restated(forceSettings.shape.preset, OF_INTEGRATION),
});

export type PropagateSettings = z.output<typeof propagateSettings>;
