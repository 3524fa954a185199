import { geoidErrorOfGround } from '../../../core/field/ground.ts';
import { sampleSparsely } from '../../../core/field/sparse-sampling.ts';
import { blankedAs, picked, totalOf } from '../../../core/numeric/arrays.ts';
import { mapInTurn } from '../../../core/progress.ts';
import type { Known, KnownField } from '../field/known-field.ts';
import { pickSeries, type Series } from '../field/observations.ts';
import { pickPlaces, warnOfPoints, type Places } from '../field/places.ts';
import { detail, knownDetails, type Predicted } from '../field/prediction-results.ts';
import { isHeight, type Quantity } from '../field/quantities.ts';
import { present } from '../results/findings.ts';
import type { Compared } from './control.ts';
import type { Corrector } from './hybrid.ts';
import type { FieldJob } from './job.ts';
import { blankedBeyond, type Reach } from './reach.ts';
import type { Answer, Question, SolvedField } from './solver.ts';

/** The solved field with the model, the terrain and any hybrid correction put back. It has no value far from the data. */
export class RestoredField {
  readonly #job: FieldJob;
  readonly #field: KnownField;
  readonly #solved: SolvedField;
  readonly #reach: Reach;
  readonly #blank: string;
  corrector: Corrector | null = null;

  constructor(
    job: FieldJob,
    field: KnownField,
    solved: SolvedField,
    reach: Reach,
    blank: string = 'where there is no result',
  ) {
    this.#job = job;
    this.#field = field;
    this.#solved = solved;
    this.#reach = reach;
    this.#blank = blank;
  }

  /** Errors take most of the time and vary slowly, so on a fine grid most of them are interpolated. */
  async #ask(question: Question): Promise<Answer> {
    const { known, places, withErrors } = question;
    const { errorStride } = this.#job;
    if (!withErrors || !places.layout || errorStride === 1) return this.#solved.predict(question);
    const answer = await this.#solved.predict({ ...question, withErrors: false });
    if (answer.sigma) return answer;
    const errorsAt = async (nodes: readonly number[]): Promise<Float64Array> => {
      const some = { ...known, model: picked(known.model, nodes), terrain: picked(known.terrain, nodes) };
      return (await this.#solved.predict({ ...question, known: some, places: pickPlaces(places, nodes) }))
        .sigma!;
    };
    const hasValue = (node: number): boolean => !Number.isNaN(answer.shares[0].values[node]);
    return { ...answer, sigma: await sampleSparsely(places.layout, errorStride, errorsAt, hasValue) };
  }

  async restore(known: Known, places: Places, withErrors: boolean): Promise<Predicted> {
    const { component } = known;
    const { hybrid, terrain } = this.#job;
    const isGeocentric = hybrid !== null && isHeight(component);
    const answer = await this.#ask({ known, places, withErrors, isGeocentric });
    const correction = isGeocentric ? await this.corrector?.predict(places, answer.sigma) : undefined;
    const details = present([
      ...(answer.isRestored ? [] : knownDetails(known, terrain.hasEffects)),
      ...answer.shares,
      correction && detail('hybrid', 'Hybrid correction', correction.values),
    ]);
    const value = totalOf(details.map(({ values }) => values));
    const sigma = (correction ?? answer).sigma?.map((error, row) => {
      const { height, heightSigma } = places.points[row];
      return heightSigma && component === 'geoid-height'
        ? Math.hypot(error, geoidErrorOfGround(height!, heightSigma, terrain.density))
        : error;
    });
    const predicted = { component, value, details, sigma: sigma ? blankedAs(value, sigma) : null };
    return blankedBeyond(this.#reach.limit, this.#reach.distancesTo(places), predicted);
  }

  async predict(quantity: Quantity, places: Places, withErrors: boolean): Promise<Predicted[]> {
    const components = await this.#field.evaluate(quantity, places);
    return mapInTurn(components, (known) => this.restore(known, places, withErrors));
  }

  /** Warns of the points that have no value, with their `fate`. */
  warnOfBlanks(places: Places, values: Float64Array, fate: string): void {
    const isFar = this.#reach.warnOfFar(places, fate);
    const isBlank = (row: number): boolean => Number.isNaN(values[row]) && !isFar(row);
    warnOfPoints(this.#job.inputs, places, isBlank, this.#blank, fate);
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
