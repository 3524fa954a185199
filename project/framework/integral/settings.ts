import { z } from 'zod';
import { MAXIMUM_DEGREE } from '../../../core/field/harmonics.ts';
import { MODIFICATIONS } from '../../../core/geoid/stokes-kernel.ts';
import { cellSetting, type CellSettings } from '../cells/settings.ts';
import { inGroup, setting } from '../settings.ts';

export const integralSettings = z.object({
  ...inGroup('Integral', {
    kernel: setting(z.enum(['stokes', 'hotine']).optional(), {
      label: 'Kernel',
      help: "Stokes's takes anomalies, and Hotine's disturbances.",
      automatic: 'hotine if all the data are disturbances, else stokes',
    }),
    modification: setting(z.enum(MODIFICATIONS).default('featherstone'), {
      label: 'Modification',
      help: 'wong-gore takes out the low degrees. vanicek-kleusberg also leaves the least outside the cap. featherstone is that, brought to zero at the cap as in meissl.',
    }),
    modificationDegree: setting(z.int().min(0).max(MAXIMUM_DEGREE).optional(), {
      label: 'Degree of modification',
      help: 'Longer waves are left to the model.',
      automatic: "from the model's degree and the cap",
    }),
    cap: setting(z.number().positive().max(180).optional(), {
      label: 'Cap',
      unit: '°',
      help: 'The radius of the integral.',
      automatic: "from the model's degree and the data's extent",
    }),
    coverage: setting(z.number().min(0).max(1).default(0.8), {
      label: 'Least coverage',
      help: "A result is masked if cells with data hold less of the kernel's weight than this share.",
    }),
    farZone: setting(z.boolean().default(true), {
      label: 'Far zone',
      help: 'Adds what the cap misses of any degrees that the model has beyond those removed. Not with terrain effects, which hold those degrees too.',
    }),
    continuation: setting(z.boolean().default(false), {
      label: 'Continue downwards',
      help: "Brings the cells to sea level by Poisson's integral first. Otherwise the terrain around each point is taken as level with it.",
    }),
  }),
  reduction: setting(z.enum(['residual', 'helmert']).default('residual'), {
    label: 'Terrain reduction',
    help: 'residual: the residual terrain is removed and restored. helmert: it is condensed to sea level, and the indirect effect is added.',
    group: 'Terrain',
  }),
  cell: cellSetting,
});

export type IntegralSettings = CellSettings & z.output<typeof integralSettings>;
