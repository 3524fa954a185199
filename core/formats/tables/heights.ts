// Which kind of height a heading names. The patterns are for headings in lower case, without spaces and punctuation.

const HEIGHT = '(?:h|ht|hgt|height|heights|elev|elevation|alt|altitude|altitud|altura|cota|quota|hauteur|höhe|hoehe|hoogte)';
const ELLIPSOID = '(?:ell|elli?ps?|ellipsoid(?:al|ale|ic|ische)?|elipsoidal|geometric|geodetic|gnss|gps|wgs84|grs80|etrs89|nad83|itrf\\d*)';
const SEA_LEVEL = '(?:orth?o?|orthometri(?:c|que|sche)|ortom[eé]trica|norm|normal|a?msl|m?asl|(?:mean)?sealevel|lev|level+(?:ed|ing)|n[ag]vd\\d*|nhn|nn|nap|ahd|odn|evrf\\d*|egm\\d+)';

const qualified = (kind: string): string => `${kind}${HEIGHT}|${HEIGHT}(?:above|over)?(?:the)?${kind}+|${kind}${HEIGHT}${kind}|${kind}z|z${kind}`;

export const ABOVE_ELLIPSOID: RegExp = new RegExp(`^(?:${qualified(ELLIPSOID)}|hae|he|ellipsoidal)m?$`);
export const ABOVE_SEA: RegExp = new RegExp(`^(?:${qualified(SEA_LEVEL)}|${HEIGHT}(?:above|over)(?:the)?geoid|orthometric|a?msl|masl)m?$`);
/** A height that does not say from where it counts. */
export const ANY_HEIGHT: RegExp = new RegExp(`^(?:station|stn|point|flight)?${HEIGHT}$`);
/** Anything that may be the height of a point. */
export const MAY_BE_HEIGHT: RegExp = /height|elev|hgt|h(?:ö|oe)he|(?:^|[^a-z])(?:h|ht|z|alt[a-z]*)(?:[^a-z]|$)/i;

/** In brackets, beside the unit or in its place: "Height (m, ellipsoidal)". */
export const REFERENCE_WORDS: RegExp = new RegExp(
  `(?:^|[,; ]+)(?:above |over )?(?:the )?(${ELLIPSOID}|${SEA_LEVEL}|(?:mean )?sea level|a\\.m?\\.?s\\.l\\.?)(?:[,; ]+|$)`,
  'i',
);
