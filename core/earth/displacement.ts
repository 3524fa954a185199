import { add, addScaled, applyTransposed, dot, norm, scale, unit, type Vector3 } from '../numeric/vector.ts';
import { EARTH_GM, MOON_GM, SUN_GM } from './constants.ts';
import { localAxes } from './ellipsoid.ts';
import type { SunAndMoon } from './sun-moon.ts';
import { doodsonMultiples, tidalPhase, type TidalArguments } from './tidal-arguments.ts';

// How tides move a station from its conventional tide-free position: IERS Conventions 2010, §7.1.1 and §7.1.4.
// Vectors are Earth-fixed, and latitudes geocentric.

interface Direction {
  readonly latitude: number;
  readonly longitude: number;
}

const { sin, cos } = Math;
const EQUATORIAL_RADIUS = 6378136.6;
const MILLIMETRE = 1e-3;

function directionOf([x, y, z]: Vector3): Direction {
  return { latitude: Math.atan2(z, Math.hypot(x, y)), longitude: Math.atan2(y, x) };
}

function fromLocal(site: Direction, eastNorthUp: Vector3): Vector3 {
  return applyTransposed(localAxes({ ...site, height: 0 }), eastNorthUp);
}

/** (7.5) and (7.6), in units of the body's tide of degree 2. */
function inPhase(station: Vector3, body: Vector3): Vector3 {
  const [up, toBody] = [unit(station), unit(body)];
  const cosine = dot(up, toBody);
  const zonal = 1.5 * up[2] ** 2 - 0.5;
  const [love, shida] = [0.6078 - 0.0006 * zonal, 0.0847 + 0.0002 * zonal];
  const parallax = EQUATORIAL_RADIUS / norm(body);
  const rise = love * (1.5 * cosine ** 2 - 0.5) + 0.292 * parallax * (2.5 * cosine ** 3 - 1.5 * cosine);
  const pull = 3 * shida * cosine + 0.015 * parallax * (7.5 * cosine ** 2 - 1.5);
  return addScaled(scale(up, rise - pull * cosine), toBody, pull);
}

/** (7.8) to (7.11): the mantle's lag, and the Shida number l⁽¹⁾. East, north and up, in the same units. */
function smallTerms({ latitude, longitude }: Direction, body: Direction): Vector3 {
  const hourAngle = longitude - body.longitude;
  const [sine, cosine] = [sin(latitude), cos(latitude)];
  const [daySine, dayCosine] = [sin, cos].map((wave) => 1.5 * sin(2 * body.latitude) * wave(hourAngle));
  const [halfSine, halfCosine] = [sin, cos].map(
    (wave) => 1.5 * cos(body.latitude) ** 2 * wave(2 * hourAngle),
  );
  const diurnal: Vector3 = [
    sine * (0.0007 * dayCosine + 0.0012 * cos(2 * latitude) * daySine),
    0.0007 * cos(2 * latitude) * daySine - 0.0012 * sine ** 2 * dayCosine,
    0.0025 * sine * cosine * daySine,
  ];
  const semidiurnal: Vector3 = [
    cosine * (0.0007 * halfCosine - 0.0024 * sine ** 2 * halfSine),
    -sine * cosine * (0.0007 * halfSine + 0.0024 * halfCosine),
    0.0011 * cosine ** 2 * halfSine,
  ];
  return add(diurnal, semidiurnal);
}

/** The waves of tables 7.3 that reach 0.05 mm: Doodson number, then radial and transverse, each in and out of phase. */
const WAVES = [
  [55565, 0.47, 0.16, 0.23, 0.07],
  [57555, -0.2, -0.11, -0.12, -0.05],
  [65455, -0.11, -0.09, -0.08, -0.04],
  [75555, -0.13, -0.15, -0.11, -0.07],
  [75565, -0.05, -0.06, -0.05, -0.03],
  [135655, -0.08, 0, -0.01, 0.01],
  [145545, -0.1, 0, 0, 0],
  [145555, -0.51, 0, -0.02, 0.03],
  [155655, 0.06, 0, 0, 0],
  [162556, -0.06, 0, 0, 0],
  [163555, -1.23, -0.07, 0.06, 0.01],
  [165545, -0.22, 0.01, 0.01, 0],
  [165555, 12, -0.78, -0.67, -0.03],
  [165565, 1.73, -0.12, -0.1, 0],
  [166554, -0.5, -0.01, 0.03, 0],
  [167555, -0.11, 0.01, 0.01, 0],
].map(([doodson, ...amplitudes]) => ({ multiples: doodsonMultiples(doodson), amplitudes }));

/** (7.12) and (7.13): the Love numbers depend on frequency. East, north and up, in millimetres. */
function frequencyTerms({ latitude, longitude }: Direction, angles: TidalArguments): Vector3 {
  return WAVES.map(({ multiples, amplitudes: [radial, radialLag, transverse, transverseLag] }): Vector3 => {
    const [order] = multiples;
    const phase = tidalPhase(multiples, angles) + order * longitude;
    const [sine, cosine] = [sin(phase), cos(phase)];
    return order === 0
      ? [
          0,
          sin(2 * latitude) * (transverse * cosine + transverseLag * sine),
          (1.5 * sin(latitude) ** 2 - 0.5) * (radial * cosine + radialLag * sine),
        ]
      : [
          sin(latitude) * (transverse * cosine - transverseLag * sine),
          cos(2 * latitude) * (transverse * sine + transverseLag * cosine),
          sin(2 * latitude) * (radial * sine + radialLag * cosine),
        ];
  }).reduce(add);
}

/** Steps 1 and 2, with the permanent tide. */
export function solidTideDisplacement(
  station: Vector3,
  { sun, moon }: SunAndMoon,
  angles: TidalArguments,
): Vector3 {
  const site = directionOf(station);
  const raisedBy = (body: Vector3, gm: number): Vector3 =>
    scale(
      add(inPhase(station, body), fromLocal(site, smallTerms(site, directionOf(body)))),
      ((gm / EARTH_GM) * EQUATORIAL_RADIUS ** 4) / norm(body) ** 3,
    );
  return addScaled(
    add(raisedBy(sun, SUN_GM), raisedBy(moon, MOON_GM)),
    fromLocal(site, frequencyTerms(site, angles)),
    MILLIMETRE,
  );
}

/** (7.26), for the wobble m₁ and m₂ in arcseconds. */
export function poleTideDisplacement(station: Vector3, [first, second]: readonly number[]): Vector3 {
  const site = directionOf(station);
  const { latitude, longitude } = site;
  const towards = first * cos(longitude) + second * sin(longitude);
  const across = first * sin(longitude) - second * cos(longitude);
  return scale(
    fromLocal(site, [
      9 * sin(latitude) * across,
      -9 * cos(2 * latitude) * towards,
      -33 * sin(2 * latitude) * towards,
    ]),
    MILLIMETRE,
  );
}
