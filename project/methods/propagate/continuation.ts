import { range } from 'd3-array';
import { adjust } from '../../../core/adjustment/adjust.ts';
import { startingBatch } from '../../../core/adjustment/arc-tasks.ts';
import type { Arc } from '../../../core/adjustment/problem.ts';
import { HOUR } from '../../../core/earth/constants.ts';
import { EarthFrames } from '../../../core/earth/frames.ts';
import { addSeconds, formatEpoch, secondsBetween, type Epoch } from '../../../core/earth/time.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { ArcSpan } from '../../../core/orbit/arc-span.ts';
import { firstState, selectSamples, type Ephemeris } from '../../../core/orbit/ephemeris.ts';
import type { Manoeuvre } from '../../../core/orbit/manoeuvres.ts';
import { satelliteKey } from '../../../core/orbit/satellites.ts';
import { perigeePeriod } from '../../../core/orbit/trajectory.ts';
import type { Pool } from '../../../workers/pool.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { warnOfNegativeDrag } from '../../framework/tracking/arc-results.ts';
import { unknownsOf } from '../../framework/tracking/arcs.ts';
import { arcSpan, type ForceSetup } from '../../framework/tracking/forces.ts';
import type { Course } from './courses.ts';
import { MOST_HOURS, type PropagateSettings } from './settings.ts';

/** An orbit that was fitted, and can be integrated on. */
export interface Continuation {
  /** From the first fitted position to the end of the prediction. It starts with the fitted parameters. */
  readonly arc: ArcSpan;
  readonly fitted: Arc;
  readonly sigmas: Float64Array;
  /** Three-dimensional, in metres. */
  readonly rms: number;
  readonly positions: number;
}

const FEWEST_POSITIONS = 4;
const MOST_POSITIONS = 3000;
/** In metres. It only starts the weighting, which then follows the residuals. */
const POSITION_SIGMA = 0.1;
const MOST_MANOEUVRES = 3;
/** Seconds after a detected impulse that are not fitted. */
const AFTER_IMPULSE = 120;

/** Continues ephemerides: one state and one set of force parameters are fitted to the last positions of each. */
export class Continuer {
  readonly setup: ForceSetup;
  readonly #inputs: Inputs;
  readonly #settings: PropagateSettings;
  readonly #manoeuvres: readonly Manoeuvre[];
  readonly #workspace = new Workspace();

  constructor(inputs: Inputs, settings: PropagateSettings, setup: ForceSetup) {
    this.setup = setup;
    this.#inputs = inputs;
    this.#settings = settings;
    this.#manoeuvres = inputs.read('manoeuvres');
  }

  /** The arc to fit, from no earlier than `after` and the last listed manoeuvre. Its span reaches the end of the prediction. */
  draft({ known, start, duration }: Course, ephemeris: Ephemeris, after?: Epoch): Arc {
    const { times } = ephemeris;
    const timeOf = (epoch: Epoch): number => secondsBetween(ephemeris.start, epoch);
    const last = times.findLast((time) => time <= timeOf(start) + 1e-6) ?? -Infinity;
    let first = after ? timeOf(after) : last - this.#settings.fitHours * HOUR - 1e-6;
    const listed = this.#manoeuvres.filter(({ satellite }) => known.keys.includes(satelliteKey(satellite)));
    for (const burn of [...listed, ...(ephemeris.manoeuvres ?? [])]) {
      if (timeOf(burn.end) < first || timeOf(burn.start) > timeOf(start) + duration) continue;
      const isPast = timeOf(burn.end) < last;
      if (isPast) first = timeOf(burn.end);
      this.#inputs.warn(
        `${known.name} has a listed manoeuvre at ${formatEpoch(burn.start)}. ${isPast ? 'Only later positions were fitted' : 'The prediction does not hold after it'}.`,
      );
    }
    const all = range(times.length).filter((row) => times[row] >= first && times[row] <= last);
    if (all.length < FEWEST_POSITIONS)
      throw new InputError(
        `a prediction needs ${FEWEST_POSITIONS} positions before ${formatEpoch(start)}, and it has ${all.length}. Start later, fit a longer span, or take the orbit as it is (${mention('predict', 'no')})`,
      );
    if (timeOf(start) - last > MOST_HOURS * HOUR)
      throw new InputError(`its orbit ends more than ${MOST_HOURS} hours before ${formatEpoch(start)}`);
    const stride = Math.ceil(all.length / MOST_POSITIONS);
    const rows = all.filter((_, place) => place % stride === 0);
    const used = selectSamples(ephemeris, rows);
    const origin = addSeconds(ephemeris.start, used.times[0]);
    const length = secondsBetween(origin, start) + duration;
    const orientation = this.setup.surroundings.orientation(origin, length);
    const state = new EarthFrames(orientation).toCelestial(0, firstState(used));
    const span = arcSpan(this.setup, known.name, orientation, length, state, {
      drag: Infinity,
      empirical: this.setup.preset.empiricalHours > 0 ? Infinity : 0,
    });
    const observed = {
      start: origin,
      times: used.times.map((time) => time - used.times[0]),
      positions: used.positions,
    };
    if (last - used.times[0] < perigeePeriod(state, this.setup.forces.gravity.gm))
      this.#inputs.warn(
        `The prediction of ${known.name} rests on less than one revolution, and will be poor.`,
      );
    return {
      ...span,
      name: `${known.name} from ${formatEpoch(origin)}`,
      duration: observed.times[observed.times.length - 1] + 1e-3,
      unknowns: unknownsOf(this.#settings, span),
      held: null,
      groups: [{ kind: 'positions', observed, sigma: POSITION_SIGMA }],
    };
  }

  async fit(course: Course, ephemeris: Ephemeris, pool: Pool): Promise<Continuation> {
    const model = { ...this.setup.forces, stations: [], globalCount: 0 };
    let arc = this.draft(course, ephemeris);
    for (let round = 0; round < MOST_MANOEUVRES; round++) {
      const [{ parameters, impulse }] = await pool.findImpulses(startingBatch(model, [arc]));
      arc = { ...arc, guess: parameters };
      if (!impulse) break;
      const epoch = addSeconds(arc.orientation.origin, impulse.time);
      this.#inputs.warn(
        `The orbit of ${course.known.name} shows a manoeuvre near ${formatEpoch(epoch)}. Only later positions were fitted.`,
      );
      arc = this.draft(course, ephemeris, addSeconds(epoch, AFTER_IMPULSE));
    }
    const problem = { model, arcs: [arc], unknowns: [], constraints: [], damping: null };
    const { arcs } = await adjust(this.#workspace, problem, pool, {
      maximumIterations: 40,
      acceptUnconverged: false,
      outlierThreshold: null,
      serialCorrelation: true,
      outputStep: HOUR,
      progress: () => undefined,
    });
    warnOfNegativeDrag(this.#inputs, arcs);
    const [{ result }] = arcs;
    const [{ residuals, verdicts }] = result.groups;
    const duration = secondsBetween(arc.orientation.origin, course.start) + course.duration;
    return {
      arc: { ...arc, duration, start: result.parameters },
      fitted: arc,
      sigmas: result.sigmas,
      rms: Math.sqrt(3) * rootMeanSquare(residuals),
      positions: verdicts.length,
    };
  }
}
