import { z } from 'zod';
import { BUILT_IN_MODEL } from '../../reference-data.ts';
import { inGroup, nameSetting, setting } from '../settings.ts';
import { PRESET_NAMES } from './presets.ts';

// The settings of the force model, which adjustment, propagation and simulation share.

export const USUAL_AREA_TO_MASS: number = 0.01;
const HIGHEST_DEGREE = 720;

export const modelSetting = nameSetting({
  label: 'Gravity model',
  help: 'An imported model, or the name of a layer or spherical-collocation run.',
  automatic: 'the model imported last, else the built-in one',
  source: ['model'],
  suggestions: [BUILT_IN_MODEL],
});

export function degreeSetting(label: string, usual: number | string): z.ZodOptional<z.ZodInt> {
  return setting(z.int().min(0).max(HIGHEST_DEGREE).optional(), {
    label,
    help: 'The model is used to this degree and order.',
    automatic: `${usual}, or all of a smaller model`,
  });
}

export const troposphereSetting = setting(z.enum(['niell', 'nwl', 'none']).optional(), {
  label: 'Troposphere',
  help: "niell: Saastamoinen's zenith delay with Niell's mapping. nwl: the Naval Weapons Laboratory model of Witte 1971.",
  automatic: 'niell, or nwl with the models of Witte 1971',
  group: 'Observations',
});

export const forceSettings = z.object({
  preset: setting(z.enum(PRESET_NAMES).default('precise'), {
    label: 'Preset',
    help: "precise: the IERS 2010 conventions. quick: the main forces only. witte-1971: that report's own models.",
  }),
  ...inGroup('Forces', {
    sunMoon: setting(z.boolean().default(true), {
      label: 'Sun and Moon',
      help: 'Their direct attraction.',
    }),
    solidTides: setting(z.boolean().default(true), {
      label: 'Solid Earth tide',
      help: 'With the pole tide in the precise models. Witte 1971 has none.',
    }),
    oceanTides: nameSetting({
      label: 'Ocean tides',
      help: 'An imported model, or none.',
      automatic: 'in the precise models, the one imported last',
      source: ['tides'],
      suggestions: ['none'],
    }),
    oceanTideDegree: setting(z.int().min(2).max(360).default(30), {
      label: 'Ocean tide degree',
      help: 'The ocean tides are used to this degree and order.',
      needs: { setting: 'oceanTides' },
    }),
    dragCoefficient: setting(z.number().min(0).max(100).default(2.2), {
      label: 'Drag coefficient',
      help: 'Its value before adjustment; 0 turns drag off.',
    }),
    radiationCoefficient: setting(z.number().min(0).max(100).default(1.3), {
      label: 'Radiation coefficient',
      help: 'Its value before adjustment; 0 turns radiation pressure off.',
    }),
    areaToMass: setting(z.number().positive().max(100).optional(), {
      label: 'Area to mass',
      unit: 'm²/kg',
      help: 'For drag and radiation pressure.',
      automatic: `that of a known geodetic sphere, else ${USUAL_AREA_TO_MASS}`,
    }),
    integrator: setting(z.enum(['stormer-cowell', 'runge-kutta-gill']).default('stormer-cowell'), {
      label: 'Integrator',
      help: 'Runge-Kutta-Gill takes ten substeps in each step, and is much slower.',
    }),
    step: setting(z.number().min(1).max(900).optional(), {
      label: 'Step',
      unit: 's',
      help: 'Of the integration.',
      automatic: 'about 200 steps a revolution',
    }),
    subdaily: setting(z.boolean().default(true), {
      label: 'Sub-daily Earth orientation',
      help: 'In the precise models. Turn it off for an SP3 file that was made Earth-fixed without it.',
    }),
    zeroOrientation: setting(z.boolean().default(false), {
      label: 'Allow zero Earth orientation',
      help: 'Outside the loaded tables, take polar motion and UT1-UTC as zero, with a warning, in place of refusing.',
    }),
  }),
});

export type ForceSettings = z.output<typeof forceSettings>;
