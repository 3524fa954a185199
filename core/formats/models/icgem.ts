import { harmonicIndex, type GravityModel, type VariableTerm } from '../../field/harmonics.ts';
import { InputError } from '../../input-error.ts';
import type { TextFormat } from '../format.ts';
import {
  atLine,
  checkLastLine,
  cutShort,
  parseNumber,
  quote,
  words,
  type Lines,
  type Note,
} from '../text.ts';
import { Coefficients, parseDegree } from './coefficients.ts';
import { parseNormalisation, requireEarthConstant, tideSystemIn, type ModelFacts } from './model-checks.ts';
import { parseModelDay } from './model-epochs.ts';

const END_OF_HEAD = /^\s*end_of_head/i;
const RECORD = /^\s*gfct?\s+\d+\s+\d+\s+[+-]?[\d.]/i;
const LONGEST_HEADER = 2000;
const TERM_KINDS = new Map<string, VariableTerm['kind']>([
  ['gfct', 'offset'],
  ['trnd', 'trend'],
  ['dot', 'trend'],
  ['acos', 'cosine'],
  ['asin', 'sine'],
]);

export const TIDE_SYSTEMS = ['tide_free', 'zero_tide', 'mean_tide'] as const;

function isIcgem(lines: readonly string[]): boolean {
  return lines
    .slice(0, LONGEST_HEADER)
    .some((line) => /^\s*\w*gravity_constant\s/i.test(line) || RECORD.test(line));
}

interface Header extends ModelFacts {
  readonly degree: number;
  readonly hasIntervals: boolean;
}

/** Free text may stand before the keywords, so the last line with a keyword counts. */
function readHeader(lines: readonly string[]): Header {
  const begin = lines.findIndex((line) => /^\s*begin_of_head/i.test(line));
  const find = <Value>(keyword: string, parse: (text: string, what: string) => Value): Value | undefined => {
    const pattern = new RegExp(
      `^\\s*${keyword === 'gravity_constant' ? '\\w*' : ''}${keyword}\\s+(\\S.*)`,
      'i',
    );
    const index = lines.findLastIndex((line, place) => place > begin && pattern.test(line));
    return index < 0 ? undefined : atLine(index, () => parse(pattern.exec(lines[index])![1].trim(), keyword));
  };
  const number = (keyword: string, parse: (text: string, what: string) => number): number => {
    const value = find(keyword, (text) => parse(words(text)[0], keyword));
    if (value === undefined) throw new InputError(`the header has no ${keyword}.`);
    return value;
  };
  find('product_type', (text) => {
    if (!/^gravity[ _]?field/i.test(text))
      throw new InputError(`the product is ${quote(text)}. Only a gravity_field can be read.`);
  });
  return {
    name: find('modelname', (text) => words(text)[0]) ?? '',
    gm: number('gravity_constant', (text, what) => requireEarthConstant('gm', parseNumber(text, what))),
    radius: number('radius', (text, what) => requireEarthConstant('radius', parseNumber(text, what))),
    degree: number('max_degree', parseDegree),
    tideSystem: find('tide_system', tideSystemIn) ?? 'unknown',
    isNormalised: find('norm', parseNormalisation),
    hasIntervals: find('format', (text) => /^icgem2/i.test(text)) ?? false,
  };
}

/** The line of the first record. Some writers leave out end_of_head. */
function startOfRecords(lines: Lines): number {
  const end = lines.slice(0, LONGEST_HEADER).findIndex((line) => END_OF_HEAD.test(line));
  if (end >= 0) return end + 1;
  for (let index = 0; index < lines.length; index++) if (RECORD.test(lines.at(index)!)) return index;
  throw cutShort(lines, 'there is no end_of_head');
}

/** The ICGEM format, versions 1 and 2, static or variable in time. */
export function readIcgem(lines: Lines, note: Note): GravityModel {
  const start = startOfRecords(lines);
  checkLastLine(lines, (line, last) => words(line)[0] === words(last)[0]);
  const { hasIntervals, degree, ...facts } = readHeader(lines.slice(0, start));
  const coefficients = new Coefficients({ degree });
  const referenceDays = new Map<number, number>();

  const readRecord = (line: string): void => {
    const fields = words(line);
    const key = fields[0].toLowerCase();
    if (key === 'gfc') return coefficients.add(coefficients.parse(fields, 1), fields.slice(5));
    if (key === '' || key.startsWith('#')) return;
    const kind = TERM_KINDS.get(key);
    if (!kind) throw new InputError(`${quote(fields[0])} is not an ICGEM record.`);
    const term = coefficients.parse(fields, 1);
    const index = harmonicIndex(term.degree, term.order);
    const period = kind === 'cosine' || kind === 'sine' ? parseNumber(fields.pop(), 'the period') : null;
    if (period !== null && period <= 0) throw new InputError('the period must be positive.');
    const endDay = hasIntervals ? parseModelDay(fields.pop()) : null;
    if (kind === 'offset' || hasIntervals) referenceDays.set(index, parseModelDay(fields.pop()));
    if (kind === 'offset') {
      if (Number(fields.at(-1)) > 1e7)
        throw new InputError('this record has an interval, so the header needs the line "format icgem2.0".');
      coefficients.add({ ...term, cosine: 0, sine: 0 }, fields.slice(5), hasIntervals);
    }
    const referenceDay = referenceDays.get(index);
    if (referenceDay === undefined)
      throw new InputError(`this ${key} record has no gfct record before it to give its epoch.`);
    coefficients.variable.push({ kind, ...term, referenceDay, endDay, period });
  };
  for (let index = start; index < lines.length; index++) {
    const line = lines.at(index)!;
    if (!(line.startsWith('gfc ') && coefficients.addPlain(line, 4))) atLine(index, () => readRecord(line));
  }
  return coefficients.finish(facts, lines, note);
}

/** Exports have no place for terms that vary in time, and must not drop them silently. */
export function staticModel(model: GravityModel): GravityModel {
  if (model.variable.length > 0)
    throw new InputError(
      'This model varies in time, and only static models can be exported. Use the file that it came from.',
    );
  return model;
}

/** Writes a static model. */
export function writeIcgem(model: GravityModel, comments: readonly string[]): string {
  const { errors } = model;
  const header = {
    product_type: 'gravity_field',
    modelname: model.name.replace(/\s+/g, '_'),
    earth_gravity_constant: model.gm.toExponential(),
    radius: model.radius.toExponential(),
    max_degree: model.degree,
    errors: errors ? 'formal' : 'no',
    norm: 'fully_normalized',
    tide_system: model.tideSystem,
  };
  const lines = [
    ...comments.map((comment) => `# ${comment.replace(/\s+/g, ' ')}`),
    'begin_of_head ======================================',
    ...Object.entries(header).map(([keyword, value]) => `${keyword.padEnd(24)}${value}`),
    `key    L    M${'C'.padStart(25)}${'S'.padStart(25)}${errors ? '     sigma C     sigma S' : ''}`,
    'end_of_head ========================================',
  ];
  for (let degree = 0; degree <= model.degree; degree++) {
    for (let order = 0; order <= degree; order++) {
      const index = harmonicIndex(degree, order);
      const values = [model.cosine, model.sine].map((table) => table[index].toExponential(16).padStart(25));
      const sigmas = errors
        ? [errors.cosine, errors.sine].map((table) => table[index].toExponential().padStart(11))
        : [];
      lines.push(
        `gfc${String(degree).padStart(5)}${String(order).padStart(5)}${values.join('')}${sigmas.map((sigma) => ` ${sigma}`).join('')}`,
      );
    }
  }
  return `${lines.join('\n')}\n`;
}

export const icgem: TextFormat = {
  name: 'ICGEM',
  subject: 'Models',
  extensions: ['gfc'],
  writer: {
    kind: 'model',
    write: ([model], { name, credit, remarks }) =>
      writeIcgem({ ...staticModel(model), name: model.name || name }, [credit, ...remarks]),
  },
  recognises: ({ lines }) => isIcgem(lines),
  read: ({ lazyLines }, _, note) => ({ kind: 'model', records: [readIcgem(lazyLines, note)] }),
};
