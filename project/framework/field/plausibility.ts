import { covarianceAtDistances } from '../../../core/collocation/covariance-curve.ts';
import { globalModel } from '../../../core/collocation/covariance-model.ts';
import { zeroDerivatives } from '../../../core/field/derivatives.ts';
import { UNITS, type FieldPoint, type ObservedKind } from '../../../core/field/field-points.ts';
import { applyFunctional, derivativeOrder } from '../../../core/field/functionals.ts';
import { isDifference } from '../../../core/field/harmonics.ts';
import { misfitOf } from '../../../core/field/misfit.ts';
import { synthesisePoints } from '../../../core/field/synthesis.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { Inputs } from '../inputs.ts';
import { placesOf, type Places } from './places.ts';
import { COMPONENTS, componentsOf, quantityOf, type Component } from './quantities.ts';
import type { Reference } from './reference.ts';
import { describeMisfit, limitOf, verdictOn, type ModelSample, type ModelTrial } from './verdicts.ts';

const PROBES = 48;
const FEWEST_PROBES = 8;
/** A model that ends lower shows too little of a region to judge it by. */
const LOWEST_DEGREE = 60;

const firstComponent = ({ kind }: Places): Component => componentsOf(quantityOf(kind as ObservedKind))[0];

function probesOf(points: readonly FieldPoint[]): FieldPoint[] {
  const valued = points.filter(({ value }) => value !== null);
  const every = Math.ceil(valued.length / PROBES);
  return valued.filter((_, index) => index % every === 0);
}

function sampleOf(all: Places, { disturbing: harmonics, normal, frame }: Reference): ModelSample {
  const places = placesOf(all.name, all.kind, probesOf(all.points));
  const { points, sites } = places;
  const { functional } = COMPONENTS[firstComponent(places)];
  const order = derivativeOrder(functional);
  const derivatives = harmonics
    ? synthesisePoints(new Workspace(), { harmonics, ellipsoid: normal, sites, order, frame })
    : zeroDerivatives(points.length, order);
  const model = applyFunctional(functional, derivatives, sites, normal, frame);
  const values = Float64Array.from(points, ({ value }) => value!);
  return { sites, component: firstComponent(places), values, model, ...misfitOf(values, model) };
}

/** The median size of what the model leaves of the observations, from a few of them. */
export function misfitToModel(places: Places, reference: Reference): number {
  return sampleOf(places, reference).size;
}

/** Refuses points that cannot be of their kind. `convert` takes them, as they were given, to the reference system. */
export function refuseImplausible(
  inputs: Inputs,
  { name, kind, points }: Pick<Places, 'name' | 'points'> & { kind: ObservedKind },
  convert: (points: readonly FieldPoint[]) => Places,
  reference: Reference,
): void {
  const probes = probesOf(points);
  if (probes.length === 0) return;
  const { model, degree } = reference;
  const sample = sampleOf(convert(probes), reference);
  const { functional } = COMPONENTS[sample.component];
  const usual = Math.sqrt(covarianceAtDistances(globalModel(degree), functional, 0, [0])[0]);
  const canCompare =
    model && !isDifference(model) && degree >= LOWEST_DEGREE && probes.length >= FEWEST_PROBES;
  const trial: ModelTrial = {
    kind,
    probes,
    sample,
    usual,
    degree: canCompare ? degree : null,
    undone({ undo }) {
      const mended = probes.map(undo);
      const isPossible = mended.every(({ latitude }) => Math.abs(latitude) <= Math.PI / 2);
      return isPossible ? sampleOf(convert(mended), reference) : undefined;
    },
  };
  const verdict = verdictOn(trial);
  if (verdict) {
    const { symbol, size } = UNITS[kind];
    const point = probes.toSorted((one, other) => one.value! - other.value!)[probes.length >> 1];
    const [latitude, longitude] = [point.latitude, point.longitude].map((angle) =>
      inDegrees(angle).toFixed(3),
    );
    throw new InputError(
      `${name} cannot be used: ${verdict.cause}. Point ${point.name}, at latitude ${latitude}° and longitude ${longitude}°, has ${Number((point.value! / size).toPrecision(7))} ${symbol}, and ${verdict.evidence}. ${verdict.remedy} To use it as it is, turn off this check (${mention('checkValues')}).`,
    );
  }
  if (sample.size > limitOf(trial))
    inputs.warn(
      `The values of ${name} ${describeMisfit(trial)}. That suits only a local datum or an extreme field, so check their kind, unit and sign.`,
    );
}
