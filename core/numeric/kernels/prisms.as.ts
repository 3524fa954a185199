// AssemblyScript. `terrain.ts` describes the kernel. Nagy, Papp and Benedek 2000, by edges and faces, two prisms at a time.
import { addLanes, at, fused } from './lanes.as';

const PRISM_BYTES: usize = 56;
/** A face nearer to the site than this (m) is moved off it. One through it moves down, south or west. */
const HAIR: f64 = 1e-6;

/** 1 + s/3 + s²/5 + … with `rest` in place of 1/13 + s/15 + …. */
function oddSeries(square: v128, rest: v128): v128 {
  let sum = fused(rest, square, f64x2.splat(1.0 / 11));
  sum = fused(sum, square, f64x2.splat(1.0 / 9));
  sum = fused(sum, square, f64x2.splat(1.0 / 7));
  sum = fused(sum, square, f64x2.splat(1.0 / 5));
  sum = fused(sum, square, f64x2.splat(1.0 / 3));
  return fused(sum, square, f64x2.splat(1));
}

/** The angle of (x, y) for y ≥ 0, to 1e-10. */
function angleOf(x: v128, y: v128): v128 {
  const across = f64x2.abs(x);
  const small = f64x2.pmin(across, y);
  const large = f64x2.pmax(across, y);
  const isTurned = f64x2.gt(small, f64x2.mul(large, f64x2.splat(0.41421356)));
  const tangent = f64x2.div(
    f64x2.sub(small, v128.and(isTurned, large)),
    f64x2.add(large, v128.and(isTurned, small)),
  );
  const square = f64x2.neg(f64x2.mul(tangent, tangent));
  let rest = fused(f64x2.splat(1.0 / 21), square, f64x2.splat(1.0 / 19));
  rest = fused(rest, square, f64x2.splat(1.0 / 17));
  rest = fused(rest, square, f64x2.splat(1.0 / 15));
  rest = fused(rest, square, f64x2.splat(1.0 / 13));
  const octant = fused(tangent, oddSeries(square, rest), v128.and(isTurned, f64x2.splat(Math.PI / 4)));
  const quadrant = f64x2.abs(f64x2.sub(v128.and(f64x2.gt(y, across), f64x2.splat(Math.PI / 2)), octant));
  return f64x2.abs(f64x2.sub(v128.and(f64x2.lt(x, f64x2.splat(0)), f64x2.splat(Math.PI)), quadrant));
}

/** ∫ ds / r along an edge, from its length and the distances of its ends. */
function edgeTerm(length: v128, from: v128, to: v128): v128 {
  const above = f64x2.add(f64x2.add(from, to), length);
  const below = f64x2.pmax(f64x2.sub(f64x2.add(from, to), length), f64x2.splat(HAIR * HAIR));
  // The bits of a double are nearly its logarithm, so their difference gives the nearest power of two.
  const twos = v128.and(
    i64x2.add(i64x2.sub(above, below), i64x2.splat((<i64>1) << 51)),
    i64x2.splat((<i64>-1) << 52),
  );
  const scaled = i64x2.add(below, twos);
  const tangent = f64x2.div(f64x2.sub(above, scaled), f64x2.add(above, scaled));
  const series = oddSeries(f64x2.mul(tangent, tangent), f64x2.splat(1.0 / 13));
  const power = f64x2.convert_low_i32x4_s(i32x4.shr_s(i32x4.shuffle(twos, twos, 1, 3, 1, 3), 20));
  return fused(power, f64x2.splat(Math.LN2), f64x2.mul(f64x2.add(tangent, tangent), series));
}

/**
 * The signed solid angle of the face at x, whose corners lie at the distances a, b, c and d in turn.
 * It is that of two triangles (Van Oosterom and Strackee 1983), as the argument of one complex product.
 */
function faceTerm(x: v128, y0: v128, y1: v128, z0: v128, z1: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  const square = f64x2.mul(x, x);
  const alongY = fused(y0, y1, square);
  const alongZ = fused(z0, z1, square);
  const diagonal = fused(a, c, fused(z0, z1, alongY));
  const first = fused(diagonal, b, fused(fused(z0, z0, alongY), c, f64x2.mul(fused(y1, y1, alongZ), a)));
  const second = fused(diagonal, d, fused(fused(y0, y0, alongZ), c, f64x2.mul(fused(z1, z1, alongY), a)));
  const volume = f64x2.mul(x, f64x2.mul(f64x2.sub(y1, y0), f64x2.sub(z1, z0)));
  const half = inline.always(
    angleOf(
      f64x2.sub(f64x2.mul(first, second), f64x2.mul(volume, volume)),
      f64x2.abs(f64x2.mul(volume, f64x2.add(first, second))),
    ),
  );
  return v128.or(f64x2.add(half, half), v128.and(volume, i64x2.splat((<i64>1) << 63)));
}

function distance(x: v128, y: v128, z: v128): v128 {
  return f64x2.sqrt(fused(x, x, fused(y, y, f64x2.mul(z, z))));
}

function pair(prism: usize, part: i32): v128 {
  return v128.load64_lane(at(prism + PRISM_BYTES, part), v128.load64_zero(at(prism, part)), 1);
}

function side(prism: usize, part: i32): v128 {
  const offset = pair(prism, part);
  const hair = f64x2.splat(HAIR);
  const isBeyond = f64x2.gt(offset, f64x2.splat(0));
  return v128.bitselect(f64x2.pmax(offset, hair), f64x2.pmin(offset, f64x2.neg(hair)), isBeyond);
}

/** The faces across one axis and the edges along it. The axes are 0 for east, 1 for north and 2 for up. */
function addAxis(field: usize, prisms: usize, pairs: i32, x: i32): void {
  const y = (x + 1) % 3;
  const z = (x + 2) % 3;
  let potential = f64x2.splat(0);
  let alongX = potential;
  let alongY = potential;
  let alongZ = potential;
  let faces = potential;
  let edges = potential;
  for (let prism = prisms; prism < prisms + 2 * PRISM_BYTES * <usize>pairs; prism += 2 * PRISM_BYTES) {
    const x0 = side(prism, 2 * x);
    const x1 = side(prism, 2 * x + 1);
    const y0 = side(prism, 2 * y);
    const y1 = side(prism, 2 * y + 1);
    const z0 = side(prism, 2 * z);
    const z1 = side(prism, 2 * z + 1);
    const strength = pair(prism, 6);
    const a0 = distance(x0, y0, z0);
    const b0 = distance(x0, y1, z0);
    const c0 = distance(x0, y1, z1);
    const d0 = distance(x0, y0, z1);
    const a1 = distance(x1, y0, z0);
    const b1 = distance(x1, y1, z0);
    const c1 = distance(x1, y1, z1);
    const d1 = distance(x1, y0, z1);
    const length = f64x2.sub(x1, x0);
    const a = f64x2.mul(strength, inline.always(edgeTerm(length, a0, a1)));
    const b = f64x2.mul(strength, inline.always(edgeTerm(length, b0, b1)));
    const c = f64x2.mul(strength, inline.always(edgeTerm(length, c0, c1)));
    const d = f64x2.mul(strength, inline.always(edgeTerm(length, d0, d1)));
    const low = f64x2.mul(strength, inline.always(faceTerm(x0, y0, y1, z0, z1, a0, b0, c0, d0)));
    const high = f64x2.mul(strength, inline.always(faceTerm(x1, y0, y1, z0, z1, a1, b1, c1, d1)));
    const lowMoment = f64x2.mul(x0, low);
    const highMoment = f64x2.mul(x1, high);
    const firstMoment = f64x2.sub(f64x2.mul(z1, d), f64x2.mul(z0, a));
    const secondMoment = f64x2.sub(f64x2.mul(z1, c), f64x2.mul(z0, b));
    const ofEdges = f64x2.sub(f64x2.mul(y1, secondMoment), f64x2.mul(y0, firstMoment));
    const ofFaces = f64x2.sub(f64x2.mul(x0, lowMoment), f64x2.mul(x1, highMoment));
    potential = f64x2.add(potential, fused(ofFaces, f64x2.splat(0.5), ofEdges));
    alongX = f64x2.add(alongX, f64x2.sub(highMoment, lowMoment));
    alongY = f64x2.add(alongY, f64x2.sub(firstMoment, secondMoment));
    alongZ = fused(y0, f64x2.sub(d, a), fused(y1, f64x2.sub(b, c), alongZ));
    faces = f64x2.add(faces, f64x2.sub(low, high));
    edges = f64x2.add(edges, f64x2.add(f64x2.sub(a, b), f64x2.sub(c, d)));
  }
  addLanes(field, potential);
  addLanes(at(field, 1 + placeOf(x)), alongX);
  addLanes(at(field, 1 + placeOf(y)), alongY);
  addLanes(at(field, 1 + placeOf(z)), alongZ);
  addLanes(at(field, 4 + placeOf(x)), faces);
  addLanes(at(field, 7 + y), edges);
}

/** A field has north before east. */
function placeOf(axis: i32): i32 {
  return axis == 2 ? 2 : 1 - axis;
}

export function addPrisms(field: usize, prisms: usize, pairs: i32): void {
  for (let axis = 0; axis < 3; axis++) addAxis(field, prisms, pairs, axis);
}
