import type { OrientationSpan, OrientationTable } from '../../../core/earth/orientation.ts';
import { MODERATE_WEATHER, weatherSpan, type WeatherDay } from '../../../core/earth/space-weather.ts';
import { withSubdailyRotation } from '../../../core/earth/subdaily.ts';
import { formatDay, type Epoch } from '../../../core/earth/time.ts';
import { waveToDegree, type TideWave } from '../../../core/field/ocean-tides.ts';
import type { ArcSpan } from '../../../core/orbit/arc-span.ts';
import type { Inputs } from '../inputs.ts';
import { present } from '../results/findings.ts';
import { isNone } from '../settings.ts';
import type { ForceSettings } from './force-settings.ts';
import { presetOf } from './presets.ts';

/** The Earth data that a run's orbits need. Whatever is missing is named, with what stands in for it. */
export class Surroundings {
  readonly #inputs: Inputs;
  readonly #settings: ForceSettings;
  readonly #orientation: OrientationTable;
  #weather: Map<number, WeatherDay> | undefined;
  readonly #missingDays = new Set<number>();
  #lacksTides = false;

  constructor(inputs: Inputs, settings: ForceSettings) {
    this.#inputs = inputs;
    this.#settings = settings;
    this.#orientation = inputs.orientation();
  }

  get hasSubdaily(): boolean {
    return this.#settings.subdaily && presetOf(this.#settings).hasSmallEffects;
  }

  orientation(origin: Epoch, duration: number): OrientationSpan {
    const span = this.#orientation.span(origin, duration, this.#settings.zeroOrientation);
    if (span.quality === 'predicted')
      this.#inputs.warn(
        'Some Earth orientation values are predictions. Import a newer IERS file when there is one.',
      );
    if (span.quality === 'zero')
      this.#inputs.warn(
        'Polar motion and UT1-UTC were taken as zero outside the loaded tables. The pole may be 20 m off, and the celestial frame 400 m.',
      );
    return this.hasSubdaily ? withSubdailyRotation(span, duration) : span;
  }

  /** Without `hasDrag`, nothing is read and nothing is missed. */
  weather(origin: Epoch, duration: number, hasDrag: boolean): ArcSpan['weather'] {
    if (!hasDrag || presetOf(this.#settings).atmosphere === 'static')
      return weatherSpan(new Map(), origin, duration).samples;
    // Later tables replace earlier ones, but a prediction never replaces an observation.
    this.#weather ??= new Map(
      this.#inputs
        .read('weather')
        .sort((a, b) => Number(b.predicted) - Number(a.predicted))
        .map((record) => [record.day, record]),
    );
    const { samples, missingDays, isPredicted } = weatherSpan(this.#weather, origin, duration);
    for (const day of missingDays) this.#missingDays.add(day);
    if (isPredicted)
      this.#inputs.warn(
        'Some space weather values are predictions. Import a newer CelesTrak file when there is one.',
      );
    return samples;
  }

  oceanTides(): { readonly name: string; readonly waves: TideWave[] } | null {
    const { oceanTides: name, oceanTideDegree } = this.#settings;
    if (isNone(name) || (name === undefined && !presetOf(this.#settings).hasSmallEffects)) return null;
    const dataset = name
      ? this.#inputs.require(['tides'], name, 'ocean tide model')
      : this.#inputs.list('tides').at(-1);
    this.#lacksTides = !dataset;
    if (!dataset) return null;
    const waves = this.#inputs.read('tides', [dataset]).map((wave) => waveToDegree(wave, oceanTideDegree));
    return { name: dataset.name, waves };
  }

  /** What has been asked for so far and was not there, each in a sentence with its remedy. */
  get shortcomings(): string[] {
    const days = [...this.#missingDays].sort((a, b) => a - b).map(formatDay);
    const dates = days.length > 1 ? `${days.length} days from ${days[0]} to ${days.at(-1)}` : days[0];
    return present([
      days.length > 0 &&
        `No space weather for ${dates}: a solar flux of ${MODERATE_WEATHER.flux} and an Ap of ${MODERATE_WEATHER.ap} were used. Download SW-All, or import it from CelesTrak.`,
      this.#lacksTides &&
        'No ocean tide model is loaded, so ocean tides were left out. Import FES coefficients to add them.',
    ]);
  }
}
