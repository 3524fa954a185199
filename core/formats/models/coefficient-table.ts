import {
  harmonicCount,
  harmonicIndex,
  MAXIMUM_DEGREE,
  type GravityModel,
  type TideSystem,
} from '../../field/harmonics.ts';
import { counted, InputError } from '../../input-error.ts';
import { completeModel, MODEL_RANGES, TIDE_SYSTEMS } from './icgem.ts';
import {
  atLine,
  checkLastLine,
  cutShort,
  parseInteger,
  parseNumber,
  quote,
  toNumber,
  type Note,
} from '../text.ts';
import type { TextFormat } from '../format.ts';

/** For a table that does not state them. */
export interface ModelOptions {
  readonly gm?: number;
  readonly radius?: number;
  readonly tideSystem?: (typeof TIDE_SYSTEMS)[number];
}

/** Those of EGM96, EGM2008 and most models since. */
const USUAL = { gm: 3.986004415e14, radius: 6378136.3 };
const NORMALISED_C20 = -4.8417e-4;
const UNNORMALISED_C20 = NORMALISED_C20 * Math.sqrt(5);
const TITLE_LINES = 30;

const fieldsOf = (line: string): string[] => line.split(/[\s,;]+/).filter(Boolean);
const isNear = (value: number, expected: number): boolean => Math.abs(value / expected - 1) < 0.01;

function isRecord(line: string): boolean {
  const numbers = fieldsOf(line).map(toNumber);
  return numbers.length >= 4 && numbers.every(Number.isFinite) && numbers.slice(0, 2).every(Number.isInteger);
}

/** The Earth's flattening gives it away. */
function isCoefficientTable(lines: readonly string[]): boolean {
  return lines.slice(0, TITLE_LINES + 10).some((line) => {
    const [degree, order, cosine] = fieldsOf(line).map(toNumber);
    return (
      degree === 2 && order === 0 && (isNear(cosine, NORMALISED_C20) || isNear(cosine, UNNORMALISED_C20))
    );
  });
}

/** GM may be in units of 1e14 m³/s² or in km³/s², and the radius in km. */
function statedConstants(title: readonly string[]): ModelOptions {
  const numbers = title.flatMap((line) => line.split(/[\s,;=:]+/)).map(toNumber);
  const find = (name: 'gm' | 'radius', factors: readonly number[]): number | undefined =>
    numbers
      .flatMap((number) => factors.map((factor) => Number((number * factor).toPrecision(15))))
      .find((value) => Math.abs(value / USUAL[name] - 1) < 1e-4);
  const text = title.join(' ').toLowerCase().replace(/[ -]/g, '_');
  return {
    gm: find('gm', [1, 1e9, 1e14]),
    radius: find('radius', [1, 1e3]),
    tideSystem: TIDE_SYSTEMS.find((system) => text.includes(system)),
  };
}

function constantsOf(
  title: readonly string[],
  given: ModelOptions,
  note: Note,
): { gm: number; radius: number; tideSystem: TideSystem } {
  const stated = statedConstants(title);
  if (title.length > 0 && stated.gm === undefined)
    note(
      `${counted(title.length, 'line')} above the coefficients were taken as a title, from ${quote(title[0])}.`,
    );
  for (const name of ['gm', 'radius', 'tideSystem'] as const) {
    if (given[name] !== undefined && stated[name] !== undefined && given[name] !== stated[name])
      note(`The file states ${stated[name]}, but ${given[name]} was given and is used.`);
  }
  const constant = (name: 'gm' | 'radius', label: string, unit: string): number => {
    const value = given[name] ?? stated[name];
    const [lowest, highest] = MODEL_RANGES[name];
    if (value === undefined)
      note(
        `The file states no ${label}, so the usual ${USUAL[name].toExponential()} ${unit} is used. If the model has another, give it on import (--${name}).`,
      );
    else if (!(value >= lowest && value <= highest))
      throw new InputError(
        `the ${label} given for it is ${value}; it must be in ${unit}, near ${USUAL[name].toExponential()}.`,
      );
    return value ?? USUAL[name];
  };
  const tideSystem = given.tideSystem ?? stated.tideSystem ?? 'unknown';
  if (tideSystem === 'unknown')
    note(
      'The file states no tide system, so the model is treated as tide free. If it has another, give it on import (--tide-system).',
    );
  return { gm: constant('gm', 'GM', 'm³/s²'), radius: constant('radius', 'radius', 'm'), tideSystem };
}

/** Rows of degree, order, C, S and perhaps their errors, fully normalised and in any order. */
export function readCoefficientTable(
  lines: readonly string[],
  options: ModelOptions,
  note: Note,
): GravityModel {
  const first = lines.slice(0, TITLE_LINES).findIndex(isRecord);
  if (first < 0) throw new InputError('no rows of degree, order, C and S were found.');
  checkLastLine(lines, () => true);
  const constants = constantsOf(
    lines.slice(0, first).filter((line) => line.trim() !== ''),
    options,
    note,
  );
  const width = fieldsOf(lines[first]).length;
  if (width !== 4 && width !== 6)
    throw new InputError(
      `line ${first + 1}: it has ${width} values, and must have degree, order, C and S, with or without two errors.`,
    );
  const tables = Array.from({ length: width - 2 }, () => new Float64Array(harmonicCount(MAXIMUM_DEGREE)));
  const seen = new Uint8Array(tables[0].length);
  let highest = 0;
  const readRecord = (fields: readonly string[]): void => {
    if (fields.length !== width)
      throw new InputError(
        `it has ${counted(fields.length, 'value')}, and the rows before it have ${width}.`,
      );
    const [degree, order] = [parseInteger(fields[0], 'the degree'), parseInteger(fields[1], 'the order')];
    if (degree > MAXIMUM_DEGREE)
      throw new InputError(`the degree is ${degree}, and the limit is ${MAXIMUM_DEGREE}.`);
    if (order < 0 || order > degree) throw new InputError(`degree ${degree} has no order ${order}.`);
    const index = harmonicIndex(degree, order);
    if (seen[index]) throw new InputError(`degree ${degree}, order ${order} is given twice.`);
    seen[index] = 1;
    highest = Math.max(highest, degree);
    tables.forEach((table, column) => (table[index] = parseNumber(fields[column + 2], 'a coefficient')));
    if (Math.abs(tables[0][index]) > 1.001 || Math.abs(tables[1][index]) > 1)
      throw new InputError('a fully normalised coefficient cannot be greater than 1.');
  };
  for (let index = first; index < lines.length; index++) {
    const fields = fieldsOf(lines[index]);
    if (fields.length > 0) atLine(index, () => readRecord(fields));
  }
  const [cosine, sine, cosineErrors, sineErrors] = tables.map((table) =>
    table.slice(0, harmonicCount(highest)),
  );
  const c20 = tables[0][harmonicIndex(2, 0)];
  if (isNear(c20, UNNORMALISED_C20))
    throw new InputError(
      `C20 is ${c20}, so the coefficients are not normalised. Only fully normalised ones can be read.`,
    );
  if (!isNear(c20, NORMALISED_C20))
    note(
      `C20 is ${c20}, and the Earth's is ${NORMALISED_C20}. The table must hold the whole field, fully normalised.`,
    );
  if (!completeModel({ degree: highest, cosine }, seen.subarray(0, cosine.length), note))
    throw cutShort(lines, `degree ${highest} is incomplete`);
  const errors = width === 6 ? { cosine: cosineErrors, sine: sineErrors } : null;
  return { name: '', ...constants, degree: highest, cosine, sine, errors, variable: [] };
}

export const coefficientTable: TextFormat = {
  name: 'coefficient table',
  subject: 'Models',
  extensions: [],
  takes: ['gm', 'radius', 'tideSystem'],
  recognises: ({ lines }, { as }) => (as ? as === 'model' : isCoefficientTable(lines)),
  read: ({ lines }, options, note) => ({
    kind: 'model',
    records: [readCoefficientTable(lines, options, note)],
  }),
};
