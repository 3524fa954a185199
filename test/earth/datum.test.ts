import { it } from 'vitest';
import { ARCSECOND, DEGREE } from '../../core/earth/constants.ts';
import { shiftDatum } from '../../core/earth/datum.ts';
import { localAxes } from '../../core/earth/ellipsoid.ts';
import { NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { apply, ZERO } from '../../core/numeric/vector.ts';
import { expectWithin, fc } from '../support/numbers.ts';

const { GRS80, International } = NORMAL_FIELDS;
const place = (latitude, longitude, height) => ({
  latitude: latitude * DEGREE,
  longitude: longitude * DEGREE,
  height,
});

// printf '10 55 120 0\n-106.5 -33 2400 0\n' | cct -d 11 +proj=pipeline +step +proj=cart +ellps=intl
//   +step +proj=helmert +x=-87 +y=-98 +z=-121 +rx=0.35 +ry=-0.6 +rz=0.814 +s=-0.38
//   +convention=position_vector (or coordinate_frame) +step +inv +proj=cart +ellps=GRS80
it.each([
  [
    'position-vector',
    [
      [54.99954079178, 9.99885934467, 149.383599],
      [-32.99972181718, -106.50028314206, 2787.016584],
    ],
  ],
  [
    'coordinate-frame',
    [
      [54.99917957297, 9.99859665528, 149.256672],
      [-32.9994399412, -106.50090588609, 2786.921128],
    ],
  ],
])('shifts positions as PROJ does in the %s convention', (convention, expected) => {
  const rotation = [0.35, -0.6, 0.814].map((angle) => angle * ARCSECOND);
  const shift = { translation: [-87, -98, -121], rotation, scale: -0.38e-6, convention };
  [place(55, 10, 120), place(-33, -106.5, 2400)].forEach((start, index) => {
    const { latitude, longitude, height } = shiftDatum(start, shift, International, GRS80).position;
    expectWithin([latitude / DEGREE, longitude / DEGREE], expected[index].slice(0, 2), 2e-11);
    expectWithin(height, expected[index][2], 2e-6);
  });
});

it('changes deflections and height anomalies as the differential formulas do, at any longitude', async () => {
  // Heiskanen and Moritz 1967, §5-9: a translation, seen along the local axes.
  const translation = [12, -7, 20];
  const shift = { translation, rotation: ZERO, scale: 0, convention: 'position-vector' };
  await fc.assert(
    fc.property(fc.integer({ min: -80, max: 80 }), fc.integer({ min: -4, max: 4 }), (latitude, quarter) => {
      const start = place(latitude, 90 * quarter, 0);
      const [east, north, up] = apply(localAxes(start), translation);
      const { position, heightAnomaly, xi, eta } = shiftDatum(start, shift, GRS80, GRS80);
      const w = Math.sqrt(1 - GRS80.eccentricitySquared * Math.sin(start.latitude) ** 2);
      const primeVertical = GRS80.semimajorAxis / w;
      const meridian = (primeVertical * (1 - GRS80.eccentricitySquared)) / w ** 2;
      expectWithin([heightAnomaly, xi * meridian, eta * primeVertical], [up, -north, -east], 1e-3);
      expectWithin(position.longitude, start.longitude, 1e-4);
    }),
  );
});
