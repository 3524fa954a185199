import { MILLIGAL } from '../../earth/constants.ts';
import { greatest, median, MEDIAN_TO_SIGMA, sum, withoutGaps } from '../../numeric/statistics.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import type { Crossover, Line } from './crossovers.ts';
import { levelLines, type Link, type Net } from './levelling.ts';
import { fitLineNoise, type LineNoise } from './noise-fit.ts';
import { lengthOf } from './tracks.ts';

export interface SurveyRequest {
  /** Those of all surveys. `members` are the places of this one's. */
  readonly lines: readonly Line[];
  readonly members: readonly number[];
  /** Between its own lines. */
  readonly crossovers: readonly Crossover[];
  /** With lines that are not observed. They show the noise, and level nothing. */
  readonly witnessed: readonly Crossover[];
  /** A spread of zero leaves the lines as they are. */
  readonly held: Partial<LineNoise>;
}

export interface Survey extends LineNoise {
  readonly nets: readonly Net[];
  /** The crossovers that were left out as gross errors. */
  readonly wild: ReadonlySet<Crossover>;
  /** In metres, between the values that stand for a line. */
  readonly step: number;
  /** The standard error of such a value. It is above the noise if they are closer than its correlation length. */
  readonly sigma: number;
}

/** Heuristic bounds on noise that no crossover shows. The roughness of a few lines may all be the field's, so they get 1 mGal with their offsets. */
const ASSUMED = { least: 0.3 * MILLIGAL, most: 3 * MILLIGAL, mostIfShort: 0.9 * MILLIGAL };
const SHORT_LENGTHS = 200;
/** A crossover is a gross error at this many standard deviations. */
const WILD = 5;
const ROUNDS = 3;
/** Values are kept close enough that the waves between them are at most this many times the noise. */
const UNRESOLVED = 2;
/** A value's variance is raised by at most this factor, since more would smooth the field away. */
const MOST_RAISED = 3;

const lineLength = ({ stretches }: Line): number => sum(stretches, lengthOf);

function assumedNoise(own: readonly Line[], { smoothness }: Line): number {
  const stated = withoutGaps(
    own.flatMap(({ stretches }) => stretches),
    ({ points }) => points[0].sigma,
  );
  if (stated.length > 0) return Math.max(ASSUMED.least, median(stated));
  const most = sum(own, lineLength) < SHORT_LENGTHS * smoothness.length ? ASSUMED.mostIfShort : ASSUMED.most;
  return Math.min(most, Math.max(ASSUMED.least, smoothness.noise));
}

/** Crossovers that lie closer along a line than its correlation length share their weight. */
function linksOf(
  lines: readonly Line[],
  crossovers: readonly Crossover[],
  { noise, length }: LineNoise,
): Link[] {
  const passages = Map.groupBy(
    crossovers.flatMap((own) => own.passages),
    ({ line }) => line,
  );
  const crowding = new Map(
    Array.from(passages, ([line, own]) => [
      line,
      Math.max(1, (own.length * length) / (lineLength(lines[line]) + length)),
    ]),
  );
  return crossovers.map(
    ({ passages: [{ line: first }, { line: second }], difference, mismatch, isRepeat }) => {
      // Passes that keep their distance differ in the same way all along.
      const field = mismatch * (isRepeat ? passages.get(second)!.length : 1);
      return {
        first,
        second,
        difference,
        variance: noise ** 2 * (crowding.get(first)! + crowding.get(second)!) + field,
      };
    },
  );
}

export function offsetsOf(nets: readonly Net[]): Map<number, number> {
  return new Map(nets.flatMap(({ lines, offsets }) => lines.map((line, place) => [line, offsets[place]])));
}

/** They would spoil the noise, so they are found first, by levelling with ever less weight on them. */
function findWild(workspace: Workspace, request: SurveyRequest, usual: LineNoise): Set<Crossover> {
  const { lines, members, crossovers, held } = request;
  const links = linksOf(lines, crossovers, usual);
  let sizes = links.map(() => 0);
  for (let round = 0; round < ROUNDS && held.spread !== 0; round++) {
    const weighed = links.map((link, at) => ({ ...link, variance: link.variance * (1 + sizes[at] ** 2) }));
    const offsets = offsetsOf(levelLines(workspace, members, weighed, 100 * usual.noise));
    const after = links.map(
      ({ first, second, difference }) => difference - offsets.get(first)! + offsets.get(second)!,
    );
    const scale = Math.max(usual.noise, MEDIAN_TO_SIGMA * median(after, Math.abs));
    sizes = after.map((size, at) => Math.abs(size) / Math.sqrt(scale ** 2 + crossovers[at].mismatch));
    if (sizes.every((size) => size <= WILD)) break;
  }
  return new Set(crossovers.filter((_, at) => sizes[at] > WILD));
}

/** The noise of lines that are alike, their offsets, and how far they can be condensed. */
export function adjustSurvey(workspace: Workspace, request: SurveyRequest): Survey {
  const { lines, members, held } = request;
  const own = members.map((line) => lines[line]);
  const longest = greatest(own, lineLength)!;
  const [{ smoothness }, usual] = [longest, assumedNoise(own, longest)];
  const wild = findWild(workspace, request, fitLineNoise(workspace, [], smoothness, usual, held));
  const crossovers = request.crossovers.filter((crossover) => !wild.has(crossover));
  const errors = fitLineNoise(workspace, [...crossovers, ...request.witnessed], smoothness, usual, held);
  const { noise, length, spread } = errors;
  const nets = spread > 0 ? levelLines(workspace, members, linksOf(lines, crossovers, errors), spread) : [];
  const resolved = Math.max(smoothness.length / 2, smoothness.lagOf(UNRESOLVED * noise));
  const step = Math.max(longest.spacing, Math.min(length, resolved));
  const isGuess = crossovers.length + request.witnessed.length === 0 && held.noise === undefined;
  const sigma = isGuess ? noise : noise * Math.sqrt(Math.min(MOST_RAISED, Math.max(1, length / step)));
  return { ...errors, nets, wild, step, sigma };
}
