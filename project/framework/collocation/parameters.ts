import { shiftPartials, tiltPartials } from '../../../core/collocation/parameters.ts';
import type { Parameter, Partials } from '../../../core/collocation/solution.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import type { ObservedKind, Unit } from '../../../core/field/field-points.ts';
import { mention, UsageError } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { tabulate } from '../../../presentation/table.ts';
import { observationSet, type Series } from '../field/observations.ts';
import type { Places } from '../field/places.ts';
import { COMPONENTS, componentsOf, formatSpread, quantityOf, type Component } from '../field/quantities.ts';
import { seriesName } from '../field/removal-results.ts';
import type { Inputs } from '../inputs.ts';
import { parameterColumns } from '../results/columns.ts';
import type { Findings } from '../results/findings.ts';
import { isNone } from '../settings.ts';
import type { Stage } from './chain.ts';

/** The data sets that have each kind of parameter. */
export interface ParameterSets {
  readonly bias?: readonly Places[];
  readonly tilt?: readonly Places[];
  readonly shift?: readonly Places[];
  /** These share one more bias, that of their datum. */
  readonly shared?: readonly Places[];
}

/** Those of the observations that the setting `key` lists. */
export function setsNamed(
  inputs: Inputs,
  key: string,
  list: string | undefined,
  sets: readonly Places[],
): Places[] {
  return inputs.namesIn(isNone(list) ? '' : list).map((entry) => {
    const set = sets.find(({ name }) => name === observationSet(inputs, entry).name);
    if (!set)
      throw new UsageError(
        `${mention(key)} names ${entry}, which is not among the observations, or only repeats another set.`,
      );
    return set;
  });
}

/** Biases, tilts and a datum shift, and the partial derivatives that follow. */
export class Parameters {
  readonly #units = new Map<string, Unit>();
  readonly #sets: readonly Places[];
  readonly #having: ParameterSets;

  constructor(sets: readonly Places[], having: ParameterSets) {
    this.#sets = sets;
    this.#having = having;
  }

  /** How a component would depend on the parameters, if it were observed in this data set. */
  partials(
    setName: string | null,
    component: Component,
    sites: Sites,
    { bias, tilt, shift, shared }: ParameterSets = this.#having,
  ): Partials {
    const partials = new Map<string, Float64Array>();
    const set = this.#sets.find(({ name }) => name === setName);
    if (!set) return partials;
    const add = (name: string, unit: Unit, values: Float64Array): void => {
      partials.set(name, values);
      this.#units.set(name, unit);
    };
    const { functional, unit } = COMPONENTS[component];
    const [label, ones] = [seriesName({ places: set, component }), sites.height.map(() => 1)];
    const isObserved = componentsOf(quantityOf(set.kind as ObservedKind)).some(
      (own) => COMPONENTS[own].functional === functional,
    );
    if (isObserved && shared?.includes(set)) add(`Offset of the datum in ${component}`, unit, ones);
    if (isObserved && bias?.includes(set)) add(`Bias of ${label}`, unit, ones);
    if (isObserved && tilt?.includes(set))
      for (const [direction, values] of Object.entries(tiltPartials(set.sites)(sites)))
        add(
          `Tilt of ${label} to the ${direction}`,
          { symbol: `${unit.symbol}/100 km`, size: unit.size / 1e5 },
          values,
        );
    if (
      shift?.includes(set) &&
      (functional === 'height-anomaly' || functional === 'xi' || functional === 'eta')
    )
      shiftPartials(functional, sites).forEach((values, axis) =>
        add(`Datum shift in ${'XYZ'[axis]}`, { symbol: 'm', size: 1 }, values),
      );
    return partials;
  }

  /** What its own bias and tilt add to each value of a series. */
  trendOf({ places, component }: Series, estimates: readonly Parameter[]): Float64Array {
    const partials = this.partials(places.name, component, places.sites, { ...this.#having, shared: [] });
    return places.sites.height.map((_, row) =>
      sum(estimates.map(({ name, value }) => value * (partials.get(name)?.[row] ?? 0))),
    );
  }

  /** Tells of the biases that nobody asked for. */
  warnOfFound(inputs: Inputs, found: readonly Places[], stages: readonly Stage[]): void {
    const estimates = stages.flatMap(({ solution }) => solution.parameters());
    for (const { series } of stages.flatMap(({ checked }) => checked)) {
      const bias = estimates.find(({ name }) => name === `Bias of ${seriesName(series)}`);
      if (bias && found.some(({ name }) => name === series.places.name))
        inputs.warn(
          `${seriesName(series)} is offset by ${formatSpread(series.component, bias.value, bias.sigma)} from the model and any other data. The offset is removed; ${mention('bias', 'none')} keeps it.`,
        );
    }
  }

  findings(stages: readonly Stage[]): Findings {
    const estimates = stages.flatMap(({ solution }) => solution.parameters());
    const rows = estimates.map(({ name, value, sigma }) => {
      const { symbol, size } = this.#units.get(name)!;
      return { parameter: name, value: value / size, sigma: sigma / size, unit: symbol };
    });
    const table = tabulate('parameters', 'Parameters', rows, parameterColumns(3));
    const text = 'They are estimated by collocation, against the reference model and the other observations.';
    return {
      used: { bias: this.#having.bias?.map(({ name }) => name).join(',') || 'none' },
      parts: [table],
      sections: [estimates.length > 0 && { title: 'Parameters', text, tables: [table] }],
    };
  }
}
