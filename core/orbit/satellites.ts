import { alpha5ToNumber } from 'satellite.js';

/** Doppler files, two-line elements and SP3 files each name a satellite in their own way. This list joins them. */
export interface KnownSatellite {
  readonly name: string;
  readonly designator: string;
  readonly catalogueNumber: string;
  /** Other satellites are given the same code, so it is no name. */
  readonly sp3: string;
  /** The semi-major axis and inclination of its usual orbit, in km and degrees. */
  readonly axis: number;
  readonly inclination: number;
  /** In the manoeuvre lists of the International DORIS Service. */
  readonly doris?: string;
  /** In m²/kg; known for the spheres only. */
  readonly areaToMass?: number;
}

/** The name of a satellite whose passes do not say which it is. */
export const UNIDENTIFIED: string = 'unidentified';

const sphere = (diameter: number, mass: number): number => (Math.PI * diameter ** 2) / 4 / mass;

const KNOWN: readonly KnownSatellite[] = [
  {
    name: 'TOPEX',
    designator: '1992-052A',
    catalogueNumber: '22076',
    sp3: 'L01',
    axis: 7714,
    inclination: 66,
  },
  {
    name: 'Jason-1',
    designator: '2001-055A',
    catalogueNumber: '26997',
    sp3: 'L08',
    axis: 7714,
    inclination: 66,
    doris: 'JASO1',
  },
  {
    name: 'Jason-2',
    designator: '2008-032A',
    catalogueNumber: '33105',
    sp3: 'L27',
    axis: 7714,
    inclination: 66,
    doris: 'JASO2',
  },
  {
    name: 'Jason-3',
    designator: '2016-002A',
    catalogueNumber: '41240',
    sp3: 'L39',
    axis: 7714,
    inclination: 66,
    doris: 'JASO3',
  },
  {
    name: 'SPOT-5',
    designator: '2002-021A',
    catalogueNumber: '27421',
    sp3: 'L94',
    axis: 7200,
    inclination: 98.7,
  },
  {
    name: 'CryoSat-2',
    designator: '2010-013A',
    catalogueNumber: '36508',
    sp3: 'L12',
    axis: 7095,
    inclination: 92,
    doris: 'CRYO2',
  },
  {
    name: 'Sentinel-3A',
    designator: '2016-011A',
    catalogueNumber: '41335',
    sp3: 'L74',
    axis: 7178,
    inclination: 98.6,
    doris: 'SEN3A',
  },
  {
    name: 'Sentinel-3B',
    designator: '2018-039A',
    catalogueNumber: '43437',
    sp3: 'L75',
    axis: 7178,
    inclination: 98.6,
    doris: 'SEN3B',
  },
  {
    name: 'Ajisai',
    designator: '1986-061A',
    catalogueNumber: '16908',
    sp3: 'L50',
    axis: 7866,
    inclination: 50,
    areaToMass: sphere(2.15, 685),
  },
  {
    name: 'LAGEOS-1',
    designator: '1976-039A',
    catalogueNumber: '8820',
    sp3: 'L51',
    axis: 12270,
    inclination: 109.8,
    areaToMass: sphere(0.6, 407),
  },
  {
    name: 'LAGEOS-2',
    designator: '1992-070B',
    catalogueNumber: '22195',
    sp3: 'L52',
    axis: 12163,
    inclination: 52.6,
    areaToMass: sphere(0.6, 405),
  },
  {
    name: 'Etalon-1',
    designator: '1989-001C',
    catalogueNumber: '19751',
    sp3: 'L53',
    axis: 25500,
    inclination: 64.9,
    areaToMass: sphere(1.294, 1415),
  },
  {
    name: 'Etalon-2',
    designator: '1989-039C',
    catalogueNumber: '20026',
    sp3: 'L54',
    axis: 25500,
    inclination: 65.2,
    areaToMass: sphere(1.294, 1415),
  },
  {
    name: 'Starlette',
    designator: '1975-010A',
    catalogueNumber: '7646',
    sp3: 'L55',
    axis: 7334,
    inclination: 49.8,
    areaToMass: sphere(0.24, 47.3),
  },
  {
    name: 'Stella',
    designator: '1993-061B',
    catalogueNumber: '22824',
    sp3: 'L56',
    axis: 7178,
    inclination: 98.6,
    areaToMass: sphere(0.24, 48),
  },
];

/** A catalogue number in digits, where two lines write 100123 as A0123. Other text stays as it is. */
export function plainNumber(text: string): string {
  return /^[A-HJ-NP-Z]\d{4}$/i.test(text) ? String(alpha5ToNumber(text.toUpperCase())) : text;
}

function simplify(name: string): string {
  return plainNumber(name)
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, '')
    .replace(/^0+/, '');
}

const BY_KEY = new Map(
  KNOWN.flatMap((known) =>
    [known.name, known.designator, known.catalogueNumber, known.doris ?? known.name].map(
      (name) => [simplify(name), known] as const,
    ),
  ),
);

export function knownSatellite(name: string): KnownSatellite | undefined {
  return BY_KEY.get(simplify(name));
}

/** Equal for all names of one satellite, whatever their case and punctuation. */
export function satelliteKey(name: string): string {
  return simplify(knownSatellite(name)?.name ?? name);
}

export function satelliteOfCode(code: string): KnownSatellite | undefined {
  return KNOWN.find(({ sp3 }) => sp3 === code);
}

export const isSp3Code = (name: string): boolean => /^[A-Z]\d\d$/.test(name);
export const isDesignator = (name: string): boolean => /^\d{4}-\d{3}[A-Z]{1,3}$/i.test(name);

/** Zero, and the ranges of analysts and of launches to come. Such a number is used again and again. */
export function isProvisional(catalogueNumber: string): boolean {
  const number = Number(plainNumber(catalogueNumber));
  return (
    number === 0 || (number >= 7e4 && number < 1e5) || (number >= 27e4 && number < 34e4) || number >= 7e8
  );
}

/** Without the brackets that tell namesakes apart. */
export const baseName = (name: string): string => name.replace(/ \(.*\)$/, '');

export function isPlaceholder(name: string): boolean {
  return /^(?:|UNKNOWN|UNK|UNNAMED|UNDEFINED|NA|NONE|NULL|TB[AD]|TBATOBEASSIGNED)$/.test(simplify(name));
}

/** Whether different satellites may well bear this name. */
export function isAnonymous(name: string): boolean {
  const base = baseName(name);
  return isPlaceholder(base) || isSp3Code(base) || isProvisional(base);
}
