import { z } from 'zod';
import { inGroup, nameSetting, restated, setting } from '../../framework/settings.ts';
import {
  degreeSetting,
  forceSettings,
  modelSetting,
  troposphereSetting,
} from '../../framework/tracking/force-settings.ts';
import { adjustmentSettings } from '../../framework/tracking/settings.ts';

export const USUAL_DEGREE: number = 30;
export const USUAL_STATIONS: number = 30;

export const simulationSettings = z.object({
  model: modelSetting,
  degree: degreeSetting('Degree', USUAL_DEGREE),
  orbits: setting(z.string().default('1000/90, 850/66'), {
    label: 'Satellites',
    help: 'Circular orbits as height in km / inclination in degrees, separated by commas.',
  }),
  start: setting(z.string().default('2020-01-01'), {
    label: 'Start',
    unit: 'UTC',
    help: 'A date, with a time if you like.',
  }),
  hours: setting(z.number().min(0.25).max(744).default(24), {
    label: 'Span',
    unit: 'h',
    help: 'Of the simulation.',
  }),
  noise: setting(z.number().min(0).default(0.001), {
    label: 'Noise',
    unit: 'm/s',
    help: 'The standard deviation of each sample.',
  }),
  displacement: setting(z.number().min(0).max(1000).default(0), {
    label: 'Station displacement',
    unit: 'm',
    help: 'The true stations lie this far from the listed ones, at random in each coordinate.',
  }),
  seed: setting(z.int().min(0).max(1e9).default(1), {
    label: 'Seed',
    help: 'The same seed gives the same data.',
  }),

  network: setting(z.int().min(1).max(500).optional(), {
    label: 'New stations',
    help: 'Adds this many stations, spread evenly over the globe, and tracks from them.',
    automatic: `the project's stations, else ${USUAL_STATIONS} new ones`,
    group: 'Network',
  }),
  anchors: nameSetting({
    label: 'Undisplaced stations',
    help: 'Codes, separated by commas.',
    names: 'stations',
    isList: true,
    automatic: 'none',
    group: 'Network',
  }),

  ...inGroup('Observations', {
    observable: setting(z.enum(['count', 'frequency']).default('count'), {
      label: 'Observable',
      help: 'Integrated counts, or received frequencies.',
    }),
    link: setting(z.enum(['down', 'up']).default('down'), {
      label: 'Link',
      help: 'down: the satellite transmits. up: the stations do.',
    }),
    interval: setting(z.number().min(1).max(300).default(30), {
      label: 'Interval',
      unit: 's',
      help: 'Between samples, and the length of a count.',
    }),
    minElevation: restated(adjustmentSettings.shape.minElevation, { help: 'Nothing is observed below it.' }),
    bias: setting(z.number().min(0).max(1e4).default(1), {
      label: 'Bias',
      unit: 'm/s',
      help: 'The standard deviation of the bias of each pass.',
    }),
    troposphere: troposphereSetting,
    orbitError: setting(z.number().min(0).default(100), {
      label: 'Starting orbit error',
      unit: 'm',
      help: 'In each coordinate of the orbits that are stored for starting an adjustment.',
    }),
  }),

  blocks: nameSetting({
    label: 'Layer',
    help: 'A set of blocks whose densities add to the field.',
    automatic: 'none',
    source: ['blocks'],
    group: 'Forces',
  }),
  ...forceSettings.shape,
});

export type SimulationSettings = z.output<typeof simulationSettings>;
