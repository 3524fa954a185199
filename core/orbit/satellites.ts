/** Doppler files, two-line elements and SP3 files each name a satellite in their own way. This list joins them. */
export interface KnownSatellite {
  readonly name: string;
  readonly designator: string;
  readonly catalogueNumber: string;
  readonly sp3: string;
  /** In the manoeuvre lists of the International DORIS Service. */
  readonly doris?: string;
  /** In m²/kg; known for the spheres only. */
  readonly areaToMass?: number;
}

/** The name of a satellite whose passes do not say which it is. */
export const UNIDENTIFIED: string = 'unidentified';

const sphere = (diameter: number, mass: number): number => (Math.PI * diameter ** 2) / 4 / mass;

const KNOWN: readonly KnownSatellite[] = [
  { name: 'TOPEX', designator: '1992-052A', catalogueNumber: '22076', sp3: 'L01' },
  { name: 'Jason-1', designator: '2001-055A', catalogueNumber: '26997', sp3: 'L08', doris: 'JASO1' },
  { name: 'Jason-2', designator: '2008-032A', catalogueNumber: '33105', sp3: 'L27', doris: 'JASO2' },
  { name: 'Jason-3', designator: '2016-002A', catalogueNumber: '41240', sp3: 'L39', doris: 'JASO3' },
  { name: 'SPOT-5', designator: '2002-021A', catalogueNumber: '27421', sp3: 'L94' },
  { name: 'CryoSat-2', designator: '2010-013A', catalogueNumber: '36508', sp3: 'L12', doris: 'CRYO2' },
  { name: 'Sentinel-3A', designator: '2016-011A', catalogueNumber: '41335', sp3: 'L74', doris: 'SEN3A' },
  { name: 'Sentinel-3B', designator: '2018-039A', catalogueNumber: '43437', sp3: 'L75', doris: 'SEN3B' },
  {
    name: 'Ajisai',
    designator: '1986-061A',
    catalogueNumber: '16908',
    sp3: 'L50',
    areaToMass: sphere(2.15, 685),
  },
  {
    name: 'LAGEOS-1',
    designator: '1976-039A',
    catalogueNumber: '8820',
    sp3: 'L51',
    areaToMass: sphere(0.6, 407),
  },
  {
    name: 'LAGEOS-2',
    designator: '1992-070B',
    catalogueNumber: '22195',
    sp3: 'L52',
    areaToMass: sphere(0.6, 405),
  },
  {
    name: 'Etalon-1',
    designator: '1989-001C',
    catalogueNumber: '19751',
    sp3: 'L53',
    areaToMass: sphere(1.294, 1415),
  },
  {
    name: 'Etalon-2',
    designator: '1989-039C',
    catalogueNumber: '20026',
    sp3: 'L54',
    areaToMass: sphere(1.294, 1415),
  },
  {
    name: 'Starlette',
    designator: '1975-010A',
    catalogueNumber: '7646',
    sp3: 'L55',
    areaToMass: sphere(0.24, 47.3),
  },
  {
    name: 'Stella',
    designator: '1993-061B',
    catalogueNumber: '22824',
    sp3: 'L56',
    areaToMass: sphere(0.24, 48),
  },
];

function simplify(name: string): string {
  return name
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, '')
    .replace(/^0+/, '');
}

const BY_KEY = new Map(
  KNOWN.flatMap((known) =>
    [known.name, known.designator, known.catalogueNumber, known.sp3, known.doris ?? known.name].map(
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
