import { range } from 'd3-array';
import { DEGREE, MEAN_RADIUS } from '../earth/constants.ts';
import { localAxes, toCartesian, toGeodetic } from '../earth/ellipsoid.ts';
import type { State } from '../earth/frames.ts';
import { sumOfSquares } from '../numeric/dense.ts';
import { minimise } from '../numeric/minimise.ts';
import { greatest, mean, sum } from '../numeric/statistics.ts';
import {
  addScaled,
  applyTransposed,
  cross,
  dot,
  norm,
  subtract,
  unit,
  type Vector3,
} from '../numeric/vector.ts';
import { biasPartial } from '../tracking/doppler.ts';
import type { PassModel } from './pass-model.ts';

interface Probe extends State {
  readonly rangeRate: number;
  readonly sigma: number;
}

interface Place {
  readonly mark: Vector3;
  readonly cost: number;
}

const MOST_PASSES = 40;
const MOST_SAMPLES = 16;
const GRID_STEP = 2 * DEGREE;
const MOST_STARTS = 6;
/** The sine of the lowest elevation at which a node of the grid counts as seeing a satellite. */
const HORIZON = -0.1;
/** So many of the samples may be below it, since a pass may have the wrong satellite's name. */
const HIDDEN_SHARE = 0.25;
/** In metres: minima closer than this are one. */
const SAME_PLACE = 2000;
/** With several passes, a place whose residuals are this many times the best one's is no rival. */
const HOPELESS = 3;

function spread<Item>(items: readonly Item[], most: number): Item[] {
  if (items.length <= most) return [...items];
  return range(most).map((place) => items[Math.round((place * (items.length - 1)) / (most - 1))]);
}

/** The sum of the passes' lengths of residuals, which one bad pass cannot rule. There is no light time or refraction. */
function costAt(passes: readonly (readonly Probe[])[], mark: Vector3, sharesBias: boolean): number {
  const biases = passes.map((probes) =>
    probes.map(({ position, velocity, rangeRate }) => {
      const rate = dot(unit(subtract(position, mark)), velocity);
      return (rangeRate - rate) / biasPartial(rate);
    }),
  );
  const shared = sharesBias ? mean(biases.flat()) : undefined;
  return sum(
    biases.map((own, pass) => {
      const bias = shared ?? mean(own);
      return Math.sqrt(
        own.length * sumOfSquares(own.map((value, row) => (value - bias) / passes[pass][row].sigma)),
      );
    }),
  );
}

function gridInSight(probes: readonly Probe[], height: number): Vector3[] {
  return range((GRID_STEP - Math.PI) / 2, Math.PI / 2, GRID_STEP)
    .flatMap((latitude) =>
      range(-Math.PI, Math.PI, GRID_STEP / Math.cos(latitude)).map((longitude) =>
        toCartesian({ latitude, longitude, height }),
      ),
    )
    .filter((mark) => {
      const up = unit(mark);
      let allowed = HIDDEN_SHARE * probes.length;
      return probes.every(
        ({ position }) => dot(up, unit(subtract(position, mark))) > HORIZON || --allowed >= 0,
      );
    });
}

function apart(places: readonly Place[], distance: number, most: number): Place[] {
  const kept: Place[] = [];
  for (const place of places.toSorted((a, b) => a.cost - b.cost))
    if (kept.length < most && kept.every(({ mark }) => norm(subtract(mark, place.mark)) > distance))
      kept.push(place);
  return kept;
}

/**
 * Searches the globe for the place at this height that fits best, and for its rival if it has one. A single pass
 * always has: only the Earth's rotation tells the two sides of the track apart. Empty if no place sees the satellites.
 */
export function searchGlobe(models: readonly PassModel[], height: number, sharesBias: boolean): Vector3[] {
  const passes = spread(models, MOST_PASSES).map(({ pass, stateAt }) =>
    spread(range(pass.times.length), MOST_SAMPLES).map((row): Probe => ({
      ...stateAt(row),
      rangeRate: pass.rangeRates[row],
      sigma: pass.sigmas[row],
    })),
  );
  const placeAt = (mark: Vector3): Place => ({ mark, cost: costAt(passes, mark, sharesBias) });
  const descend = (start: Vector3): Place => {
    const axes = localAxes(toGeodetic(start));
    const moved = ([east, north]: readonly number[]): Place =>
      placeAt(
        toCartesian({ ...toGeodetic(addScaled(start, applyTransposed(axes, [east, north, 0]), 1)), height }),
      );
    return moved(minimise((point) => Math.log(moved(point).cost), [0, 0], 2e4, 1e-7).point);
  };
  const starts = apart(
    gridInSight(passes.flat(), height).map(placeAt),
    2 * GRID_STEP * MEAN_RADIUS,
    MOST_STARTS,
  );
  const minima = starts.map(({ mark }) => descend(mark));
  if (minima.length === 0) return [];

  // Under a high pass the two minima lie closer than the grid can tell.
  const [{ mark }] = apart(minima, SAME_PLACE, 1);
  const longest = greatest(passes, (probes) => probes.length)!;
  const { position, velocity } = longest[longest.length >> 1];
  const across = unit(cross(position, velocity));
  minima.push(descend(addScaled(mark, across, -2 * dot(mark, across))));
  const [best, ...rivals] = apart(minima, SAME_PLACE, 2);
  return [best, ...rivals.filter(({ cost }) => passes.length === 1 || cost < HOPELESS * best.cost)].map(
    (place) => place.mark,
  );
}
