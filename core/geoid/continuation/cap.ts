import { MEAN_RADIUS } from '../../earth/constants.ts';

// Equation numbers are those of Martinec 1996.

/** Beyond this distance Poisson's kernel is proportional to the height (A5). */
export function usualCap(height: number): number {
  return Math.sqrt(Math.max(0, height) / MEAN_RADIUS);
}

/** Poisson's kernel over 4π, integrated over a cap (B17). */
export function capIntegral(height: number, cap: number): number {
  const radius = MEAN_RADIUS + height;
  const distance = Math.sqrt(height ** 2 + 4 * radius * MEAN_RADIUS * Math.sin(cap / 2) ** 2);
  return ((radius + MEAN_RADIUS) / (2 * radius)) * (1 - height / distance);
}

/** At most this share of the kernel lies within the cap and beyond a straight edge at the arc `room`. */
export function shareBeyondEdge(height: number, room: number, cap: number): number {
  const beyond = (arc: number): number => Math.atan2(height, MEAN_RADIUS * arc) / Math.PI;
  return Math.max(0, beyond(room) - beyond(cap));
}
