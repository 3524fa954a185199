import { HALVED_WAVE } from '../../../core/collocation/lines/condensing.ts';
import { unseenWaves } from '../../../core/collocation/lines/unseen-waves.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import { deviation, least } from '../../../core/numeric/statistics.ts';
import { seriesIn } from '../field/observations.ts';
import { joinSites } from '../field/places.ts';
import { COMPONENTS, isGravity } from '../field/quantities.ts';
import type { SolvedField } from '../frame/solver.ts';
import type { LevelledLines } from './levels.ts';
import { isFlown } from './line-sets.ts';
import type { LinesPlan } from './plan.ts';

/** The gravity at the sites that the lowest flight cannot show. Null without flights. */
function unseenBelow(
  { surveys, degree }: LinesPlan,
  { sets }: LevelledLines,
  sites: Sites,
): Float64Array | null {
  const flights = surveys.flatMap((survey) => survey.sets.filter(isFlown));
  const lowest = least(flights, ({ height }) => height);
  const gravity = seriesIn(sets.filter(({ quantity }) => isGravity(quantity)));
  const own = gravity.find(({ places }) => places.name === lowest?.places.name);
  if (!lowest || !own) return null;
  const stations = gravity.filter(({ places }) => !flights.some((set) => set.places.name === places.name));
  const shortestWave = HALVED_WAVE * lowest.smoothness.length;
  const flight = { height: lowest.height, shortestWave, variance: deviation(own.residual) ** 2 || 0, degree };
  return unseenWaves(flight, joinSites(stations.map(({ places }) => places)), sites);
}

/** The same solution, with errors that hold what is left of the offsets, and no less than what flights cannot see. */
export function withLineErrors(plan: LinesPlan, levelled: LevelledLines, solved: SolvedField): SolvedField {
  return {
    ...solved,
    async predict(question) {
      const answer = await solved.predict(question);
      if (!answer.sigma) return answer;
      const [{ component }, { sites }] = [question.known, question.places];
      const unseen = isGravity(COMPONENTS[component].functional) ? unseenBelow(plan, levelled, sites) : null;
      const sigma = unseen ? answer.sigma.map((error, row) => Math.max(error, unseen[row])) : answer.sigma;
      return { ...answer, sigma: levelled.withOffsetErrors(component, sites, sigma) };
    },
  };
}
