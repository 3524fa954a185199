import { equivalentPoint } from '../../../core/collocation/block-means.ts';
import type { CovarianceModel } from '../../../core/collocation/covariance-model.ts';
import { signalsAt, withSeparation, type Signals } from '../../../core/collocation/signals.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import type { Places } from '../field/places.ts';
import { COMPONENTS, type Component } from '../field/quantities.ts';

export interface PlacedSignals {
  readonly signals: Signals;
  /** What is lost by standing a point for a block mean; zero for a point. */
  readonly variances: Float64Array;
}

export function signalsOf(component: Component, sites: Sites): Signals {
  const signals = signalsAt(COMPONENTS[component].functional, sites);
  return component === 'geoid-height' ? withSeparation(signals, sites) : signals;
}

/** Points as they are, and each block mean as its equivalent point. */
export function placeSignals(
  model: CovarianceModel,
  component: Component,
  { points, sites }: Places,
): PlacedSignals {
  const known = new Map<string, ReturnType<typeof equivalentPoint>>();
  const equivalents = points.map(({ blockSize, latitude, height }) => {
    if (blockSize === null) return { lift: 0, variance: 0 };
    // Blocks of nearly one area and height share the work.
    const area = Number((blockSize ** 2 * Math.max(Math.cos(latitude), blockSize / 2)).toPrecision(2));
    const level = 250 * Math.ceil(height! / 250);
    const key = `${area} ${level}`;
    if (!known.has(key))
      known.set(key, equivalentPoint(model, COMPONENTS[component].functional, area, level));
    return known.get(key)!;
  });
  return {
    signals: signalsOf(component, {
      ...sites,
      height: sites.height.map((height, index) => height + equivalents[index].lift),
    }),
    variances: Float64Array.from(equivalents, ({ variance }) => variance),
  };
}
