import { UNITS, type ObservedKind, type Unit } from '../../../core/field/field-points.ts';
import type { DerivativeOrder } from '../../../core/field/derivatives.ts';
import { derivativeOrder, type Functional } from '../../../core/field/functionals.ts';

export const QUANTITY_NAMES = [
  'height-anomaly',
  'geoid-height',
  'anomaly',
  'disturbance',
  'gravity',
  'bouguer',
  'deflection',
  'xi',
  'eta',
  'gradient',
  'potential',
] as const;

export type Quantity = (typeof QUANTITY_NAMES)[number];
/** A quantity with one value at a point. */
export type Component = Exclude<Quantity, 'deflection'>;

interface Description {
  readonly label: string;
  readonly unit: Unit;
  readonly decimals: number;
  /** The part of it that depends on the unknown field. */
  readonly functional: Functional;
}

const height = { unit: UNITS['height-anomaly'], decimals: 3, functional: 'height-anomaly' } as const;
const gravity = { unit: UNITS.anomaly, decimals: 2, functional: 'anomaly' } as const;

export const COMPONENTS: Readonly<Record<Component, Description>> = {
  'height-anomaly': { ...height, label: 'Height anomaly' },
  'geoid-height': { ...height, label: 'Geoid height' },
  anomaly: { ...gravity, label: 'Gravity anomaly' },
  disturbance: { ...gravity, label: 'Gravity disturbance', functional: 'disturbance' },
  gravity: { ...gravity, label: 'Gravity' },
  bouguer: { ...gravity, label: 'Bouguer anomaly' },
  xi: { label: 'Deflection ξ', unit: UNITS.deflection, decimals: 2, functional: 'xi' },
  eta: { label: 'Deflection η', unit: UNITS.deflection, decimals: 2, functional: 'eta' },
  gradient: { label: 'Vertical gradient', unit: UNITS.gradient, decimals: 2, functional: 'gradient' },
  potential: {
    label: 'Disturbing potential',
    unit: { symbol: 'm²/s²', size: 1 },
    decimals: 3,
    functional: 'potential',
  },
};

/** A grid of deflections holds ξ. */
export function quantityLabel(kind: ObservedKind): string {
  return COMPONENTS[kind === 'deflection' ? 'xi' : kind].label;
}

export function isGravity(quantity: Quantity): boolean {
  return quantity === 'anomaly' || quantity === 'disturbance';
}

export function componentsOf(quantity: Quantity): Component[] {
  return quantity === 'deflection' ? ['xi', 'eta'] : [quantity];
}

/** Measured gravity is observed as the anomaly that it gives. */
export function quantityOf(kind: ObservedKind): Quantity {
  return kind === 'gravity' ? 'anomaly' : kind;
}

export type HeightKind = 'height-anomaly' | 'geoid-height';

export function isHeight(quantity: string | undefined): quantity is HeightKind {
  return quantity === 'height-anomaly' || quantity === 'geoid-height';
}

export function isOtherHeight(kind: string, quantity: Quantity): boolean {
  return isHeight(kind) && isHeight(quantity) && kind !== quantity;
}

function formatBare(component: Component, value: number, fewer: number = 0): string {
  const { unit, decimals } = COMPONENTS[component];
  return (value / unit.size).toFixed(decimals - fewer).replace(/^-(?=[0.]+$)/, '');
}

/** An SI value in the component's own unit, with the unit. */
export function formatValue(component: Component, value: number, fewer: number = 0): string {
  const { symbol } = COMPONENTS[component].unit;
  return Number.isFinite(value)
    ? `${formatBare(component, value, fewer)}${symbol === '″' ? '' : ' '}${symbol}`
    : '–';
}

export function formatSpread(component: Component, value: number, spread: number): string {
  return Number.isFinite(spread)
    ? `${formatBare(component, value)} ± ${formatValue(component, spread)}`
    : formatValue(component, value);
}

export function formatRange(component: Component, least: number, most: number): string {
  return `${formatBare(component, least, 1)} to ${formatValue(component, most, 1)}`;
}

/** A geoid height's separation from the quasigeoid takes the anomaly. */
export function orderOf(quantity: Quantity): DerivativeOrder {
  return derivativeOrder(
    quantity === 'geoid-height' ? 'anomaly' : COMPONENTS[componentsOf(quantity)[0]].functional,
  );
}
