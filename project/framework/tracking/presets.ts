import type { ForceSwitches } from '../../../core/orbit/arc-span.ts';
import type { TroposphereName } from '../../../core/tracking/troposphere.ts';

export const PRESET_NAMES = ['precise', 'quick', 'witte-1971'] as const;

/** A set of models that belong together. A setting that is given overrides its part. */
export interface Preset extends ForceSwitches {
  readonly title: string;
  /** Ocean tides, sub-daily Earth orientation, tidal displacement of stations and the relativistic clock term. */
  readonly hasSmallEffects: boolean;
  readonly troposphere: TroposphereName;
  /** The degree of the gravity field, unless the method has its own. */
  readonly degree: number;
  /** In seconds, where it does not follow from the orbit. */
  readonly step?: number;
  readonly dragHours: number;
  /** Zero for no empirical accelerations. */
  readonly empiricalHours: number;
}

const PRESETS: Readonly<Record<(typeof PRESET_NAMES)[number], Preset>> = {
  precise: {
    title: 'Precise',
    bodies: 'ephemeris',
    solidTides: 'iers',
    relativity: true,
    atmosphere: 'jacchia',
    shadow: 'cone',
    hasSmallEffects: true,
    troposphere: 'niell',
    degree: 70,
    dragHours: 6,
    empiricalHours: 12,
  },
  quick: {
    title: 'Quick',
    bodies: 'ephemeris',
    solidTides: 'simple',
    relativity: false,
    atmosphere: 'static',
    shadow: 'cone',
    hasSmallEffects: false,
    troposphere: 'niell',
    degree: 30,
    dragHours: Infinity,
    empiricalHours: 0,
  },
  'witte-1971': {
    title: 'Witte 1971',
    bodies: 'ellipses',
    solidTides: 'none',
    relativity: false,
    atmosphere: 'witte',
    shadow: 'cylinder',
    hasSmallEffects: false,
    troposphere: 'nwl',
    degree: 7,
    step: 48,
    dragHours: Infinity,
    empiricalHours: 0,
  },
};

export function presetOf({ preset }: { readonly preset: (typeof PRESET_NAMES)[number] }): Preset {
  return PRESETS[preset];
}
