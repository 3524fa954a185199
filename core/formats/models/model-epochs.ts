import { dayOfDate } from '../../earth/time.ts';
import { InputError } from '../../input-error.ts';
import { quote } from '../text.ts';

export const MODEL_EPOCH: RegExp = /^(\d{4})(\d{2})(\d{2})(?:\.(\d{0,4}))?$/;

/** yyyymmdd, or yyyymmdd.hhmm, as a modified Julian date. */
export function parseModelDay(text: string | undefined): number {
  const match = MODEL_EPOCH.exec(text ?? '');
  if (!match)
    throw new InputError(`the epoch ${quote(text ?? '')} is not of the form yyyymmdd or yyyymmdd.hhmm.`);
  const [year, month, date] = match.slice(1, 4).map(Number);
  if (month < 1 || month > 12 || date > 31) throw new InputError(`the epoch ${match[0]} is not a date.`);
  const clock = (match[4] ?? '').padEnd(4, '0');
  return dayOfDate(year, month, date) + Number(clock.slice(0, 2)) / 24 + Number(clock.slice(2)) / 1440;
}
