import { ARCSECOND, DEGREE, MILLIGAL } from '../earth/constants.ts';

export interface StatedUnit {
  readonly symbol: string;
  /** In the first unit of its measure. */
  readonly size: number;
  readonly spelling: RegExp;
}

/** The units that a file may state for one quantity. The first is meant where none is stated. */
export type Measure = readonly StatedUnit[];

const measure = (...units: [string, number, RegExp][]): Measure =>
  units.map(([symbol, size, spelling]) => ({ symbol, size, spelling }));

export const METRES: Measure = measure(
  [
    'm',
    1,
    /^(?:m|met(?:re|er)s?)(?:,? ?(?:a\.?m?\.?s\.?l\.?|msl|s\.?[nl]\.?m\.?|ü\.? ?M\.?|above (?:mean )?sea level))?$/i,
  ],
  ['km', 1000, /^(?:km|kilomet(?:re|er)s?)$/i],
  ['cm', 0.01, /^(?:cm|centimet(?:re|er)s?)$/i],
  ['mm', 0.001, /^(?:mm|millimet(?:re|er)s?)$/i],
  ['ft', 0.3048, /^(?:international )?(?:ft|feet|foot)$/i],
  ['ftUS', 1200 / 3937, /^(?:ftus|foot[ _]us|us[- ]?ft|us survey f(?:oo|ee)t)$/i],
  ['dm', 0.1, /^(?:dm|decimet(?:re|er)s?)$/i],
);

/** Charts give the sea floor in fathoms, which no other length is in. */
export const RELIEF: Measure = [...METRES, ...measure(['fathom', 1.8288, /^fathoms?$/i])];

/** The symbol of the unit that has this many metres, within a relative tolerance. */
export function lengthUnitOf(metres: number, tolerance: number = 1e-5): string | undefined {
  const misfit = ({ size }: StatedUnit): number => Math.abs(size / metres - 1);
  return RELIEF.filter((unit) => misfit(unit) < tolerance).sort(
    (first, second) => misfit(first) - misfit(second),
  )[0]?.symbol;
}

export const DEGREES: Measure = measure(
  [
    'deg',
    1,
    /^(?:[°º]|(?:dec(?:imal|\.)? ?)?deg(?:rees?|\.)?|(?:° ?|deg(?:rees?)?[ _]?)?(?:n|north|e|east)|dd)$/i,
  ],
  ['rad', 1 / DEGREE, /^rad(?:ians?)?$/i],
  ['gon', 0.9, /^gons?$/i],
  ['arcmin', 1 / 60, /^(?:′|'|arc[- ]?min(?:ute)?s?)$/i],
);

/** These forms are no multiples of a degree: `parseAngle` reads them. */
const SEXAGESIMAL = measure(
  ['dms', 1, /^(?:dms|d+[ :]mm?[ :]ss?(?:\.s+)?)$/i],
  ['dd.mmss', 1, /^d+\.mmss+$/i],
);
export const LATITUDES: Measure = [
  ...DEGREES,
  ...SEXAGESIMAL,
  ...measure(['°S', 1, /^(?:° ?|deg(?:rees?)?[ _]?)?s(?:outh)?$/i]),
];
export const LONGITUDES: Measure = [
  ...DEGREES,
  ...SEXAGESIMAL,
  ...measure(['°W', 1, /^(?:° ?|deg(?:rees?)?[ _]?)?w(?:est)?$/i]),
];

export const HERTZ: Measure = measure(
  ['Hz', 1, /^hz$/i],
  ['mHz', 1e-3, /^mHz$/],
  ['kHz', 1e3, /^khz$/i],
  ['MHz', 1e6, /^mhz$/i],
  ['GHz', 1e9, /^ghz$/i],
);

export const SPEED: Measure = measure(
  ['m/s', 1, /^m ?(?:\/ ?s|s-1)$/i],
  ['km/s', 1000, /^km ?(?:\/ ?s|s-1)$/i],
  ['cm/s', 0.01, /^cm ?(?:\/ ?s|s-1)$/i],
  ['mm/s', 0.001, /^mm ?(?:\/ ?s|s-1)$/i],
);

export const METRES_A_YEAR: Measure = measure(
  ['m/yr', 1, /^m ?\/ ?(?:a|y|yr|year)$/i],
  ['cm/yr', 0.01, /^cm ?\/ ?(?:a|y|yr|year)$/i],
  ['mm/yr', 0.001, /^mm ?\/ ?(?:a|y|yr|year)$/i],
);

export const SECONDS: Measure = measure(
  ['s', 1, /^(?:s|sec|seconds?)$/i],
  ['ms', 0.001, /^ms$/i],
  ['min', 60, /^min(?:utes?)?$/i],
);

export const HECTOPASCALS: Measure = measure(
  ['hPa', 1, /^(?:hpa|mbar|mb)$/i],
  ['Pa', 0.01, /^pa$/i],
  ['kPa', 10, /^kpa$/i],
);

export const CYCLES: Measure = measure(['cycles', 1, /^cycles?$/i]);
export const TIME_SCALES: Measure = measure(
  ['UTC', 1, /^(?:utc|gmt|mjd|iso(?: ?8601)?|(?!.*(?:gps|tai|[+-]\d)).*(?:yy|hh:).*)$/i],
  ['GPS', 1, /^gpst?$/i],
  ['TAI', 1, /^tai$/i],
  ['TT', 1, /^tt$/i],
);
export const SURFACE_DENSITY: Measure = measure(['kg/m²', 1, /^kg ?(?:\/ ?m\^?[2²]|m\^?-2|m⁻²)$/i]);

/** By the symbols of `UNITS`. */
export const FIELD_MEASURES: Readonly<Record<string, Measure>> = {
  m: METRES,
  mGal: measure(
    ['mGal', 1, /^(?:m|milli)gals?$/i],
    ['µGal', 0.001, /^(?:[uµμ]|micro)gals?$/i],
    ['Gal', 1000, /^gals?$/i],
    ['µm/s²', 0.1, /^(?:[uµμ]m\/s\^?[2²]|g\.?u\.?)$/i],
    ['nm/s²', 1e-4, /^nm\/s\^?[2²]$/i],
    ['m/s²', 1 / MILLIGAL, /^m(?:\/s(?:\*\*|\^)?[2²]|[ .]s(?:\*\*|\^)?-2)$/i],
  ),
  E: measure(['E', 1, /^(?:e|eu|e(?:o|oe|ö)tv(?:o|oe|ö)s)$/i], ['mE', 0.001, /^mE$/]),
  '″': measure(
    ['arcsec', 1, /^(?:″|"|''|as|sec|arc[- ]?sec(?:ond)?s?)$/i],
    ['mas', 0.001, /^mas$/i],
    ['µrad', 1e-6 / ARCSECOND, /^[uµμ]rad$/i],
    ['rad', 1 / ARCSECOND, /^rad(?:ians?)?$/i],
  ),
};

export function unitSpelt(units: Measure | undefined, text: string): StatedUnit | undefined {
  return units?.find(({ spelling }) => spelling.test(text));
}
