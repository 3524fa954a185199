import type { GeoKeys } from './geotiff-keys.ts';

/** The tags in which keys keep what is no code. */
const [DOUBLES, TEXTS] = [34736, 34737];
/** The keys whose value is a code, which stands in the directory itself. */
const CODES = /(?:Type|Datum|Units|Ellipsoid|^Projection|CoordTrans)GeoKey$/;

/** By the number of the first of each series, without the ending GeoKey. */
const SERIES = {
  1024: 'GTModelType GTRasterType GTCitation',
  2048: `GeographicType GeogCitation GeogGeodeticDatum GeogPrimeMeridian GeogLinearUnits GeogLinearUnitSize
    GeogAngularUnits GeogAngularUnitSize GeogEllipsoid GeogSemiMajorAxis GeogSemiMinorAxis GeogInvFlattening
    GeogAzimuthUnits GeogPrimeMeridianLong GeogTOWGS84`,
  3072: `ProjectedCSType PCSCitation Projection ProjCoordTrans ProjLinearUnits ProjLinearUnitSize ProjStdParallel1
    ProjStdParallel2 ProjNatOriginLong ProjNatOriginLat ProjFalseEasting ProjFalseNorthing ProjFalseOriginLong
    ProjFalseOriginLat ProjFalseOriginEasting ProjFalseOriginNorthing ProjCenterLong ProjCenterLat
    ProjCenterEasting ProjCenterNorthing ProjScaleAtNatOrigin ProjScaleAtCenter ProjAzimuthAngle
    ProjStraightVertPoleLong ProjRectifiedGridAngle`,
};
const NUMBERS = Object.fromEntries(
  Object.entries(SERIES).flatMap(([first, names]) =>
    names.split(/\s+/).map((name, place) => [`${name}GeoKey`, Number(first) + place]),
  ),
);

/** The three tags that hold a GeoTIFF's keys. */
export function geoKeyTags(keys: GeoKeys): {
  GeoKeyDirectory: number[];
  GeoDoubleParams?: number[];
  GeoAsciiParams?: string;
} {
  const doubles: number[] = [];
  let texts = '';
  const entries = Object.entries(keys)
    .sort(([first], [second]) => NUMBERS[first] - NUMBERS[second])
    .map(([name, value]) => {
      if (typeof value === 'string') {
        texts += `${value}|`;
        return [NUMBERS[name], TEXTS, value.length + 1, texts.length - value.length - 1];
      }
      if (CODES.test(name)) return [NUMBERS[name], 0, 1, Number(value)];
      const own = typeof value === 'number' ? [value] : Array.from(value!);
      return [NUMBERS[name], DOUBLES, own.length, doubles.push(...own) - own.length];
    });
  return {
    GeoKeyDirectory: [1, 1, 0, entries.length, ...entries.flat()],
    ...(doubles.length > 0 && { GeoDoubleParams: doubles }),
    ...(texts && { GeoAsciiParams: texts }),
  };
}
