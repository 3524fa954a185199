import { shiftPartials, tiltPartials } from '../../../core/collocation/parameters.ts';
import type { Partials } from '../../../core/collocation/solution.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import type { ObservedKind, Unit } from '../../../core/field/field-points.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { holdsHeights, observationSet, usuallyBiased } from '../../framework/field/observations.ts';
import type { Places } from '../../framework/field/places.ts';
import {
  COMPONENTS,
  componentsOf,
  isHeight,
  quantityOf,
  type Component,
} from '../../framework/field/quantities.ts';
import { seriesName } from '../../framework/field/removal-results.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { isNone, UsageError } from '../../framework/settings.ts';
import type { CollocationSettings } from './settings.ts';

/** Which data sets have a bias, a tilt or a datum shift, and the partial derivatives that follow. */
export class Parameters {
  readonly units = new Map<string, Unit>();
  readonly #sets: readonly Places[];
  readonly #bias: readonly Places[];
  readonly #tilt: readonly Places[];
  readonly #shift: readonly Places[];
  /** Undefined leaves the choice to the quantity. */
  readonly #datum: Places | null | undefined;

  constructor(
    inputs: Inputs,
    settings: Pick<CollocationSettings, 'bias' | 'tilt' | 'shift' | 'datum'>,
    sets: readonly Places[],
    degree: number,
  ) {
    const named = (key: keyof typeof settings): Places[] =>
      inputs.namesIn(isNone(settings[key]) ? '' : settings[key]).map((entry) => {
        const set = sets.find(({ name }) => name === observationSet(inputs, entry).name);
        if (!set)
          throw new UsageError(
            `${mention(key)} names ${entry}, which is not among the observations, or only repeats another set.`,
          );
        return set;
      });
    this.#sets = sets;
    this.#tilt = named('tilt');
    this.#shift = named('shift');
    this.#bias =
      settings.bias === undefined
        ? usuallyBiased(sets, degree).filter((set) => !this.#shift.includes(set))
        : named('bias');
    this.#datum = settings.datum === undefined ? undefined : (named('datum')[0] ?? null);
    const blind = this.#shift.find((set) => !holdsHeights(set) && set.kind !== 'deflection');
    if (blind)
      throw new InputError(
        `A datum shift shows in heights and deflections, not in ${blind.name}. Give that a bias.`,
      );
  }

  /** The data set in whose datum a component is predicted. */
  datumOf(component: Component): string | null {
    const hasParameters = (set: Places): boolean =>
      [this.#bias, this.#tilt, this.#shift].some((list) => list.includes(set));
    const usual = this.#sets.find((set) =>
      isHeight(component)
        ? holdsHeights(set)
        : set.kind === 'deflection' && (component === 'xi' || component === 'eta'),
    );
    const set = this.#datum === undefined ? usual : this.#datum;
    return set && hasParameters(set) ? set.name : null;
  }

  /** How a component would depend on the parameters, if it were observed in this data set. */
  partials(setName: string | null, component: Component, sites: Sites): Partials {
    const partials = new Map<string, Float64Array>();
    const set = this.#sets.find(({ name }) => name === setName);
    if (!set) return partials;
    const add = (name: string, unit: Unit, values: Float64Array): void => {
      partials.set(name, values);
      this.units.set(name, unit);
    };
    const { functional, unit } = COMPONENTS[component];
    const label = seriesName({ places: set, component });
    if (
      componentsOf(quantityOf(set.kind as ObservedKind)).some(
        (own) => COMPONENTS[own].functional === functional,
      )
    ) {
      if (this.#bias.includes(set))
        add(
          `Bias of ${label}`,
          unit,
          sites.height.map(() => 1),
        );
      if (this.#tilt.includes(set)) {
        for (const [direction, values] of Object.entries(tiltPartials(set.sites)(sites)))
          add(
            `Tilt of ${label} to the ${direction}`,
            { symbol: `${unit.symbol}/100 km`, size: unit.size / 1e5 },
            values,
          );
      }
    }
    if (
      this.#shift.includes(set) &&
      (functional === 'height-anomaly' || functional === 'xi' || functional === 'eta')
    )
      shiftPartials(functional, sites).forEach((values, axis) =>
        add(`Datum shift in ${'XYZ'[axis]}`, { symbol: 'm', size: 1 }, values),
      );
    return partials;
  }
}
