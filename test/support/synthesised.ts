import { UNITS } from '../../core/field/field-points.ts';
import { applyFunctional } from '../../core/field/functionals.ts';
import { disturbingHarmonics, NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { synthesisePoints } from '../../core/field/synthesis.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { sitesOf } from './fields.ts';
import { projectIn } from './in-process.ts';
import { rms, toCsv } from './projects.ts';

/** Nodes from the south-west corner, in degrees, with the heights that `heightAt` gives. */
export const latticeOf = (south, west, step, rows, columns, heightAt) =>
  Array.from({ length: rows * columns }, (_, node) => {
    const [lat, lon] = [south + step * Math.floor(node / columns), west + step * (node % columns)];
    return { lat, lon, height: heightAt(lat, lon) };
  });

/** The RMS of a column less the truth, over the rows that have a result. */
export const missOf = (rows, truth, column = 'value') =>
  rms(rows.flatMap((row, index) => (row[column] === null ? [] : [row[column] - truth[index]])));

/** Harmonic synthesis at rows of lat, lon and height, in the units of tables, along the ellipsoid's normal. */
export function truthOf(model, degree = model.degree) {
  const [ellipsoid, frame, workspace] = [NORMAL_FIELDS.GRS80, 'geodetic', new Workspace()];
  const harmonics = disturbingHarmonics(model, ellipsoid, { lowestDegree: 0, degree });
  return (rows, functional) => {
    const sites = sitesOf(rows.map(({ lat, lon, height }) => [lat, lon, height]));
    const derivatives = synthesisePoints(workspace, { harmonics, ellipsoid, frame, order: 1, sites });
    const { size } = UNITS[functional] ?? UNITS.deflection;
    return Array.from(
      applyFunctional(functional, derivatives, sites, ellipsoid, frame),
      (value) => value / size,
    );
  };
}

/** A project whose data are simulated by `truth`. */
export function synthesisedProject(box, name, truth) {
  const project = projectIn(box, name);
  const addRows = (set, kind, rows) => project.add(`${set}.csv`, toCsv(rows), { as: kind });
  return {
    ...project,
    addRows,
    observe(set, quantity, points) {
      const values = truth(points, quantity);
      return addRows(
        set,
        quantity,
        points.map((point, index) => ({ ...point, value: values[index], sigma: 0.5 })),
      );
    },
  };
}
