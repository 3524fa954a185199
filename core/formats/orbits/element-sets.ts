import { InputError, listSome } from '../../input-error.ts';
import { gatherElements } from '../../orbit/element-histories.ts';
import { plainNumber } from '../../orbit/satellites.ts';
import { DAILY_REVOLUTION, meanElementsOf, type ElementSet } from '../../orbit/two-line.ts';
import { Omissions } from '../tables/omissions.ts';
import type { TableOptions } from '../tables/table-options.ts';
import type { Note } from '../text.ts';

// What holds for element sets in any format.

/** Types 0 to 3 have all been written for SGP4 and its deep-space part. */
export function checkEphemerisType(type: string): void {
  if (/^(?:[0-3]?|S[GD]P4?)$/i.test(type)) return;
  throw new InputError(
    `the ephemeris type is ${type}${type === '4' ? ', which is SGP4-XP' : ''}. Only elements for SGP4, of type 0, can be used.`,
  );
}

/** In revolutions a day: faster than any orbit above the ground. */
const FASTEST = 18;

export function checkElements(set: ElementSet): ElementSet {
  const { meanMotion, eccentricity, inclination, node, perigee, meanAnomaly, drag } = meanElementsOf(set);
  const faults = {
    [`the mean motion must be between 0 and ${FASTEST} revolutions a day`]: !(
      meanMotion > 0 && meanMotion < FASTEST * DAILY_REVOLUTION
    ),
    'the eccentricity must be from 0 to less than 1': !(eccentricity >= 0 && eccentricity < 1),
    'the inclination must be between 0° and 180°': !(inclination >= 0 && inclination <= Math.PI),
    'an angle of the set is not a number': !Number.isFinite(node + perigee + meanAnomaly),
    'B* of the set is not a number': !Number.isFinite(drag),
  };
  const fault = Object.entries(faults).find(([, isSo]) => isSo);
  if (fault) throw new InputError(`${fault[0]}.`);
  return set;
}

/** Reads each entry, whose first line is at `index`. A bad one stops the import, unless bad ones are to be left out. */
export function readSets<Entry extends { readonly index: number }>(
  entries: readonly Entry[],
  read: (entry: Entry) => ElementSet,
  options: TableOptions,
  note: Note,
): ElementSet[] {
  if (entries.length === 0) throw new InputError('the file holds no element sets.');
  const omissions = new Omissions(options);
  const sets = entries.flatMap((entry) => {
    try {
      return read(entry);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [, line, reason] = /^(?:line (\d+): )?([^]*)$/.exec(error.message)!;
      omissions.reject(line ? Number(line) - 1 : entry.index, reason);
      return [];
    }
  });
  omissions.account(sets.length, note);
  const byNumber = Map.groupBy(gatherElements(sets), ({ elements }) =>
    plainNumber(elements[0].catalogueNumber),
  );
  const shared = [...byNumber].filter(([, own]) => own.length > 1);
  if (shared.length > 0)
    note(
      `Different satellites have the number ${listSome(shared.map(([number]) => number))}. They are kept apart, as ${listSome(shared.flatMap(([, own]) => own.map(({ name }) => name)))}.`,
    );
  return sets;
}
