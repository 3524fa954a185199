// An arc's parameters: its celestial position and velocity at time zero, the radiation coefficient,
// a drag coefficient for each interval, and then a set of empirical accelerations for each of theirs.

export const STATE_PARAMETERS: number = 6;
export const RADIATION_PARAMETER: number = 6;
export const DRAG_PARAMETER: number = 7;

/** Equal spans of seconds from time zero. The first and the last go on outside them. */
export interface Intervals {
  readonly count: number;
  readonly length: number;
}

export interface ParameterLayout {
  readonly drag: Intervals;
  readonly empirical: Intervals;
}

/** `axis` is a row of `orbitAxes`. The waves go once round in the argument of latitude. */
export const EMPIRICAL_TERMS = [
  { name: 'radial constant', axis: 0, wave: 'constant' },
  { name: 'along-track constant', axis: 1, wave: 'constant' },
  { name: 'along-track cosine', axis: 1, wave: 'cosine' },
  { name: 'along-track sine', axis: 1, wave: 'sine' },
  { name: 'cross-track constant', axis: 2, wave: 'constant' },
  { name: 'cross-track cosine', axis: 2, wave: 'cosine' },
  { name: 'cross-track sine', axis: 2, wave: 'sine' },
] as const;

/** The whole number of intervals that comes nearest to the length wanted; none if that is zero. */
export function intervalsOf(duration: number, wanted: number): Intervals {
  const count = wanted === 0 ? 0 : Math.max(1, Math.round(duration / wanted));
  return { count, length: duration / Math.max(1, count) };
}

export function intervalAt({ count, length }: Intervals, time: number): number {
  return Math.max(0, Math.min(count - 1, Math.floor(time / length)));
}

export function firstEmpirical({ drag }: ParameterLayout): number {
  return DRAG_PARAMETER + drag.count;
}

export interface ParameterInfo {
  readonly kind: 'position' | 'velocity' | 'radiation' | 'drag' | 'empirical';
  readonly name: string;
  readonly unit: string;
  /** The seconds from which it holds. */
  readonly time: number;
}

/** All of an arc's parameters, in their order. */
export function describeParameters({ drag, empirical }: ParameterLayout): ParameterInfo[] {
  const each = ({ count, length }: Intervals): { time: number; suffix: string }[] =>
    Array.from({ length: count }, (_, index) => ({
      time: index * length,
      suffix: count > 1 ? ` ${index + 1}` : '',
    }));
  return [
    ...(['position', 'velocity'] as const).flatMap((kind) =>
      ['x', 'y', 'z'].map((axis) => ({
        kind,
        name: `${kind} ${axis}`,
        unit: kind === 'position' ? 'm' : 'm/s',
        time: 0,
      })),
    ),
    { kind: 'radiation', name: 'radiation coefficient', unit: '', time: 0 },
    ...each(drag).map(
      ({ time, suffix }) => ({ kind: 'drag', name: `drag coefficient${suffix}`, unit: '', time }) as const,
    ),
    ...each(empirical).flatMap(({ time, suffix }) =>
      EMPIRICAL_TERMS.map(
        ({ name }) => ({ kind: 'empirical', name: `${name}${suffix}`, unit: 'm/s²', time }) as const,
      ),
    ),
  ];
}
