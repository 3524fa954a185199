import { MILLIGAL } from '../../../core/earth/constants.ts';
import { TOLERANCES } from '../../../core/field/bands/design.ts';
import { UNITS } from '../../../core/field/field-points.ts';
import type { SynthesisPlan } from '../../../core/field/synthesis-plan.ts';
import { counted } from '../../../core/input-error.ts';
import { present } from '../results/findings.ts';

const LEAST_GRAVITY = 9.7;
const BOUNDS = [
  `${((1000 * TOLERANCES[0]) / LEAST_GRAVITY).toPrecision(1)} mm`,
  `${(TOLERANCES[1] / MILLIGAL).toPrecision(1)} mGal`,
  `${(TOLERANCES[2] / UNITS.gradient.size).toPrecision(1)} E`,
];

/** The ways in which a run has evaluated its reference model. */
export class SynthesisAccount {
  #summed = 0;
  #interpolated = 0;
  #order = 0;

  add({ synthesis, pieces }: SynthesisPlan): void {
    for (const { way, indices } of pieces) {
      if (!way.grid) this.#summed += indices.length;
      else {
        this.#interpolated += indices.length;
        this.#order = Math.max(this.#order, synthesis.order);
      }
    }
  }

  /** Empty if it has not. */
  describe(): string {
    const bounds = new Intl.ListFormat('en-GB').format(BOUNDS.slice(0, this.#order + 1));
    return present([
      this.#interpolated > 0 &&
        `Interpolated in local grids for ${counted(this.#interpolated, 'value')}, which errs by less than ${bounds}.`,
      this.#summed > 0 && `Summed directly for ${counted(this.#summed, 'value')}.`,
    ]).join(' ');
  }
}
