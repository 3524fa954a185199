import { InputError, mention } from '../input-error.ts';
import { COMMA, inPlainCharacters } from './numbers.ts';
import { plainNumber, quote, toNumber } from './text.ts';

export type Hemispheres = 'NS' | 'EW';

/** 35d30m15s, whose last letter is no hemisphere. */
const LETTERED = /(?<=\d)\s*d\s*(\d+)\s*m\s*([\d.]+)\s*s/i;
const MARKS = /[\s°º˚d:'′’´"″”]+|(?<=\d)-(?=\d)/i;
/** A mark of minutes on the first number, or one of seconds on the first or second. */
const MISPLACED_MARK = /^[+-]?[\d.]+\s*['′’´"″”]|^[+-]?\d+[^\d.]+[\d.]+\s*(?:["″”]|'')/;
/** Degrees and minutes to PROJ, but a power of ten to Fortran, which would write a point or a sign. */
const DEGREES_MINUTES = /^[+-]?\d+d\d+$/i;

/** O is west, as in oeste and ouest, and L is the Portuguese east. A table may show that its O is the German Ost. */
const WORD =
  /(?<!\p{L})(?:north|nord|norte|south|s[uü]d|su[rl]|east|este?|leste|oo?st|west|oeste|ouest|ovest|[ol])(?!\p{L})/iu;
const initialOf = (word: string): string =>
  /^(?:l|oo?st$)/i.test(word) ? 'E' : /^o/i.test(word) ? 'W' : word[0];

/** 35.30152 is 35°30′15.2″. */
function unpacked(text: string): string {
  return text.replace(
    /^(\D*\d+)\.(\d*)(\D*)$/,
    (_, degrees: string, digits: string, letter: string) =>
      `${degrees} ${digits.padEnd(4, '0').replace(/^(..)(..)/, '$1 $2.')}${letter}`,
  );
}

/** In degrees, from decimal degrees or degrees, minutes and seconds, with a sign or a hemisphere letter. */
export function parseAngle(typed: string, name: string, hemispheres: Hemispheres, unit?: string): number {
  const limit = hemispheres === 'NS' ? 90 : 360;
  if (unit === undefined || unit === 'deg') {
    const quick =
      plainNumber(typed) ||
      plainNumber(typed, COMMA) ||
      (DEGREES_MINUTES.test(typed) ? NaN : toNumber(typed));
    if (Math.abs(quick) <= limit) return quick;
  }
  // No angle has thousands, so a comma is always the decimal mark.
  const text = inPlainCharacters(typed).replace(/(?<=^[+-]?|\d),(?=\d)/, '.');
  const plain = toNumber(text);
  if (unit === 'dms' && plain % 1)
    throw new InputError(
      `${name} is ${quote(text)}, one number in a column of degrees, minutes and seconds. State on import whether they are packed (${mention('import.units', `${name}=dd.mmss`)}) or it is decimal (${name}=deg).`,
    );
  const implied = unit === '°S' || unit === '°W' ? unit[1] : '';
  const spaced = (unit === 'dd.mmss' ? unpacked(text) : text)
    .replace(LETTERED, ' $1 $2')
    .replace(WORD, initialOf);
  const [, before, body, after] = /^([NSEW]?)\s*(.*?)\s*([NSEW]?)$/i.exec(spaced)!;
  const letter = (before + after).toUpperCase() || implied;
  const isNumber = Number.isFinite(toNumber(body)) && !DEGREES_MINUTES.test(body);
  const parts = (isNumber ? [body] : body.split(MARKS)).filter(Boolean).map(toNumber);
  const [degrees, minutes = 0, seconds = 0] = parts;
  const isNegative = body.startsWith('-');
  const isSound =
    Number.isFinite(degrees) &&
    parts.length <= 3 &&
    !MISPLACED_MARK.test(body) &&
    parts.slice(0, -1).every(Number.isInteger) &&
    [minutes, seconds].every((part) => part >= 0 && part < 60);
  if (!isSound || letter.length > 1 || !hemispheres.includes(letter))
    throw new InputError(`${name} is ${quote(text)}, which is not an angle.`);
  if (letter && isNegative)
    throw new InputError(
      `${name} is ${quote(text)}, which is not an angle: it is both negative and ${letter}.`,
    );
  const size = Math.abs(degrees) + minutes / 60 + seconds / 3600;
  if (size > limit + 1e-9) {
    const advice = name === 'lat' && size <= 360 ? ' Latitude and longitude may be swapped.' : '';
    throw new InputError(`${name} is ${quote(text)}, beyond ${limit}°.${advice}`);
  }
  return isNegative || letter === hemispheres[1] ? -size : size;
}
