import { GRS80 } from '../../../core/earth/ellipsoid.ts';
import type { State } from '../../../core/earth/frames.ts';
import type { OrientationSpan } from '../../../core/earth/orientation.ts';
import { toDegree, type GravityModel } from '../../../core/field/harmonics.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { ArcSpan, Forces, Layer } from '../../../core/orbit/arc-span.ts';
import { EMPIRICAL_TERMS, intervalsOf } from '../../../core/orbit/parameters.ts';
import { knownSatellite } from '../../../core/orbit/satellites.ts';
import { automaticStep, perigeeRadius } from '../../../core/orbit/trajectory.ts';
import { BUILT_IN_MODEL } from '../../reference-data.ts';
import type { Inputs } from '../inputs.ts';
import { USUAL_AREA_TO_MASS, type ForceSettings } from './force-settings.ts';
import { presetOf, type Preset } from './presets.ts';
import { Surroundings } from './surroundings.ts';

// From the settings to the force model, which adjustment, propagation and simulation share.

/** The top of the thermosphere's model, in metres. Above it drag is below 1e-12 m/s². */
const AIRLESS_HEIGHT = 2.5e6;

export function referenceField(
  inputs: Inputs,
  settings: { model?: string; degree?: number },
  usualDegree: number,
): { whole: GravityModel; used: GravityModel } {
  const whole = inputs.model(settings.model);
  const degree = settings.degree ?? Math.min(usualDegree, whole.degree);
  if (degree > whole.degree)
    throw new InputError(
      `The model ${whole.name} ends at degree ${whole.degree}, so it cannot be used to degree ${degree} (${mention('degree')}).`,
    );
  return { whole, used: toDegree(whole, degree) };
}

export interface ForceSetup {
  readonly settings: ForceSettings;
  readonly preset: Preset;
  readonly surroundings: Surroundings;
  readonly forces: Forces;
  readonly tideModel: string | undefined;
}

export function setUpForces(
  inputs: Inputs,
  settings: ForceSettings,
  gravity: GravityModel,
  layer: Layer | null,
): ForceSetup {
  if (gravity.name === BUILT_IN_MODEL && inputs.hasRealTracking)
    inputs.warn(
      'The built-in gravity field only approximates EGM96. Import an ICGEM model for work on real data.',
    );
  const preset = presetOf(settings);
  const surroundings = new Surroundings(inputs, settings);
  const tides = surroundings.oceanTides();
  const forces: Forces = {
    gravity: { ...gravity, errors: null },
    layer,
    oceanTides: tides?.waves ?? [],
    switches: {
      bodies: settings.sunMoon ? preset.bodies : 'none',
      solidTides: settings.solidTides ? preset.solidTides : 'none',
      relativity: preset.relativity,
      atmosphere: preset.atmosphere,
      shadow: settings.radiationCoefficient > 0 ? preset.shadow : 'none',
    },
    integrator: settings.integrator,
  };
  return { settings, preset, surroundings, forces, tideModel: tides?.name };
}

/** `intervals` are the seconds that each drag coefficient and each set of empirical accelerations should last. */
export function arcSpan(
  { settings, preset, surroundings, forces: { gravity } }: ForceSetup,
  satellite: string,
  orientation: OrientationSpan,
  duration: number,
  state: State,
  intervals: { readonly drag: number; readonly empirical: number } = { drag: Infinity, empirical: 0 },
): ArcSpan {
  const hasDrag =
    settings.dragCoefficient > 0 && perigeeRadius(state, gravity.gm) < GRS80.semimajorAxis + AIRLESS_HEIGHT;
  const layout = {
    drag: intervalsOf(duration, hasDrag ? intervals.drag : 0),
    empirical: intervalsOf(duration, intervals.empirical),
  };
  return {
    satellite,
    orientation,
    weather: surroundings.weather(orientation.origin, duration, hasDrag),
    duration,
    step: settings.step ?? preset.step ?? automaticStep(state, gravity.gm, gravity.degree),
    areaToMass: settings.areaToMass ?? knownSatellite(satellite)?.areaToMass ?? USUAL_AREA_TO_MASS,
    layout,
    start: Float64Array.of(
      ...state.position,
      ...state.velocity,
      settings.radiationCoefficient,
      ...new Float64Array(layout.drag.count).fill(settings.dragCoefficient),
      ...new Float64Array(layout.empirical.count * EMPIRICAL_TERMS.length),
    ),
  };
}

/** A heuristic, for one core. */
export function integrationSeconds(
  { gravity, layer, oceanTides, integrator }: Forces,
  spans: readonly ArcSpan[],
): number {
  const fields =
    1.5e-5 +
    1e-9 * gravity.degree ** 2 +
    1e-9 * sum(oceanTides, ({ coefficients }) => coefficients.length) +
    (layer ? (layer.scheme === 'gauss' ? 4e-5 : 3e-4) : 0);
  const evaluations = ({ duration, step }: ArcSpan): number =>
    integrator === 'stormer-cowell' ? 90 + duration / step : (40 * duration) / step;
  return sum(spans, (span) => evaluations(span) * (fields + 3e-7 * span.start.length));
}
