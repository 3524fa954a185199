// Which kind of height a heading names. The patterns are for headings in lower case, without spaces and punctuation.

const HEIGHT =
  '(?:h|ht|hgt|height|heights|elev|elevation|alt|altitude|altitud|altura|cota|quota|hauteur|höhe|hoehe|hoogte)';
const ELLIPSOID =
  '(?:ell|elli?ps?|ell?i[ps]so[iï]d(?:ale?|ic[ao]?|ische)?|geom[eé]tric[ao]?|geodetic|hae|gnss|gps|wgs84|grs80|etr[sf]\\d+|nad83|itrf\\d*|sirgas\\d*)';
const DATUM =
  '(?:n[ag]vd|cgvd|dhhn|lhn|ngf|ign|dvr|evr[fs]|egm|nn)\\d*|nhn|nap|ahd|odn|bpv|ln02|rh2000|n2000';
const SEA_LEVEL = `(?:orth?o?|orth?om[eé]tri(?:c|ca|que|sche)|norm|normale?|a?msl|m?asl|(?:mean)?sealevel|lev|level+(?:ed|ing)|niv|${DATUM})`;

const qualified = (kind: string): string =>
  `${kind}{1,2}${HEIGHT}${kind}?|${HEIGHT}(?:above|over|ü|über)?(?:the)?${kind}{1,2}|${kind}z|z${kind}`;

export const ABOVE_ELLIPSOID: RegExp = new RegExp(`^(?:(?:${qualified(ELLIPSOID)}|hae|ellipsoidal)m?|he)$`);
export const ABOVE_SEA: RegExp = new RegExp(
  `^(?:${qualified(SEA_LEVEL)}|${HEIGHT}(?:above|over)(?:the)?geoid|orthometric|a?msl|masl|hn)m?$`,
);
/** A height that does not say from where it counts. */
export const ANY_HEIGHT: RegExp = new RegExp(`^(?:station|stn|point|flight)?${HEIGHT}$`);
/** Anything that may be the height of a point. */
export const MAY_BE_HEIGHT: RegExp =
  /height|elev|hgt|h(?:ö|oe)he|(?:^|[^a-z])(?:h|ht|z|alt[a-z]*)(?:[^a-z]|$)/i;

/** In brackets, beside the unit or in its place: "Height (m, ellipsoidal)". */
export const REFERENCE_WORDS: RegExp = new RegExp(
  `(?:^|[,; ]+)(?:above |over |ü\\.? ?|über )?(?:the )?(${ELLIPSOID}|${SEA_LEVEL}|(?:mean )?sea level|a\\.m?\\.?s\\.l)\\.?(?:[,; ]+|$)`,
  'i',
);
