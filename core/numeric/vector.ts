export type Vector3 = readonly [number, number, number];
/** Three rows. */
export type Matrix3 = readonly [Vector3, Vector3, Vector3];

export const ZERO: Vector3 = [0, 0, 0];

export function vectorAt(values: ArrayLike<number>, offset: number): Vector3 {
  return [values[offset], values[offset + 1], values[offset + 2]];
}

export function add(a: Vector3, b: Vector3): Vector3 {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

export function subtract(a: Vector3, b: Vector3): Vector3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function scale(a: Vector3, factor: number): Vector3 {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

/** a + factor b. */
export function addScaled(a: Vector3, b: Vector3, factor: number): Vector3 {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function dot(a: Vector3, b: Vector3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Vector3): number {
  return Math.sqrt(dot(a, a));
}

export function unit(a: Vector3): Vector3 {
  return scale(a, 1 / norm(a));
}

export function apply(matrix: Matrix3, a: Vector3): Vector3 {
  return [dot(matrix[0], a), dot(matrix[1], a), dot(matrix[2], a)];
}

export function applyTransposed(matrix: Matrix3, a: Vector3): Vector3 {
  const [first, second, third] = matrix;
  return [
    first[0] * a[0] + second[0] * a[1] + third[0] * a[2],
    first[1] * a[0] + second[1] * a[1] + third[1] * a[2],
    first[2] * a[0] + second[2] * a[1] + third[2] * a[2],
  ];
}

export function multiply(a: Matrix3, b: Matrix3): Matrix3 {
  return [applyTransposed(b, a[0]), applyTransposed(b, a[1]), applyTransposed(b, a[2])];
}

export function transpose([a, b, c]: Matrix3): Matrix3 {
  return [
    [a[0], b[0], c[0]],
    [a[1], b[1], c[1]],
    [a[2], b[2], c[2]],
  ];
}

/** Turns the axes, not the vector, anticlockwise about z. */
export function turnAboutZ(angle: number): Matrix3 {
  const cosine = Math.cos(angle);
  const sine = Math.sin(angle);
  return [
    [cosine, sine, 0],
    [-sine, cosine, 0],
    [0, 0, 1],
  ];
}
