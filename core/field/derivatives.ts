import { picked } from '../numeric/arrays.ts';

/** Places, by geodetic latitude and longitude (radians) and height (m). */
export interface Sites {
  readonly latitude: Float64Array;
  readonly longitude: Float64Array;
  readonly height: Float64Array;
}

export interface Tensor {
  readonly northNorth: Float64Array;
  readonly eastEast: Float64Array;
  readonly upUp: Float64Array;
  readonly northEast: Float64Array;
  readonly northUp: Float64Array;
  readonly eastUp: Float64Array;
}

/** A disturbing potential (positive for a surplus of mass) and its derivatives along local axes, at each site. SI. */
export interface Derivatives {
  readonly potential: Float64Array;
  readonly north: Float64Array;
  readonly east: Float64Array;
  readonly up: Float64Array;
  readonly tensor: Tensor | null;
}

/** The highest derivative that is wanted. Those above it are left zero, and the tensor null. */
export type DerivativeOrder = 0 | 1 | 2;

export function zeroDerivatives(count: number, order: DerivativeOrder): Derivatives {
  const zeros = (): Float64Array => new Float64Array(count);
  return {
    potential: zeros(),
    north: zeros(),
    east: zeros(),
    up: zeros(),
    tensor:
      order < 2
        ? null
        : {
            northNorth: zeros(),
            eastEast: zeros(),
            upUp: zeros(),
            northEast: zeros(),
            northUp: zeros(),
            eastUp: zeros(),
          },
  };
}

export function pickSites({ latitude, longitude, height }: Sites, rows: ArrayLike<number>): Sites {
  return {
    latitude: picked(latitude, rows),
    longitude: picked(longitude, rows),
    height: picked(height, rows),
  };
}

export function arraysOf({ potential, north, east, up, tensor }: Derivatives): Float64Array[] {
  return [potential, north, east, up].concat(
    tensor
      ? [tensor.northNorth, tensor.eastEast, tensor.upUp, tensor.northEast, tensor.northUp, tensor.eastUp]
      : [],
  );
}
