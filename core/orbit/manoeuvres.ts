import type { Epoch } from '../earth/time.ts';

/** A span in which a satellite's thrusters fire once or more. No arc crosses it. */
export interface Burn {
  readonly start: Epoch;
  readonly end: Epoch;
}

export interface Manoeuvre extends Burn {
  readonly satellite: string;
}
