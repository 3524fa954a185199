import type { DerivativeOrder } from '../derivatives.ts';

/** A potential and its derivatives at one site, as they are added up. */
export class FieldSum {
  readonly order: DerivativeOrder;
  potential: number = 0;
  north: number = 0;
  east: number = 0;
  up: number = 0;
  northNorth: number = 0;
  eastEast: number = 0;
  upUp: number = 0;
  northEast: number = 0;
  northUp: number = 0;
  eastUp: number = 0;

  constructor(order: DerivativeOrder) {
    this.order = order;
  }
}
