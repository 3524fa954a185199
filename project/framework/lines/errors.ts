import type { SolvedField } from '../frame/solver.ts';
import type { LevelledLines } from './levels.ts';

/** The same solution, with what is left of the lines' offsets in its errors. */
export function withLineErrors({ withOffsetErrors }: LevelledLines, solved: SolvedField): SolvedField {
  return {
    ...solved,
    async predict(question) {
      const answer = await solved.predict(question);
      const { known, places } = question;
      return {
        ...answer,
        sigma: answer.sigma && withOffsetErrors(known.component, places.sites, answer.sigma),
      };
    },
  };
}
