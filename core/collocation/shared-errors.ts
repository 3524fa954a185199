import { NORMAL_FIELDS, normalGravity } from '../field/normal-field.ts';

/** In metres: the errors of surveys are correlated as exp(-4ψ), with ψ in degrees. Weber and Wenzel 1983. */
const SHARED_LENGTH = 28e3;
/** A heuristic: the correlated part's size beside a value's whole error. */
const SHARED_PART = 0.4;
/** Errors of that length are about this many times their part below degree 80. */
const PER_SMOOTH = 2.5;

/** The size of the errors that neighbouring values share, from a value's whole error and any smooth error that was found. */
export function sharedSigma(gravitySigma: number, smoothSigma: number = 0): number {
  return Math.max(SHARED_PART * gravitySigma, PER_SMOOTH * smoothSigma);
}

/**
 * What a height inherits from the errors that neighbouring gravity values share, such as those of base stations and of
 * height datums. No fit can tell them from the field, and no density of points averages them out. Stokes's integral
 * over a few degrees turns an error of correlation length L into about L/γ times itself.
 */
export function sharedHeightError(shared: number): number {
  return (shared * SHARED_LENGTH) / normalGravity(NORMAL_FIELDS.GRS80, Math.PI / 4, 0);
}

/** What predicted gravity inherits: those errors, and as much again for the offset of a whole survey. */
export function sharedGravityError(shared: number): number {
  return Math.SQRT2 * shared;
}
