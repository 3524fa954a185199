// A simulated gravity model of high degree, with about the spectrum of EGM2008.
import { GRS80 } from '../core/earth/ellipsoid.ts';
import { harmonicCount, harmonicIndex, toDegree, type GravityModel } from '../core/field/harmonics.ts';
import { seededRandom } from '../core/numeric/random.ts';
import { builtInModel } from '../project/reference-data.ts';
import { addDataset } from '../project/store/datasets.ts';
import type { Project } from '../project/store/project-file.ts';

/** EGM2008 ends at degree 2159 on the ellipsoid, and needs 2190 on the sphere. */
const ELLIPSOIDAL_SHARE = 2159 / 2190;

/** Of one coefficient on the ellipsoid: Kaula's rule, of whose power a third is left at degree 2000. */
const sizeOf = (n: number): number => 1e-5 / n ** 2 / Math.hypot(1, n / 1400);

/** By about this factor, an ellipsoidal harmonic exceeds on the ellipsoid the first term of its spherical series. */
const excessOf = (n: number, m: number): number =>
  Math.exp((GRS80.eccentricitySquared * (n * n - m * m)) / (4 * n));

/**
 * The built-in model, continued by random ellipsoidal harmonics. So the field is as rough at the poles as at the
 * equator, although single spherical degrees grow a thousandfold there. The coefficients' errors are made up too.
 */
export function simulatedModel(degree: number): GravityModel {
  const model = toDegree(builtInModel(), degree);
  const { cosine, sine } = model;
  const random = seededRandom(2008);
  for (let n = builtInModel().degree + 1; n <= Math.round(ELLIPSOIDAL_SHARE * degree); n++)
    for (let m = 0; m <= n; m++) {
      const [c, s] = [random.normal(), m > 0 ? random.normal() : 0];
      let share = sizeOf(n) / excessOf(n, m);
      for (let k = 1, l = n + 2; l - 2 <= degree && k < 24; k++, l += 2) {
        cosine[harmonicIndex(l - 2, m)] += share * c;
        sine[harmonicIndex(l - 2, m)] += share * s;
        const norm = Math.sqrt(((l * l - m * m) * ((l - 1) ** 2 - m * m) * (2 * l - 3)) / (2 * l + 1));
        share *= (-GRS80.eccentricitySquared * norm) / (2 * k * (2 * n + 2 * k + 1));
      }
    }
  const errors = new Float64Array(harmonicCount(degree));
  for (let n = 2; n <= degree; n++) {
    const error = (0.2 * sizeOf(n)) / (1 + (150 / n) ** 3) / excessOf(n, 0);
    errors.fill(Number(error.toPrecision(4)), harmonicIndex(n, 0), harmonicCount(n));
  }
  return { ...model, name: `simulated-${degree}`, errors: { cosine: errors, sine: errors } };
}

/** Stores a model as its import would, without the detour through a file. */
export function addModel(project: Project, model: GravityModel): void {
  const origin = { name: model.name, source: 'simulation', format: 'ICGEM', simulated: true };
  addDataset(project, origin, { kind: 'model', records: [model] });
}
