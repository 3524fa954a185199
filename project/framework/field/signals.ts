import { signalsAt, withSeparation, type Signals } from '../../../core/collocation/signals.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import { COMPONENTS, type Component } from './quantities.ts';

export function signalsOf(component: Component, sites: Sites): Signals {
  const signals = signalsAt(COMPONENTS[component].functional, sites);
  return component === 'geoid-height' ? withSeparation(signals, sites) : signals;
}
