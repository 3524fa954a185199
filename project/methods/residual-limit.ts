import type { Problem } from '../../core/adjustment/problem.ts';
import { counted, InputError } from '../../core/input-error.ts';

/**
 * A run stores each table as one text, and V8 ends a text at 2²⁹ characters. The row of a Doppler residual takes 80 to
 * 110 of them, and that of a position about 135, each with a short name for its satellite.
 */
const MOST_ROWS = { 'Doppler observation': 4e6, position: 3e6 };

/** Refuses at the start what would otherwise fail once all the work is done. */
export function checkResidualCount({ arcs }: Pick<Problem, 'arcs'>): void {
  const rows = { 'Doppler observation': 0, position: 0 };
  for (const group of arcs.flatMap(({ groups }) => groups)) {
    if (group.kind === 'doppler') rows['Doppler observation'] += group.pass.times.length;
    else rows.position += group.observed.times.length;
  }
  for (const kind of ['Doppler observation', 'position'] as const)
    if (rows[kind] > MOST_ROWS[kind])
      throw new InputError(
        `A run can store the residuals of ${counted(MOST_ROWS[kind], kind)}, and this one would have ${rows[kind].toLocaleString('en-US')}. Adjust the data in parts (--data, --satellites) with --keep-normals, and combine those runs.`,
      );
}
