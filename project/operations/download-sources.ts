import { dayOfDate } from '../../core/earth/time.ts';
import { MAXIMUM_FILE_BYTES } from '../../core/formats/containers/unpack.ts';
import { InputError } from '../../core/input-error.ts';

export interface DownloadSource {
  readonly name: string;
  readonly description: string;
  readonly address: string;
  readonly format: 'IERS finals' | 'space weather' | 'ICGEM' | 'TLE' | 'CCSDS OMM';
  readonly maximumBytes: number;
}

function icgemModel(name: string, description: string, key: string): DownloadSource {
  const address = `https://icgem.gfz.de/getmodel/gfc/${key}/${name}.gfc`;
  return { name, description, address, format: 'ICGEM', maximumBytes: MAXIMUM_FILE_BYTES };
}

const ALL_WEATHER: DownloadSource = {
  name: 'SW-All',
  description: 'Solar flux and Ap from 1957 to six weeks ahead, from CelesTrak',
  address: 'https://celestrak.org/SpaceData/SW-All.csv',
  format: 'space weather',
  maximumBytes: 20e6,
};

/** CelesTrak asks that its long file be fetched only where it is needed. */
const RECENT_WEATHER: DownloadSource = {
  ...ALL_WEATHER,
  name: 'space-weather',
  description: "Solar flux and Ap from the project's first observation to six weeks ahead, from CelesTrak",
  address: 'https://celestrak.org/SpaceData/SW-Last5Years.csv',
};
const RECENT_YEARS = 5;

export const DOWNLOAD_SOURCES: readonly DownloadSource[] = [
  {
    name: 'finals2000A',
    description: 'Earth orientation from 1973 to a year ahead, from the IERS',
    address: 'https://datacenter.iers.org/data/9/finals2000A.all',
    format: 'IERS finals',
    maximumBytes: 20e6,
  },
  RECENT_WEATHER,
  icgemModel(
    'EGM96',
    'Gravity model to degree 360, from ICGEM',
    '971b0a3b49a497910aad23cd85e066d4cd9af0aeafe7ce6301a696bed8570be3',
  ),
  icgemModel(
    'GOCO06s',
    'Satellite-only gravity model to degree 300, from ICGEM',
    '32ec2884630a02670476f752d2a2bf1c395d8c8d6d768090ed95b4f04b0d5863',
  ),
  icgemModel(
    'EGM2008',
    'Gravity model to degree 2190, from ICGEM: a large file',
    'c50128797a9cb62e936337c890e4425f03f0461d7329b09a8cc8561504465340',
  ),
];

function latestElements(catalogueNumber: string): DownloadSource {
  // CelesTrak gives larger numbers only as an OMM.
  const isShort = catalogueNumber.length <= 5;
  return {
    name: `TLE-${catalogueNumber}`,
    description: 'The latest element set, from CelesTrak',
    address: `https://celestrak.org/NORAD/elements/gp.php?CATNR=${catalogueNumber}&FORMAT=${isShort ? 'TLE' : 'KVN'}`,
    format: isShort ? 'TLE' : 'CCSDS OMM',
    maximumBytes: 1e6,
  };
}

/** By its name, or by a satellite's catalogue number. PLUMBLINE_MIRROR replaces the scheme and host of its address. */
export function downloadSource(name: string, firstDay: () => number | undefined): DownloadSource {
  const named = /^\d{1,9}$/.test(name)
    ? latestElements(name)
    : [...DOWNLOAD_SOURCES, ALL_WEATHER].find((known) => known.name.toLowerCase() === name.toLowerCase());
  const recent = dayOfDate(new Date().getUTCFullYear() - RECENT_YEARS + 1, 1, 1);
  const source = named === RECENT_WEATHER && (firstDay() ?? recent) < recent ? ALL_WEATHER : named;
  if (!source)
    throw new InputError(
      `There is no download ${name}. Give ${DOWNLOAD_SOURCES.map((known) => known.name).join(', ')}, or a satellite's catalogue number.`,
    );
  const mirror = process.env.PLUMBLINE_MIRROR;
  if (!mirror) return source;
  const { pathname, search } = new URL(source.address);
  return { ...source, address: mirror.replace(/\/$/, '') + pathname + search };
}
