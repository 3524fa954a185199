import type { Trend } from '../../../core/geoid/trend-fit.ts';

export const SIDES = ['first', 'second'] as const;

interface TrendWords {
  /** Its part of a key in the summary. */
  readonly key: string;
  readonly phrase: string;
  /** The names of its parameters. */
  readonly names: readonly string[];
}

export const TREND_WORDS: Readonly<Record<Trend, TrendWords>> = {
  bias: { key: 'Bias', phrase: 'a bias', names: ['Bias'] },
  tilt: {
    key: 'Tilt',
    phrase: 'a tilt',
    names: ['Bias at the centre', 'Slope to the north', 'Slope to the east'],
  },
  'four-parameter': {
    key: 'FourParameter',
    phrase: 'four parameters',
    names: ['Constant', 'Shift in X', 'Shift in Y', 'Shift in Z'],
  },
};

export function withUnit(value: number, unit: string): string {
  if (!Number.isFinite(value)) return '–';
  // Two good geoids differ by millimetres.
  const decimals = (unit === 'm' || unit === '' ? 3 : 2) + Number(Math.abs(value) < 0.01);
  const digits = value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
  return unit === '″' ? `${digits}″` : `${digits} ${unit}`.trim();
}
