import { dayOfDate } from '../../earth/time.ts';
import {
  harmonicCount,
  harmonicIndex,
  MAXIMUM_DEGREE,
  type GravityModel,
  type TideSystem,
  type VariableTerm,
} from '../../field/harmonics.ts';
import { InputError } from '../../input-error.ts';
import {
  atLine,
  checkLastLine,
  cutShort,
  parseInteger,
  parseNumber,
  quote,
  words,
  type Note,
} from '../text.ts';
import type { TextFormat } from '../format.ts';

const END_OF_HEAD = /^\s*end_of_head/i;
const TERM_KINDS = new Map<string, VariableTerm['kind']>([
  ['gfct', 'offset'],
  ['trnd', 'trend'],
  ['dot', 'trend'],
  ['acos', 'cosine'],
  ['asin', 'sine'],
]);

export const TIDE_SYSTEMS = ['tide_free', 'zero_tide', 'mean_tide'] as const;
export const MODEL_RANGES: Readonly<Record<'gm' | 'radius', readonly [number, number]>> = {
  gm: [3.9e14, 4.1e14],
  radius: [6.3e6, 6.5e6],
};

function isIcgem(lines: readonly string[]): boolean {
  return lines.slice(0, 2000).some((line) => /^\s*(?:earth_gravity_constant|begin_of_head)\s/i.test(line));
}

/** yyyymmdd, or yyyymmdd.hhmm, as a modified Julian date. */
function parseDay(text: string | undefined): number {
  const match = /^(\d{4})(\d{2})(\d{2})(?:\.(\d{0,4}))?$/.exec(text ?? '');
  if (!match)
    throw new InputError(`the epoch ${quote(text ?? '')} is not of the form yyyymmdd or yyyymmdd.hhmm.`);
  const clock = (match[4] ?? '').padEnd(4, '0');
  return (
    dayOfDate(Number(match[1]), Number(match[2]), Number(match[3])) +
    Number(clock.slice(0, 2)) / 24 +
    Number(clock.slice(2)) / 1440
  );
}

interface Header extends Pick<GravityModel, 'name' | 'gm' | 'radius' | 'degree' | 'tideSystem'> {
  readonly hasIntervals: boolean;
}

function readHeader(lines: readonly string[], note: Note): Header {
  const begin = lines.findIndex((line) => /^\s*begin_of_head/i.test(line));
  const find = (keyword: string): { index: number; value: string } | null => {
    const index = lines.findLastIndex(
      (line, place) => place > begin && words(line)[0].toLowerCase() === keyword,
    );
    return index < 0 ? null : { index, value: words(lines[index])[1] ?? '' };
  };
  const number = (keyword: string, lowest: number, highest: number): number => {
    const entry = find(keyword);
    if (!entry) throw new InputError(`the header has no ${keyword}.`);
    return atLine(entry.index, () => {
      const value = (keyword === 'max_degree' ? parseInteger : parseNumber)(entry.value, keyword);
      if (value < lowest || value > highest)
        throw new InputError(`${keyword} is ${value}; it must lie between ${lowest} and ${highest}.`);
      return value;
    });
  };
  const norm = find('norm');
  if (norm && !/^fully_normali[sz]ed$/i.test(norm.value)) {
    throw new InputError(
      `line ${norm.index + 1}: only fully normalised coefficients can be read, not ${quote(norm.value)}.`,
    );
  }
  const tide = find('tide_system')?.value.toLowerCase();
  const tideSystem: TideSystem = TIDE_SYSTEMS.find((system) => system === tide) ?? 'unknown';
  if (tideSystem === 'unknown') note('The model states no tide system, so it is treated as tide free.');
  return {
    name: find('modelname')?.value ?? '',
    gm: number('earth_gravity_constant', ...MODEL_RANGES.gm),
    radius: number('radius', ...MODEL_RANGES.radius),
    degree: number('max_degree', 0, MAXIMUM_DEGREE),
    tideSystem,
    hasIntervals: find('format')?.value.toLowerCase() === 'icgem2.0',
  };
}

/** Supplies what a file may leave out. False if the last degree is incomplete, as in a file that was cut. */
export function completeModel(
  { degree, cosine }: Pick<GravityModel, 'degree' | 'cosine'>,
  seen: Uint8Array,
  note: Note,
): boolean {
  // Models may stop at a lower order than their degree, as EGM2008 does; a cut file has more missing than that.
  const lastOrder = seen.lastIndexOf(1) - harmonicIndex(degree, 0);
  if (lastOrder < 0 || (lastOrder < degree && degree < 2160)) return false;
  if (!seen[0]) {
    cosine[0] = 1;
    note('The model has no degree 0, so C00 is taken as 1.');
  }
  const missing = seen.reduce((count, isSeen, index) => count + Number(!isSeen && index >= 3), 0);
  if (missing > 0)
    note(`${missing} coefficient pairs of degree 2 and above are not in the file, and are taken as zero.`);
  return true;
}

/** The ICGEM format, versions 1 and 2, static or variable in time. */
export function readIcgem(lines: readonly string[], note: Note): GravityModel {
  const end = lines.findIndex((line) => END_OF_HEAD.test(line));
  if (end < 0) throw cutShort(lines, 'there is no end_of_head');
  checkLastLine(lines, (line, last) => words(line)[0] === words(last)[0]);
  const { hasIntervals, ...header } = readHeader(lines.slice(0, end), note);
  const table = (): Float64Array => new Float64Array(harmonicCount(header.degree));
  const [cosine, sine] = [table(), table()];
  const errors = { cosine: table(), sine: table() };
  const variable: VariableTerm[] = [];
  const seen = new Uint8Array(cosine.length);
  const referenceDays = new Map<number, number>();
  let [hasErrors, staticWidth] = [false, 0];

  const readRecord = (line: string): void => {
    const fields = words(line);
    const key = fields[0].toLowerCase();
    const kind = TERM_KINDS.get(key);
    if (!kind && key !== 'gfc') throw new InputError(`${quote(fields[0])} is not an ICGEM record.`);
    const [degree, order] = [parseInteger(fields[1], 'the degree'), parseInteger(fields[2], 'the order')];
    if (order < 0 || order > degree || degree > header.degree) {
      throw new InputError(
        `degree ${degree}, order ${order} does not belong in a model of degree ${header.degree}.`,
      );
    }
    const index = harmonicIndex(degree, order);
    const pair = { cosine: parseNumber(fields[3], 'C'), sine: parseNumber(fields[4], 'S') };
    const period = kind === 'cosine' || kind === 'sine' ? parseNumber(fields.pop(), 'the period') : null;
    if (period !== null && period <= 0) throw new InputError('the period must be positive.');
    const endDay = kind && hasIntervals ? parseDay(fields.pop()) : null;
    if (kind === 'offset' || endDay !== null) referenceDays.set(index, parseDay(fields.pop()));
    if (!kind || kind === 'offset') {
      if (seen[index] && endDay === null)
        throw new InputError(`degree ${degree}, order ${order} is given twice.`);
      seen[index] = 1;
      staticWidth = fields.length;
      if (fields.length > 5) {
        [errors.cosine[index], errors.sine[index]] = [
          parseNumber(fields[5], 'the error of C'),
          parseNumber(fields[6], 'the error of S'),
        ];
        hasErrors = true;
      }
    }
    if (!kind) {
      [cosine[index], sine[index]] = [pair.cosine, pair.sine];
      return;
    }
    const referenceDay = referenceDays.get(index);
    if (referenceDay === undefined)
      throw new InputError(`this ${key} record has no gfct record before it to give its epoch.`);
    variable.push({ kind, degree, order, ...pair, referenceDay, endDay, period });
  };
  for (let index = end + 1; index < lines.length; index++) {
    if (lines[index].trim() !== '') atLine(index, () => readRecord(lines[index]));
  }

  if ((hasErrors && staticWidth <= 5) || !completeModel({ ...header, cosine }, seen, note))
    throw cutShort(lines, `the header promises degree and order ${header.degree}`);
  return { ...header, cosine, sine, errors: hasErrors ? errors : null, variable };
}

/** Writes a static model. */
/** Exports have no place for terms that vary in time, and must not drop them silently. */
export function staticModel(model: GravityModel): GravityModel {
  if (model.variable.length > 0)
    throw new InputError(
      'This model varies in time, and only static models can be exported. Use the file that it came from.',
    );
  return model;
}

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
        ? [errors.cosine, errors.sine].map((table) => table[index].toExponential(4).padStart(12))
        : [];
      lines.push(
        `gfc${String(degree).padStart(5)}${String(order).padStart(5)}${[...values, ...sigmas].join('')}`,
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
  read: ({ lines }, _, note) => ({ kind: 'model', records: [readIcgem(lines, note)] }),
};
