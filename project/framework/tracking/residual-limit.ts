import type { Problem } from '../../../core/adjustment/problem.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import type { Inputs } from '../inputs.ts';

/**
 * A run stores each table as one text, and V8 ends a text at 2²⁹ characters. The row of a Doppler residual takes 80 to
 * 110 of them, and that of a position about 135, each with a short name for its satellite.
 */
const MOST_ROWS = {
  'Doppler observation': { safe: 4e6, possible: 7e6 },
  position: { safe: 3e6, possible: 4.2e6 },
};
const REMEDY = `Adjust the data in parts (${mention('data')}, ${mention('satellites')}) with ${mention('keepNormals')}, and combine those runs.`;

/** Refuses at the start what would otherwise fail once all the work is done. */
export function checkResidualCount(inputs: Pick<Inputs, 'warn'>, { arcs }: Pick<Problem, 'arcs'>): void {
  const rows = { 'Doppler observation': 0, position: 0 };
  for (const group of arcs.flatMap(({ groups }) => groups)) {
    if (group.kind === 'doppler') rows['Doppler observation'] += group.pass.times.length;
    else rows.position += group.observed.times.length;
  }
  for (const kind of ['Doppler observation', 'position'] as const) {
    const { safe, possible } = MOST_ROWS[kind];
    const count = `The residuals of ${counted(rows[kind], kind)}`;
    if (rows[kind] > possible) throw new InputError(`${count} are more than one run can store. ${REMEDY}`);
    if (rows[kind] > safe)
      inputs.warn(
        `${count} may be more than one run can store, and it would then fail at its end. ${REMEDY}`,
      );
  }
}
