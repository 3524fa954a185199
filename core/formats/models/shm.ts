import { harmonicIndex, type GravityModel, type TideSystem } from '../../field/harmonics.ts';
import { InputError } from '../../input-error.ts';
import type { TextFormat } from '../format.ts';
import { atLine, checkLastLine, cutShort, parseNumber, quote, words, type Note } from '../text.ts';
import { Coefficients, parseDegree, type StatedDegrees } from './coefficients.ts';
import { parseNormalisation, requireEarthConstant, tideSystemIn, type ModelFacts } from './model-checks.ts';
import { MODEL_EPOCH, parseModelDay } from './model-epochs.ts';

// The spherical harmonic models of CHAMP, GRACE and GRACE-FO. Since release 6, their header is in YAML.

const RECORD = /^(?:GRCOEF|GRCOF2|GRDOTA)\s+\d/;
const LONGEST_HEADER = 1000;

interface Header extends ModelFacts {
  readonly extent: StatedDegrees;
}

function isShm(lines: readonly string[]): boolean {
  return lines.slice(0, LONGEST_HEADER).some((line) => RECORD.test(line) || /^FIRST .* SHM /.test(line));
}

/** A field that includes the permanent tide has the Earth's deformation, and not the attraction that causes it. */
function tideSystemOf(text: string): TideSystem {
  if (/inclusive/i.test(text)) return 'zero_tide';
  return /exclusive/i.test(text) ? 'tide_free' : tideSystemIn(text);
}

/** Each fact stands in a keyword line of the older header, or under a key of the newer. */
function readHeader(lines: readonly string[]): Header {
  const text = lines.join('\n');
  const find = <Value>(patterns: readonly RegExp[], parse: (found: string) => Value): Value | undefined => {
    const match = patterns.map((pattern) => pattern.exec(text)).find(Boolean);
    if (!match) return undefined;
    const index = text.slice(0, match.index + match[0].length).split('\n').length - 1;
    return atLine(index, () => parse(match[1].replace(/["']/g, '').trim()));
  };
  const key = (name: string): RegExp => new RegExp(`^ +${name} *: *(.+)`, 'm');
  const valueUnder = (name: string): RegExp =>
    new RegExp(`^(?= +${name} *:)[^]*?\\bvalue *: *([^\\s,}]+)`, 'm');
  const required = (
    what: string,
    patterns: RegExp[],
    parse: (found: string, what: string) => number,
  ): number => {
    const value = find(patterns, (found) => parse(found, `the ${what}`));
    if (value === undefined) throw new InputError(`the header gives no ${what}.`);
    return value;
  };
  const constant =
    (name: 'gm' | 'radius') =>
    (found: string, what: string): number =>
      requireEarthConstant(name, parseNumber(found, what));
  return {
    name: find([/^FIRST (\S+)/m, key('product_id')], String) ?? '',
    gm: required('GM', [/^EARTH +(\S+)/m, valueUnder('earth_gravity_param')], constant('gm')),
    radius: required(
      'radius',
      [/^EARTH +\S+ +(\S+)/m, valueUnder('mean_equator_radius')],
      constant('radius'),
    ),
    extent: {
      degree: required('degree', [/^SHM +(\S+)/m, key('degree')], parseDegree),
      order: find([/^SHM +\S+ +(\S+)/m, key('order')], (found) => parseDegree(found, 'the order')),
    },
    isNormalised: find([/^SHM [\d .]+(.*normali.*)/im, key('normalization')], parseNormalisation),
    tideSystem: find([/^SHM (.*)/m, key('permanent_tide_flag')], tideSystemOf) ?? 'unknown',
  };
}

/** GRCOEF has one epoch after its errors and GRCOF2 the span of its data. GRDOTA is a change in a year. */
function readShm(lines: readonly string[], note: Note): GravityModel {
  const start = lines.findIndex((line) => RECORD.test(line));
  if (start < 0) throw cutShort(lines, 'it has no coefficients');
  if (!lines.some((line) => line.startsWith('GRCO')))
    throw new InputError(
      'it holds rates of change (GRDOTA) and no field. Import the model that they belong to.',
    );
  checkLastLine(lines, (line, last) => line.slice(0, 6) === last.slice(0, 6));
  const { extent, ...facts } = readHeader(lines.slice(0, start));
  const coefficients = new Coefficients(extent);
  const epochsOf = new Map<number, string[]>();
  const rates: (() => void)[] = [];

  const readRecord = (line: string, index: number): void => {
    // A minus may take the space before it.
    const fields = words(line.replace(/(?<=\d)-/g, ' -'));
    if (/^(?:CMMNT|#|$)/.test(fields[0])) return;
    if (!RECORD.test(line)) throw new InputError(`${quote(line)} is not a record of an SHM file.`);
    const term = coefficients.parse(fields, 1);
    const place = harmonicIndex(term.degree, term.order);
    const epochs = fields.slice(5).filter((field) => MODEL_EPOCH.test(field));
    if (fields[0] !== 'GRDOTA') {
      const errors = fields.slice(5, 7).filter((field) => !epochs.includes(field));
      coefficients.add(term, errors);
      epochsOf.set(place, epochs);
      return;
    }
    // A rate without an epoch counts from that of its coefficient, which may come later.
    rates.push(() =>
      atLine(index, () => {
        const days = (epochs.length > 0 ? epochs : (epochsOf.get(place) ?? [])).map(parseModelDay);
        if (days.length === 0) throw new InputError('neither this rate nor its coefficient has an epoch.');
        const referenceDay = (days[0] + days[days.length - 1]) / 2;
        coefficients.variable.push({ kind: 'trend', ...term, referenceDay, endDay: null, period: null });
      }),
    );
  };
  for (let index = start; index < lines.length; index++) atLine(index, () => readRecord(lines[index], index));
  for (const addRate of rates) addRate();
  return coefficients.finish(facts, lines, note);
}

export const shm: TextFormat = {
  name: 'GRACE SHM',
  subject: 'Models',
  extensions: ['shm'],
  recognises: ({ lines }) => isShm(lines),
  read: ({ lines }, _, note) => ({ kind: 'model', records: [readShm(lines, note)] }),
};
