import { z } from 'zod';
import type { ArcSpan, Forces, Layer } from '../../../core/adjustment/problem.ts';
import type { State } from '../../../core/earth/frames.ts';
import type { OrientationSpan, OrientationTable } from '../../../core/earth/orientation.ts';
import type { Epoch } from '../../../core/earth/time.ts';
import { toDegree, type GravityModel } from '../../../core/field/harmonics.ts';
import { InputError } from '../../../core/input-error.ts';
import { LOVE_NUMBER } from '../../../core/orbit/perturbations.ts';
import { knownSatellite } from '../../../core/orbit/satellites.ts';
import { automaticStep } from '../../../core/orbit/trajectory.ts';
import type { Fact } from '../../../presentation/figures.ts';
import { BUILT_IN_MODEL } from '../../reference-data.ts';
import type { Inputs } from '../inputs.ts';
import { nameSetting, setting } from '../settings.ts';

// The force model and its settings, which adjustment and simulation share.

const USUAL_AREA_TO_MASS = 0.01;
const HIGHEST_DEGREE = 720;

export const modelSetting = nameSetting({
  label: 'Gravity model',
  help: 'An imported model, or the name of a layer run.',
  automatic: 'the model imported last, else the built-in one',
  source: ['model'],
  suggestions: [BUILT_IN_MODEL],
});

export function degreeSetting(label: string, usual: number): z.ZodOptional<z.ZodInt> {
  return setting(z.int().min(0).max(HIGHEST_DEGREE).optional(), {
    label,
    help: 'The model is used to this degree and order.',
    automatic: `${usual}, or all of a smaller model`,
  });
}

export const troposphereSetting = setting(z.enum(['niell', 'nwl', 'none']).default('niell'), {
  label: 'Troposphere',
  help: "niell: Saastamoinen's zenith delay with Niell's mapping. nwl: the Naval Weapons Laboratory model of Witte 1971.",
  group: 'Observations',
});

const group = 'Forces';

export const forceSettings = z.object({
  sunMoon: setting(z.boolean().default(true), {
    label: 'Sun and Moon',
    help: 'Their direct attraction.',
    group,
  }),
  solidTides: setting(z.boolean().default(true), {
    label: 'Solid Earth tide',
    help: 'The degree-2 tide of Sun and Moon.',
    group,
  }),
  dragCoefficient: setting(z.number().min(0).max(100).default(2.2), {
    label: 'Drag coefficient',
    help: 'Its value before adjustment; 0 turns drag off.',
    group,
  }),
  radiationCoefficient: setting(z.number().min(0).max(100).default(1.3), {
    label: 'Radiation coefficient',
    help: 'Its value before adjustment; 0 turns radiation pressure off.',
    group,
  }),
  areaToMass: setting(z.number().positive().max(100).optional(), {
    label: 'Area to mass',
    unit: 'm²/kg',
    help: 'For drag and radiation pressure.',
    automatic: `that of a known geodetic sphere, else ${USUAL_AREA_TO_MASS}`,
    group,
  }),
  integrator: setting(z.enum(['stormer-cowell', 'runge-kutta-gill']).default('stormer-cowell'), {
    label: 'Integrator',
    help: 'Runge-Kutta-Gill takes ten substeps in each step, and is much slower.',
    group,
  }),
  step: setting(z.number().min(1).max(900).optional(), {
    label: 'Step',
    unit: 's',
    help: 'Of the integration.',
    automatic: 'about 200 steps a revolution',
    group,
  }),
  zeroOrientation: setting(z.boolean().default(false), {
    label: 'Allow zero Earth orientation',
    help: 'Outside the loaded tables, take polar motion and UT1-UTC as zero, with a warning, in place of refusing.',
    group,
  }),
});

type ForceSettings = z.output<typeof forceSettings>;

export function referenceField(
  inputs: Inputs,
  settings: { model?: string; degree?: number },
  usualDegree: number,
): { whole: GravityModel; used: GravityModel } {
  const whole = inputs.model(settings.model);
  const degree = settings.degree ?? Math.min(usualDegree, whole.degree);
  if (degree > whole.degree)
    throw new InputError(
      `The model ${whole.name} ends at degree ${whole.degree}, so it cannot be used to degree ${degree}.`,
    );
  return { whole, used: toDegree(whole, degree) };
}

export function forcesOf(settings: ForceSettings, gravity: GravityModel, layer: Layer | null): Forces {
  const switches = {
    sunAndMoon: settings.sunMoon,
    solidTides: settings.solidTides,
    drag: settings.dragCoefficient > 0,
    radiation: settings.radiationCoefficient > 0,
  };
  return { gravity: { ...gravity, errors: null }, layer, switches, integrator: settings.integrator };
}

export function orientationFor(
  inputs: Inputs,
  table: OrientationTable,
  settings: ForceSettings,
  origin: Epoch,
  duration: number,
): OrientationSpan {
  const span = table.span(origin, duration, settings.zeroOrientation);
  if (span.quality === 'predicted')
    inputs.warn('Some Earth orientation values are predictions. Import a newer IERS file when there is one.');
  if (span.quality === 'zero')
    inputs.warn(
      'Polar motion and UT1-UTC were taken as zero outside the loaded tables. The pole may be 20 m off, and the celestial frame 400 m.',
    );
  return span;
}

export function arcSpan(
  settings: ForceSettings,
  gravity: GravityModel,
  satellite: string,
  orientation: OrientationSpan,
  duration: number,
  state: State,
): ArcSpan {
  return {
    satellite,
    orientation,
    duration,
    step: settings.step ?? automaticStep(state, gravity.gm, gravity.degree),
    areaToMass: settings.areaToMass ?? knownSatellite(satellite)?.areaToMass ?? USUAL_AREA_TO_MASS,
    start: Float64Array.of(
      ...state.position,
      ...state.velocity,
      settings.dragCoefficient,
      settings.radiationCoefficient,
    ),
  };
}

export function forceConventions(
  { gravity, switches, integrator }: Forces,
  spans: readonly ArcSpan[],
): Fact[] {
  const others = [
    switches.sunAndMoon && 'Sun and Moon',
    switches.solidTides && `solid Earth tide (k₂ = ${LOVE_NUMBER})`,
    switches.drag && 'drag in a static atmosphere',
    switches.radiation && 'radiation pressure with a conical shadow',
  ].filter(Boolean);
  const steps = [...new Set(spans.map(({ step }) => step))].join(' or ');
  const tide =
    gravity.tideSystem === 'unknown'
      ? 'tide system unknown, taken as tide free'
      : gravity.tideSystem.replace('_', ' ');
  return [
    { label: 'Time', value: 'Computed in TAI; shown in UTC.' },
    {
      label: 'Frames',
      value:
        'Orbits in the GCRS (IAU 2006/2000A, daily IERS Earth orientation). Latitudes and heights on GRS80.',
    },
    {
      label: 'Gravity field',
      value: `${gravity.name} to degree ${gravity.degree}, ${tide}. GM = ${gravity.gm.toExponential()} m³/s², radius ${gravity.radius} m.`,
    },
    {
      label: 'Other forces',
      value:
        others.length > 0 ? `${others.join('; ')}.`.replace(/^./, (letter) => letter.toUpperCase()) : 'None.',
    },
    {
      label: 'Integration',
      value: `${integrator === 'stormer-cowell' ? 'Störmer-Cowell of order 12 with Adams velocities' : 'Runge-Kutta-Gill with ten substeps'}; step ${steps} s.`,
    },
  ];
}

/** Roughly, on one core. */
export function integrationSeconds(
  { gravity, layer, integrator }: Forces,
  spans: readonly ArcSpan[],
): number {
  const evaluations = spans.reduce(
    (total, { duration, step }) =>
      total + (integrator === 'stormer-cowell' ? 90 + duration / step : (40 * duration) / step),
    0,
  );
  return (
    evaluations * (8e-6 + 3e-9 * gravity.degree ** 2 + (layer ? (layer.scheme === 'gauss' ? 4e-5 : 3e-4) : 0))
  );
}
