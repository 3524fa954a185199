import { covarianceAtDistances } from '../../../core/collocation/covariance-curve.ts';
import { globalModel } from '../../../core/collocation/covariance-model.ts';
import { zeroDerivatives } from '../../../core/field/derivatives.ts';
import type { FieldPoint, ObservedKind } from '../../../core/field/field-points.ts';
import { applyFunctional, derivativeOrder } from '../../../core/field/functionals.ts';
import { synthesisePoints } from '../../../core/field/synthesis.ts';
import { median, withoutGaps } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Inputs } from '../inputs.ts';
import { placesOf, type Places } from './places.ts';
import { COMPONENTS, componentsOf, formatValue, quantityOf, type Component } from './quantities.ts';
import type { Reference } from './reference.ts';

const PROBES = 48;
const FEWEST_FOR_SWAP = 8;
/** Times the RMS that Tscherning and Rapp's global model has above the reference degree. */
const IMPLAUSIBLE = 6;
/** In metres: what a height datum may add. */
const DATUM_OFFSET = 2.5;

const firstComponent = ({ kind }: Places): Component => componentsOf(quantityOf(kind as ObservedKind))[0];

function probesOf(points: readonly FieldPoint[]): FieldPoint[] {
  const valued = points.filter(({ value }) => value !== null);
  const every = Math.ceil(valued.length / PROBES);
  return valued.filter((_, index) => index % every === 0);
}

/** The median size of what the model leaves of the observations, from a few of them. */
export function misfitToModel(places: Places, { disturbing: harmonics, normal, frame }: Reference): number {
  const { points, sites } = placesOf(places.name, places.kind, probesOf(places.points));
  const { functional } = COMPONENTS[firstComponent(places)];
  const order = derivativeOrder(functional);
  const derivatives = harmonics
    ? synthesisePoints(new Workspace(), { harmonics, ellipsoid: normal, sites, order, frame })
    : zeroDerivatives(points.length, order);
  return median(
    applyFunctional(functional, derivatives, sites, normal, frame).map((value, index) =>
      Math.abs(points[index].value! - value),
    ),
  );
}

/** `convert` takes points as they were given to the reference system. */
export function warnOfImplausible(
  inputs: Inputs,
  points: readonly FieldPoint[],
  convert: (points: readonly FieldPoint[]) => Places,
  reference: Reference,
): void {
  const probes = probesOf(points);
  if (probes.length === 0) return;
  const places = convert(probes);
  const component = firstComponent(places);
  const { functional } = COMPONENTS[component];
  const misfit = misfitToModel(places, reference);
  const usual = Math.sqrt(covarianceAtDistances(globalModel(reference.degree), functional, 0, [0])[0]);
  const size = formatValue(component, misfit);

  if (
    probes.length >= FEWEST_FOR_SWAP &&
    misfit > usual / 2 &&
    probes.every(({ longitude }) => Math.abs(longitude) <= Math.PI / 2)
  ) {
    const swapped = misfitToModel(
      convert(probes.map((point) => ({ ...point, latitude: point.longitude, longitude: point.latitude }))),
      reference,
    );
    if (
      swapped <
      0.6 *
        Math.min(
          misfit,
          median(
            withoutGaps(places.points, ({ value }) => value),
            Math.abs,
          ),
        )
    ) {
      inputs.warn(
        `Latitude and longitude of ${places.name} look swapped: the values typically lie ${size} from the reference model, but ${formatValue(component, swapped)} with the two exchanged.`,
      );
      return;
    }
  }
  if (misfit > IMPLAUSIBLE * usual + (functional === 'height-anomaly' ? DATUM_OFFSET : 0))
    inputs.warn(
      `The values of ${places.name} are implausible: they typically lie ${size} from the reference model, where ${formatValue(component, usual)} is usual. Check their unit, sign and datum, and that latitude and longitude are not swapped.`,
    );
}
