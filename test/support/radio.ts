import { ecfToLookAngles, eciToEcf, geodeticToEcf, gstime, sgp4, twoline2satrec } from 'satellite.js';
import { importFiles } from '../../project/operations/import.ts';
import { runMethod } from '../../project/operations/run.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { readPart } from '../../project/store/runs.ts';
import { QUIET_JOB } from './projects.ts';

// Simulated radio tracking. The geometry is that of satellite.js, and owes nothing to Plumbline's frames.

const C = 299792458;
const RADIAN = Math.PI / 180;
/** 2020-03-01 00:00 UTC, which is day 61 of that year. */
export const FIRST_DAY = 58909;
export const SITES =
  '# No ID   Latitude Longitude   Elev   Observer\n0042 AB   48.2000   11.5000    520    Roof antenna\n';
const SITE = { latitude: 48.2 * RADIAN, longitude: 11.5 * RADIAN, height: 0.52 };

const withChecksum = (line) =>
  line + ([...line].reduce((sum, sign) => sum + (sign === '-' ? 1 : Number(sign) || 0), 0) % 10);
const angle = (degrees) => (((degrees % 360) + 360) % 360).toFixed(4).padStart(8);

export function elementLines({ number = 90001, day = 61, node = 120, anomaly = 10, motion = 15.1 } = {}) {
  return [
    `1 ${number}U 20001A   20${day.toFixed(8).padStart(12, '0')}  .00000000  00000-0  00000-0 0  999`,
    `2 ${number}  97.5000 ${angle(node)} 0012000  80.0000 ${angle(anomaly)} ${motion.toFixed(8)}    1`,
  ].map(withChecksum);
}

export const tleText = (...sets) => `${sets.flatMap(elementLines).join('\n')}\n`;

/** The Earth-fixed position in km, at seconds from `FIRST_DAY`. */
export function trackOf(elements) {
  const record = twoline2satrec(...elementLines(elements));
  return (seconds) => {
    const { position } = sgp4(record, (seconds / 86400 + 61 - (elements.day ?? 61)) * 1440);
    return eciToEcf(position, gstime(2400000.5 + FIRST_DAY + seconds / 86400));
  };
}

/** The passes above 5°, each a list of seconds and received frequencies. */
export function receive(elements, hours, transmitted, from = 0) {
  const track = trackOf(elements);
  const site = geodeticToEcf(SITE);
  const range = (time) => 1000 * Math.hypot(...['x', 'y', 'z'].map((axis) => track(time)[axis] - site[axis]));
  const passes = [];
  for (let time = from, last = -Infinity; time < from + 3600 * hours; time += 15) {
    if (ecfToLookAngles(SITE, track(time)).elevation < 5 * RADIAN) continue;
    if (time - last > 600) passes.push([]);
    passes.at(-1).push([time, transmitted * (1 - (range(time + 0.5) - range(time - 0.5)) / C)]);
    last = time;
  }
  return passes.filter((pass) => pass.length >= 12);
}

export const strfText = (points) =>
  points
    .map(([time, hertz]) => `${(FIRST_DAY + time / 86400).toFixed(9)}\t${hertz.toFixed(3)}\t5.0\t0042\n`)
    .join('');

export function importInto(path, files, options = {}) {
  createProject(path);
  return withProject(path, (project) => importFiles(project, files, options, QUIET_JOB));
}

/** The run, with the rows of the tables named. */
export function runOn(path, method, settings, ...names) {
  return withProject(path, async (project) => {
    const run = await runMethod(project, { method, settings }, QUIET_JOB);
    const tables = names.map((name) => {
      const { columns } = readPart(project, run.id, name);
      const rows = columns[0].values.map((_, row) =>
        columns.map((column) => [column.name, column.values[row]]),
      );
      return [name, rows.map((row) => Object.fromEntries(row))];
    });
    return { ...run, ...Object.fromEntries(tables) };
  });
}
