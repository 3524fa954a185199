import { blankedAs, totalOf } from '../../../core/numeric/arrays.ts';
import { mapInTurn } from '../../../core/progress.ts';
import type { Known, KnownField } from '../field/known-field.ts';
import { pickSeries, type Series } from '../field/observations.ts';
import { warnOfPoints, type Places } from '../field/places.ts';
import { detail, knownDetails, type Predicted } from '../field/prediction-results.ts';
import { isHeight } from '../field/quantities.ts';
import { present } from '../results/findings.ts';
import type { Compared } from './control.ts';
import type { Corrector } from './hybrid.ts';
import type { FieldJob } from './job.ts';
import type { SolvedField } from './solver.ts';

/** The solved field with the model, the terrain and any hybrid correction put back. */
export class RestoredField {
  readonly #job: FieldJob;
  readonly #field: KnownField;
  readonly #solved: SolvedField;
  readonly #blank: string;
  corrector: Corrector | null = null;

  constructor(
    job: FieldJob,
    field: KnownField,
    solved: SolvedField,
    blank: string = 'where there is no result',
  ) {
    this.#job = job;
    this.#field = field;
    this.#solved = solved;
    this.#blank = blank;
  }

  async restore(known: Known, places: Places, withErrors: boolean): Promise<Predicted> {
    const { component } = known;
    const isGeocentric = this.#job.hybrid !== null && isHeight(component);
    const correction =
      isGeocentric && this.corrector ? await this.corrector.predict(places, withErrors) : null;
    const answer = await this.#solved.predict({
      known,
      places,
      withErrors: withErrors && !correction,
      isGeocentric,
    });
    const details = present([
      ...(answer.isRestored ? [] : knownDetails(known, this.#job.terrain.hasEffects)),
      ...answer.shares,
      correction && detail('hybrid', 'Hybrid correction', correction.contributions[0]),
    ]);
    const value = totalOf(details.map(({ values }) => values));
    const { sigma } = correction ?? answer;
    return { component, value, details, sigma: sigma && blankedAs(value, sigma) };
  }

  async predict(places: Places, withErrors: boolean): Promise<Predicted[]> {
    const components = await this.#field.evaluate(this.#job.settings.quantity, places);
    return mapInTurn(components, (known) => this.restore(known, places, withErrors));
  }

  /** Warns of the points that have no value, with their `fate`. */
  warnOfBlanks(places: Places, values: Float64Array, fate: string): void {
    warnOfPoints(this.#job.inputs, places, (row) => Number.isNaN(values[row]), this.#blank, fate);
  }

  /** A series beside the surface, at those of its points where that has a value. */
  async compare(series: Series, withErrors: boolean, fate: string): Promise<Compared> {
    const { value, sigma } = await this.restore(series, series.places, withErrors);
    this.warnOfBlanks(series.places, value, fate);
    const isKept = (row: number): boolean => !Number.isNaN(value[row]);
    const kept = (values: Float64Array): Float64Array => values.filter((_, row) => isKept(row));
    return { series: pickSeries(series, isKept), value: kept(value), sigma: sigma && kept(sigma) };
  }
}
