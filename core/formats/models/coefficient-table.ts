import type { GravityModel, TideSystem } from '../../field/harmonics.ts';
import { counted, InputError, mention } from '../../input-error.ts';
import type { TextFormat } from '../format.ts';
import { atLine, checkLastLine, quote, toNumber, type Lines, type Note } from '../text.ts';
import { Coefficients, parseDegree, type StatedDegrees } from './coefficients.ts';
import {
  earthConstant,
  parseNormalisation,
  refuseOtherBody,
  requireEarthConstant,
  showsNormalised,
  tideSystemIn,
  USUAL_CONSTANTS,
  type ModelFacts,
} from './model-checks.ts';

/** For a table that does not state them. */
export interface ModelOptions {
  readonly gm?: number;
  readonly radius?: number;
  readonly tideSystem?: Exclude<TideSystem, 'unknown'>;
}

/** What the lines above the coefficients say. */
type Stated = Partial<ModelFacts> & { readonly extent?: StatedDegrees };

const TITLE_LINES = 30;

/** Where semicolons or tabs divide the fields, a comma between digits is a decimal mark. */
function fieldsOf(line: string): string[] {
  const plain = /[;\t]/.test(line) ? line.replace(/(?<=\d),(?=\d)/g, '.') : line;
  return plain.split(/[\s,;"]+/).filter(Boolean);
}

function isRecord(line: string): boolean {
  const [degree, order, cosine, sine] = fieldsOf(line).map(toNumber);
  return (
    [degree, order].every((index) => Number.isInteger(index) && index < 1e4) && Number.isFinite(cosine + sine)
  );
}

/** SHTOOLS and the Planetary Data System begin with a line of numbers: the radius and GM, in either order, and more. */
function numbersOfHeader(line: string): number[] | undefined {
  const numbers = fieldsOf(line).map(toNumber);
  const [first, second] = numbers;
  return numbers.every(Number.isFinite) && first > 10 && second > 10 && first !== second && !isRecord(line)
    ? numbers
    : undefined;
}

/** The Earth's flattening gives it away, or a header with the Earth's or another body's constants. */
function isCoefficientTable(lines: readonly string[]): boolean {
  const head = lines.slice(0, TITLE_LINES + 10);
  return (
    (!!numbersOfHeader(head[0]) && /^\s*[012][\s,;]+0[\s,;]/.test(head[1] ?? '') && isRecord(head[1])) ||
    head.some((line) => {
      const [degree, order, cosine] = fieldsOf(line).map(toNumber);
      return degree === 2 && order === 0 && showsNormalised(cosine) !== undefined;
    })
  );
}

/** After the constants, SHTOOLS ends with the degree. The PDS has GM's error, the degree, the order, the norm and an origin. */
function readHeaderLine([first, second, ...rest]: readonly number[]): Stated {
  const isGmFirst = earthConstant('gm', first) !== undefined;
  if (!isGmFirst && earthConstant('gm', second) === undefined) [second, first].forEach(refuseOtherBody);
  const constants = {
    gm: requireEarthConstant('gm', isGmFirst ? first : second),
    radius: requireEarthConstant('radius', isGmFirst ? second : first),
  };
  const extentOf = (degree: number): StatedDegrees => ({ degree: parseDegree(String(degree), 'the degree') });
  if (rest.length < 4) {
    const degree = rest.find((number) => Number.isInteger(number) && number > 0);
    return { ...constants, extent: degree === undefined ? undefined : extentOf(degree) };
  }
  const [, degree, order, norm, ...origin] = rest;
  if (norm !== 0 && norm !== 1)
    throw new InputError(`the norm is ${norm}. Only 1, fully normalised, and 0, unnormalised, are read.`);
  if (origin.some(Boolean)) throw new InputError('the reference longitude and latitude must be zero.');
  return { ...constants, extent: { ...extentOf(degree), order }, isNormalised: norm === 1 };
}

/** In free text, GM may also be in units of 1e14 m³/s², as GRAVSOFT has it. */
function readTitle(title: readonly string[]): Stated {
  const text = title.join(' ');
  const numbers = title.flatMap((line) => fieldsOf(line.replace(/[=:]/g, ' '))).map(toNumber);
  const gravsoft = numbers.map((number) => Number((number * 1e14).toPrecision(15)));
  const find = (name: 'gm' | 'radius', candidates: readonly number[]): number | undefined =>
    candidates.map((number) => earthConstant(name, number, 0.002)).find(Boolean);
  const norm = /(?:\bun|\bnot |fully[ _-]?)normali[sz]ed/i.exec(text)?.[0];
  const header = title.findIndex(numbersOfHeader);
  return {
    gm: find('gm', [...numbers, ...gravsoft]),
    radius: find('radius', numbers),
    tideSystem: tideSystemIn(text),
    isNormalised: norm === undefined ? undefined : parseNormalisation(norm),
    ...(header >= 0 && atLine(header, () => readHeaderLine(numbersOfHeader(title[header])!))),
  };
}

function factsOf(stated: Stated, given: ModelOptions, note: Note): ModelFacts {
  for (const name of ['gm', 'radius', 'tideSystem'] as const) {
    const own = stated[name] ?? 'unknown';
    if (given[name] !== undefined && own !== 'unknown' && given[name] !== own)
      note(`The file states ${own}, but ${given[name]} was given and is used.`);
  }
  const constant = (name: 'gm' | 'radius', label: string, unit: string): number => {
    const value = given[name] ?? stated[name];
    const usual = `${USUAL_CONSTANTS[name].toExponential()} ${unit}`;
    if (value === undefined)
      note(
        `The file states no ${label}, so the usual ${usual} is used. If the model has another, give it on import (${mention(`import.${name}`)}).`,
      );
    else if (earthConstant(name, value) !== value)
      throw new InputError(`the ${label} given for it is ${value}; it must be near ${usual}.`);
    return value ?? USUAL_CONSTANTS[name];
  };
  const tideSystem = given.tideSystem ?? stated.tideSystem ?? 'unknown';
  if (tideSystem === 'unknown')
    note(`A tide system can be given on import (${mention('import.tideSystem')}).`);
  return {
    name: '',
    gm: constant('gm', 'GM', 'm³/s²'),
    radius: constant('radius', 'radius', 'm'),
    tideSystem,
    isNormalised: stated.isNormalised,
  };
}

/** Rows of degree, order, C, S and perhaps their errors, in any order. */
function readCoefficientTable(lines: Lines, options: ModelOptions, note: Note): GravityModel {
  const first = lines.slice(0, TITLE_LINES).findIndex(isRecord);
  if (first < 0) throw new InputError('no rows of degree, order, C and S were found.');
  checkLastLine(lines, () => true);
  // An exported table has its constants at the end of the first row.
  const firstFields = fieldsOf(lines.at(first)!);
  const gmPlace = firstFields.findIndex((field) => earthConstant('gm', toNumber(field)));
  const width = gmPlace < 0 ? firstFields.length : gmPlace;
  if (width !== 4 && width !== 6)
    throw new InputError(
      `line ${first + 1}: it has ${width} values, and must have degree, order, C and S, with or without two errors.`,
    );
  const title = lines.slice(0, first);
  const { extent, ...stated } = readTitle([...title, firstFields.slice(width).join(' ')]);
  const written = title.filter((line) => line.trim() !== '');
  if (written.length > 0 && stated.gm === undefined)
    note(
      `${counted(written.length, 'line')} above the coefficients were taken as a title, from ${quote(written[0])}.`,
    );
  const facts = factsOf(stated, options, note);

  const coefficients = new Coefficients(extent);
  const readRecord = (fields: readonly string[]): void => {
    if (fields.length !== width)
      throw new InputError(
        `it has ${counted(fields.length, 'value')}, and the rows before it have ${width}.`,
      );
    const pair = coefficients.parse(fields, 0);
    if (pair.order === 0 && pair.sine !== 0)
      throw new InputError(
        'S must be zero for order 0. The columns must be degree, order, C and S, and then any errors.',
      );
    coefficients.add(pair, fields.slice(4));
  };
  for (let index = first; index < lines.length; index++) {
    const line = lines.at(index)!;
    if (coefficients.addPlain(line, 0, width)) continue;
    const fields = index === first ? firstFields.slice(0, width) : fieldsOf(line);
    if (fields.length > 0 && !fields[0].startsWith('#')) atLine(index, () => readRecord(fields));
  }
  return coefficients.finish(facts, lines, note);
}

export const coefficientTableFormat: TextFormat = {
  name: 'coefficient table',
  subject: 'Models',
  extensions: [],
  takes: ['gm', 'radius', 'tideSystem'],
  recognises: ({ lines }, { as }) => (as ? as === 'model' : isCoefficientTable(lines)),
  read: ({ lazyLines }, options, note) => ({
    kind: 'model',
    records: [readCoefficientTable(lazyLines, options, note)],
  }),
};
